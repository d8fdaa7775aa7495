import type { CallOptions, Connection } from '../../../aws/connection.ts';
import { deniedTypes, unreadTypes } from '../../../aws/read/alarm-types.ts';
import { readReaches } from '../../../aws/read/deliveries.ts';
import { readHistory } from '../../../aws/read/history.ts';
import { readAction, type TopicReach } from '../../../cloudwatch/alarm/action.ts';
import { type Alarm, alarmKey } from '../../../cloudwatch/alarm/alarm.ts';
import { type AlarmFilter, parseFilter } from '../../../cloudwatch/alarm/filter.ts';
import {
  type ActionOutcome,
  eventOf,
  HISTORY_KEPT_FOR,
  type HistoryItem,
} from '../../../cloudwatch/alarm/history/event.ts';
import { hasContributors } from '../../../cloudwatch/alarm/queries.ts';
import { isScalingAlarm } from '../../../cloudwatch/alarm/row.ts';
import { describePlaceFailures, placeLabeller } from '../../../cloudwatch/alarm/text/places.ts';
import { parseArn } from '../../../cloudwatch/arn.ts';
import type { ProfileRegion } from '../../../cloudwatch/place.ts';
import type { DataSource, Poll } from '../../../data/source.ts';
import { loaded, type Watch } from '../../../data/watch.ts';
import { Failure, orFailure } from '../../../lib/failure.ts';
import { groupBy, inParts } from '../../../lib/group.ts';
import { DAY } from '../../../lib/time/clock.ts';
import { type Span, spanOf, type TimeRange } from '../../../lib/time/range.ts';
import type { Watched } from '../../../lib/watched.ts';
import { deletedAlarm } from '../deleted.ts';
import {
  countPages,
  type Firing,
  type FiringFigures,
  figuresOf,
  firingsIn,
  firingsOf,
  type PageCounts,
  pagesOf,
} from './firings.ts';

export const USUAL_REPORT_RANGE: TimeRange = { last: 7 * DAY };
const ITEMS_PER_CALL = 100;
/** A topic is given only seconds to answer, which more than this would spend waiting for their turn. */
const TOPICS_AT_ONCE = 10;

interface AlarmPast {
  readonly alarm: Alarm;
  readonly isDeleted: boolean;
  /** From the period before until now. */
  readonly firings: readonly Firing[];
  /** Absent when the actions could not be read. */
  readonly pages?: PageCounts;
}

/** What one profile and region did. */
export interface RegionPast {
  readonly now: number;
  /** The part of the range that has passed, and that CloudWatch still keeps. */
  readonly span: Span;
  readonly isCut: boolean;
  /** The equally long period before. Absent when CloudWatch does not keep all of it. */
  readonly before: Span | undefined;
  readonly alarms: readonly AlarmPast[];
  /** Alarms that were made, edited or deleted in the span. */
  readonly edits: readonly HistoryItem[];
  readonly gaps: readonly string[];
}

/** Scaling alarms log an action every minute, so a read of all actions stops once reading by name would be quicker. */
async function readActions(
  connection: Connection,
  fired: readonly AlarmPast[],
  span: Span,
  options: CallOptions,
): Promise<Map<string, HistoryItem[]>> {
  const paging = fired.map(({ alarm }) => alarm).filter((alarm) => !isScalingAlarm(alarm));
  if (paging.length === 0) return new Map();
  const filter = { type: 'Action', ...span } as const;
  const limit = ITEMS_PER_CALL * paging.length;
  const all = await readHistory(connection, { ...filter, limit }, options);
  const byAlarm = groupBy(all, ({ alarmName }) => alarmName);
  for (const { name, definition } of paging) {
    const contributors = hasContributors(definition);
    if (!contributors && all.length < limit) continue;
    byAlarm.set(name, await readHistory(connection, { ...filter, alarmName: name, contributors }, options));
  }
  return byAlarm;
}

async function readTopicsPaged(
  connection: Connection,
  pages: readonly ActionOutcome[],
  options: CallOptions,
): Promise<Map<string, TopicReach | undefined>> {
  const arns = [...new Set(pages.flatMap(({ arn, succeeded }) => (succeeded && readAction(arn).notifies ? arn : [])))];
  const reaches = new Map<string, TopicReach | undefined>();
  for (const ofAccount of groupBy(arns, (arn) => parseArn(arn)?.accountId ?? '').values()) {
    for (const some of inParts(ofAccount, TOPICS_AT_ONCE)) {
      const read = await readReaches(connection, some, options);
      for (const [arn, reach] of read) reaches.set(arn, reach);
      // SNS is denied or out of reach, so the rest of this account's would fare no better.
      if (!ofAccount.some((arn) => reaches.get(arn))) break;
    }
  }
  return reaches;
}

async function readPast(
  source: DataSource,
  connection: Connection,
  range: TimeRange,
  options: CallOptions,
): Promise<RegionPast> {
  const list = await loaded(source.alarms(connection.place));
  const now = connection.now();
  const [asked, keptFrom] = [spanOf(range, now), now - HISTORY_KEPT_FOR];
  if (asked.start >= now) throw new Failure('usage', 'That range is in the future');
  if (asked.end <= keptFrom)
    throw new Failure('invalid', 'CloudWatch keeps 30 days of history, and that range is older');
  const span = { start: Math.max(asked.start, keptFrom), end: Math.min(asked.end, now) };
  const earlier = { start: span.start - (span.end - span.start), end: span.start };
  const before = earlier.start >= keptFrom ? earlier : undefined;

  // Changes after the range tell the state of an alarm that did not change within it.
  const { start } = before ?? span;
  const [states, edits] = await Promise.all([
    readHistory(connection, { type: 'StateUpdate', start }, options),
    readHistory(connection, { type: 'ConfigurationUpdate', start }, options),
  ]);
  const lacksTypes = deniedTypes(unreadTypes(connection, 'DescribeAlarmHistory')).length > 0;
  const present = new Map(list.alarms.map((alarm) => [alarm.name, alarm]));
  const rank = (item: HistoryItem): number => Number(isChange(item, 'deleted')) - Number(isChange(item, 'created'));
  const oldestFirst = [...states, ...edits].reverse().sort((a, b) => a.time - b.time || rank(a) - rank(b));
  const itemsOf = groupBy(oldestFirst, ({ alarmName }) => alarmName);
  const alarms = [...new Set([...itemsOf.keys(), ...present.keys()])].flatMap((name): AlarmPast[] => {
    const items = itemsOf.get(name) ?? [];
    const firings = firingsOf(items, present.get(name));
    const last = items.at(-1);
    const alarm = firings.length > 0 && (present.get(name) ?? (last && deletedAlarm(last)));
    return alarm ? [{ alarm, firings, isDeleted: !present.has(name) && !!last && isChange(last, 'deleted') }] : [];
  });

  const fired = alarms.filter(({ firings }) => firingsIn(firings, span).length > 0);
  const actions = await orFailure(readActions(connection, fired, span, options));
  const pagesBy = ({ alarm, firings }: AlarmPast): ActionOutcome[] =>
    actions instanceof Failure ? [] : pagesOf(actions.get(alarm.name) ?? [], firings);
  const reaches = await readTopicsPaged(connection, fired.flatMap(pagesBy), options);
  const withPages = (past: AlarmPast): AlarmPast =>
    actions instanceof Failure ? past : { ...past, pages: countPages(pagesBy(past), reaches) };
  return {
    ...{ now, span, before },
    isCut: asked.start < keptFrom,
    alarms: alarms.map(withPages),
    edits: edits.filter(({ time }) => time >= span.start && time <= span.end),
    gaps: [
      ...list.failures.map(({ failure }) => failure.message),
      ...(lacksTypes ? ['Not allowed to read the history of every kind of alarm, so some firings are missing'] : []),
      ...(actions instanceof Failure ? [`Pages are unknown: ${actions.message}`] : []),
    ],
  };
}

function isChange(item: HistoryItem, change: 'created' | 'deleted'): boolean {
  const event = eventOf(item);
  return event.kind === 'configuration' && event.change === change;
}

/** One watch for each place. Without `following` it is read once, and again on a refresh. */
export function watchPast(
  source: DataSource,
  range: TimeRange,
  following?: Pick<Poll<never>, 'every' | 'aboutAlarms'>,
): Watch<RegionPast>[] {
  return source.places.map((place) =>
    source.poll({
      ...following,
      key: `alarm report ${JSON.stringify([range, following])}`,
      place,
      fetch: (connection, options) => readPast(source, connection, range, options),
    }),
  );
}

export interface ReportRow extends AlarmPast, FiringFigures {
  readonly key: string;
  /** How often it fired in the period before, if that is known. */
  readonly countBefore: number | undefined;
}

export interface AlarmReport extends Pick<RegionPast, 'now' | 'span' | 'before' | 'isCut'> {
  /** Most often first. */
  readonly rows: readonly ReportRow[];
  /** The firings of the period before, those of alarms that have since been quiet included. */
  readonly countBefore: number | undefined;
  /** What could not be read. */
  readonly gaps: readonly string[];
}

/** Undefined until some place has been read. `watched` are in the order of `places`. */
export function reportOf(
  places: readonly ProfileRegion[],
  watched: readonly Watched<RegionPast>[],
  utc: boolean,
  includes: (alarm: Alarm) => boolean,
): AlarmReport | undefined {
  const pasts = watched.flatMap(({ value }) => value ?? []);
  const [first] = pasts;
  if (!first) return undefined;
  const all = pasts.flatMap(({ alarms, span, before, now }) =>
    alarms
      .filter(({ alarm }) => includes(alarm))
      .map((past) => ({
        ...past,
        ...figuresOf(past.firings, span, now, utc),
        key: alarmKey(past.alarm),
        countBefore: before && figuresOf(past.firings, before, now, utc).count,
      })),
  );
  const labelOf = placeLabeller(places);
  const failures = places.flatMap((place, index) => {
    const failure = watched[index]?.error;
    return failure ? { place, failure } : [];
  });
  const gaps = places.flatMap(
    (place, index) => watched[index]?.value?.gaps.map((gap) => [labelOf(place), gap].filter(Boolean).join(': ')) ?? [],
  );
  return {
    ...{ now: first.now, span: first.span, before: first.before, isCut: first.isCut },
    rows: all
      .filter(({ count, wasFiringAtStart }) => count > 0 || wasFiringAtStart)
      .sort((a, b) => b.count - a.count || b.total - a.total || (a.key < b.key ? -1 : 1)),
    countBefore: first.before && all.reduce((sum, { countBefore = 0 }) => sum + countBefore, 0),
    gaps: [...describePlaceFailures(failures), ...gaps],
  };
}

/** A report tries a filter on the definition and state of each alarm alone, so a term that needs more is a problem. */
export function reportFilter(text: string): AlarmFilter {
  const filter = parseFilter(text);
  if (filter.problem || !(filter.needsMutes || filter.needsHistory || filter.needsDeliveries)) return filter;
  return { ...filter, problem: 'a report cannot filter by mutes, flapping, recoveries or failed actions' };
}
