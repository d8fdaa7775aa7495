import type { Connection, Priority } from '../../aws/connection.ts';
import { metricPages } from '../../aws/read-metrics.ts';
import { type Cancel, type Clock, DAY, HOUR, MINUTE, SECOND, sleep } from '../../core/clock.ts';
import { type Failure, toFailure } from '../../core/failure.ts';
import type { Metric } from '../../core/metric.ts';
import { MetricIndex } from '../../core/metric-index/metric-index.ts';
import type { ServerFilter } from '../../core/metric-index/narrowing.ts';
import { NOT_LOADED, type Watched } from '../../core/watched.ts';
import type { Folders } from '../../store/folders.ts';
import { readMetricCache, writeMetricCache } from '../../store/metric-cache.ts';
import type { Watch } from '../watch.ts';
import { type MetricScope, scopeInput } from './listing.ts';

/** Where listing stops, for the whole account and for each narrower listing. */
export const CAPS = { account: 200_000, narrowed: 20_000 };
/** A new metric takes this long to be listed, so an index that is younger is as good as new. */
const FRESH_FOR = 15 * MINUTE;
const RELIST_EVERY = 6 * HOUR;
const RETRY_AFTER = 30 * SECOND;
const PUBLISH_EVERY = 250;
/** Long enough that the selection has rested, or the typing paused. */
const REST = 300;

export interface Indexed {
  /** It grows in place; this object is replaced whenever it has. */
  readonly index: MetricIndex;
  /** How many metrics the listing under way has read, if there is one. */
  readonly progress: number | undefined;
  /** The account has more metrics than the index holds. */
  readonly capped: boolean;
  /** A narrower listing is under way, or stopped at its own cap. */
  readonly narrowing: 'listing' | 'capped' | undefined;
}

export interface IndexerOptions {
  readonly connection: Connection;
  readonly scope: MetricScope;
  readonly clock: Clock;
  readonly folders: Folders;
}

interface Sweep {
  /** Becomes the index when the sweep ends, which drops the metrics that have gone. */
  readonly index: MetricIndex;
  token?: string;
}

/** Keeps the index of one account's metrics. It lists only while it is watched, and carries on where it left off. */
export class Indexer implements Watch<Indexed> {
  readonly key: string;
  private readonly listeners = new Set<() => void>();
  private readonly narrowed = new Map<string, 'whole' | 'capped'>();
  private watched: Watched<Indexed> = NOT_LOADED;
  private index = new MetricIndex();
  private listedAt: number | undefined;
  private capped = false;
  private error: Failure | undefined;
  private narrowing: Indexed['narrowing'];
  private sweep: Sweep | undefined;
  private cacheRead: Promise<void> | undefined;
  private running: AbortController | undefined;
  private publishedAt = -Infinity;

  constructor(private readonly options: IndexerOptions) {
    this.key = `metrics-${Number(options.scope.recent)}${Number(options.scope.linked)}`;
  }

  get = (): Watched<Indexed> => this.watched;

  subscribe = (listener: () => void): Cancel => {
    this.listeners.add(listener);
    if (this.listeners.size === 1) this.restart();
    return () => {
      this.listeners.delete(listener);
      if (this.listeners.size === 0) this.running?.abort();
    };
  };

  relist(): void {
    this.sweep ??= { index: new MetricIndex() };
    this.restart();
  }

  /** While the index is incomplete, asks the server for just these, ahead of the sweep. */
  narrow(filters: readonly ServerFilter[]): Cancel {
    const wanted = new AbortController();
    this.listNarrowly(filters, wanted.signal).catch((error: unknown) => this.fail(error, wanted.signal));
    return () => {
      wanted.abort();
      if (this.narrowing) this.publish({ narrowing: undefined });
    };
  }

  private restart(): void {
    this.running?.abort();
    this.running = new AbortController();
    const { signal } = this.running;
    this.keepListed(signal).catch((error: unknown) => this.fail(error, signal));
  }

  private async keepListed(signal: AbortSignal): Promise<void> {
    const { connection, clock } = this.options;
    this.cacheRead ??= this.readCache();
    await this.cacheRead;
    for (let wait = FRESH_FOR; ; wait = RELIST_EVERY) {
      const age = connection.now() - (this.listedAt ?? -Infinity);
      if (!this.sweep && age < wait) await sleep(clock, RELIST_EVERY - age, signal);
      await this.runSweep(signal).catch(async (error: unknown) => {
        this.fail(error, signal);
        await sleep(clock, this.error?.kind === 'denied' ? RELIST_EVERY : RETRY_AFTER, signal);
      });
    }
  }

  private async cacheKey(): Promise<string> {
    return `${(await this.options.connection.scope()).identity}-${this.key}`;
  }

  private async readCache(): Promise<void> {
    const cached = await this.cacheKey().then(
      (key) => readMetricCache(this.options.folders, key),
      () => undefined,
    );
    if (!cached) return;
    ({ index: this.index, listedAt: this.listedAt, capped: this.capped } = cached);
    this.publish();
  }

  private async runSweep(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    const isFirst = this.listedAt === undefined;
    this.sweep ??= { index: isFirst ? this.index : new MetricIndex() };
    const { sweep } = this;
    // Someone is looking at an empty screen until the first page comes. Nobody waits for the rest.
    const priority = (): Priority => (this.index.size === 0 ? 'user' : 'background');
    for await (const page of this.pages({ NextToken: sweep.token }, signal, priority)) {
      sweep.token = page.nextToken;
      this.error = undefined;
      this.add(page.metrics);
      if (sweep.index.size >= CAPS.account) break;
    }
    if (sweep.index !== this.index) this.narrowed.clear();
    [this.index, this.capped, this.sweep] = [sweep.index, sweep.token !== undefined, undefined];
    const listedAt = this.options.connection.now();
    this.listedAt = listedAt;
    this.publish();
    await writeMetricCache(this.options.folders, await this.cacheKey(), {
      index: this.index,
      listedAt,
      capped: this.capped,
    });
  }

  private async listNarrowly(filters: readonly ServerFilter[], signal: AbortSignal): Promise<void> {
    await sleep(this.options.clock, REST, signal);
    await this.cacheRead;
    if (this.listedAt !== undefined && !this.capped) return;
    const keys = filters.map((filter) => JSON.stringify(filter));
    for (const [position, filter] of filters.entries()) {
      const key = keys[position] ?? '';
      if (this.narrowed.has(key)) continue;
      this.publish({ narrowing: 'listing' });
      let count = 0;
      let isCapped = false;
      for await (const { metrics, nextToken } of this.pages(filter, signal, () => 'user')) {
        this.add(metrics);
        count += metrics.length;
        isCapped = count >= CAPS.narrowed && nextToken !== undefined;
        if (isCapped) break;
      }
      this.narrowed.set(key, isCapped ? 'capped' : 'whole');
    }
    signal.throwIfAborted();
    this.publish({ narrowing: keys.some((key) => this.narrowed.get(key) === 'capped') ? 'capped' : undefined });
  }

  private pages(
    input: ServerFilter & { NextToken?: string },
    signal: AbortSignal,
    priority: () => Priority,
  ): ReturnType<typeof metricPages> {
    const { connection, scope } = this.options;
    const options = {
      signal,
      get priority(): Priority {
        return priority();
      },
    };
    return metricPages(connection, { ...scopeInput(scope), ...input }, options);
  }

  private add(metrics: readonly Metric[]): void {
    for (const index of new Set([this.index, this.sweep?.index])) for (const metric of metrics) index?.add(metric);
    if (this.options.clock.now() - this.publishedAt >= PUBLISH_EVERY) this.publish();
  }

  private fail(error: unknown, signal: AbortSignal): void {
    if (signal.aborted) return;
    this.error = toFailure(error);
    // The token may be what the server objects to.
    if (this.sweep && this.error.kind === 'invalid') this.sweep.token = undefined;
    this.publish({ narrowing: undefined });
  }

  private publish(change: Pick<Indexed, 'narrowing'> = { narrowing: this.narrowing }): void {
    const { index, listedAt, capped, error } = this;
    this.narrowing = change.narrowing;
    this.publishedAt = index.size > 0 ? this.options.clock.now() : -Infinity;
    this.watched = {
      value: { index, capped, progress: this.sweep?.index.size, narrowing: this.narrowing },
      fetchedAt: listedAt ?? (index.size > 0 ? this.options.connection.now() : undefined),
      staleAt: listedAt === undefined ? undefined : listedAt + DAY,
      error,
      loading: listedAt === undefined && !error,
    };
    for (const listener of [...this.listeners]) listener();
  }
}

const indexers = new WeakMap<Connection, Map<string, Indexer>>();

/** The same indexer for as long as the connection lives. */
export function indexerFor(options: IndexerOptions): Indexer {
  const made = new Indexer(options);
  const ofConnection = indexers.get(options.connection) ?? new Map<string, Indexer>();
  indexers.set(options.connection, ofConnection);
  const indexer = ofConnection.get(made.key) ?? made;
  ofConnection.set(made.key, indexer);
  return indexer;
}
