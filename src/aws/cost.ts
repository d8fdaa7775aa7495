// What a GetMetricData request costs: in US dollars, and in the quotas that count by the second.
import type { Api } from '../cloudwatch/api.ts';
import { isInsightsQuery } from '../cloudwatch/expression/parse.ts';
import { HOUR, SECOND } from '../lib/time/clock.ts';
import type { CallOptions } from './connection.ts';

export const DOLLARS_PER_METRIC = 0.01 / 1000;
/** The free tier's million requests a month, spread evenly. A request beyond it costs as much as one metric. */
export const FREE_REQUESTS_AN_HOUR = 1370;
export const STATISTICS_BILLED_AS_ONE = 5;

function searchesIn({ Expression = '' }: Api.MetricDataQuery): number {
  return Expression.match(/\bSEARCH\s*\(/g)?.length ?? 0;
}

/** Whether CloudWatch chooses the query's metrics, through SEARCH or Metrics Insights. */
function findsMetrics(query: Api.MetricDataQuery): boolean {
  return searchesIn(query) > 0 || isInsightsQuery(query.Expression ?? '');
}

/** How many metrics a search or Metrics Insights query reads. It counts as one if `matched` does not say. */
function metricsRead({ Id = '' }: Api.MetricDataQuery, matched: CallOptions['matched'] = {}): number {
  return Object.hasOwn(matched, Id) ? (matched[Id] ?? 1) : 1;
}

/** In US dollars. GetMetricData is the one call with no free tier. */
export function metricDataCost(
  input: Api.GetMetricDataInput,
  output: Api.GetMetricDataOutput,
  matched: CallOptions['matched'],
): number {
  const statistics = new Map<string, number>();
  let found = 0;
  for (const query of input.MetricDataQueries ?? []) {
    if (query.MetricStat) {
      const key = billingKey(query);
      statistics.set(key, (statistics.get(key) ?? 0) + 1);
    } else if (findsMetrics(query)) {
      const came = output.MetricDataResults?.filter(({ Id }) => Id === query.Id).length ?? 0;
      found += Math.max(came, metricsRead(query, matched));
    }
  }
  const named = [...statistics.values()].reduce((sum, count) => sum + Math.ceil(count / STATISTICS_BILLED_AS_ONE), 0);
  return (named + found) * DOLLARS_PER_METRIC;
}

/** AWS says only of statistics that several count as one, so another unit or period is taken to be another metric. */
function billingKey({ MetricStat, AccountId }: Api.MetricDataQuery): string {
  const { Namespace, MetricName, Dimensions = [] } = MetricStat?.Metric ?? {};
  const dimensions = Dimensions.map(({ Name, Value }) => [Name, Value]).sort();
  return JSON.stringify([AccountId, Namespace, MetricName, dimensions, MetricStat?.Unit, MetricStat?.Period]);
}

const MANY_POINTS = 50_000;
const MEASURES = ['calls', 'background', 'recentPoints', 'olderPoints', 'searches', 'insights'] as const;

/** What a request uses of each of the quotas that count by the second. */
export type Load = Readonly<Partial<Record<(typeof MEASURES)[number], number>>>;

export const METRIC_DATA_CAPACITY: Load = { recentPoints: 180_000, olderPoints: 396_000, searches: 50, insights: 10 };

/** Like CloudWatch, this estimates points from the range and the period, whether or not there are any. */
export function metricDataLoad(input: Api.GetMetricDataInput, now: number, matched?: CallOptions['matched']): Load {
  const queries = input.MetricDataQueries ?? [];
  const start = Number(input.StartTime ?? now);
  const seconds = Math.max(0, Number(input.EndTime ?? now) - start) / SECOND;
  const reading = queries.filter((query) => query.MetricStat || findsMetrics(query));
  // Metrics Insights has a quota of its own, and may analyse thousands of metrics to return one series.
  const seriesOf = (query: Api.MetricDataQuery): number =>
    isInsightsQuery(query.Expression ?? '') ? 1 : metricsRead(query, matched);
  const points = reading.reduce(
    (sum, query) => sum + seriesOf(query) * Math.ceil(seconds / (query.MetricStat?.Period || query.Period || 60)),
    0,
  );
  return {
    [now - start > 3 * HOUR ? 'olderPoints' : 'recentPoints']: points,
    searches: queries.reduce((sum, query) => sum + searchesIn(query), 0),
    insights: queries.filter(({ Expression = '' }) => isInsightsQuery(Expression)).length,
  };
}

export function isHeavy({ searches, insights, recentPoints = 0, olderPoints = 0 }: Load): boolean {
  return Boolean(searches || insights) || recentPoints + olderPoints > MANY_POINTS;
}

/** Whether a request fits beside the others. One that exceeds a whole second's capacity is let through alone. */
export function fits(wanted: Load, beside: readonly Load[], capacity: Load): boolean {
  return MEASURES.every((measure) => {
    const amount = wanted[measure];
    if (!amount) return true;
    const used = beside.reduce((sum, load) => sum + (Number(load[measure]) || 0), 0);
    return used === 0 || used + amount <= (capacity[measure] ?? Number.POSITIVE_INFINITY);
  });
}
