import type { CallOptions, Connection } from '../../aws/connection.ts';
import { DOLLARS_PER_METRIC, FREE_REQUESTS_AN_HOUR, metricDataCost, STATISTICS_BILLED_AS_ONE } from '../../aws/cost.ts';
import { isInsightsQuery } from '../../cloudwatch/expression/parse.ts';
import { metricKey } from '../../cloudwatch/metric.ts';
import { placeKey } from '../../cloudwatch/place.ts';
import {
  type ExpressionQuery,
  languageOf,
  type Query,
  type QueryLanguage,
  queryToApi,
} from '../../cloudwatch/series.ts';
import { Failure, toFailure } from '../../lib/failure.ts';
import { HOUR, SECOND } from '../../lib/time/clock.ts';
import type { Span } from '../../lib/time/range.ts';
import type { Budget, Demand } from '../usage/budget.ts';
import type { MetricApiChooser } from './api-chooser.ts';
import { type Batch, MAX_POINTS, type Outcomes, queriesOf } from './batch.ts';
import type { Answer } from './cached-series.ts';
import type { SeriesEntry } from './entry.ts';
import { LANGUAGE_READERS } from './languages/read.ts';
import { knownMatchCount, searchTextsOf, showsAllMatches } from './match-counts.ts';
import { analysedBy, foundBy, MOST_SERIES, mostSeriesReturned } from './match-estimates.ts';
import type { SeriesQuery } from './query.ts';

/**
 * A new search is priced at its largest size, without listing metrics, if that is under this share of the remaining
 * budget.
 */
const SHARE_TO_GUESS = 0.1;

type SizeOfSearch = (quoted: string) => Promise<number>;

/** How many metrics an expression's searches match, and how many of them must first be counted by a billed request. */
async function searchSizes(
  connection: Connection,
  query: ExpressionQuery,
  sizeOf: SizeOfSearch,
): Promise<{ metrics: number; toCount: number }> {
  let [metrics, toCount] = [0, 0];
  for (const text of searchTextsOf(query)) {
    const known = knownMatchCount(connection, query, text);
    const size = known ?? (await sizeOf(text));
    metrics += size;
    if (known === undefined && !showsAllMatches(query)) toCount += size;
  }
  return { metrics, toCount };
}

/** What a read of some queries will cost, in the parts that decide how many requests it takes. */
interface Estimate {
  /** US dollars for each request. */
  readonly perRequest: number;
  /** US dollars, once, for counting the matches of searches. */
  readonly counting: number;
  /** How many series come back, at most. */
  readonly returned: number;
  /** How many metrics the searches and Metrics Insights read. */
  readonly matched: number;
}

async function estimate(
  connection: Connection,
  queries: readonly Query[],
  span: Span,
  sizeOf: SizeOfSearch,
  options: CallOptions,
): Promise<Estimate> {
  const matched: Record<string, number> = {};
  const found = new Map<string, number>();
  let counting = 0;
  for (const query of queries.filter((query) => query.kind === 'expression')) {
    if (isInsightsQuery(query.expression)) {
      const { metrics, series } = await analysedBy(connection, query.expression, span, options);
      matched[query.id] = metrics;
      found.set(query.id, series);
    } else {
      const { metrics, toCount } = await searchSizes(connection, query, sizeOf);
      matched[query.id] = metrics;
      found.set(query.id, metrics);
      counting += toCount * DOLLARS_PER_METRIC;
    }
  }
  const input = {
    MetricDataQueries: queries.map(queryToApi),
    StartTime: new Date(span.start),
    EndTime: new Date(span.end),
  };
  return {
    perRequest: metricDataCost(input, {}, matched),
    counting,
    returned: mostSeriesReturned(queries, found),
    matched: Object.values(matched).reduce((sum, count) => sum + count, 0),
  };
}

const pagesFor = (points: number): number => Math.max(1, Math.ceil(points / MAX_POINTS));

/** The price in US dollars of reading these queries once with `readTraces`, for a `Poll` that calls it itself. */
export async function priceOfQueries(
  connection: Connection,
  queries: readonly Query[],
  span: Span & { readonly period: number },
  options: CallOptions,
): Promise<number> {
  const sizeOf: SizeOfSearch = (text) => foundBy(connection, text, options);
  const { perRequest, counting, returned } = await estimate(connection, queries, span, sizeOf, options);
  return counting + perRequest * pagesFor((returned * (span.end - span.start)) / SECOND / span.period);
}

async function batchPrice({ seriesQueries, span }: Batch, sizeOf: SizeOfSearch, options: CallOptions): Promise<number> {
  if (!seriesQueries[0] || span.start >= span.end) return 0;
  const { connection, period } = seriesQueries[0];
  const queries = queriesOf(seriesQueries);
  const { perRequest, counting, returned, matched } = await estimate(connection, queries, span, sizeOf, options);
  const buckets = (span.end - span.start) / SECOND / period;
  const pages = pagesFor(returned * buckets);
  const hasMath = queries.some(
    (query) => query.kind === 'expression' && !showsAllMatches(query) && !isInsightsQuery(query.expression),
  );
  if (pages === 1 || !hasMath) return counting + perRequest * pages;
  // Math gets no second page. What overflows is read again in shorter spans, as `readBatch` does, each billed in full.
  const canBeSplit = seriesQueries.some(({ whole }) => !whole);
  const spans = canBeSplit ? Math.ceil(buckets / Math.max(1, Math.floor(MAX_POINTS / (returned + matched)))) : 0;
  return counting + perRequest * (1 + spans);
}

/** A request that the budget had no room for. All the entries of its batch share one of these. */
export interface Shortfall {
  readonly price: number;
  readonly failure: Failure;
  /** By the server's clock. */
  readonly at: number;
}

/** A batch of a query that has a `language` holds only copies of that query, so one read answers them all. */
async function readLanguage(
  { seriesQueries, span }: Batch,
  language: QueryLanguage,
  budget: Budget,
  options: CallOptions,
  onGranted: () => void,
): Promise<Outcomes | Shortfall> {
  const { connection, query, period } = seriesQueries[0] as SeriesQuery;
  const forAll = (outcome: Answer | Failure): Outcomes => new Map(seriesQueries.map((one) => [one, outcome]));
  if (query.kind === 'metric' || span.start >= span.end) return forAll({ traces: [], notes: [] });
  try {
    const prepare = await LANGUAGE_READERS[language]();
    const { price, read } = await prepare({ connection, query, period, span }, options);
    const release = budget.reserve(connection, price);
    if (release instanceof Failure) return { price, failure: release, at: connection.now() };
    onGranted();
    return forAll({ ...(await read().finally(release)), price });
  } catch (error) {
    return forAll(toFailure(error));
  }
}

/** Works out the batch's price, and reads it if the budget has room. Never rejects. */
export async function readWithinBudget(
  batch: Batch,
  { apis, budget }: { readonly apis: MetricApiChooser; readonly budget: Budget },
  options: CallOptions,
  onGranted: () => void,
): Promise<Outcomes | Shortfall> {
  const { seriesQueries, span } = batch;
  const { connection, query } = seriesQueries[0] as SeriesQuery;
  const language = languageOf(query);
  if (language) return readLanguage(batch, language, budget, options, onGranted);
  const billed = { seriesQueries: seriesQueries.filter((seriesQuery) => !apis.isFree(seriesQuery)), span };
  let price: number;
  try {
    price = await batchPrice(billed, async () => MOST_SERIES, options);
    if (price > budget.remaining(connection) * SHARE_TO_GUESS) {
      price = await batchPrice(billed, (text) => foundBy(connection, text, options), options);
    }
  } catch (error) {
    return new Map(seriesQueries.map((seriesQuery) => [seriesQuery, toFailure(error)]));
  }
  price += apis.requestsPastFreeTier(batch) * DOLLARS_PER_METRIC;
  const release = budget.reserve(connection, price);
  if (release instanceof Failure) return { price, failure: release, at: connection.now() };
  onGranted();
  return apis.read(batch, options).finally(release);
}

interface Item extends Demand {
  /** Items with the same metric, unit, period and range share a request, where several statistics are billed as one. */
  readonly metric: string;
}

function itemsOf({ seriesQuery, cached, schedule, focus }: SeriesEntry, shortestGap: number): Item[] {
  if (!cached || !schedule) return [];
  const { connection, needs, group } = seriesQuery;
  const range = JSON.stringify(seriesQuery.range);
  const perHour = (DOLLARS_PER_METRIC * HOUR) / Math.max(schedule.gap, shortestGap);
  const matched = new Map(Object.entries(cached.matched ?? {}));
  return needs.flatMap((need): Item[] => {
    if (need.kind === 'metric') {
      const metric = `${metricKey(need.metric)} ${need.unit ?? ''} ${need.period} ${range}`;
      return [{ connection, focus, perHour, metric, name: `${metric} ${need.stat}` }];
    }
    const count = cached.price ? cached.price / DOLLARS_PER_METRIC : matched.get(need.id);
    const name = `${group.key} ${need.id} ${range}`;
    return count ? [{ connection, focus, name, metric: name, perHour: perHour * count }] : [];
  });
}

/** What polling these entries would cost at their normal pace. */
export function demandsOf(entries: readonly SeriesEntry[], shortestGap: number): Demand[] {
  const items = entries.flatMap((entry) => itemsOf(entry, shortestGap));
  const billOf = ({ connection, metric }: Item): string => `${placeKey(connection.place)} ${metric}`;
  const bills = new Map<string, Set<string>>();
  for (const item of items) bills.set(billOf(item), (bills.get(billOf(item)) ?? new Set<string>()).add(item.name));
  return items.map((item) => {
    const sharing = bills.get(billOf(item))?.size ?? 1;
    return { ...item, perHour: (item.perHour * Math.ceil(sharing / STATISTICS_BILLED_AS_ONE)) / sharing };
  });
}

/** What polling these entries through GetMetricStatistics would cost beyond the free tier. */
export function demandsPastFreeTier(entries: readonly SeriesEntry[], shortestGap: number): Demand[] {
  const items = entries.flatMap((entry) => itemsOf(entry, shortestGap));
  const requests = items.reduce((sum, { perHour }) => sum + perHour / DOLLARS_PER_METRIC, 0);
  const billed = 1 - FREE_REQUESTS_AN_HOUR / requests;
  return billed > 0 ? items.map((item) => ({ ...item, perHour: item.perHour * billed })) : [];
}
