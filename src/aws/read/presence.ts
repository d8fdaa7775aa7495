import { type Metric, metricToApi } from '../../core/metric.ts';
import type { Span } from '../../core/range.ts';
import type { CallOptions, Connection } from '../connection.ts';

export interface Presence {
  /** The buckets that have data, oldest first. */
  readonly times: number[];
  readonly units: string[];
}

/** When a metric had samples, and in which units. GetMetricStatistics tells units, and is free where GetMetricData is not. */
export async function readPresence(
  connection: Connection,
  metric: Metric,
  { start, end, period }: Span & { readonly period: number },
  options: CallOptions,
): Promise<Presence> {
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
