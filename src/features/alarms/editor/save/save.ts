import { type CallOptions, type Connection, pinnedTo } from '../../../../aws/connection.ts';
import { placeOf } from '../../../../aws/read/alarms.ts';
import type { ChangeDetails } from '../../../../changes/change.ts';
import { consentFor, someOf } from '../../../../changes/consent.ts';
import type { Execution, Plan } from '../../../../changes/plan.ts';
import type { ChangeContext } from '../../../../changes/record.ts';
import { readTags, recorded, savedAlarm } from '../../../../changes/record.ts';
import type { Alarm, AlarmState } from '../../../../cloudwatch/alarm/alarm.ts';
import type { FieldChange } from '../../../../cloudwatch/alarm/history/field-changes.ts';
import { putChanges, putOf } from '../../../../cloudwatch/alarm/put-input.ts';
import { conditionWords, oneLine } from '../../../../cloudwatch/alarm/text/condition.ts';
import { actionFacts, type Fact, fact, factLines, sourceFacts } from '../../../../cloudwatch/alarm/text/facts.ts';
import type { ProfileRegion } from '../../../../cloudwatch/place.ts';
import { Failure } from '../../../../lib/failure.ts';
import { cutEnd } from '../../../../lib/text/fit.ts';
import type { Line } from '../../../../lib/text/line.ts';
import type { Backtest } from '../backtest/backtest.ts';
import { backtestLineWithRange } from '../backtest/text.ts';
import type { AlarmDraft } from '../draft/draft.ts';
import { draftProblems } from '../draft/limits.ts';
import { findReplaced, readSaveEffects, requireNoNewActions, saveEffectLines } from './effects.ts';
import { ownerWarning, readWarnings } from './warnings.ts';

const LONGEST_DESCRIPTION = 120;

export interface SaveAlarmOptions {
  readonly draft: AlarmDraft;
  readonly place: ProfileRegion | undefined;
  /** The alarm as it was when the edit began. Absent for a new one. */
  readonly original?: Alarm;
  /** What to read before saving, besides the diff. */
  readonly preview: readonly Line[];
  /** The state that a backtest up to now ended in. */
  readonly backtested?: AlarmState;
  /** How many alarms the command saves, if more than this one. */
  readonly together?: number;
  /** What to do when someone else has changed the alarm, as a sentence. */
  readonly conflictHint: string;
}

/**
 * Reads the alarm that has the draft's name. A Put overwrites it, so this throws unless it is what the user started
 * from.
 */
async function readPresent(
  connection: Connection,
  request: SaveAlarmOptions,
  options: CallOptions,
): Promise<Alarm | undefined> {
  const { draft, original, conflictHint: hint } = request;
  const name = draft.definition.AlarmName ?? '';
  const present = await findReplaced(connection, draft, options);
  if (!original) {
    if (!present) return undefined;
    throw new Failure('refused', `There is already an alarm named "${name}"`, {
      hint: 'Choose another name, or edit that one.',
    });
  }
  if (!present || present.definition.AlarmArn !== original.definition.AlarmArn) {
    throw new Failure('refused', `Nothing was sent: ${name} has been deleted since it was read`);
  }
  const changes = putChanges(putOf(original), putOf(present));
  if (changes.length === 0) return present;
  const fields = someOf(changes.map(({ field }) => field));
  throw new Failure('refused', `Nothing was sent: someone else has changed ${name} (${fields})`, { hint });
}

function requireValid({ draft, original }: SaveAlarmOptions, region: string): void {
  if (original && draft.definition.AlarmName !== original.name) {
    throw new Failure('invalid', 'An alarm cannot be renamed', { hint: 'Copy it, and delete the old one.' });
  }
  const [problem] = draftProblems(draft, region, original);
  if (problem) throw new Failure('invalid', `${problem.id ?? problem.field} ${problem.message}`);
}

function fieldLine({ field, before, after }: FieldChange): Line {
  return [{ text: `${field}  `, role: 'muted' }, { text: `${before ?? 'not set'} → ${after ?? 'not set'}` }];
}

/** A text of several lines, such as a runbook, shows just the lines that differ. */
export async function changeLines(change: FieldChange): Promise<Line[]> {
  const { field, before = '', after = '' } = change;
  if (!`${before}${after}`.includes('\n')) return [fieldLine(change)];
  const { diffArrays } = await import('diff');
  const parts = diffArrays(before.split('\n'), after.split('\n')).filter(({ added, removed }) => added || removed);
  const lines = parts.flatMap(({ added, value }) =>
    value.map((text): Line => [{ text: `  ${added ? '+' : '-'} ${text}`, role: added ? 'ok' : 'error' }]),
  );
  return [[{ text: field, role: 'muted' }], ...lines];
}

/** Creates an alarm, or replaces one with its edited self. */
export async function planSave(context: ChangeContext, request: SaveAlarmOptions, signal?: AbortSignal): Promise<Plan> {
  const { draft, original, preview, backtested, together } = request;
  const unpinned = context.source.connection(request.place);
  requireValid(request, (await unpinned.account()).region);
  const account = await unpinned.identify();
  const connection = pinnedTo(unpinned, account);
  const place = await placeOf(connection);
  const name = draft.definition.AlarmName ?? '';
  const after = putOf(draft, original ? [] : draft.tags);

  const present = await readPresent(connection, request, { signal });
  const saving = { wanted: draft, present, backtested, together, source: context.source };
  const [effects, warnings, tags] = await Promise.all([
    readSaveEffects(connection, saving, { signal }),
    readWarnings(connection, draft.definition, original?.definition, { signal }),
    present && readTags(connection, present.definition.AlarmArn, { signal }),
  ]);
  const diff = await Promise.all(present ? putChanges(putOf(present), after).map(changeLines) : []);
  const owner = present && ownerWarning(name, tags);
  const title = `${original ? 'Edit' : 'Create'} ${name}`;

  async function execute({ signal, report }: Execution): Promise<void> {
    await requireNoNewActions(effects, connection, saving, { signal });
    const replaced = await readPresent(connection, request, { signal });
    const common = { summary: title, targets: [name], after };
    const change: ChangeDetails = replaced
      ? { kind: 'edit', ...common, before: savedAlarm(replaced, tags) }
      : { kind: 'create', ...common };
    const id = await recorded(context, account, change, async (id) => {
      await connection.call(after.operation, after.input, { signal });
      return id;
    });
    report({ ok: true, text: `${replaced ? 'Saved' : 'Created'} ${name}`, undo: id });
  }

  return {
    title,
    accounts: [account],
    alarms: [{ name, place }],
    details: [...diff.flat(), ...preview, ...saveEffectLines(effects)],
    warnings: [...effects.warnings, ...(owner ? [owner] : []), ...warnings],
    consent: consentFor(name, effects.actions, effects.uncertainty),
    requests: [after],
    execute,
  };
}

/** A whole runbook would push what the alarm sets off out of sight. */
export function descriptionFact(text = ''): Fact[] {
  return fact('About', cutEnd(oneLine(text), LONGEST_DESCRIPTION));
}

function draftFacts({ definition, tags = [] }: AlarmDraft): Fact[] {
  return [
    ...fact('Condition', conditionWords(definition)),
    ...sourceFacts(definition),
    ...actionFacts(definition),
    ...descriptionFact(definition.AlarmDescription),
    ...fact('Tags', tags.map(({ Key, Value }) => `${Key}=${Value}`).join(', ')),
  ];
}

/** What is shown before saving: a new alarm in a few lines, and what its backtest found. */
export function previewLines(
  created: AlarmDraft | undefined,
  backtest: Backtest | undefined,
  isRecent: boolean,
): Line[] {
  const tested = (found: Backtest): Fact => ({ label: 'Backtest', value: backtestLineWithRange(found, isRecent) });
  return factLines([...(created ? draftFacts(created) : []), ...(backtest ? [tested(backtest)] : [])], Infinity);
}
