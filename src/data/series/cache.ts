import type { Connection } from '../../aws/connection.ts';
import { type Cancel, MINUTE, SECOND } from '../../lib/time/clock.ts';
import { isLive } from '../../lib/time/range.ts';
import type { LiveContext } from '../context.ts';
import { Timer } from '../timers.ts';
import type { Attention } from '../usage/attention.ts';
import type { Budget } from '../usage/budget.ts';
import type { Meter } from '../usage/meter.ts';
import { MetricApiChooser } from './api-chooser.ts';
import { BulkCache } from './bulk-cache.ts';
import { SeriesEntry, type Watcher } from './entry.ts';
import { Fetcher } from './fetcher.ts';
import { demandsOf, demandsPastFreeTier } from './price.ts';
import { isRetained, type SeriesQuery } from './query.ts';
import type { Refresh } from './schedule.ts';

/** The budget hears from this process at least this often, and sooner while a read waits for it. */
const LONGEST_TICK = { usual: 15 * SECOND, waiting: 5 * SECOND } as const;
/** Enough for the largest graph and a screen of rows. Older entries are usually still in the shared cache. */
const UNWATCHED_ENTRIES = 600;
const UNWATCHED_POINTS = 500_000;

interface SeriesCacheOptions {
  readonly refresh: Refresh;
  readonly useFreeTier: boolean;
  readonly attention: Attention;
  readonly budget: Budget;
  readonly meter: Meter;
}

/** Holds every series that is or lately was on screen, and decides when each is fetched. */
export class SeriesCache {
  /** Whether the viewer reads times in UTC. */
  utc = false;
  readonly bulk: BulkCache;
  private readonly entries = new Map<string, SeriesEntry>();
  private readonly apis: MetricApiChooser;
  private readonly fetcher: Fetcher;
  private readonly timer: Timer;
  private pending?: NodeJS.Immediate;
  private closed = false;
  private isPastFreeTier = false;

  constructor(
    private readonly context: LiveContext,
    private readonly options: SeriesCacheOptions,
  ) {
    this.apis = new MetricApiChooser(context.clock, options.useFreeTier, () => options.meter.freeRequestsLeft);
    this.fetcher = new Fetcher(context, this.apis, options.budget, () => this.reconsider());
    this.bulk = new BulkCache({ ...options, context, apis: this.apis, reconsider: () => this.reconsider() });
    this.timer = new Timer(context.clock);
  }

  peek(seriesQuery: SeriesQuery): SeriesEntry | undefined {
    return this.entries.get(seriesQuery.key);
  }

  watch(seriesQuery: SeriesQuery, watcher: Watcher): Cancel {
    const entry = this.entries.get(seriesQuery.key) ?? new SeriesEntry(seriesQuery, this.options.refresh);
    this.entries.delete(seriesQuery.key);
    this.entries.set(seriesQuery.key, entry);
    entry.addWatcher(watcher, this.context.interactive);
    this.reconsider();
    return () => {
      entry.watchers.delete(watcher);
      entry.retime();
      this.reconsider();
    };
  }

  refresh(): void {
    for (const [key, entry] of this.entries) {
      if (entry.watchers.size === 0) this.entries.delete(key);
      else entry.forced = true;
    }
    this.bulk.refresh();
    this.reconsider();
  }

  forget(connection: Connection): void {
    for (const entry of this.entries.values()) if (entry.seriesQuery.connection === connection) entry.forget();
    this.bulk.forget(connection);
  }

  /** Checks what is due after the present work has been painted, so that a whole screen makes one batch. */
  reconsider(): void {
    if (this.closed) return;
    this.pending ??= setImmediate(() => {
      this.pending = setImmediate(() => this.tick());
    });
  }

  close(): void {
    this.closed = true;
    clearImmediate(this.pending);
    this.timer.clear();
    for (const { watchers } of this.entries.values()) watchers.clear();
    this.bulk.close();
    this.fetcher.dropUnwatched();
  }

  private tick(): void {
    clearImmediate(this.pending);
    this.pending = undefined;
    this.fetcher.dropUnwatched();
    this.forgetOldest();
    const watched = [...this.entries.values()].filter(({ watchers }) => watchers.size > 0);
    const { attention } = this.options;
    this.setDemand(watched);
    this.bulk.tick();
    for (const entry of watched) entry.slowTo(attention.pause || !entry.repeats ? 0 : this.gapOf(entry));

    const waits = new Map(watched.filter(({ busy }) => !busy).map((entry) => [entry, this.waitOf(entry)]));
    const connections = new Set(
      [...waits].flatMap(([entry, wait]) => (wait <= 0 ? [entry.seriesQuery.connection] : [])),
    );
    for (const connection of connections) void this.fetcher.update(connection, this.entriesToFetch(connection, waits));
    const next = [...waits].reduce(
      (soonest, [{ busy }, wait]) => (busy ? soonest : Math.min(soonest, wait)),
      this.bulk.isWatched || watched.some(({ shortfall }) => shortfall) ? LONGEST_TICK.waiting : LONGEST_TICK.usual,
    );
    // The budget's figures are worked out here too, and spending and a lift run out with no graph on screen.
    const { lastHour, liftedUntil } = this.options.budget.figures;
    const isRunningOut = lastHour > 0 || liftedUntil !== undefined;
    if (watched.length > 0 || this.bulk.isWatched || isRunningOut) this.timer.set(next, () => this.tick());
    else this.timer.clear();
  }

  /** Tells the budget what polling would cost, and what is waiting for it. */
  private setDemand(watched: readonly SeriesEntry[]): void {
    const { attention, budget } = this.options;
    const polled = attention.pause ? [] : watched.filter(({ repeats }) => repeats);
    const [free = [], billed = []] = [true, false].map((isFree) =>
      polled.filter(({ seriesQuery }) => this.apis.isFree(seriesQuery) === isFree),
    );
    const pastFreeTier = demandsPastFreeTier(free, attention.shortestGap);
    this.isPastFreeTier = pastFreeTier.length > 0;
    const shortfalls = new Set(watched.flatMap(({ shortfall }) => shortfall ?? []));
    const waiting = [...shortfalls].reduce((sum, { price }) => sum + price, this.bulk.waiting);
    budget.setDemand([...demandsOf(billed, attention.shortestGap), ...pastFreeTier, ...this.bulk.demands], waiting);
  }

  /**
   * The entries that are due, plus those nearly due, so that graphs opened at different times come to share requests.
   */
  private entriesToFetch(connection: Connection, waits: ReadonlyMap<SeriesEntry, number>): SeriesEntry[] {
    const isRoutine = ({ cached, schedule, notBefore, awaited, forced, every }: SeriesEntry): boolean =>
      !awaited && !forced && notBefore === 0 && !!cached && schedule?.due === cached.fetchedAt + every;
    const own = [...waits].filter(([{ seriesQuery }]) => seriesQuery.connection === connection);
    const isPolling = own.some(([entry, wait]) => wait <= 0 && isRoutine(entry));
    return own
      .filter(([entry, wait]) => wait <= (isPolling && isRoutine(entry) ? entry.every / 4 : 0))
      .map(([entry]) => entry);
  }

  /** The least time between two polls that idleness and the budget allow. */
  private gapOf({ focus, seriesQuery, schedule, every }: SeriesEntry): number {
    const { attention, budget } = this.options;
    const stretch =
      this.apis.isFree(seriesQuery) && !this.isPastFreeTier ? 1 : budget.stretchOf(seriesQuery.connection, focus);
    return stretch > 1 ? stretch * Math.max(schedule?.gap ?? every, attention.shortestGap) : attention.shortestGap;
  }

  private waitOf(entry: SeriesEntry): number {
    const { shortfall, seriesQuery } = entry;
    const now = seriesQuery.connection.now();
    const wait = this.waitByPace(entry, now);
    if (!shortfall) return wait;
    if (wait > 0) entry.holdBack(undefined);
    if (wait > 0 || shortfall.price <= this.options.budget.remaining(seriesQuery.connection)) return wait;
    // Check again each minute: another process may have read the series, or its price may have fallen.
    return MINUTE - Math.abs(now - shortfall.at);
  }

  private waitByPace(entry: SeriesEntry, now: number): number {
    const { attention } = this.options;
    const { cached, schedule, seriesQuery } = entry;
    if (entry.forced) return 0;
    if (entry.awaited || !cached || !schedule) return entry.retryAt(this.gapOf(entry)) - now;
    if (attention.pause || !entry.repeats) return Number.POSITIVE_INFINITY;
    // A fixed range that has aged out of its period would come back empty.
    if (!isLive(seriesQuery.range) && !isRetained(seriesQuery, cached.start, now + MINUTE))
      return Number.POSITIVE_INFINITY;
    if (entry.error || cached.fetchedAt > now + MINUTE) return entry.retryAt(this.gapOf(entry)) - now;
    return Math.max(schedule.due, cached.fetchedAt + this.gapOf(entry), entry.notBefore) - now;
  }

  private forgetOldest(): void {
    let [count, points] = [0, 0];
    for (const [key, { watchers, cached }] of [...this.entries].reverse()) {
      if (watchers.size > 0) continue;
      count += 1;
      for (const { times } of cached?.traces ?? []) points += times.length;
      if (count > UNWATCHED_ENTRIES || points > UNWATCHED_POINTS) this.entries.delete(key);
    }
  }
}
