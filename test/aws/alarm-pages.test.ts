import { expect, onTestFinished, test, vi } from 'vitest';
import { MINUTE } from '../../src/lib/time/clock.ts';
import { connectTo } from '../support/aws.ts';
import { failureOf, json, openMock, refuse } from './mock.ts';

const alarm = (AlarmName, StateValue, more) => ({ AlarmName, StateValue, StateUpdatedTimestamp: 1000, ...more });

async function lister(...replies) {
  const server = await openMock((_call, response, count) => {
    const MetricAlarms = replies[count - 1];
    return MetricAlarms ? json(response, { MetricAlarms }) : refuse(response, 'AccessDenied', 403);
  });
  const connection = connectTo(server.url);
  return async () => (await connection.call('DescribeAlarms', {})).MetricAlarms;
}

test('a page is parsed again only when its bytes differ, and a refusal is never answered from an earlier one', async () => {
  const [calm, firing] = [[alarm('a', 'OK')], [alarm('a', 'ALARM')]];
  const list = await lister(calm, calm, firing, calm);
  const pages = [await list(), await list(), await list(), await list()];
  expect(pages.map(([{ StateValue }]) => StateValue)).toEqual(['OK', 'OK', 'ALARM', 'OK']);
  expect(pages[1]).toBe(pages[0]);
  expect((await failureOf(list())).kind).toBe('denied');
});

test('values that alarms share stay what they were, whatever they look like', async () => {
  const list = await lister([
    alarm('1000000', 'OK', { AlarmDescription: '[]', AlarmActions: [], Threshold: 1_000_000 }),
    alarm('[]', 'OK', { AlarmDescription: '1000000', OKActions: ['[]'], AlarmActions: [] }),
  ]);
  const StateUpdatedTimestamp = new Date(1_000_000);
  expect(await list()).toEqual([
    alarm('1000000', 'OK', { AlarmDescription: '[]', AlarmActions: [], Threshold: 1_000_000, StateUpdatedTimestamp }),
    alarm('[]', 'OK', { AlarmDescription: '1000000', OKActions: ['[]'], AlarmActions: [], StateUpdatedTimestamp }),
  ]);
});

/** A server that refuses a signature that is five minutes old by its own clock, as AWS does. */
async function strictLister(serverAhead = 0) {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => vi.useRealTimers());
  const server = await openMock(({ headers, body }, response) => {
    const signedAt = Date.parse(headers['x-amz-date'].replace(/(....)(..)(..T..)(..)/, '$1-$2-$3:$4:'));
    const now = Date.now() + serverAhead;
    const date = new Date(now).toUTCString();
    if (now - signedAt > 5 * MINUTE) return refuse(response, 'InvalidSignatureException', 403, 'expired', { date });
    json(response, { MetricAlarms: [alarm('a', JSON.parse(body).StateValue)] }, 200, { date });
  });
  const connection = connectTo(server.url);
  return {
    signatures: () => server.calls('DescribeAlarms').map(({ headers }) => headers.authorization),
    async listAfter(minutes, StateValue = 'ALARM') {
      vi.setSystemTime(Date.now() + minutes * MINUTE);
      return (await connection.call('DescribeAlarms', { StateValue })).MetricAlarms[0].StateValue;
    },
  };
}

test('only the same request is sent again as it was signed, and never once AWS would refuse it', async () => {
  const { listAfter, signatures } = await strictLister();
  const states = [await listAfter(0), await listAfter(2), await listAfter(0, 'OK'), await listAfter(4)];
  expect(states).toEqual(['ALARM', 'ALARM', 'OK', 'ALARM']);
  const sent = signatures();
  expect(sent.map((signature) => sent.indexOf(signature))).toEqual([0, 0, 2, 3]);
});

test('a signature that runs out early, because the clock is slow, is not taken for wrong keys', async () => {
  const { listAfter, signatures } = await strictLister(3.5 * MINUTE);
  expect([await listAfter(0), await listAfter(2), await listAfter(1)]).toEqual(['ALARM', 'ALARM', 'ALARM']);
  const sent = signatures();
  expect(sent.map((signature) => sent.indexOf(signature))).toEqual([0, 0, 2, 2]);
});

test.each([{ StateValue: 'ALARM' }, { AlarmNames: ['a'] }])(
  'JSON that is not from CloudWatch does not pass for "no alarms" when asked for %j',
  async (input) => {
    const firing = { MetricAlarms: [{ AlarmName: 'a', StateValue: 'ALARM' }] };
    const replies = [firing, { message: 'ok' }, null, { message: 'ok' }, firing, {}, { MetricAlarms: null }];
    const server = await openMock((_call, response, count) => json(response, replies[count - 1]));
    const connection = connectTo(server.url);
    const list = () => connection.call('DescribeAlarms', input);
    expect([await list(), await list(), await list(), await list()]).toEqual([firing, firing, {}, {}]);
  },
);

test.each(['DescribeAlarmHistory', 'ListAlarmMuteRules', 'ListMetrics', 'DescribeLogGroups'])(
  'nor does it pass for an empty reply to %s',
  async (operation) => {
    const server = await openMock((_call, response, count) => json(response, count === 1 ? { message: 'ok' } : {}));
    await connectTo(server.url).call(operation, {});
    expect(server.calls()).toHaveLength(2);
  },
);

test.each([
  ['DescribeAlarms', 'CompositeAlarms'],
  ['DescribeLogGroups', 'logGroups'],
])('a null in the reply to %s means none only if it is for a member such as %s', async (operation, member) => {
  const replies = [{ error: null }, { data: null, ok: true }, { [member]: null }];
  const server = await openMock((_call, response, count) => json(response, replies[count - 1]));
  expect(await connectTo(server.url).call(operation, {})).toEqual({});
  expect(server.calls()).toHaveLength(3);
});

test.each([
  'ok',
  { __type: 'com.amazon.coral.service#UnknownOperationException' },
  { __type: 'AccessDeniedException', message: 'Not allowed' },
  { ResponseMetadata: { RequestId: 'r'.repeat(100) }, Error: { Code: 'AccessDenied' } },
  { NextToken: null, error: 'denied' },
  { MetricAlarms: { member: [{ AlarmName: 'a', StateValue: 'ALARM' }] }, CompositeAlarms: [] },
])('%j with HTTP 200 does not pass for "no alarms"', async (foreign) => {
  const none = { ResponseMetadata: { RequestId: 'r'.repeat(100) }, MetricAlarms: null, FutureAlarms: null };
  const server = await openMock((_call, response, count) => json(response, count === 1 ? foreign : none));
  expect(await connectTo(server.url).call('DescribeAlarms', {})).toEqual({});
  expect(server.calls()).toHaveLength(2);
});

test.each([
  '<html><body>Sign in</body></html>',
  '<ok/>',
  '<PublishResponse/>',
  '<ListTopicsResponse><Error><Code>AuthorizationError</Code></Error></ListTopicsResponse>',
])('%s does not pass for "no topics"', async (page) => {
  const own = '<?xml version="1.0"?>\n<ListTopicsResponse><ListTopicsResult/></ListTopicsResponse>';
  const server = await openMock((_call, response, count) => response.end(count === 1 ? page : own));
  const connection = connectTo(server.url);
  expect((await failureOf(connection.call('ListTopics', {}))).message).toMatch(/does not answer ListTopics as SNS/);
  expect(await connection.call('ListTopics', {})).toEqual({});
});

test("a repeated read of the account's history brings what is new in it", async () => {
  const items = [[], [], [{ AlarmName: 'a' }], []];
  const server = await openMock((_call, response, count) => json(response, { AlarmHistoryItems: items[count - 1] }));
  const connection = connectTo(server.url);
  const read = async () =>
    (await connection.call('DescribeAlarmHistory', { StartDate: new Date(0) })).AlarmHistoryItems;
  expect([await read(), await read(), await read(), await read()]).toEqual(items);
  expect(new Set(server.calls().map(({ headers }) => headers.authorization)).size).toBe(1);
});
