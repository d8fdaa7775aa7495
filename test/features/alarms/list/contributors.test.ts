import { expect, it } from 'vitest';
import { MINUTE } from '../../../../src/lib/time/clock.ts';
import { runCli } from '../../../support/cli.ts';
import { openSandbox, topicArn } from '../../../support/sandbox.ts';

/** Team a breaches from the start, b some minutes later, and c never. */
async function grouped() {
  const server = await openSandbox({ quotas: false });
  const since = Date.now() - 8 * MINUTE;
  const later = since + 3 * MINUTE;
  for (const [Value, value] of [
    ['a', 90],
    ['b', (time) => (time < later ? 1 : 80)],
    ['c', 1],
  ]) {
    server.addMetric({ MetricName: 'Load', Dimensions: [{ Name: 'Team', Value }], value });
  }
  const Expression = 'SELECT MAX(Load) FROM "Test" GROUP BY Team ORDER BY MAX() DESC';
  server.addAlarm({
    AlarmName: 'load',
    Metrics: [{ Id: 'q', Expression, Period: 60, ReturnData: true }],
    AlarmActions: [topicArn('gone')],
    createTopics: false,
    since,
  });
  return { server, run: (...args) => runCli(args, { server }) };
}

it("the sandbox gives contributors' items only when asked for by type and alarm", async () => {
  const { server } = await grouped();
  const types = (input) =>
    server.run('DescribeAlarmHistory', input).AlarmHistoryItems.map((item) => item.HistoryItemType);
  expect(types({ AlarmName: 'load' })).toEqual(['StateUpdate', 'StateUpdate', 'ConfigurationUpdate']);
  expect(types({ HistoryItemType: 'AlarmContributorAction' })).toEqual([]);
  expect(types({ AlarmName: 'load', HistoryItemType: 'AlarmContributorAction' })).toHaveLength(2);
});

it("shows which contributors are firing, and each one's notification", async () => {
  const { run } = await grouped();
  expect((await run('alarms', 'history', 'load')).stdout).toMatch(
    /Team=b FAILED sns:gone[\s\S]*Team=a FAILED sns:gone/,
  );
  const { stdout } = await run('alarms', 'show', 'load', '--width', '120');
  expect(stdout).toMatch(/Firing +Team=a, Team=b /);
  expect(stdout).toContain('paged nobody');
});

it('does not say that it paged nobody when the page of one contributor went out', async () => {
  const { server, run } = await grouped();
  const TopicArn = server.addTopic('gone');
  server.run('Subscribe', { TopicArn, Protocol: 'sms', Endpoint: '+15550100' });
  const HistoryData = JSON.stringify({ actionState: 'Succeeded', notificationResource: TopicArn });
  server.fault({
    kind: 'rewrite',
    when: ({ input }) => input.HistoryItemType === 'AlarmContributorAction',
    rewrite: ({ AlarmHistoryItems: [last, ...rest] }) => ({ AlarmHistoryItems: [{ ...last, HistoryData }, ...rest] }),
  });
  expect((await run('alarms')).stdout).toContain('action failed');
  expect((await run('alarms', 'handover')).stdout).toContain('1 page sent, 1 FAILED');
});
