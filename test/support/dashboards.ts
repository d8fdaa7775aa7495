import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from './scratch.ts';

/** A metric widget of the metrics with these names in the namespace Test. `size` holds its position too. */
export const metricWidget = (title, names, properties = {}, size = {}) => ({
  type: 'metric',
  width: 12,
  height: 6,
  ...size,
  properties: { title, region: 'us-east-1', period: 60, metrics: names.map((name) => ['Test', name]), ...properties },
});

export function dashboardFile(body, name = 'ops.json') {
  const path = join(scratchFolder(), name);
  writeFileSync(path, JSON.stringify(body));
  return path;
}

export const putDashboard = (server, DashboardName, body) =>
  server.run('PutDashboard', { DashboardName, DashboardBody: JSON.stringify(body) });

export const storedDashboard = (server, DashboardName) =>
  JSON.parse(server.run('GetDashboard', { DashboardName }).DashboardBody);

/** Every metric that the server was asked for, as its namespace, name, dimensions and statistic. */
export const askedMetrics = (server) =>
  server
    .calls('GetMetricData')
    .flatMap(({ input }) => input.MetricDataQueries)
    .flatMap(({ MetricStat }) => (MetricStat ? [{ ...MetricStat.Metric, Stat: MetricStat.Stat }] : []));

export const askedNames = (server) => [...new Set(askedMetrics(server).map(({ MetricName }) => MetricName))].sort();
