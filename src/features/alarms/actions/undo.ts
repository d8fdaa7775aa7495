import { findAlarm } from '../../../aws/read/alarms.ts';
import type { ChangeDetails, ChangeOf, SavedAlarm } from '../../../changes/change.ts';
import { consentFor, overruling, requireUnchanged } from '../../../changes/consent.ts';
import type { Execution, Plan } from '../../../changes/plan.ts';
import { readTags, recorded, savedAlarm } from '../../../changes/record.ts';
import type { Undo } from '../../../changes/undo.ts';
import { actionsOn } from '../../../cloudwatch/alarm/action.ts';
import { type Alarm, type AlarmRef, alarmFromDefinition } from '../../../cloudwatch/alarm/alarm.ts';
import { putChanges, putOf } from '../../../cloudwatch/alarm/put-input.ts';
import { Failure } from '../../../lib/failure.ts';
import { childNames, suppressorOf } from '../ancestors.ts';
import { planRestore } from '../drill/unfinished.ts';
import { ownTags } from '../editor/draft/draft.ts';
import { readSaveEffects, requireNoNewActions, type SaveEffects, saveEffectLines } from '../editor/save/effects.ts';
import { changeLines } from '../editor/save/save.ts';
import { planBulk } from './bulk-plan.ts';
import { draftDeletion } from './delete.ts';
import { planSwitch } from './switch.ts';
import { allAlarms } from './targets.ts';
import { planUnmute } from './unmute.ts';

export { planStateBack } from './set-state.ts';
export { planMuteBack } from './unmute.ts';

export function planDrillBack({ context, place, signal }: Undo, drill: ChangeOf<'drill'>): Promise<Plan> {
  return planRestore(context, { drill, place }, signal);
}

export function planSwitchBack(
  { context, place, signal }: Undo,
  change: ChangeOf<'enable' | 'disable'>,
): Promise<Plan> {
  const refs = change.targets.map((name) => ({ name, place }));
  return planSwitch(context, refs, change.kind === 'enable' ? 'disable' : 'enable', signal);
}

export function planEndMute(
  { context, place, force, signal }: Undo,
  { targets, rule }: ChangeOf<'mute'>,
): Promise<Plan> {
  const refs = targets.map((name) => ({ name, place }));
  return planUnmute(context, refs, { rule, force }, signal);
}

export function planUncreate({ context, place, force, signal, created }: Undo): Promise<Plan> {
  const byName = new Map(created.map((change) => [change.after.input.AlarmName ?? '', change]));
  const refs = [...byName.keys()].map((name): AlarmRef => ({ name, place }));
  return planBulk(context, refs, signal, async (targets, signal) => {
    const draft = await draftDeletion(targets, force, signal);
    const edited = allAlarms(targets).filter((alarm) => {
      const after = byName.get(alarm.name)?.after;
      return after && putChanges(after, putOf(alarm)).length > 0;
    });
    const why = edited.map(({ name }) => `${name} has been changed since it was created.`).join(' ');
    const { consent, warnings } = overruling(edited[0] && { name: edited[0].name, why }, force, draft.consent);
    const writes = draft.writes.map((write) => ({
      ...write,
      undoes: byName.get(write.change.targets[0] ?? '')?.id,
    }));
    // New alarms take their first states while this is planned. That matters only if one may be a hidden suppressor.
    const inAnyState = targets.groups.every(({ ancestorsOf }) => ancestorsOf);
    return { ...draft, consent, writes, inAnyState, warnings: [...warnings, ...draft.warnings] };
  });
}

function changedSince(change: ChangeOf<'edit' | 'delete'>, name: string, alarm: Alarm | undefined): string | undefined {
  if (change.kind === 'delete') return alarm && `There is an alarm named ${name} again, which this replaces.`;
  if (!alarm) return `${name} has been deleted since that edit.`;
  const since = putChanges(change.after, putOf(alarm)).map(({ field }) => field);
  return since.length > 0
    ? `${name} has been changed since that edit (${since.join(', ')}), and that would be lost.`
    : undefined;
}

/** A composite's state cannot be foretold until its children are back, so the consent covers both of its states. */
function effectsOnceChildrenReturn(
  returning: readonly string[],
  { definition, listedIn }: SavedAlarm,
): SaveEffects | undefined {
  const composite = alarmFromDefinition(definition, listedIn, {});
  if (![...childNames(composite), suppressorOf(composite)].some((name) => name && returning.includes(name))) return;
  const states = definition.ActionsEnabled === false ? [] : (['ALARM', 'OK'] as const);
  const actions = new Map(states.flatMap((state) => actionsOn(definition, state)).map((one) => [one.arn, one]));
  return { verdict: undefined, actions: [...actions.values()], uncertainty: undefined, silenced: [], warnings: [] };
}

/** Puts back the definition that an edit replaced, or that a delete removed. */
export async function planAlarmBack(
  { context, place, force, signal, returning, together }: Undo,
  change: ChangeOf<'edit' | 'delete'>,
): Promise<Plan> {
  const { before } = change;
  const name = before.definition.AlarmName ?? '';
  const connection = context.source.connection(place);
  await connection.identify();
  const alarm = await findAlarm(connection, name, { signal });
  const account = await connection.account();
  const after = putOf(before, alarm ? [] : ownTags(before.tags));
  const differences = alarm ? putChanges(putOf(alarm), after) : [];
  if (alarm && differences.length === 0)
    throw new Failure('refused', `${name} is already as it was before ${change.id}`);
  const saving = { wanted: before, present: alarm, together, source: context.source };
  const effects =
    effectsOnceChildrenReturn(returning, before) ?? (await readSaveEffects(connection, saving, { signal }));
  const why = changedSince(change, name, alarm);
  const objection = why === undefined ? undefined : { name, why };
  const { consent, warnings } = overruling(objection, force, consentFor(name, effects.actions, effects.uncertainty));
  const title = alarm ? `Put ${name} back as it was` : `Create ${name} again`;
  const diff = await Promise.all(differences.map(changeLines));
  const tags = before.tags ? ', tags included' : ', but its tags were not recorded';

  async function execute({ signal, report }: Execution): Promise<void> {
    const replaced = alarm && savedAlarm(alarm, await readTags(connection, alarm.definition.AlarmArn, { signal }));
    await requireNoNewActions(effects, connection, saving, { signal });
    const present = await findAlarm(connection, name, { signal });
    const part = `the definition of ${name}`;
    requireUnchanged({ [part]: alarm && putOf(alarm) }, { [part]: present && putOf(present) });
    const common = { summary: title, targets: [name], after };
    const recordedAs: ChangeDetails = replaced
      ? { kind: 'edit', ...common, before: replaced }
      : { kind: 'create', ...common };
    await recorded(context, account, recordedAs, () => connection.call(after.operation, after.input, { signal }));
    report({ ok: true, text: `${name} is as it was before ${change.id}` });
  }

  return {
    title,
    accounts: [account],
    alarms: [{ name, place }],
    details: [
      ...(alarm ? diff.flat() : [[{ text: `Its definition is the one that was recorded${tags}.` }]]),
      ...saveEffectLines(effects),
    ],
    warnings: [...effects.warnings, ...warnings],
    consent,
    requests: [after],
    execute,
  };
}
