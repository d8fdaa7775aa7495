import { expect, test } from 'vitest';
import { openAws } from '../support/aws.ts';
import { hastyClock } from '../support/hasty-clock.ts';
import { json, openMock, refuse } from './mock.ts';

const stat = (MetricName, Stat) => ({ MetricStat: { Metric: { Namespace: 'n', MetricName }, Period: 60, Stat } });
const statistics = (count) => Array.from({ length: count }, (_, index) => stat('a', `p9${index}`));

test.each([
  ['each metric', [stat('a', 'Sum'), stat('b', 'Sum'), { Expression: 'q0 + q1' }], 2],
  ['five statistics as one', statistics(5), 1],
  ['six as two', statistics(6), 2],
  ['each series that a search returns', [{ Expression: "SEARCH('a', 'Sum')" }], 3],
  ['each series of an Insights query', [{ Expression: 'SELECT MAX(a) FROM b GROUP BY c' }], 3],
])('an attempt is charged for %s, unless it was throttled', async (_name, queries, metrics) => {
  const MetricDataResults = ['x', 'y', 'z'].map((Label) => ({ Id: 'q0', Label }));
  const server = await openMock((_call, response, count) =>
    count === 1 ? refuse(response, 'Throttling') : json(response, { MetricDataResults }),
  );
  const aws = openAws(server.url, { clock: hastyClock() });
  const attempts = [];
  aws.onAttempt(({ outcome, cost }) => attempts.push([outcome, Math.round(cost * 100_000)]));
  const MetricDataQueries = queries.map((query, index) => ({ Id: `q${index}`, ...query }));
  await aws.connect({}).call('GetMetricData', { MetricDataQueries });
  expect(attempts).toEqual([
    ['throttled', 0],
    ['ok', metrics],
  ]);
});
