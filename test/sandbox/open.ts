import { fakeClock } from '../support/fake-clock.ts';
import { openSandbox } from '../support/sandbox.ts';

export const START = Date.parse('2026-03-02T12:00:00Z');
export const ALL_TYPES = ['MetricAlarm', 'CompositeAlarm', 'LogAlarm'];

/** So many milliseconds from the start. */
export const at = (offset) => new Date(START + offset);

export const metricQuery = (Id, { MetricName = 'Value', Dimensions, ...stat } = {}) => ({
  Id,
  MetricStat: { Metric: { Namespace: 'Test', MetricName, Dimensions }, Period: 60, Stat: 'Sum', ...stat },
});

/** A sandbox without quotas on a clock that stands still, with short ways to read it through the SDK. */
export async function open({ start = START, ...options } = {}) {
  const sandbox = await openSandbox({ clock: fakeClock(start), quotas: false, ...options });
  const { send } = sandbox;
  const alarm = async (name) => {
    const reply = await send('DescribeAlarms', { AlarmNames: [name], AlarmTypes: ALL_TYPES });
    return [...reply.MetricAlarms, ...reply.CompositeAlarms, ...reply.LogAlarms][0];
  };
  const history = async (AlarmName, HistoryItemType) => {
    const input = { AlarmName, HistoryItemType, AlarmTypes: ALL_TYPES, ScanBy: 'TimestampAscending', MaxRecords: 100 };
    const { AlarmHistoryItems } = await send('DescribeAlarmHistory', input);
    return AlarmHistoryItems.map((item) => ({ ...item, data: JSON.parse(item.HistoryData) }));
  };
  return {
    ...sandbox,
    alarm,
    history,
    state: async (name) => (await alarm(name)).StateValue,
    pass: (ms) => sandbox.clock.jump(ms),
    put: (...data) =>
      send('PutMetricData', {
        Namespace: 'Test',
        MetricData: data.map((datum) => ({ MetricName: 'Value', ...datum })),
      }),
    /** `CODE: message`, or `accepted`. */
    outcome: (operation, input) =>
      send(operation, input).then(
        () => 'accepted',
        (error) => `${error.Code}: ${error.message}`,
      ),
    async pages(operation, input = {}) {
      const replies = [await send(operation, input)];
      while (replies.at(-1).NextToken)
        replies.push(await send(operation, { ...input, NextToken: replies.at(-1).NextToken }));
      return replies;
    },
  };
}

/** Headers for a request that the SDK would not send, or whose raw reply matters. */
export const rawHeaders = (operation, region = 'us-east-1') => ({
  'content-type': 'application/x-amz-json-1.0',
  'x-amz-target': `GraniteServiceVersion20100801.${operation}`,
  authorization: `AWS4-HMAC-SHA256 Credential=dummy/20260302/${region}/monitoring/aws4_request, Signature=0`,
});
