// The worked examples of the CloudWatch User Guide (2016), with the real AWS CLI driving `cwtop sandbox --empty`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { bucketStart } from '../../src/cloudwatch/period.ts';
import { HOUR, MINUTE, SECOND } from '../../src/lib/time/clock.ts';
import { awsCli } from '../support/aws-cli.ts';
import { BUILT } from '../support/built.ts';
import { hasProgram } from '../support/outside.ts';
import { metricAlarm, topicArn } from '../support/sandbox.ts';

const START = bucketStart(Date.now() - 4 * HOUR, 3600);
const iso = (time) => new Date(time).toISOString();
const SPAN = { StartTime: iso(START), EndTime: iso(START + 3 * HOUR) };
const INSTANCE = [{ Name: 'InstanceId', Value: 'i-12345678' }];

describe.skipIf(!hasProgram('aws'))('the AWS CLI and an empty sandbox', () => {
  let server;
  let aws;
  beforeAll(async () => {
    server = spawn(process.execPath, [BUILT, 'sandbox', '--empty'], { stdio: ['ignore', 'pipe', 'ignore'] });
    const [url] = await once(createInterface(server.stdout), 'line');
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
    aws = awsCli(url);
  });
  afterAll(() => server.kill('SIGKILL'));
  const cloudwatch = (...words) => aws('cloudwatch', ...words);

  async function statistics(Namespace, MetricName, Period) {
    const Statistics = ['Sum', 'Minimum', 'Maximum', 'SampleCount', 'Average'];
    const { Datapoints } = await cloudwatch('get-metric-statistics', {
      Namespace,
      MetricName,
      ...SPAN,
      Period,
      Statistics,
    });
    // Version 1 of the CLI prints epoch seconds, and version 2 ISO times.
    return Datapoints.sort((a, b) => (a.Timestamp < b.Timestamp ? -1 : 1)).map((point) =>
      Statistics.map((name) => point[name]),
    );
  }

  test('statistics from points and from statistic sets', async () => {
    const latency = (hour, datum) => ({
      MetricName: 'RequestLatency',
      Unit: 'Milliseconds',
      Timestamp: iso(START + hour * HOUR),
      ...datum,
    });
    const MetricData = [
      ...[87, 51, 125, 235].map((Value, index) => latency(index / 4, { Value })),
      latency(1, { StatisticValues: { Sum: 577, Minimum: 65, Maximum: 189, SampleCount: 5 } }),
      latency(2, { StatisticValues: { Sum: 806, Minimum: 47, Maximum: 328, SampleCount: 6 } }),
    ];
    await cloudwatch('put-metric-data', { Namespace: 'GetStarted', MetricData });
    expect(await statistics('GetStarted', 'RequestLatency', 3600)).toEqual([
      [498, 51, 235, 4, 124.5],
      [577, 65, 189, 5, 115.4],
      [806, 47, 328, 6, expect.closeTo(134.33)],
    ]);

    const views = [2, 4, 5].map((Value) => ({
      MetricName: 'PageViewCount',
      Value,
      Timestamp: iso(START + Value * SECOND),
    }));
    await cloudwatch('put-metric-data', { Namespace: 'MyService', MetricData: views });
    expect(await statistics('MyService', 'PageViewCount', 60)).toEqual([[11, 2, 5, 3, expect.closeTo(3.667)]]);
  });

  test('a metric is its exact dimension set', async () => {
    const [prod, beta] = ['Prod', 'Beta'].map((Value) => ({ Name: 'Server', Value }));
    const [frankfurt, rio] = ['Frankfurt', 'Rio'].map((Value) => ({ Name: 'Domain', Value }));
    const pairs = [
      [prod, frankfurt],
      [prod, rio],
      [beta, frankfurt],
      [beta, rio],
    ];
    const MetricData = pairs.map((Dimensions, Value) => ({
      MetricName: 'ServerStats',
      Dimensions,
      Value,
      Timestamp: iso(START),
    }));
    await cloudwatch('put-metric-data', { Namespace: 'DataCenter', MetricData });
    const MetricDataQueries = [...pairs, [prod], [rio], []].map((Dimensions, index) => ({
      Id: `m${index}`,
      MetricStat: {
        Metric: { Namespace: 'DataCenter', MetricName: 'ServerStats', Dimensions },
        Period: 60,
        Stat: 'Sum',
      },
    }));
    const { MetricDataResults } = await cloudwatch('get-metric-data', { MetricDataQueries, ...SPAN });
    expect(MetricDataResults.map(({ Values }) => Values)).toEqual([[0], [1], [2], [3], [], [], []]);
  });

  test('an alarm needs a sustained breach', async () => {
    // Each alarm sees the series as far as one period, so that the test need not wait for nine of them to pass.
    const series = [1, 2, 4, 5, 4, 2, 1, 2, 4];
    const periods = [4, 5, 6, 9];
    for (const period of periods) {
      const members = {
        MetricName: `until-${period}`,
        Period: 30,
        EvaluationPeriods: 3,
        Threshold: 3,
        TreatMissingData: 'ignore',
      };
      await cloudwatch('put-metric-alarm', metricAlarm(`period-${period}`, members));
    }
    const now = Date.now();
    const MetricData = periods.flatMap((period) =>
      series.slice(0, period).map((Value, index) => ({
        MetricName: `until-${period}`,
        Value,
        StorageResolution: 1,
        Timestamp: iso(now - ((period - index) * MINUTE) / 2),
      })),
    );
    await cloudwatch('put-metric-data', { Namespace: 'Test', MetricData });
    const states = () =>
      cloudwatch('describe-alarms', '--alarm-name-prefix', 'period-', '--query', 'MetricAlarms[].StateValue');
    await expect.poll(states, { timeout: 90_000, interval: 2000 }).toEqual(['OK', 'ALARM', 'OK', 'OK']);
  });

  test('forcing an alarm to OK and then to ALARM notifies once', async () => {
    const { TopicArn } = await aws('sns', 'create-topic', '--name', 'my-topic');
    const cpu = {
      Namespace: 'AWS/EC2',
      MetricName: 'CPUUtilization',
      Dimensions: INSTANCE,
      Period: 300,
      Threshold: 70,
    };
    // Ignoring missing data keeps an evaluation from undoing a state in the middle of the test.
    const members = { ...cpu, EvaluationPeriods: 2, AlarmActions: [TopicArn], TreatMissingData: 'ignore' };
    await cloudwatch('put-metric-alarm', metricAlarm('cpu-mon', members));
    for (const state of ['OK', 'ALARM', 'ALARM']) {
      await cloudwatch(
        'set-alarm-state',
        '--alarm-name',
        'cpu-mon',
        '--state-value',
        state,
        '--state-reason',
        'testing',
      );
    }
    const { AlarmHistoryItems } = await cloudwatch(
      'describe-alarm-history',
      '--alarm-name',
      'cpu-mon',
      '--history-item-type',
      'Action',
    );
    expect(AlarmHistoryItems).toMatchObject([{ HistorySummary: `Successfully executed action ${TopicArn}` }]);
  });

  test('the EC2 recipes are accepted, and read back as they were put', async () => {
    const operators = {
      '<=': 'LessThanOrEqualToThreshold',
      '>=': 'GreaterThanOrEqualToThreshold',
      '>': 'GreaterThanThreshold',
    };
    const recipes = [
      ['Maximum', 'CPUUtilization', '<=', 10, 1, 3600, ['stop']],
      ['Average', 'CPUUtilization', '<=', 5, 24, 3600, ['stop', 'notify']],
      ['Sum', 'NetworkOut', '>', 10 * 2 ** 30, 1, 86_400, ['notify']],
      ['Sum', 'NetworkOut', '>', 2 ** 30, 1, 3600, ['stop', 'notify']],
      ['Maximum', 'MemoryUtilization', '>=', 90, 1, 60, ['stop']],
      ['Average', 'StatusCheckFailed_System', '>=', 1, 1, 900, ['stop']],
      ['Maximum', 'NetworkOut', '<=', 100_000, 1, 300, ['terminate']],
      ['Minimum', 'StatusCheckFailed_System', '>', 0, 2, 60, ['recover']],
      ['Minimum', 'StatusCheckFailed_Instance', '>', 0, 3, 60, ['reboot']],
    ].map(([Statistic, MetricName, operator, Threshold, EvaluationPeriods, Period, actions], index) => ({
      AlarmName: `recipe-${index}`,
      Namespace: MetricName === 'MemoryUtilization' ? 'System/Linux' : 'AWS/EC2',
      ...{ Statistic, MetricName, Threshold, EvaluationPeriods, Period },
      Dimensions: INSTANCE,
      ComparisonOperator: operators[operator],
      AlarmActions: actions.map((verb) =>
        verb === 'notify' ? topicArn('my-topic') : `arn:aws:automate:us-east-1:ec2:${verb}`,
      ),
    }));
    for (const recipe of recipes) await cloudwatch('put-metric-alarm', recipe);
    const { MetricAlarms } = await cloudwatch('describe-alarms', '--alarm-name-prefix', 'recipe-', '--page-size', '4');
    expect(MetricAlarms).toMatchObject(recipes);
  });

  test('the CLI understands its errors, and STS', async () => {
    await expect(cloudwatch('get-dashboard', '--dashboard-name', 'gone')).rejects.toThrow('(ResourceNotFound)');
    expect((await aws('sts', 'get-caller-identity')).Account).toBe('123456789012');
  });
});
