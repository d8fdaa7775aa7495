// Many new alarms as one plan, and one undo.

import { pinnedTo } from '../../../aws/connection.ts';
import { findAlarm, placeOf, readNamedAlarms } from '../../../aws/read/alarms.ts';
import { someOf } from '../../../changes/consent.ts';
import type { Execution, Plan } from '../../../changes/plan.ts';
import { asOneCommand, type ChangeContext, recorded } from '../../../changes/record.ts';
import { combinePlans } from '../../../changes/undo.ts';
import { actionsOn } from '../../../cloudwatch/alarm/action.ts';
import { ALARM_STATES, type AlarmDefinition, type AlarmState } from '../../../cloudwatch/alarm/alarm.ts';
import { type AlarmPut, putOf } from '../../../cloudwatch/alarm/put-input.ts';
import { alarmMetrics, alarmQueries } from '../../../cloudwatch/alarm/queries.ts';
import { conditionWords } from '../../../cloudwatch/alarm/text/condition.ts';
import { actionFacts, fact, factLines } from '../../../cloudwatch/alarm/text/facts.ts';
import { memberFlag } from '../../../cloudwatch/api-input.ts';
import type { ProfileRegion } from '../../../cloudwatch/place.ts';
import type { DataSource } from '../../../data/source.ts';
import { formatPrice } from '../../../data/usage/budget.ts';
import { Failure, orFailure } from '../../../lib/failure.ts';
import { groupBy } from '../../../lib/group.ts';
import { counted } from '../../../lib/text/count.ts';
import type { Line } from '../../../lib/text/line.ts';
import { readComposites } from '../actions/survey.ts';
import { childNames, suppressorOf } from '../ancestors.ts';
import type { AlarmDraft } from '../editor/draft/draft.ts';
import { draftProblems } from '../editor/draft/limits.ts';
import { descriptionFact, planSave } from '../editor/save/save.ts';
import { readWarnings } from '../editor/save/warnings.ts';
import { foretellStates, mapFewAtOnce } from '../within-budget.ts';
import { lacksThreshold, proposeThresholds } from './thresholds.ts';

interface BatchedAlarm {
  readonly name: string;
  readonly draft: AlarmDraft;
  /** Its threshold comes from its data. */
  readonly isProposed: boolean;
  /** The state that it would take now, where that is known. */
  readonly state?: AlarmState;
}

export interface AlarmBatch {
  readonly place: ProfileRegion;
  readonly alarms: readonly BatchedAlarm[];
  readonly skipped: readonly { readonly name: string; readonly why: string }[];
  /** Why some states are not known. */
  readonly unread?: string;
}

export const NAME_EXISTS = 'the name exists';

/** US list prices, in dollars a month for each metric that an alarm reads. */
const MONTHLY = { standard: 0.1, highResolution: 0.3 };
/** An anomaly band is billed as two more metrics. */
const METRICS_IN_A_BAND = 2;

function monthlyPrice(definition: AlarmDefinition): number {
  const { period = 60, band } = alarmQueries(definition) ?? {};
  const metrics = alarmMetrics(definition).length + (band ? METRICS_IN_A_BAND : 0);
  return metrics * (period < 60 ? MONTHLY.highResolution : MONTHLY.standard);
}

const nameOf = ({ definition }: AlarmDraft): string => definition.AlarmName ?? '';

/** Leaves out the names that exist, and fills in the missing thresholds. */
export async function prepareBatch(
  source: DataSource,
  drafts: readonly AlarmDraft[],
  place: ProfileRegion,
  { signal, foretell }: { readonly signal: AbortSignal; readonly foretell: boolean },
): Promise<AlarmBatch> {
  const connection = source.connection(place);
  const { region } = await connection.account();
  for (const draft of drafts) {
    const isOpen = lacksThreshold(draft.definition);
    const problem = draftProblems(draft, region).find(({ field }) => !isOpen || field !== 'Threshold');
    if (problem) throw new Failure('usage', `${nameOf(draft)}: ${memberFlag(problem.field)} ${problem.message}`);
  }
  const present = await readNamedAlarms(connection, drafts.map(nameOf), { signal }, 'MetricAlarm');
  const taken = new Set(present.map(({ name }) => name));
  const skipped = [...taken].map((name) => ({ name, why: NAME_EXISTS }));
  const wanted = drafts.filter((draft) => !taken.has(nameOf(draft)));
  const open = wanted.map(({ definition }) => definition).filter(lacksThreshold);
  const proposals = await proposeThresholds(source, open, { place, signal });
  const alarms: BatchedAlarm[] = [];
  for (const draft of wanted) {
    const [name, Threshold] = [nameOf(draft), proposals[open.indexOf(draft.definition)]];
    if (Threshold instanceof Failure) skipped.push({ name, why: Threshold.message });
    else if (Threshold === undefined) alarms.push({ name, draft, isProposed: false });
    else alarms.push({ name, draft: { ...draft, definition: { ...draft.definition, Threshold } }, isProposed: true });
  }
  if (!foretell) return { place, alarms, skipped };

  const definitions = alarms.map(({ draft }) => draft.definition);
  const read = await orFailure(foretellStates(source, definitions, { place, signal }));
  const states = read instanceof Failure ? alarms.map(() => read) : read;
  const foretold = alarms.map((alarm, index) => {
    const state = states[index];
    return state instanceof Failure ? alarm : { ...alarm, state };
  });
  const unread = states.find((state): state is Failure => state instanceof Failure)?.message;
  return { place, alarms: foretold, skipped, unread };
}

export function batchPuts({ alarms }: AlarmBatch): AlarmPut[] {
  return alarms.map(({ draft }) => putOf(draft, draft.tags));
}

export function skippedLines({ skipped }: AlarmBatch): Line[] {
  return [...groupBy(skipped, ({ why }) => why)].map(([why, same]) => [
    { text: `Skipped (${why}): `, role: 'muted' },
    { text: same.map(({ name }) => name).join(', ') },
  ]);
}

function alarmLine({ name, draft, isProposed, state }: BatchedAlarm): Line {
  return [
    { text: name, bold: true },
    { text: `  ${conditionWords(draft.definition)}` },
    { text: isProposed ? '  proposed' : '', role: 'muted' },
    { text: state === 'ALARM' ? '  would fire at once' : '', role: 'alarm' },
  ];
}

function stateWarnings({ alarms, unread }: AlarmBatch): string[] {
  const named = (state: AlarmState | undefined): string[] =>
    alarms.flatMap((alarm) => (alarm.state === state ? alarm.name : []));
  const [firing, unknown] = [named('ALARM'), named(undefined)];
  return [
    ...(firing.length > 0 ? [`${firing.length} would fire at once: ${someOf(firing)}.`] : []),
    ...(unknown.length > 0 ? [`It is not known whether ${someOf(unknown)} would fire. ${unread ?? ''}`.trim()] : []),
  ];
}

/**
 * Planning one save takes several calls, so only an alarm that could do more than notify is planned by itself: one that
 * acts on a resource, or whose name a composite still has.
 */
export async function planBatch(
  caller: ChangeContext & { readonly source: DataSource },
  batch: AlarmBatch,
  signal: AbortSignal,
): Promise<Plan> {
  const { alarms } = batch;
  const context = asOneCommand(caller);
  const unpinned = context.source.connection(batch.place);
  const account = await unpinned.identify();
  const connection = pinnedTo(unpinned, account);
  const place = await placeOf(connection);
  const sample = alarms[0]?.draft.definition ?? {};
  const composites = await orFailure(readComposites(connection, { signal }));
  const awaited = new Set(
    (composites instanceof Failure ? [] : composites).flatMap((parent) => [
      ...childNames(parent),
      suppressorOf(parent),
    ]),
  );
  const acts = ALARM_STATES.some((state) => actionsOn(sample, state).some(({ notifies }) => !notifies));

  let changeId: string | undefined;

  function plainPlan({ name, draft }: BatchedAlarm): Plan {
    const after = putOf(draft, draft.tags);
    const title = `Create ${name}`;
    async function execute({ signal, report }: Execution): Promise<void> {
      // A Put would overwrite an alarm that was made while the question was on screen.
      if (await findAlarm(connection, name, { signal }, 'MetricAlarm')) {
        return report({ ok: true, text: `Skipped ${name}: ${NAME_EXISTS}` });
      }
      await recorded(context, account, { kind: 'create', summary: title, targets: [name], after }, async (id) => {
        await connection.call(after.operation, after.input, { signal });
        changeId = id;
      });
      report({ ok: true, text: `Created ${name}` });
    }
    const shown = { title, details: [], warnings: [], requests: [after] };
    return { ...shown, accounts: [account], alarms: [{ name, place }], consent: { kind: 'yes' }, execute };
  }

  const parts = await mapFewAtOnce(alarms, async (alarm) => {
    if (!acts && !awaited.has(alarm.name)) return { label: alarm.name, plan: plainPlan(alarm) };
    const request = { draft: alarm.draft, place, preview: [], backtested: alarm.state, conflictHint: '' };
    const plan = await orFailure(planSave(context, { ...request, together: alarms.length }, signal));
    return { label: alarm.name, plan };
  });
  const combined = combinePlans(`Create ${counted(alarms.length, 'alarm')}`, parts);
  const price = alarms.reduce((sum, { draft }) => sum + monthlyPrice(draft.definition), 0);
  const facts = [
    ...fact('Price', `${formatPrice(price)} a month, at US list prices`),
    ...actionFacts(sample),
    ...descriptionFact(sample.AlarmDescription && `${sample.AlarmName}: ${sample.AlarmDescription}`),
    ...fact('At once', alarms.every(({ state }) => state && state !== 'ALARM') ? 'none would fire' : ''),
    ...fact('Proposed', alarms.some(({ isProposed }) => isProposed) ? "from each resource's last week" : ''),
  ];
  const firingFirst = alarms.toSorted((a, b) => Number(b.state === 'ALARM') - Number(a.state === 'ALARM'));
  const common = await readWarnings(connection, { ...sample, MetricName: undefined, Metrics: undefined }, undefined, {
    signal,
  });
  return {
    ...combined,
    details: [...factLines(facts, Infinity), ...skippedLines(batch), ...firingFirst.map(alarmLine)],
    warnings: [...new Set([...stateWarnings(batch), ...combined.warnings, ...common])],
    async execute(execution) {
      await combined.execute(execution);
      if (changeId) execution.report({ ok: true, text: 'They are recorded as one command', undo: changeId });
    },
  };
}
