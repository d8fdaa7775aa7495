import type { CallOptions, Connection } from '../../aws/connection.ts';
import { historyPages } from '../../aws/read/history.ts';
import { abortWith } from '../../aws/waiting.ts';
import type { HistoryItem, HistoryQuery } from '../../core/alarm/history/history-item.ts';
import { type Clock, MINUTE, SECOND } from '../../core/clock.ts';
import { digest } from '../../core/digest.ts';
import { toFailure } from '../../core/failure.ts';
import { isLasting, skewOf, Timer } from '../timing.ts';

/** An item can appear in the history some time after its timestamp. */
const OVERLAP = MINUTE;
/** At 3 calls a second, more alarms than this could not be read within a round anyway. */
const MOST_ITEMS = 2100;
const MANY_ACTIONS = 200;
const CHANGES = ['StateUpdate', 'ConfigurationUpdate'] as const;
/** For each page. */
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

const isChange = ({ raw }: HistoryItem): boolean => raw.HistoryItemType !== 'Action';

/** Tells of the changes since the last read, page by page. A history that fails or dawdles only tells of no more. */
export async function followTrail(
  connection: Connection,
  clock: Clock,
  trail: Trail,
  options: CallOptions,
  tell: (changes: readonly HistoryItem[]) => void,
): Promise<Trail> {
  const now = clock.now();
  if (now < (trail.refusedUntil ?? 0)) return trail;
  const over = new AbortController();
  const patience = new Timer(clock);
  const wait = (): void => patience.set(PATIENCE, () => over.abort());
  const detach = abortWith(over, options.signal);
  const start = Math.min(trail.from, now) + skewOf(connection, clock);
  const before = new Set(trail.seen);
  const seen: string[] = [];

  async function countItems(type: HistoryQuery['type']): Promise<number> {
    let count = 0;
    const filter = { start, type, limit: MOST_ITEMS };
    for await (const { items } of historyPages(connection, filter, { ...options, signal: over.signal })) {
      wait();
      count += items.length;
      const changes = items.filter(isChange).map((item) => ({ item, id: idOf(item) }));
      seen.push(...changes.map(({ id }) => id));
      tell(changes.filter(({ id }) => !before.has(id)).map(({ item }) => item));
    }
    return count;
  }

  try {
    wait();
    const counts = await Promise.all((trail.byType ? CHANGES : [undefined]).map(countItems));
    const works = counts.every((count) => count < MOST_ITEMS);
    const byType = trail.byType || counts.reduce((sum, count) => sum + count) - seen.length >= MANY_ACTIONS;
    if (!works) return { from: now + 1, seen: [], works, byType, lostUntil: now };
    const from = Math.max(Math.min(trail.from, now + 1), now - OVERLAP);
    return { from, seen, works, byType, lostUntil: trail.lostUntil };
  } catch (error) {
    const refusedUntil = isLasting(toFailure(error)) ? now + REFUSAL_LASTS : undefined;
    return { ...trail, from: refusedUntil ?? trail.from, works: false, refusedUntil };
  } finally {
    over.abort();
    patience.clear();
    detach();
  }
}
