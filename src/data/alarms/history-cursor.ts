import type { CallOptions, Connection } from '../../aws/connection.ts';
import { unreadTypes } from '../../aws/read/alarm-types.ts';
import { historyPages } from '../../aws/read/history.ts';
import { roundedSkewOf } from '../../aws/server-clock.ts';
import type { HistoryItem } from '../../cloudwatch/alarm/history/event.ts';
import { digest } from '../../lib/digest.ts';
import { toFailure } from '../../lib/failure.ts';
import { type Clock, MINUTE, SECOND } from '../../lib/time/clock.ts';
import { abortWith } from '../../lib/waiting.ts';
import { isLasting } from '../retry.ts';

/** An item can appear in the history some time after its timestamp. */
const OVERLAP = MINUTE;
/** The start moves in steps, so that most polls repeat the request before, which is less work. */
const STEP = 30 * SECOND;
/** From this many changes on, the overlap is not read again, and a full listing finds any that were missed. */
const STORM = 500;
const MOST_ITEMS = 2000;
const CHANGES = ['StateUpdate', 'ConfigurationUpdate'] as const;
/** The time limit for the whole read, since the next poll of the firing alarms waits for it. */
const TIMEOUT = 6 * SECOND;
const REFUSAL_LASTS = 10 * MINUTE;

/** How far the account's history has been read. Processes share it, so its times are by the local clock. */
export interface HistoryCursor {
  /** Where the next read starts. */
  readonly from: number;
  /** The ids of the items since `from` that have been handled. */
  readonly seen: readonly string[];
  /** The last read was complete, so the history alone shows every change. */
  readonly works: boolean;
  /** History is denied or unsupported, and is not tried again before this. */
  readonly refusedUntil?: number;
  /** Changes up to this time may have been missed. */
  readonly lostUntil?: number;
}

const idOf = ({ alarmName, time, raw }: HistoryItem): string =>
  digest(JSON.stringify([alarmName, time, raw.HistoryItemType, raw.HistoryData]));

/**
 * After the first page it asks by item type, to skip actions: they double the items in a storm, and scaling alarms
 * repeat theirs every minute.
 */
async function readChanges(
  connection: Connection,
  start: number,
  options: CallOptions,
  take: (changes: readonly HistoryItem[]) => void,
): Promise<void> {
  for await (const { items, isLast } of historyPages(connection, { start }, options)) {
    take(items.filter(({ raw }) => raw.HistoryItemType !== 'Action'));
    if (isLast) return;
    break;
  }
  const reads = CHANGES.map(async (type) => {
    for await (const { items } of historyPages(connection, { start, type, limit: MOST_ITEMS }, options)) take(items);
  });
  await Promise.all(reads);
}

/**
 * Reports alarm changes since the last read, page by page. On an error or a timeout it stops early and does not throw.
 */
export async function followHistory(
  connection: Connection,
  clock: Clock,
  cursor: HistoryCursor,
  options: CallOptions,
  onChanges: (changes: readonly HistoryItem[]) => void,
): Promise<HistoryCursor> {
  const now = clock.now();
  if (now < (cursor.refusedUntil ?? 0)) return cursor;
  const [before, seen] = [new Set(cursor.seen), new Set<string>()];
  const isNew = (item: HistoryItem): boolean => {
    const id = idOf(item);
    const isKnown = before.has(id) || seen.has(id);
    seen.add(id);
    return !isKnown;
  };

  const over = new AbortController();
  const stopWaiting = clock.after(TIMEOUT, () => over.abort());
  const detach = abortWith(over, options.signal);
  const start = Math.min(cursor.from, now) + roundedSkewOf(connection, clock);
  const read = readChanges(connection, start, { ...options, signal: over.signal }, (all) =>
    onChanges(all.filter(isNew)),
  );
  const failure = await read.then(() => undefined, toFailure);
  if (failure) over.abort();
  stopWaiting();
  detach();

  if (seen.size >= STORM) return { from: now + 1, seen: [], works: !failure && seen.size < MOST_ITEMS, lostUntil: now };
  if (failure) {
    const refusedUntil = isLasting(failure) ? now + REFUSAL_LASTS : undefined;
    return { ...cursor, from: refusedUntil ?? cursor.from, works: false, refusedUntil };
  }
  // A history that leaves out an alarm type cannot replace full listings.
  const works = unreadTypes(connection, 'DescribeAlarmHistory').length <= unreadTypes(connection).length;
  const from = Math.max(Math.min(cursor.from, now + 1), now - OVERLAP - (now % STEP));
  return { from, seen: [...seen], works, lostUntil: cursor.refusedUntil ?? cursor.lostUntil };
}
