import type { Api } from '../../cloudwatch/api.ts';
import { type Metric, metricToApi } from '../../cloudwatch/metric.ts';
import type { MetricQuery } from '../../cloudwatch/series.ts';
import { isSimpleStatistic } from '../../cloudwatch/statistic.ts';
import { Failure } from '../../lib/failure.ts';
import { SECOND } from '../../lib/time/clock.ts';
import type { Span } from '../../lib/time/range.ts';
import type { CallOptions, Connection } from '../connection.ts';
import { pointsOf, readTraces, type Trace } from './series.ts';

export const POINTS_PER_CALL = 1440;

/** One plain series through GetMetricStatistics, which has no paging: a long span takes several calls. */
export async function readStatistics(
  connection: Connection,
  { metric, stat, unit }: MetricQuery,
  period: number,
  span: Span,
  options?: CallOptions,
): Promise<Trace> {
  const stride = POINTS_PER_CALL * period * SECOND;
  const datapoints: Api.Datapoint[] = [];
  for (let start = span.start; start < span.end; start += stride) {
    const input: Api.GetMetricStatisticsInput = {
      Namespace: metric.namespace,
      MetricName: metric.name,
      Dimensions: metricToApi(metric).Dimensions,
      StartTime: new Date(start),
      EndTime: new Date(Math.min(span.end, start + stride)),
      Period: period,
      Unit: unit as Api.StandardUnit,
      ...(isSimpleStatistic(stat) ? { Statistics: [stat] } : { ExtendedStatistics: [stat] }),
    };
    datapoints.push(...((await connection.call('GetMetricStatistics', input, options)).Datapoints ?? []));
  }
  return { ...traceInOneUnit(datapoints, stat, span), label: metric.name, status: 'Complete' };
}

/** CloudWatch returns a point for each unit, and they cannot be added up, so only the most recent unit is kept. */
function traceInOneUnit(datapoints: Api.Datapoint[], stat: string, span: Span): Omit<Trace, 'label' | 'status'> {
  const timeOf = (point: Api.Datapoint): number => point.Timestamp?.getTime() ?? 0;
  const unit = datapoints
    .toSorted((a, b) => timeOf(a) - timeOf(b) || `${a.Unit}`.localeCompare(`${b.Unit}`))
    .at(-1)?.Unit;
  const kept = datapoints.filter((point) => point.Unit === unit);
  const byTime = new Map(
    kept.map((point) => [
      timeOf(point),
      isSimpleStatistic(stat) ? point[stat] : Object.values(point.ExtendedStatistics ?? {})[0],
    ]),
  );
  const notes = kept.length < datapoints.length ? [`Published in several units; only ${unit} is shown`] : [];
  const units = [...new Set(datapoints.map(({ Unit }) => Unit ?? 'None'))];
  return { ...pointsOf(byTime, span), unit, notes, ...(units.length > 1 ? { units } : {}) };
}

interface Presence {
  /** The buckets that have data, oldest first. */
  readonly times: number[];
  /** Empty for a linked account's metric. */
  readonly units: string[];
}

/** When a metric had samples, and in which units. It uses GetMetricStatistics, which gives units and is free. */
export async function readPresence(
  connection: Connection,
  metric: Metric,
  { start, end, period }: Span & { readonly period: number },
  options: CallOptions,
): Promise<Presence> {
  if (metric.accountId) {
    // Only GetMetricData reaches into a linked account.
    const query = { kind: 'metric', id: 'm', metric, stat: 'SampleCount', period } as const;
    const [trace] = (await readTraces(connection, [query], { start, end }, options)).byId.get(query.id) ?? [];
    if (trace?.status === 'Complete') return { times: [...trace.times], units: [] };
    throw new Failure('refused', `CloudWatch did not give all of ${metric.name} in account ${metric.accountId}`);
  }
  const { Datapoints = [] } = await connection.call(
    'GetMetricStatistics',
    {
      ...metricToApi(metric),
      Namespace: metric.namespace,
      MetricName: metric.name,
      StartTime: new Date(start),
      EndTime: new Date(end),
      Period: period,
      Statistics: ['SampleCount'],
    },
    options,
  );
  const times = new Set(Datapoints.map(({ Timestamp }) => new Date(Timestamp ?? 0).getTime()));
  return { times: [...times].sort((a, b) => a - b), units: [...new Set(Datapoints.map(({ Unit }) => Unit ?? 'None'))] };
}
