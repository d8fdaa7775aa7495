// One statistic of thousands of metrics. They are fetched, paced and kept as a group, since an entry and a shared file
// for each, as a graph's series have, would hold up the keys.

import { bisectRight, cumsum, sum } from 'd3-array';
import type { CallOptions, Connection } from '../../aws/connection.ts';
import { DOLLARS_PER_METRIC } from '../../aws/cost.ts';
import type { Metric } from '../../cloudwatch/metric.ts';
import type { ProfileRegion } from '../../cloudwatch/place.ts';
import type { MetricQuery, Series } from '../../cloudwatch/series.ts';
import { Failure } from '../../lib/failure.ts';
import { inParts } from '../../lib/group.ts';
import { MINUTE, SECOND } from '../../lib/time/clock.ts';
import { isLive, lengthOf, type TimeRange } from '../../lib/time/range.ts';
import type { Watched } from '../../lib/watched.ts';
import type { LiveContext } from '../context.ts';
import { retryDelay } from '../retry.ts';
import type { Attention } from '../usage/attention.ts';
import type { Budget, Demand } from '../usage/budget.ts';
import type { MetricApiChooser } from './api-chooser.ts';
import { type CachedSeries, mergeAnswer, OVERLAP } from './cached-series.ts';
import { composeSeries } from './compose.ts';
import { planSeries, type SeriesPlan } from './plan.ts';
import { readWithinBudget } from './price.ts';
import { spanToFetch } from './query.ts';
import type { Refresh } from './schedule.ts';
import type { UnitQuery } from './unit-inquiry.ts';
import { type MetricToRead, type UnitRead, UnitReader } from './unit-reader.ts';

export interface BulkRequest {
  /** Requests with equal names, which must be for the same kind of metric, share what has been read. */
  readonly name: string;
  /** By a key of the caller's. Memoise it. Those that come first are read first, where the budget is short. */
  readonly metrics: ReadonlyMap<string, Metric>;
  readonly stat: string;
  readonly range: TimeRange;
  /** Seconds. */
  readonly period: number;
  readonly place?: ProfileRegion;
  /** The metrics are a list's rows: nothing is fetched until they have stayed on screen for a moment. */
  readonly passing?: boolean;
}

/** What is known of one metric. It is the same object until the metric is read again. */
export interface BulkReading {
  readonly series?: Series;
  /** The unit of the samples behind the series. Absent where the catalogue gives it, or there are none. */
  readonly published?: string;
  /** By the server's clock. */
  readonly fetchedAt?: number;
  /** Why the last read failed. */
  readonly error?: Failure;
}

export interface BulkSeries {
  /** By the request's keys. A metric that has not been read is absent. */
  readonly readings: ReadonlyMap<string, BulkReading>;
  /** The metrics that have never been read since the budget has no room, and their price in US dollars. */
  readonly unaffordable?: { readonly count: number; readonly price: number };
}

interface KeptReading extends BulkReading {
  readonly cached?: CachedSeries;
  readonly triedAt: number;
  readonly failures: number;
  /** How often the user had refreshed when it was read. */
  readonly refreshes: number;
}

type KeyedMetric = readonly [key: string, metric: Metric];

interface HeldBack {
  readonly count: number;
  /** US dollars. */
  readonly price: number;
}

interface BulkWatcher {
  readonly metrics: ReadonlyMap<string, Metric>;
  /** False while the list is still scrolling. */
  isWanted: boolean;
  changed(): void;
}

export interface BulkParts {
  readonly context: LiveContext;
  readonly apis: MetricApiChooser;
  readonly budget: Budget;
  readonly attention: Attention;
  readonly refresh: Refresh;
  reconsider(): void;
}

const MOST_QUERIES = 500;
/** Parsing a larger reply would be felt between two keys. */
const POINTS_PER_REQUEST = 20_000;
const REQUESTS_AT_ONCE = 4;
/** The budget frees up a little at a time, and reading is resumed only once it has room for this many. */
const FEWEST_TO_RESUME = 100;
const LONGEST_GAP = 30 * MINUTE;
const QUICK_RETRIES = 3;
const GRACE = 45 * SECOND;
const NOTHING_HELD_BACK: HeldBack = { count: 0, price: 0 };

/** The readings of one request's metrics, and when to read them again. */
export class BulkGroup {
  readonly watchers = new Set<BulkWatcher>();
  /** Grows whenever a watcher may have something new to show. */
  version = 0;
  /** The metrics that the budget had no room for when they were last due. */
  private heldBack = NOTHING_HELD_BACK;
  private readings = new Map<string, KeptReading>();
  private running?: AbortController;
  /** A metric that comes in several units is polled in each of them too. */
  private unitsPolled = 0;
  private refreshes = 0;
  private gap: number;
  private readonly reader: UnitReader;

  constructor(
    private readonly parts: BulkParts,
    readonly connection: Connection,
    private readonly request: Omit<BulkRequest, 'metrics'>,
    private readonly key: string,
  ) {
    this.gap = this.usualGap;
    this.reader = new UnitReader(connection);
  }

  get points(): number {
    return this.readings.size * this.buckets;
  }

  /** US dollars. */
  get waiting(): number {
    return this.watchers.size > 0 ? this.heldBack.price : 0;
  }

  get demand(): Demand[] {
    const { attention } = this.parts;
    const count = sum(this.watchers, ({ metrics }) => metrics.size);
    if (count === 0 || attention.pause || this.hasEnded(this.connection.now())) return [];
    const perHour =
      ((count + this.unitsPolled) * DOLLARS_PER_METRIC * 60 * MINUTE) / Math.max(this.usualGap, attention.shortestGap);
    // These readings are not shared, so another process that shows the same pays again.
    return [{ connection: this.connection, focus: true, name: `${process.pid} ${this.key}`, perHour }];
  }

  stateOf(metrics: ReadonlyMap<string, Metric>): Watched<BulkSeries> {
    const unread: KeyedMetric[] = [];
    let oldest = Infinity;
    let failure: Failure | undefined;
    for (const entry of metrics) {
      const { fetchedAt = Infinity, error, triedAt } = this.readings.get(entry[0]) ?? {};
      if (triedAt === undefined) unread.push(entry);
      oldest = Math.min(oldest, fetchedAt);
      failure ??= error;
    }
    const isHeldBack = unread.length > 0 && this.heldBack.count > 0 && !this.running;
    const fetchedAt = Number.isFinite(oldest) ? oldest : undefined;
    const unaffordable = isHeldBack ? { count: unread.length, price: this.priceOf(unread) } : undefined;
    return {
      value: { readings: this.readings, unaffordable },
      fetchedAt,
      staleAt: fetchedAt === undefined || this.hasEnded(fetchedAt) ? undefined : fetchedAt + this.gap + GRACE,
      slowed: this.gap > this.usualGap || undefined,
      error: failure,
      loading: unread.length > 0 && !isHeldBack,
    };
  }

  refresh(): void {
    this.refreshes += 1;
    this.heldBack = NOTHING_HELD_BACK;
  }

  forget(): void {
    this.running?.abort();
    this.readings = new Map();
    this.notify();
  }

  /** Starts reading whatever is due. */
  tick(): void {
    const { attention, budget } = this.parts;
    const gap = budget.stretchOf(this.connection, true) * Math.max(this.usualGap, attention.shortestGap);
    if (Math.abs(gap - this.gap) > SECOND) {
      this.gap = gap;
      this.notify();
    }
    if (this.running) return;
    const due = this.dueMetrics(this.connection.now());
    const least = this.priceOf(due.slice(0, FEWEST_TO_RESUME));
    const hasNoRoom = this.heldBack.count > 0 && budget.remaining(this.connection) < least;
    if (due.length > 0 && !hasNoRoom) void this.read(due);
    else if (this.heldBack.count !== due.length) {
      this.holdBack(due);
      this.notify();
    }
  }

  private holdBack(metrics: readonly KeyedMetric[]): void {
    this.heldBack = { count: metrics.length, price: this.priceOf(metrics) };
  }

  private toRead([key, metric]: KeyedMetric): MetricToRead {
    return { metric, before: this.readings.get(key)?.cached?.traces[0] };
  }

  /** US dollars. */
  private priceOf(metrics: readonly KeyedMetric[]): number {
    return sum(metrics, (one) => this.reader.billedAs(this.toRead(one))) * DOLLARS_PER_METRIC;
  }

  private get buckets(): number {
    return Math.ceil(lengthOf(this.request.range) / SECOND / this.request.period) + 1;
  }

  private get queriesPerRequest(): number {
    return Math.max(1, Math.min(MOST_QUERIES, Math.floor(POINTS_PER_REQUEST / this.buckets)));
  }

  /** Twice in each period is enough to follow the newest bucket. */
  private get usualGap(): number {
    const { every, chosen } = this.parts.refresh;
    return chosen ? every : Math.max(every, Math.min((this.request.period * SECOND) / 2, LONGEST_GAP));
  }

  /** Whether no more points can be expected after that time. */
  private hasEnded(time: number): boolean {
    const { range, period } = this.request;
    return !isLive(range) && time - range.end > Math.max(OVERLAP, 2 * period * SECOND);
  }

  /** The metrics to read, unread ones first. When any is due, the nearly due are added to share the poll. */
  private dueMetrics(now: number): KeyedMetric[] {
    const unread: KeyedMetric[] = [];
    const due: KeyedMetric[] = [];
    const nearlyDue: KeyedMetric[] = [];
    const wanted = [...this.watchers].filter(({ isWanted }) => isWanted).map(({ metrics }) => metrics);
    for (const entry of wanted.length > 1 ? new Map(wanted.flatMap((metrics) => [...metrics])) : (wanted[0] ?? [])) {
      const reading = this.readings.get(entry[0]);
      const wait = reading ? this.waitOf(reading, now) : 0;
      if (wait <= 0) (reading ? due : unread).push(entry);
      else if (wait <= this.gap / 4 && !reading?.error) nearlyDue.push(entry);
    }
    return unread.concat(due, due.length > 0 ? nearlyDue : []);
  }

  private waitOf({ triedAt, error, failures, refreshes }: KeptReading, now: number): number {
    if (refreshes < this.refreshes || triedAt > now + MINUTE) return 0;
    if (this.parts.attention.pause) return Infinity;
    // A failure may have been billed, so only the first few are retried quickly.
    if (error) return triedAt + Math.max(retryDelay(error, failures), failures > QUICK_RETRIES ? this.gap : 0) - now;
    return this.hasEnded(triedAt) ? Infinity : triedAt + this.gap - now;
  }

  private async read(due: readonly KeyedMetric[]): Promise<void> {
    const { budget } = this.parts;
    const running = new AbortController();
    this.running = running;
    await budget.register(this.connection);
    const isPoll = due.every(([key]) => this.readings.get(key)?.refreshes === this.refreshes);
    const options: CallOptions = { signal: running.signal, priority: isPoll ? 'follow' : 'user' };
    // A request is refused whole, so one ends just where the budget does.
    const billed = cumsum(due, (one) => this.reader.billedAs(this.toRead(one)));
    const room = bisectRight(billed, budget.remaining(this.connection) / DOLLARS_PER_METRIC);
    const heldBack: KeyedMetric[] = [];
    const work = async (batches: KeyedMetric[][]): Promise<void> => {
      for (let batch = batches.shift(); batch; batch = batches.shift()) {
        if (running.signal.aborted || this.watchers.size === 0) return;
        heldBack.push(...(heldBack.length > 0 ? batch : await this.readBatch(batch, options)));
      }
    };
    // A batch may take several requests, so what is past the budget waits, or it would take their room.
    for (const some of [due.slice(0, room), due.slice(room)]) {
      const batches = inParts(some, this.queriesPerRequest);
      await Promise.all(Array.from({ length: REQUESTS_AT_ONCE }, () => work(batches)));
    }
    this.running = undefined;
    this.holdBack(heldBack);
    this.unitsPolled = sum(this.readings.values(), ({ cached }) => cached?.traces[0]?.units?.length);
    this.notify();
    this.parts.reconsider();
  }

  private plan(asked: readonly UnitQuery[], now: number): SeriesPlan {
    const { range, period } = this.request;
    const queries = asked.map((query, at): MetricQuery => ({ kind: 'metric', id: `m${at}`, ...query }));
    return planSeries({ queries, range, period }, now, () => this.connection, true);
  }

  /** Returns the metrics that the budget had no room for. */
  private async readBatch(batch: readonly KeyedMetric[], options: CallOptions): Promise<KeyedMetric[]> {
    const { stat, range } = this.request;
    const now = this.connection.now();
    const tried = { triedAt: now, refreshes: this.refreshes };
    const plan = this.plan(
      batch.map(([, metric]) => ({ metric, stat })),
      now,
    );
    const [first] = plan.seriesQueries;
    if (!first) return [];
    const span = spanToFetch(first, now);
    const send: UnitRead['send'] = async (queries) => {
      // Planning takes long enough to be felt, and most reads ask for just what has been planned.
      const isPlanned = queries.length === batch.length && queries.every(({ unit }) => !unit);
      const { seriesQueries } = isPlanned ? plan : this.plan(queries, now);
      const answers = await readWithinBudget({ seriesQueries, span }, this.parts, options, () => {});
      if ('price' in answers) return undefined;
      return seriesQueries.map((one) => answers.get(one) ?? new Failure('server', 'CloudWatch left this series out'));
    };
    const outcomes = await this.reader.read(
      batch.map((one) => this.toRead(one)),
      { stat, span, options, send, mostQueries: this.queriesPerRequest, tellsUnits: this.parts.apis.isFree(first) },
    );
    if (options.signal?.aborted) return [];
    const readings = new Map(this.readings);
    for (const [at, seriesQuery] of plan.seriesQueries.entries()) {
      const key = batch[at]?.[0] ?? '';
      const before = readings.get(key);
      const outcome = outcomes[at];
      if (!outcome) continue;
      if (outcome instanceof Failure) {
        readings.set(key, { ...before, ...tried, error: outcome, failures: (before?.failures ?? 0) + 1 });
        continue;
      }
      const cached = mergeAnswer(seriesQuery, before?.cached, outcome, span, now);
      const [series] = composeSeries(plan, [{ seriesQuery, cached }], range, now).series;
      readings.set(key, { ...tried, series, published: outcome.traces[0]?.unit, cached, fetchedAt: now, failures: 0 });
    }
    this.readings = readings;
    this.notify();
    return batch.filter((_, at) => !outcomes[at]);
  }

  private notify(): void {
    this.version += 1;
    for (const { changed } of [...this.watchers]) changed();
  }
}
