import type { CallOptions, Connection } from '../../aws/connection.ts';
import { POINTS_PER_CALL } from '../../aws/read/statistics.ts';
import { SKEW_THAT_MATTERS, skewOf } from '../../aws/server-clock.ts';
import { Failure, type FailureKind } from '../../lib/failure.ts';
import { groupBy } from '../../lib/group.ts';
import { type Cancel, SECOND } from '../../lib/time/clock.ts';
import type { LiveContext } from '../context.ts';
import { NO_SHARED_CACHE, type SharedCache } from '../shared-cache.ts';
import { Timer } from '../timers.ts';
import type { Budget } from '../usage/budget.ts';
import type { MetricApiChooser } from './api-chooser.ts';
import { type Batch, MAX_POINTS, packBatches, type SpanRequest } from './batch.ts';
import { type CachedSeries, mergeAnswer, seriesCountOf, tailStart } from './cached-series.ts';
import type { SeriesEntry } from './entry.ts';
import { readWithinBudget } from './price.ts';
import { type SeriesQuery, spanToFetch } from './query.ts';
import { type Revision, recentRevisions } from './settling.ts';

const CLAIM_LASTS = 4 * SECOND;
const RECHECK_AFTER = 250;
/** About one second of the account's quota. Polls that would together read more fetch only their newest points. */
const POINTS_PER_POLL = 4 * MAX_POINTS;
const REFUSALS: readonly (FailureKind | undefined)[] = ['invalid', 'unsupported'];

/** The revision that each of this process's results was shared as, so that it is not read back. */
const sharedAs = new WeakMap<CachedSeries, string | undefined>();

interface PendingRequest {
  readonly entries: ReadonlyMap<SeriesQuery, SeriesEntry>;
  readonly shared: SharedCache;
  readonly controller: AbortController;
}

/** Brings entries up to date: from another process where one has just asked, otherwise from CloudWatch. */
export class Fetcher {
  private readonly requests = new Set<PendingRequest>();
  private readonly revisions = new Map<string, readonly Revision[]>();

  constructor(
    private readonly context: LiveContext,
    private readonly apis: MetricApiChooser,
    private readonly budget: Budget,
    private readonly onProgress: () => void,
  ) {}

  /** All the entries must belong to `connection`. */
  async update(connection: Connection, due: readonly SeriesEntry[]): Promise<void> {
    for (const entry of due) entry.busy = true;
    const shared = await this.sharedCacheOf(connection);
    await this.budget.register(connection);
    const now = connection.now();
    const own = new Map<SeriesQuery, SeriesEntry>();
    for (const entry of due) {
      if (entry.watchers.size > 0 && this.mustAsk(entry, shared, now)) own.set(entry.seriesQuery, entry);
      else entry.busy = false;
    }
    const seriesCount = [...own.values()].reduce(
      (sum, { seriesQuery, cached }) => sum + seriesCountOf(seriesQuery, cached),
      0,
    );
    const wanted = [...own.values()].map((entry) => {
      const perCall = this.apis.isFree(entry.seriesQuery)
        ? POINTS_PER_CALL
        : MAX_POINTS / seriesCountOf(entry.seriesQuery, entry.cached);
      return spanRequestOf(entry, shared, now, Math.floor(Math.min(perCall, POINTS_PER_POLL / seriesCount)));
    });
    // A query that CloudWatch refused before is sent alone, or it would fail its whole batch again.
    const isSuspect = ({ seriesQuery }: SpanRequest): boolean => REFUSALS.includes(own.get(seriesQuery)?.error?.kind);
    // Queries that the budget held back are batched apart, so that cheap requests are not refused along with them.
    const heldBackKey = ({ seriesQuery }: SpanRequest): string =>
      own.get(seriesQuery)?.shortfall ? `cached back ${own.get(seriesQuery)?.focus}` : '';
    const trusted = groupBy(
      wanted.filter((request) => !isSuspect(request)),
      heldBackKey,
    ).values();
    const requestGroups = [...trusted, ...wanted.filter(isSuspect).map((request) => [request])];
    for (const batch of requestGroups.flatMap(packBatches)) {
      const entries = new Map(
        batch.seriesQueries.map((seriesQuery) => [seriesQuery, own.get(seriesQuery) as SeriesEntry]),
      );
      void this.send(connection, batch, { entries, shared, controller: new AbortController() }, now);
    }
    this.onProgress();
  }

  /** Cancels the requests whose views have all been left. */
  dropUnwatched(): void {
    for (const pending of this.requests) {
      if ([...pending.entries.values()].every(({ watchers }) => watchers.size === 0)) pending.controller.abort();
    }
  }

  /** Carries over what polls have shown of a metric's late points to other ranges of it, as after a zoom. */
  private withRevisions({ connection, needs }: SeriesQuery, cached: CachedSeries): CachedSeries {
    const source = JSON.stringify([
      connection.place,
      needs.map((need) => (need.kind === 'metric' ? need.metric : need.expression)),
    ]);
    if (cached.revisions?.length) this.revisions.set(source, cached.revisions);
    return cached.revisions
      ? cached
      : { ...cached, revisions: recentRevisions(this.revisions.get(source), cached.fetchedAt) };
  }

  private async sharedCacheOf(connection: Connection): Promise<SharedCache> {
    return this.context.interactive ? this.context.sharedCache(connection, 'series') : NO_SHARED_CACHE;
  }

  private mustAsk(entry: SeriesEntry, shared: SharedCache, now: number): boolean {
    if (entry.seriesQuery.refusal) {
      entry.forced = false;
      entry.fail(entry.seriesQuery.refusal);
      return false;
    }
    if (entry.forced) return true;
    const { name } = entry.seriesQuery;
    // The claim comes before the read, so that another process's reply cannot arrive unseen between the two.
    const claimed = shared.claim(name, CLAIM_LASTS);
    const theirs = shared.read<CachedSeries>(name, entry.cached && sharedAs.get(entry.cached))?.value;
    if (theirs && theirs.fetchedAt > (entry.cached?.fetchedAt ?? 0) && theirs.fetchedAt <= now + SKEW_THAT_MATTERS) {
      entry.adopt(theirs, shared, now);
      // SeriesCache decides when the entry is next due.
      if (!entry.awaited) {
        shared.release(name);
        return false;
      }
    }
    if (!claimed) entry.notBefore = now + RECHECK_AFTER;
    return claimed;
  }

  /**
   * A search is slow and costly, so its claim is renewed until the reply comes. Other queries are cheap to fetch twice.
   */
  private keepClaims({ entries, shared }: PendingRequest): Cancel {
    const names = [...entries.keys()].filter(({ group }) => group.alone).map(({ name }) => name);
    const timer = new Timer(this.context.clock);
    const renew = (): void => {
      for (const name of names) shared.claim(name, CLAIM_LASTS);
      timer.set(CLAIM_LASTS / 2, renew);
    };
    if (names.length > 0) timer.set(CLAIM_LASTS / 2, renew);
    return () => timer.clear();
  }

  private async send(connection: Connection, batch: Batch, pending: PendingRequest, now: number): Promise<void> {
    const { clock } = this.context;
    const entries = [...pending.entries.values()];
    const { signal } = pending.controller;
    const waitedFor = entries.some(({ awaited, forced }) => awaited || forced);
    const options: CallOptions = { signal, priority: waitedFor ? 'user' : 'follow' };
    const forced = new Set(entries.filter((entry) => entry.forced));
    for (const entry of entries) entry.forced = false;
    this.requests.add(pending);

    const skew = skewOf(connection, clock);
    const stopRenewing = this.keepClaims(pending);
    const outcomes = await readWithinBudget(batch, { apis: this.apis, budget: this.budget }, options, () => {
      for (const entry of entries) entry.holdBack(undefined);
    });
    stopRenewing();
    // If the reply showed that the local clock is off, the request asked for the wrong times.
    const mistimed = Math.abs(skewOf(connection, clock) - skew) > SKEW_THAT_MATTERS;
    // If the identity changed during the request, the reply may be from another account.
    const asAnother = (await this.sharedCacheOf(connection)) !== pending.shared;
    this.requests.delete(pending);
    for (const [seriesQuery, entry] of pending.entries) {
      const outcome = signal.aborted || 'price' in outcomes ? undefined : outcomes.get(seriesQuery);
      if ('price' in outcomes) {
        entry.forced ||= forced.has(entry);
        entry.holdBack(outcomes);
      } else if (mistimed || asAnother) entry.forced = true;
      else if (outcome instanceof Failure) entry.fail(outcome);
      else if (outcome) {
        const cached = mergeAnswer(seriesQuery, entry.cached, outcome, batch.span, now);
        keep(entry, cached && this.withRevisions(seriesQuery, cached), pending.shared);
      }
      entry.busy = false;
      pending.shared.release(seriesQuery.name);
    }
    this.onProgress();
  }
}

/** Stores and shares a result. Undefined means that a tail did not match, so the whole range is fetched next. */
function keep(entry: SeriesEntry, cached: CachedSeries | undefined, shared: SharedCache): void {
  entry.forced ||= !cached;
  if (!cached) return;
  sharedAs.set(cached, shared.write(entry.seriesQuery.name, cached));
  entry.succeed(cached, shared);
}

function spanRequestOf(
  { seriesQuery, cached, origin, forced }: SeriesEntry,
  shared: SharedCache,
  now: number,
  affordable: number,
): SpanRequest {
  const span = spanToFetch(seriesQuery, now);
  const start = forced || origin !== shared ? undefined : tailStart(seriesQuery, cached, now, affordable);
  return { seriesQuery, span: { start: start ?? span.start, end: span.end }, isTail: start !== undefined };
}
