import { expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../../src/core/clock.ts';
import { composite, openAccount, PAGER } from '../../support/acting.ts';
import { runCli } from '../../support/cli.ts';
import { topicArn } from '../../support/sandbox.ts';

const ago = (time) => Date.now() - time;
const lambda = (MetricName, name) => ({
  Namespace: 'AWS/Lambda',
  MetricName,
  Dimensions: [{ Name: 'FunctionName', Value: name }],
});

async function openAudited() {
  const account = await openAccount();
  const { server } = account;
  server.run('Subscribe', {
    TopicArn: server.addTopic('pager'),
    Protocol: 'sqs',
    Endpoint: 'arn:aws:sqs:us-east-1:123456789012:q',
  });
  return {
    ...account,
    /** An alarm that pages someone, on a metric of its own name unless `members` name another. */
    add(AlarmName, metric, members) {
      if (metric) server.addMetric({ MetricName: AlarmName, value: 1, ...metric });
      server.addAlarm({ AlarmName, AlarmActions: [PAGER], TreatMissingData: 'missing', ...members });
    },
    async faults() {
      const { json } = await account.run('alarms', 'audit', '--json');
      return json.findings.map(({ alarm, check }) => `${alarm} ${check}`).sort();
    },
  };
}

test('finds what is wrong with metrics', async () => {
  const { add, faults } = await openAudited();
  add('healthy', {});
  add('never', undefined);
  add('stopped', { until: ago(2 * DAY) });
  add('partial', { Dimensions: [{ Name: 'Host', Value: 'a' }] });
  add('unit', { unit: 'Seconds' }, { Unit: 'Milliseconds' });
  add('eager', { cadence: 300 });
  add('fine', { cadence: 300 }, { Period: 300 });
  add('seconds', {}, { Period: 10 });
  expect(await faults()).toEqual([
    'eager short-period',
    'never dead-metric',
    'partial wrong-dimensions',
    'seconds short-period',
    'stopped dead-metric',
    'unit wrong-unit',
  ]);
});

test('a slow metric is found although its last point is recent', async () => {
  const { server, add, faults } = await openAudited();
  const last = Math.floor(ago(57 * MINUTE) / MINUTE) * MINUTE;
  for (const [MetricName, gap] of Object.entries({ daily: DAY, hourly: HOUR, 'two-hourly': 2 * HOUR })) {
    server.addPoints(
      { MetricName },
      [5, 4, 3, 2, 1, 0].map((back) => [last - back * gap, 1]),
    );
    add(MetricName, undefined, { Period: 300 });
  }
  expect(await faults()).toEqual(['daily short-period', 'hourly short-period', 'two-hourly short-period']);
});

test('a sparse metric that is merely quiet is not dead, but one whose resource is gone is', async () => {
  const { server, add, faults } = await openAudited();
  server.addMetric({ ...lambda('Invocations', 'alive'), value: 1 });
  add('no-throttles-yet', undefined, lambda('Throttles', 'alive'));
  add('rarely-run', { ...lambda('Errors', 'rare'), until: ago(20 * DAY) }, lambda('Errors', 'rare'));
  add('custom-never', undefined, { TreatMissingData: 'notBreaching' });
  add('custom-weekly', { cadence: 7 * 86_400 }, { Period: 86_400 * 7 });
  add('custom-once', { value: (time) => (time > ago(5 * DAY + 2 * HOUR) ? 1 : undefined), until: ago(5 * DAY) });
  add('deleted', undefined, lambda('Duration', 'deleted'));
  expect(await faults()).toEqual(['deleted dead-metric']);
});

test('finds what is wrong with actions and history', async () => {
  const { server, add, faults } = await openAudited();
  const held = { TreatMissingData: 'ignore', since: ago(4 * DAY) };
  add('silent', {}, { AlarmActions: [] });
  add('child', {}, { AlarmActions: [] });
  server.addAlarm(composite('parent', 'ALARM(child)', { AlarmActions: [PAGER] }));
  add('off', {}, { ActionsEnabled: false });
  add('unheard', {}, { AlarmActions: [topicArn('empty')] });
  add('orphan', {}, { AlarmActions: [topicArn('gone')], createTopics: false, state: 'ALARM' });
  add('stuck', undefined, { ...held, state: 'ALARM' });
  add('flappy', undefined, held);
  for (let turn = 6; turn > 0; turn--)
    server.setState('flappy', turn % 2 ? 'OK' : 'ALARM', { time: ago(turn * 10 * MINUTE) });
  expect(await faults()).toEqual([
    'flappy flapping',
    'off actions-off',
    'orphan action-failed',
    'orphan topic-gone',
    'silent no-actions',
    'stuck long-firing',
    'unheard no-subscriber',
  ]);
});

test('finds a composite whose child or suppressor is gone', async () => {
  const { server, add, run } = await openAudited();
  for (const name of ['api', 'db', 'deploy']) add(name, {});
  const periods = { ActionsSuppressorWaitPeriod: 0, ActionsSuppressorExtensionPeriod: 0 };
  server.addAlarm(
    composite('site', 'ALARM(api) AND ALARM(db)', { AlarmActions: [PAGER], ActionsSuppressor: 'deploy', ...periods }),
  );
  server.run('DeleteAlarms', { AlarmNames: ['db', 'deploy'] });
  expect((await run('alarms', 'audit', '--json')).json.findings).toMatchObject([
    { alarm: 'site', check: 'alarm-gone', reason: 'Its child db does not exist' },
    { alarm: 'site', check: 'alarm-gone', reason: 'Its suppressor deploy does not exist' },
  ]);
});

test('reads a shared metric and topic once, and owns up to what it could not check', async () => {
  const { server, add, run } = await openAudited();
  add('shared', {});
  for (let index = 0; index < 20; index++) add(`user-${index}`, undefined, { MetricName: 'shared' });
  expect((await run('alarms', 'audit', '--check')).code).toBe(0);
  expect(
    ['GetMetricStatistics', 'GetTopicAttributes', 'GetMetricData'].map((call) => server.calls(call).length),
  ).toEqual([1, 1, 0]);

  server.fault({ kind: 'denied', operation: 'GetMetricStatistics' });
  const { code, json } = await run('alarms', 'audit', '--json');
  expect([code, json.findings, json.notes]).toEqual([
    1,
    [],
    [expect.stringContaining('Metrics could not all be checked')],
  ]);
});

test("--check tells of the shop's faults, and leaves its scaling alarms alone", async () => {
  const { code, stdout } = await runCli(['--sandbox', 'alarms', 'audit', '--check']);
  expect(code).toBe(3);
  expect(stdout).toMatch(/invoice-export-stalled +dead-metric.*\n +Restart/);
  expect(stdout).not.toContain('TargetTracking');
}, 60_000);
