import { LOOK_BACK, type Pulse } from '../../core/alarm/audit/metric-checks.ts';
import { MINUTE } from '../../core/clock.ts';
import { type Metric, metricKey, metricToApi } from '../../core/metric.ts';
import { bucketStart } from '../../core/period.ts';
import type { CallOptions, Connection } from '../connection.ts';
import { metricPages } from './metrics.ts';
import { readPresence } from './presence.ts';

/** Within the three hours for which seconds are kept. */
const LATELY = 170 * MINUTE;
const HOURLY = 3600;

async function readBuckets(
  connection: Connection,
  metric: Metric,
  last: number,
  period: number,
  options: CallOptions,
): Promise<Pulse> {
  const now = connection.now();
  const start = bucketStart(now - last, Math.max(60, period));
  return { ...(await readPresence(connection, metric, { start, end: now, period }, options)), period };
}

/** The first page that has anything: enough to tell what is published, however large the account. */
async function readListed(
  connection: Connection,
  filter: ReturnType<typeof metricToApi>,
  options: CallOptions,
): Promise<readonly Metric[]> {
  const Dimensions = filter.Dimensions?.length
    ? filter.Dimensions.slice(0, 10).map(({ Name, Value }) => ({ Name, Value }))
    : undefined;
  for await (const { metrics } of metricPages(connection, { ...filter, Dimensions }, options)) {
    if (metrics.length > 0) return metrics;
  }
  return [];
}

/** One call for a metric that is alive, and up to four for one that is not. `period` is the finest that matters. */
export async function readPulse(
  connection: Connection,
  metric: Metric,
  period: number,
  options: CallOptions,
): Promise<Pulse> {
  const recent = await readBuckets(connection, metric, LATELY, period, options);
  if (recent.times.length > 0) return recent;
  const past = await readBuckets(connection, metric, LOOK_BACK, HOURLY, options);
  if (past.times.length > 0) return past;
  const { Namespace, MetricName, Dimensions } = metricToApi(metric);
  const namesakes = await readListed(connection, { Namespace, MetricName }, options);
  const siblings = await readListed(connection, { Namespace, Dimensions }, options);
  const resourceIsActive = siblings.some((other) => metricKey({ ...other, name: metric.name }) === metricKey(metric));
  return { ...past, namesakes, resourceIsActive };
}
