import type { Connection } from '../../aws/connection.ts';
import { readNamedAlarms } from '../../aws/read/alarms.ts';
import { readVerdict } from '../../aws/read/verdict.ts';
import { type AlarmAction, actionsOn } from '../../core/alarm/action.ts';
import type { Alarm, AlarmDefinition, AlarmState } from '../../core/alarm/alarm.ts';
import { ownTags } from '../../core/alarm/draft/draft.ts';
import type { FieldChange } from '../../core/alarm/history/field-changes.ts';
import { putChanges, putOf } from '../../core/alarm/put-input.ts';
import type { ChangeOf, Deed } from '../../core/change.ts';
import { Failure } from '../../core/failure.ts';
import type { Line } from '../../core/line.ts';
import { consentFor, overruling, type Premises, requireUnchanged } from '../alarm/consent.ts';
import { actionLine } from '../alarm/silencing.ts';
import { orFailure } from '../alarm/survey.ts';
import type { Execution, Plan } from '../plan.ts';
import { readTags, recorded, savedAlarm } from './record.ts';
import type { Undo } from './undoing.ts';

interface Present {
  readonly alarm: Alarm | undefined;
  /** What the old definition would run as soon as it is evaluated. */
  readonly actions: readonly AlarmAction[];
  readonly premises: Premises;
}

async function readPresent(connection: Connection, wanted: AlarmDefinition, signal: AbortSignal): Promise<Present> {
  const name = wanted.AlarmName ?? '';
  await connection.identify();
  const verdict = await orFailure(readVerdict(connection, wanted, { signal }));
  const alarm = (await readNamedAlarms(connection, [name], { signal })).find((found) => found.name === name);
  const possible: AlarmState[] = typeof verdict === 'string' ? [verdict] : ['ALARM', 'OK'];
  const entered = possible.filter((state) => state !== (alarm?.state ?? 'INSUFFICIENT_DATA'));
  const actions = wanted.ActionsEnabled === false ? [] : entered.flatMap((state) => actionsOn(wanted, state));
  const premises = {
    [`the definition of ${name}`]: alarm && putOf(alarm),
    'the actions that would run': actions,
  };
  return { alarm, actions, premises };
}

export function fieldLine({ field, before, after }: FieldChange): Line {
  return [{ text: `${field}  `, role: 'muted' }, { text: `${before ?? 'not set'} → ${after ?? 'not set'}` }];
}

function lostWork(change: ChangeOf<'edit' | 'delete'>, name: string, alarm: Alarm | undefined): string | undefined {
  if (change.kind === 'delete') return alarm && `There is an alarm named ${name} again, which this replaces.`;
  if (!alarm) return `${name} has been deleted since that edit.`;
  const since = putChanges(change.after, putOf(alarm)).map(({ field }) => field);
  return since.length > 0
    ? `${name} has been changed since that edit (${since.join(', ')}), and that would be lost.`
    : undefined;
}

/** Puts back the definition that an edit replaced, or that a delete removed. */
export async function planAlarmBack(
  { actor, place, force, signal }: Undo,
  change: ChangeOf<'edit' | 'delete'>,
): Promise<Plan> {
  const { before } = change;
  const name = before.definition.AlarmName ?? '';
  const connection = actor.source.connection(place);
  const { alarm, actions, premises } = await readPresent(connection, before.definition, signal);
  const account = await connection.account();
  const after = putOf(before, alarm ? [] : ownTags(before.tags));
  const differences = alarm ? putChanges(putOf(alarm), after) : [];
  if (alarm && differences.length === 0)
    throw new Failure('refused', `${name} is already as it was before ${change.id}`);
  const why = lostWork(change, name, alarm);
  const objection = why === undefined ? undefined : { name, why };
  const title = alarm ? `Put ${name} back as it was` : `Create ${name} again`;
  const tags = before.tags ? ', tags included' : ', but its tags were not recorded';

  async function execute({ signal, report }: Execution): Promise<void> {
    const replaced = alarm && savedAlarm(alarm, await readTags(connection, alarm.definition.AlarmArn, { signal }));
    requireUnchanged(premises, (await readPresent(connection, before.definition, signal)).premises);
    const common = { summary: title, targets: [name], after };
    const deed: Deed = replaced ? { kind: 'edit', ...common, before: replaced } : { kind: 'create', ...common };
    await recorded(actor, account, deed, () => connection.call(after.operation, after.input, { signal }));
    report({ ok: true, text: `${name} is as it was before ${change.id}` });
  }

  return {
    title,
    accounts: [account],
    alarms: [{ name, place }],
    details: [
      ...(alarm ? differences.map(fieldLine) : [[{ text: `Its definition is the one that was recorded${tags}.` }]]),
      ...actions.map((action) => actionLine('once evaluated, it may', action)),
    ],
    ...overruling(objection, force, consentFor(name, actions)),
    requests: [after],
    execute,
  };
}
