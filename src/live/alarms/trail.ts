import type { CallOptions, Connection } from '../../aws/connection.ts';
import { readHistory } from '../../aws/read/history.ts';
import { abortWith } from '../../aws/waiting.ts';
import type { HistoryItem } from '../../core/alarm/history/history-item.ts';
import { type Clock, MINUTE, SECOND } from '../../core/clock.ts';
import { digest } from '../../core/digest.ts';
import { toFailure } from '../../core/failure.ts';
import { isLasting, skewOf } from '../timing.ts';

/** An item can appear in the history some time after its timestamp. */
const OVERLAP = MINUTE;
const MOST_ITEMS = 500;
const MANY_ACTIONS = 200;
const CHANGES = ['StateUpdate', 'ConfigurationUpdate'] as const;
const PATIENCE = 6 * SECOND;
const REFUSAL_LASTS = 10 * MINUTE;

/** How far the account's history has been read. Times are the local clock's, which panes have in common. */
export interface Trail {
  /** Where the next read starts. */
  readonly from: number;
  /** The items since then that are already dealt with. */
  readonly seen: readonly string[];
  /** The last read was complete, so history alone can be trusted to tell of changes. */
  readonly works: boolean;
  /** Scaling alarms repeat their actions every minute. Once those crowd the history, changes are asked for by type. */
  readonly byType?: boolean;
  /** History is denied or unsupported, and is not tried again before this. */
  readonly refusedUntil?: number;
  /** More happened than was read, up to this time. */
  readonly lostUntil?: number;
}

const idOf = ({ alarmName, time, raw }: HistoryItem): string =>
  digest(JSON.stringify([alarmName, time, raw.HistoryItemType, raw.HistoryData]));

/** Names the alarms that changed since the last read. A history that fails or dawdles only names none. */
export async function followTrail(
  connection: Connection,
  clock: Clock,
  trail: Trail,
  options: CallOptions,
): Promise<{ readonly names: string[]; readonly trail: Trail }> {
  const now = clock.now();
  if (now < (trail.refusedUntil ?? 0)) return { names: [], trail };
  const late = new AbortController();
  const stopWaiting = clock.after(PATIENCE, () => late.abort());
  const detach = abortWith(late, options.signal);
  try {
    const filter = { start: Math.min(trail.from, now) + skewOf(connection, clock), limit: MOST_ITEMS };
    const reads = await Promise.all(
      (trail.byType ? CHANGES : [undefined]).map((type) =>
        readHistory(connection, { ...filter, type }, { ...options, signal: late.signal }),
      ),
    );
    const items = reads.flat();
    const changes = items.filter(({ raw }) => raw.HistoryItemType !== 'Action');
    const seen = new Set(trail.seen);
    const names = changes.filter((item) => !seen.has(idOf(item))).map(({ alarmName }) => alarmName);
    const [oldest] = reads.flatMap((read) => read[MOST_ITEMS - 1] ?? []).sort((a, b) => b.time - a.time);
    const byType = trail.byType || items.length - changes.length >= MANY_ACTIONS;
    const lostUntil = oldest ? oldest.time - skewOf(connection, clock) : trail.lostUntil;
    const from = oldest ? now + 1 : Math.max(Math.min(trail.from, now + 1), now - OVERLAP);
    return { names, trail: { from, seen: oldest ? [] : changes.map(idOf), works: !oldest, byType, lostUntil } };
  } catch (error) {
    const refusedUntil = isLasting(toFailure(error)) ? now + REFUSAL_LASTS : undefined;
    const from = refusedUntil ?? trail.from;
    return { names: [], trail: { ...trail, from, works: false, refusedUntil } };
  } finally {
    stopWaiting();
    detach();
  }
}
