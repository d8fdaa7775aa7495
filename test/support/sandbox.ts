import { CloudWatch } from '@aws-sdk/client-cloudwatch';
import { onTestFinished } from 'vitest';
import { metricFromApi } from '../../src/cloudwatch/metric.ts';
import { systemClock } from '../../src/lib/time/clock.ts';
import { ACCOUNT_ID } from '../../src/sandbox/seed.ts';
import { startSandbox } from '../../src/sandbox/server.ts';

const DUMMY_KEYS = { accessKeyId: 'dummy', secretAccessKey: 'dummy' };

export const topicArn = (name, region = 'us-east-1') => `arn:aws:sns:${region}:${ACCOUNT_ID}:${name}`;
export const alarmArn = (name, region = 'us-east-1') => `arn:aws:cloudwatch:${region}:${ACCOUNT_ID}:alarm:${name}`;

/** A real SDK client for a loopback server, without retries. It is destroyed when the test ends. */
export function clientFor(endpoint, region = 'us-east-1', Client = CloudWatch) {
  const client = new Client({ endpoint, region, credentials: DUMMY_KEYS, maxAttempts: 1 });
  onTestFinished(() => client.destroy());
  return client;
}

/** Calls by name: `send('DescribeAlarms', { MaxRecords: 1 })`. */
const senderFor =
  (client) =>
  (operation, input = {}) =>
    client[operation[0].toLowerCase() + operation.slice(1)](input);

/** PutMetricAlarm's input for "Average of Test/Value > 50 for one minute", with any members changed. */
export const metricAlarm = (AlarmName, members = {}) => ({
  AlarmName,
  ...(!members.Metrics && { Namespace: 'Test', MetricName: 'Value', Period: 60 }),
  ...(!members.Metrics && !members.ExtendedStatistic && { Statistic: 'Average' }),
  ...(!members.ThresholdMetricId && { Threshold: 50 }),
  ComparisonOperator: 'GreaterThanThreshold',
  EvaluationPeriods: 1,
  ...members,
});

/**
 * An empty sandbox that closes when the test ends. `send` and `client` go through the real SDK. The `add…` and
 * `setState` helpers act at once: no quota, no fault, and nothing in `calls`.
 */
export async function openSandbox({ fleet = 'empty', clock = systemClock, ...options } = {}) {
  const sandbox = await startSandbox({ fleet, clock, record: true, ...options });
  onTestFinished(() => sandbox.close());
  const client = clientFor(sandbox.url);

  const addTopic = (Name, region) => sandbox.run('CreateTopic', { Name }, { region }).TopicArn;

  /** A whole history: `value` is a number, or a function of time that gives undefined for a gap. */
  const addMetric = ({ value, unit = 'None', cadence = 60, until, fillsFor, region, ...metric }) => {
    const sample = typeof value === 'function' ? value : () => value;
    sandbox.addMetric(
      { metric: metricFromApi({ Namespace: 'Test', ...metric }), unit, cadence, until, fillsFor, sample },
      region,
    );
  };

  const setState = (AlarmName, StateValue, { reason = 'Set by a test', ...where } = {}) =>
    sandbox.run('SetAlarmState', { AlarmName, StateValue, StateReason: reason }, where);

  /**
   * Takes the members of PutMetricAlarm, or of PutCompositeAlarm when there is an AlarmRule. Without a `value` for its
   * metric the alarm keeps any state that it is given. With one it is really judged, a minute after `since`.
   */
  function addAlarm({ AlarmName, state, reason, since: time, value, region, createTopics = true, ...members }) {
    const actions = new Set([members.AlarmActions, members.OKActions, members.InsufficientDataActions].flat());
    for (const arn of createTopics ? actions : []) if (arn?.includes(':sns:')) addTopic(arn.split(':').at(-1), region);
    if (members.AlarmRule) {
      sandbox.run('PutCompositeAlarm', { AlarmName, ...members }, { region, time });
    } else {
      const own = members.Metrics ? {} : { MetricName: AlarmName.replace(/[^!-~]/g, '_') };
      const held = value === undefined ? { TreatMissingData: 'ignore' } : {};
      const input = metricAlarm(AlarmName, { ...own, ...held, ...members });
      if (value !== undefined) addMetric({ ...input, value, region, unit: input.Unit });
      sandbox.run('PutMetricAlarm', input, { region, time });
    }
    if (state) setState(AlarmName, state, { reason, region, time });
  }

  /** `points` are `[time, value]` pairs from the last two weeks. */
  function addPoints({ Namespace = 'Test', region, ...datum }, points) {
    for (const [time, Value] of points) {
      sandbox.run(
        'PutMetricData',
        { Namespace, MetricData: [{ ...datum, Timestamp: new Date(time), Value }] },
        { region },
      );
    }
  }

  const helpers = { send: senderFor(client), addAlarm, addMetric, addPoints, addTopic, setState };
  return { ...sandbox, clock, quotas: options.quotas, client, ...helpers };
}
