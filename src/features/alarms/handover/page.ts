// The page for the next shift: what it watches, and how it reads.
import type { Deliveries } from '../../../aws/read/deliveries.ts';
import { type AccountRecord, readRecord } from '../../../changes/record.ts';
import { type Alarm, alarmKey } from '../../../cloudwatch/alarm/alarm.ts';
import { firingWithActionsByPlace } from '../../../cloudwatch/alarm/history/failed-actions.ts';
import { type Mute, mutesByAlarm } from '../../../cloudwatch/alarm/mute.ts';
import { alarmMetrics } from '../../../cloudwatch/alarm/queries.ts';
import { type AlarmRow, alarmRow, isScalingAlarm, silences, sortRows } from '../../../cloudwatch/alarm/row.ts';
import { hasNeverHadData, wentOkWithoutData } from '../../../cloudwatch/alarm/state-reason.ts';
import { shortReason } from '../../../cloudwatch/alarm/text/condition.ts';
import { describePlaceFailures, placeLabeller } from '../../../cloudwatch/alarm/text/places.ts';
import { failureMark } from '../../../cloudwatch/alarm/text/state.ts';
import { metricFacts } from '../../../cloudwatch/catalog/catalog.ts';
import { type Account, describeAccounts } from '../../../cloudwatch/place.ts';
import { type AccountChanges, watchAccountChanges } from '../../../data/account-changes.ts';
import { watchDeliveries, watchMutes } from '../../../data/alarm-context.ts';
import type { AlarmList, DataSource } from '../../../data/source.ts';
import type { Watch } from '../../../data/watch.ts';
import type { Folders } from '../../../lib/files/folders.ts';
import { counted } from '../../../lib/text/count.ts';
import { HOUR, MINUTE } from '../../../lib/time/clock.ts';
import { formatAge } from '../../../lib/time/duration.ts';
import { formatTime, formatTimestamp } from '../../../lib/time/format.ts';
import { type Span, spanOf, type TimeRange } from '../../../lib/time/range.ts';
import { isStale, type Watched } from '../../../lib/watched.ts';
import { NO_ROW_CONTEXT } from '../deleted.ts';
import { type RegionPast, type ReportRow, reportOf, watchPast } from '../report/report.ts';
import { retentionNote, rowWords } from '../report/text.ts';
import { type ShiftChange, shiftChanges } from './changes.ts';
import { type Silencer, type Silencers, silencersOf, silencerWords } from './silencers.ts';

export const USUAL_SHIFT: TimeRange = { last: 12 * HOUR };

/** Each has one value for each of the source's places, except `list`, which has one for all. */
interface ShiftValues {
  readonly list: AlarmList;
  readonly accounts: Account;
  readonly mutes: readonly Mute[];
  readonly pasts: RegionPast;
  readonly records: AccountRecord;
  readonly trails: AccountChanges;
}

export type ShiftReadings = { readonly [Name in keyof ShiftValues]: readonly Watched<ShiftValues[Name]>[] };

export function watchShift(
  source: DataSource,
  range: TimeRange,
  folders: Folders,
): { readonly [Name in keyof ShiftValues]: readonly Watch<ShiftValues[Name]>[] } {
  const { places } = source;
  const following = { every: 2 * MINUTE, aboutAlarms: true };
  return {
    list: [source.alarms()],
    accounts: places.map((place) => source.account(place)),
    mutes: places.map((place) => watchMutes(source, place)),
    pasts: watchPast(source, range, following),
    records: places.map((place) =>
      source.poll({ ...following, key: 'shift record', place, fetch: (connection) => readRecord(folders, connection) }),
    ),
    trails: places.map((place) => watchAccountChanges(source, place, range)),
  };
}

/** Whether the firing alarms reached anyone, read as the list of alarms reads it. */
export function watchPaging(source: DataSource, alarms: readonly Alarm[] = []): Watch<Deliveries>[] {
  return firingWithActionsByPlace(alarms).map((own) => watchDeliveries(source, own, own.length));
}

/** The alarms that are firing, silenced or without data. */
function rowsOf(
  { list, mutes }: Pick<ShiftReadings, 'list' | 'mutes'>,
  now: number,
  paging: readonly Watched<Deliveries>[] = [],
): AlarmRow[] {
  const context = {
    ...NO_ROW_CONTEXT,
    now,
    failed: new Map(paging.flatMap(({ value }) => [...(value?.failed ?? [])])),
    mutes: mutesByAlarm(
      mutes.flatMap(({ value }) => value ?? []),
      now,
    ),
  };
  const rows = (list[0]?.value?.alarms ?? []).map((alarm) => alarmRow(alarm, context));
  return sortRows(
    rows.filter((row) => !isScalingAlarm(row.alarm) && (row.alarm.state !== 'OK' || silences(row).length > 0)),
  );
}

export function silencedRows(readings: Pick<ShiftReadings, 'list' | 'mutes'>, now: number): AlarmRow[] {
  return rowsOf(readings, now).filter((row) => silences(row).length > 0);
}

export interface Handover {
  readonly now: number;
  readonly span: Span;
  readonly accounts: readonly Account[];
  readonly firing: readonly AlarmRow[];
  /** The alarms that lost their data after the shift began, and are still in INSUFFICIENT_DATA. */
  readonly noData: readonly AlarmRow[];
  readonly silenced: readonly { readonly row: AlarmRow; readonly silencers: readonly Silencer[] }[];
  readonly fired: readonly ReportRow[];
  /** Newest first. */
  readonly changed: readonly ShiftChange[];
  /** The parts from which something may be missing. */
  readonly incomplete: Readonly<Record<'firing' | 'noData' | 'silenced' | 'fired' | 'changed', boolean>>;
  readonly notes: readonly string[];
}

export function handoverOf(
  source: DataSource,
  range: TimeRange,
  readings: ShiftReadings,
  silencers: readonly Watched<Silencers>[],
  paging: readonly Watched<Deliveries>[],
  utc: boolean,
): Handover {
  const { places } = source;
  const now = source.now();
  const { list, accounts, mutes, pasts, records, trails } = readings;
  const rows = rowsOf(readings, now, paging);
  const report = reportOf(places, pasts, utc, (alarm) => !isScalingAlarm(alarm));
  const span = spanOf(range, now);
  const changed = places.flatMap((given, index) => {
    const place = { ...given, region: accounts[index]?.value?.region };
    const edits = pasts[index]?.value?.edits.filter(({ alarmName }) => !alarmName.startsWith('TargetTracking-'));
    return shiftChanges(place, span, records[index]?.value, trails[index]?.value?.changes ?? [], edits ?? []);
  });

  const unread = (what: string, all: readonly Watched<unknown>[]): string[] => {
    const messages = all.flatMap(({ error }, index) => {
      const label = all.length === places.length ? placeLabeller(places)(places[index] ?? {}) : '';
      return error && error.kind !== 'unsupported'
        ? `${what} could not be read${label && ` in ${label}`}: ${error.message}`
        : [];
    });
    const old = all.find((one) => !one.error && isStale(one, now))?.fetchedAt;
    return [...messages, ...(old === undefined ? [] : [`${what} had not been read for ${formatAge(now - old)}`])];
  };
  const ofList = [...unread('Alarms', list), ...describePlaceFailures(list[0]?.value?.failures ?? [])];
  const ofMutes = unread('Mutes', mutes);
  const ofPast = report
    ? [...report.gaps, ...(report.isCut ? [retentionNote(report, (time) => formatTimestamp(time, utc)) ?? ''] : [])]
    : unread('History', pasts);
  const isSkimmed = trails.some(({ value }) => value?.skimmed.length);
  const ofChanges = [
    ...unread('The record of changes', records),
    ...unread('CloudTrail', trails),
    ...(isSkimmed
      ? ['CloudTrail held too many calls to read, so for part of the shift only its deploys are listed']
      : []),
  ];
  const unchecked = paging.reduce((sum, { value }) => sum + (value?.unchecked ?? 0), 0);
  const ofPaging = [
    ...paging.flatMap(({ error }) => (error ? `Failed actions could not be read: ${error.message}` : [])),
    ...(unchecked > 0 ? [`Failed actions are unknown for ${counted(unchecked, 'firing alarm')}`] : []),
  ];
  const found = silencers.map(({ value }) => value);
  return {
    ...{ now, span },
    accounts: accounts.flatMap(({ value }) => value ?? []),
    firing: rows.filter(({ alarm }) => alarm.state === 'ALARM'),
    noData: rows.filter(
      ({ alarm }) =>
        alarm.state === 'INSUFFICIENT_DATA' && (alarm.since ?? now) >= span.start && !hasNeverHadData(alarm),
    ),
    silenced: rows
      .filter((row) => silences(row).length > 0)
      .map((row) => ({ row, silencers: silencersOf(row, found) })),
    fired: report?.rows.filter(({ count }) => count > 0) ?? [],
    changed: changed.sort((a, b) => b.time - a.time),
    incomplete: {
      firing: ofList.length > 0,
      noData: ofList.length > 0,
      silenced: ofList.length + ofMutes.length > 0,
      fired: ofPast.length > 0 || !report,
      changed: ofPast.length + ofChanges.length > 0,
    },
    notes: [
      ...new Set([
        ...ofList,
        ...ofPaging,
        ...ofMutes,
        ...ofPast,
        ...ofChanges,
        ...found.flatMap((one) => one?.notes ?? []),
      ]),
    ],
  };
}

export interface HandoverEntry {
  readonly key: string;
  readonly alarm?: Pick<Alarm, 'name' | 'place'>;
  /** An alarm's name, or a change's time. */
  readonly subject: string;
  readonly words: string;
}

export interface HandoverSection {
  readonly id: keyof Handover['incomplete'];
  readonly title: string;
  readonly entries: readonly HandoverEntry[];
  /** Stands in for the entries when there are none. */
  readonly empty: string;
}

function pagingMarks(row: AlarmRow): string[] {
  const doubts = (row.failed ?? []).flatMap(({ isInferred, words }) => (isInferred ? words : []));
  return [failureMark(row), doubts.length > 0 && `a page may have reached nobody (${doubts.join(', ')} now)`].filter(
    (mark) => typeof mark === 'string',
  );
}

/** A service that has died looks like a recovery. A count that is sent only on errors always recovers that way. */
function firedWords(row: ReportRow): string {
  const { alarm, isDeleted } = row;
  const isSuspect =
    !isDeleted &&
    wentOkWithoutData(alarm) &&
    !alarmMetrics(alarm.definition).some(({ metric }) => metricFacts(metric)?.sparse);
  return `${isSuspect ? 'went OK for lack of data; ' : ''}${rowWords(row, { leadsWithTrouble: true })}`;
}

/** `isAskingWho` holds while it is still being looked up who silenced the alarms. */
export function sectionsOf(
  handover: Handover,
  source: DataSource,
  utc: boolean,
  isAskingWho = false,
): HandoverSection[] {
  const { now, firing, noData, silenced, fired, changed, incomplete } = handover;
  const labelOf = placeLabeller(source.places);
  const writeTime = (time: number): string => formatTime(time, { utc, now });
  const about = (alarm: Alarm, words: string): HandoverEntry => ({
    ...{ key: alarmKey(alarm), alarm, words },
    subject: `${labelOf(alarm.place)} ${alarm.name}`.trimStart(),
  });
  // What went wrong with a page comes first, since a narrow screen cuts the end.
  const stateWords = (row: AlarmRow): string => {
    const { since, definition } = row.alarm;
    const lasting = since === undefined ? [] : [`for ${formatAge(now - since)}, since ${writeTime(since)}`];
    const marks = [...pagingMarks(row), [...lasting, ...silences(row)].join(', ')].filter(Boolean);
    return [marks.join('; '), shortReason(definition.StateReason ?? '')].filter(Boolean).join(': ');
  };
  const changeEntry = ({ time, place, words, alarms: [name, ...others] }: ShiftChange): HandoverEntry => ({
    key: `${time} ${labelOf(place)} ${words}`,
    alarm: name === undefined || others.length > 0 ? undefined : { name, place },
    subject: `${writeTime(time)} ${labelOf(place)}`.trimEnd(),
    words,
  });
  const section = (id: HandoverSection['id'], title: string, entries: readonly HandoverEntry[]): HandoverSection => ({
    id,
    title: `${title} (${entries.length}${incomplete[id] ? ', incomplete' : ''})`,
    entries: entries.map((entry) => ({ ...entry, key: `${id} ${entry.key}` })),
    empty: incomplete[id] ? 'Unknown: not everything could be read.' : 'Nothing.',
  });
  return [
    section(
      'firing',
      'Firing now',
      firing.map((row) => about(row.alarm, stateWords(row))),
    ),
    section(
      'noData',
      'Newly without data',
      noData.map((row) => about(row.alarm, stateWords(row))),
    ),
    section(
      'silenced',
      'Silenced',
      silenced.map(({ row, silencers }) =>
        about(
          row.alarm,
          isAskingWho
            ? `${silences(row).join(', ')}…`
            : silencers.map((one) => silencerWords(one, writeTime)).join('; '),
        ),
      ),
    ),
    section(
      'fired',
      'Fired during the shift',
      fired.map((row) => about(row.alarm, firedWords(row))),
    ),
    section('changed', 'Changed during the shift', changed.map(changeEntry)),
  ];
}

/** Says whose page it is and when, in full, since it is read later and elsewhere. */
export function handoverHeading({ accounts, span, now }: Handover, utc: boolean): [title: string, times: string] {
  const [from, to, asOf] = [span.start, span.end, now].map((time) => formatTimestamp(time, utc));
  return [
    `Handover for ${describeAccounts(accounts)}`,
    `The shift from ${from} to ${to}${to === asOf ? '' : `, as of ${asOf}`}.`,
  ];
}

export async function handoverMarkdown(handover: Handover, source: DataSource, utc: boolean): Promise<string> {
  const { bullets, code, plain } = await import('../../snapshots/public.ts');
  const [title, times] = handoverHeading(handover, utc);
  const blocks = sectionsOf(handover, source, utc).flatMap(({ id, title, entries, empty }) => [
    `## ${title}`,
    bullets(
      entries.map(({ subject, words }) => `${id === 'changed' ? plain(subject) : code(subject)} ${plain(words)}`),
    ) || empty,
  ]);
  const notes = handover.notes.length > 0 ? ['## Missing from this page', bullets(handover.notes.map(plain))] : [];
  return [`# ${plain(title)}`, times, ...blocks, ...notes].join('\n\n');
}
