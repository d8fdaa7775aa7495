import { readDeliveries } from '../../../aws/read/deliveries.ts';
import { type Alarm, alarmKey, alarmsToReply } from '../../../cloudwatch/alarm/alarm.ts';
import type { HistoryItem, HistoryQuery } from '../../../cloudwatch/alarm/history/event.ts';
import { firingWithActionsByPlace } from '../../../cloudwatch/alarm/history/failed-actions.ts';
import { hasContributors, hasFiringContributors } from '../../../cloudwatch/alarm/queries.ts';
import type { ProfileRegion } from '../../../cloudwatch/place.ts';
import { watchContributors, watchMutes } from '../../../data/alarm-context.ts';
import type { DataSource } from '../../../data/source.ts';
import { loaded, settled } from '../../../data/watch.ts';
import type { Failure } from '../../../lib/failure.ts';
import type { TimeRange } from '../../../lib/time/range.ts';
import { historySpan } from '../replay/history.ts';
import type { RecordedHistory, RecordedPlace } from '../snapshot.ts';
import { staleness, unsupported } from './recorder.ts';

/** Twenty pages, which take seven seconds at the usual ceiling. */
const MOST_HISTORY = 2000;
const ONE_PAGE = 100;
/** The most firing alarms that get calls of their own. */
const MOST_BY_NAME = 10;

export interface HistoryRead {
  readonly query: HistoryQuery;
  readonly items: readonly HistoryItem[];
  readonly error: Failure | undefined;
}

export interface PlaceRead {
  readonly place: ProfileRegion;
  readonly account: RecordedPlace['account'];
  readonly alarms: readonly Alarm[];
  readonly problem: string | undefined;
  readonly withoutLogAlarms: true | undefined;
  /** The whole account's history. The last entry reaches furthest back into the range. */
  readonly histories: readonly HistoryRead[];
  /** The histories of firing grouped alarms, since the account's history lacks their contributors. */
  readonly groupedHistories: readonly HistoryRead[];
  readonly actions: Pick<RecordedPlace, 'failedActions' | 'uncheckedActions'>;
}

export const isCutShort = ({ query, items }: HistoryRead): boolean => items.length === query.limit;

async function readHistory(source: DataSource, query: HistoryQuery): Promise<HistoryRead> {
  const { value = [], error } = await settled(source.history(query));
  return { query, items: error ? [] : value, error };
}

/** Reads all 30 days. If the limit cuts that short of the range, also reads the range's changes of state alone. */
async function readHistories(source: DataSource, place: ProfileRegion, range: TimeRange): Promise<HistoryRead[]> {
  const all = await readHistory(source, { place, limit: MOST_HISTORY });
  const reaches = (all.items.at(-1)?.time ?? 0) < historySpan({ range }, source.now()).start;
  if (!isCutShort(all) || reaches) return [all];
  return [all, await readHistory(source, { place, range, type: 'StateUpdate', limit: MOST_HISTORY })];
}

export function readOwnHistory(source: DataSource, { name, place, definition }: Alarm): Promise<HistoryRead> {
  return readHistory(source, { alarmName: name, place, limit: ONE_PAGE, contributors: hasContributors(definition) });
}

/** Leaves out who was signed in, and any password in the URL of the endpoint. */
async function readAccount(source: DataSource, place: ProfileRegion): Promise<RecordedPlace['account']> {
  const { profile, region, partition, accountId, endpoint } = await source
    .connection(place)
    .identify()
    .catch(() => loaded(source.account(place)));
  return { profile, region, partition, accountId, endpoint: endpoint && new URL(endpoint).origin };
}

async function readFailedActions(source: DataSource, alarms: readonly Alarm[]): Promise<PlaceRead['actions']> {
  const [owing = []] = firingWithActionsByPlace(alarms);
  const read = await readDeliveries(source.connection(owing[0]?.place), owing, MOST_BY_NAME).catch(() => undefined);
  if (!read) return {};
  const failedActions = owing.flatMap((alarm) =>
    (read.failed.get(alarmKey(alarm)) ?? []).map((failed) => ({ alarmName: alarm.name, ...failed })),
  );
  return { failedActions, uncheckedActions: read.unchecked || undefined };
}

export async function readPlace(source: DataSource, given: ProfileRegion, range: TimeRange): Promise<PlaceRead> {
  const [list, histories] = await Promise.all([
    settled(source.alarms(given)),
    readHistories(source, given, range),
    settled(watchMutes(source, given)),
  ]);
  // The account is read after the alarms, because without STS it is learned from an alarm's ARN.
  const account = await readAccount(source, given);
  const problem = staleness(list, source.now()) ?? (list.error ?? list.value?.failures[0]?.failure)?.message;
  const place = { profile: given.profile, region: account.region };
  const alarms = list.value?.alarms ?? [];
  const grouped = alarms.filter(hasFiringContributors);
  const [groupedHistories, actions] = await Promise.all([
    Promise.all(grouped.slice(0, MOST_BY_NAME).map((alarm) => readOwnHistory(source, alarm))),
    readFailedActions(source, alarms),
    // The recorder keeps these answers.
    ...grouped
      .slice(0, MOST_BY_NAME)
      .flatMap((alarm) => watchContributors(source, alarm) ?? [])
      .map(settled),
  ]);
  const withoutLogAlarms = list.value?.withoutLogAlarms?.length ? true : undefined;
  return { place, account, alarms, problem, withoutLogAlarms, histories, groupedHistories, actions };
}

function recordedHistory(reading: HistoryRead, recordedAt: number): RecordedHistory {
  const { query, items, error } = reading;
  const asked = historySpan(query, recordedAt);
  const start = isCutShort(reading) ? (items.at(-1)?.time ?? asked.start) : asked.start;
  const { alarmName, type } = query;
  const failure = { problem: error?.message, ...unsupported(error) };
  return { alarmName, type, start, end: asked.end, ...failure, items: items.map(({ raw }) => raw) };
}

export function recordedPlace(reading: PlaceRead, own: readonly HistoryRead[], now: number): RecordedPlace {
  const { place, account, alarms, problem, withoutLogAlarms, groupedHistories, actions } = reading;
  const histories = [...reading.histories, ...groupedHistories, ...own].map((history) => recordedHistory(history, now));
  return { place, account, problem, withoutLogAlarms, alarms: alarmsToReply(alarms), histories, ...actions };
}
