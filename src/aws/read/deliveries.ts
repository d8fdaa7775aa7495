// Finds out whether the actions of firing alarms reached anyone. Results are cached for as long as an alarm is
// unchanged.
import { readAction, type TopicReach } from '../../cloudwatch/alarm/action.ts';
import { type Alarm, alarmKey } from '../../cloudwatch/alarm/alarm.ts';
import { type ActionOutcome, HISTORY_KEPT_FOR, type HistoryItem } from '../../cloudwatch/alarm/history/event.ts';
import {
  expectedActions,
  type FailedDelivery,
  failedDeliveries,
  firedAt,
  latestOutcomes,
} from '../../cloudwatch/alarm/history/failed-actions.ts';
import { hasContributors } from '../../cloudwatch/alarm/queries.ts';
import { groupBy } from '../../lib/group.ts';
import { MINUTE, SECOND } from '../../lib/time/clock.ts';
import type { CallOptions, Connection } from '../connection.ts';
import { readHistory } from './history.ts';
import { readTopicReach } from './topics.ts';

/** For more alarms than this, the whole account's history takes fewer calls than each one's own. */
const FEW = 3;
const MOST_ITEMS = { account: 2000, alarm: 100 } as const;
/** An outcome is logged a little after the change of state. */
const OUTCOME_DUE_WITHIN = 2 * MINUTE;
const ASK_AGAIN = 10 * MINUTE;
/** A machine that can reach CloudWatch may have no route to SNS. */
const WAIT_FOR_TOPICS = 3 * SECOND;

export interface Deliveries {
  /** By `alarmKey`. */
  readonly failed: ReadonlyMap<string, readonly FailedDelivery[]>;
  /** How many alarms have not been checked yet. */
  readonly unchecked: number;
}

interface Cached<T> {
  readonly value: T;
  readonly until: number;
}

const answers = new WeakMap<Alarm, Cached<readonly ActionOutcome[]>>();
const beyondAccountHistory = new WeakSet<Alarm>();
/** The last result for a list of alarms, until any part of it is due to be read again. */
const results = new WeakMap<readonly Alarm[], Cached<Deliveries>>();
const topicsOf = new WeakMap<Connection, Map<string, Cached<TopicReach | undefined>>>();

async function readOutcomes(
  connection: Connection,
  alarms: readonly Alarm[],
  mostByName: number,
  options: CallOptions,
): Promise<void> {
  const now = connection.now();
  const isDue = (alarm: Alarm): boolean => now >= (answers.get(alarm)?.until ?? 0);
  const startOf = (alarm: Alarm): number => Math.max(firedAt(alarm), now - HISTORY_KEPT_FOR);
  const take = (alarm: Alarm, items: readonly HistoryItem[], isWhole: boolean): void => {
    // Each item holds the whole message that was sent, which is not worth keeping for as long as the alarm fires.
    const outcomes = latestOutcomes(alarm, items).map(({ kind, arn, succeeded, error }) => ({
      kind,
      arn,
      succeeded,
      error,
    }));
    const hasAll = expectedActions(alarm).every((arn) => outcomes.some((outcome) => outcome.arn === arn));
    if (!hasAll && !isWhole) return void beyondAccountHistory.add(alarm);
    const waiting = now - firedAt(alarm) < OUTCOME_DUE_WITHIN ? 0 : ASK_AGAIN;
    const settled = hasContributors(alarm.definition) ? MINUTE : Number.POSITIVE_INFINITY;
    answers.set(alarm, { value: outcomes, until: now + (hasAll ? settled : waiting) });
  };

  const plain = alarms.filter(
    (one) => isDue(one) && !beyondAccountHistory.has(one) && !hasContributors(one.definition),
  );
  const together = new Set(plain.length > FEW ? plain : []);
  if (together.size > 0) {
    const start = plain.reduce((least, alarm) => Math.min(least, startOf(alarm)), now);
    const items = await readHistory(connection, { type: 'Action', start, limit: MOST_ITEMS.account }, options);
    const reached = items.length < MOST_ITEMS.account ? 0 : (items.at(-1)?.time ?? 0);
    const byName = groupBy(items, ({ alarmName }) => [alarmName]);
    for (const alarm of plain) take(alarm, byName.get(alarm.name) ?? [], startOf(alarm) > reached);
  }
  const rest = alarms
    .filter((alarm) => isDue(alarm) && (!together.has(alarm) || beyondAccountHistory.has(alarm)))
    .sort((a, b) => Number(answers.has(a)) - Number(answers.has(b)) || firedAt(b) - firedAt(a));
  for (const alarm of rest.slice(0, mostByName)) {
    const own = { alarmName: alarm.name, contributors: hasContributors(alarm.definition), start: startOf(alarm) };
    take(alarm, await readHistory(connection, { ...own, type: 'Action', limit: MOST_ITEMS.alarm }, options), true);
  }
}

/** CloudWatch logs success for a topic that has no subscriber. A topic that cannot be read is taken to have one. */
export async function readReaches(
  connection: Connection,
  arns: readonly string[],
  options: CallOptions,
): Promise<Map<string, TopicReach | undefined>> {
  const topics = topicsOf.get(connection) ?? new Map<string, Cached<TopicReach | undefined>>();
  topicsOf.set(connection, topics);
  const now = connection.now();
  const due = arns.filter((arn) => now >= (topics.get(arn)?.until ?? 0) && readAction(arn).notifies);
  const reads = due.map(async (arn) => {
    const signal = AbortSignal.any([AbortSignal.timeout(WAIT_FOR_TOPICS), ...(options.signal ? [options.signal] : [])]);
    const reach = await readTopicReach(connection, arn, { ...options, signal }).catch(() => undefined);
    if (options.signal?.aborted) return;
    topics.set(arn, { value: reach, until: now + (signal.aborted ? MINUTE : ASK_AGAIN) });
  });
  await Promise.all(reads);
  return new Map(arns.map((arn) => [arn, topics.get(arn)?.value]));
}

/** `alarms` must be firing and have actions. At most `mostByName` of them get a history call of their own. */
export async function readDeliveries(
  connection: Connection,
  alarms: readonly Alarm[],
  mostByName: number,
  options: CallOptions = {},
): Promise<Deliveries> {
  const last = results.get(alarms);
  if (last && connection.now() < last.until) return last.value;
  const arns = [...new Set(alarms.flatMap(expectedActions))];
  const [, listed] = await Promise.all([
    readOutcomes(connection, alarms, mostByName, options),
    readReaches(connection, arns, options),
  ]);
  const outcomesOf = (alarm: Alarm): readonly ActionOutcome[] => answers.get(alarm)?.value ?? [];
  const former = new Set(alarms.flatMap(outcomesOf).flatMap(({ arn }) => (listed.has(arn) ? [] : arn)));
  const reaches = new Map([...listed, ...(await readReaches(connection, [...former], options))]);
  const failed = alarms.map((alarm) => [alarmKey(alarm), failedDeliveries(alarm, outcomesOf(alarm), reaches)] as const);
  const value = {
    failed: new Map(failed.filter(([, own]) => own.length > 0)),
    unchecked: alarms.filter((alarm) => !answers.has(alarm)).length,
  };
  const parts = [
    ...alarms.map((alarm) => answers.get(alarm)),
    ...arns.filter((arn) => readAction(arn).notifies).map((arn) => topicsOf.get(connection)?.get(arn)),
  ];
  results.set(alarms, { value, until: parts.reduce((first, part) => Math.min(first, part?.until ?? 0), Infinity) });
  return value;
}
