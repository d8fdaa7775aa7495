import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { unlimitedHome } from '../../support/aws.ts';
import { runCli } from '../../support/cli.ts';
import { openReplay, replay, scratchFile } from '../../support/incident.ts';
import { openSandbox, topicArn } from '../../support/sandbox.ts';

async function save(server) {
  const path = scratchFile('');
  return { path, saved: await runCli(['snapshot', path, '--force'], { server, home: unlimitedHome() }) };
}

async function groupedAlarms(count) {
  const server = await openSandbox({ quotas: false });
  server.addMetric({ MetricName: 'Load', Dimensions: [{ Name: 'Team', Value: 'a' }], value: 90 });
  const Expression = 'SELECT MAX(Load) FROM "Test" GROUP BY Team ORDER BY MAX() DESC';
  for (let index = 0; index < count; index++) {
    const Metrics = [{ Id: 'q', Expression, Period: 60, ReturnData: true }];
    const since = Date.now() - 480_000;
    server.addAlarm({ AlarmName: `load-${index}`, Metrics, AlarmActions: [topicArn('pager')], since });
  }
  return server;
}

it('a replay names the contributors that were firing', async () => {
  const { path } = await save(await groupedAlarms(1));
  await (await openReplay(path, { width: 200, height: 50 })).sees(/Firing +Team=a/);
});

it('a role that may not list contributors still saves a snapshot, and is told what it lacks', async () => {
  const server = await groupedAlarms(1);
  server.fault({ kind: 'denied', operation: 'DescribeAlarmContributors' });
  const { saved } = await save(server);
  expect(saved.stderr).toContain("Left out an alarm's firing contributors");
  expect(saved.code).toBe(0);
});

it("a replay says so when not every firing alarm's actions were checked", async () => {
  const { path } = await save(await groupedAlarms(11));
  expect(JSON.parse(readFileSync(path, 'utf8')).places[0].uncheckedActions).toBe(1);
  await (await openReplay(path)).sees('paging unknown');
  expect((await replay(path)).stderr).toContain('Left out the failed actions of 1 firing alarm in us-east-1');
  expect((await replay(path, '--markdown')).stdout).toContain('Left out the failed actions of 1 firing alarm');
});

it('a replay without history does not pass for one in which every page went out', async () => {
  const server = await groupedAlarms(1);
  server.fault({ kind: 'denied', operation: 'DescribeAlarmHistory' });
  await (await openReplay((await save(server)).path)).sees(/paging.* unknown/);
});

/** A snapshot in which CloudWatch logged a failure for `lost`, and a success for `unheard`. */
async function savePages(alter = () => {}) {
  const server = await openSandbox({ quotas: false });
  const topics = { unheard: server.addTopic('empty'), lost: topicArn('gone') };
  for (const [AlarmName, topic] of Object.entries(topics))
    server.addAlarm({ AlarmName, AlarmActions: [topic], state: 'ALARM', createTopics: false });
  const stored = JSON.parse(readFileSync((await save(server)).path, 'utf8'));
  alter(stored.places[0]);
  return scratchFile(JSON.stringify(stored));
}

it('a replay tells a doubt from a logged failure', async () => {
  const path = await savePages();
  const [list, report] = [(await replay(path)).stdout, (await replay(path, '--markdown')).stdout];
  expect(list).toMatch(/unheard +may have paged nobody/);
  expect(list).toMatch(/lost +paged nobody/);
  expect(report).toContain('- A page may have reached nobody: sns:empty has no subscriber (when recorded)');
  expect(report.match(/(?<=Failed action: )sns:\w+/g)).toEqual(['sns:gone']);
});

it('a file from before failed actions were kept states only the failures in its history', async () => {
  const { stdout, code } = await replay(await savePages((place) => delete place.failedActions));
  expect([code, stdout.match(/\S+ +(may have )?paged nobody/g)]).toEqual([0, [expect.stringMatching(/^lost +paged/)]]);
});

it('a replay says that log alarms are not listed, where CloudWatch did not know them', async () => {
  const server = await groupedAlarms(1);
  server.fault({
    kind: 'reply',
    status: 400,
    headers: { 'x-amzn-query-error': 'ValidationError;Sender' },
    body: JSON.stringify({ __type: 'ValidationException', message: "Value at 'alarmTypes' failed" }),
    when: ({ input }) => input.AlarmTypes?.includes('LogAlarm') === true,
  });
  const { path } = await save(server);
  expect((await replay(path)).stderr).toContain('Left out the log alarms of us-east-1');
  await (await openReplay(path, { width: 160 })).sees('log alarms unsupported');
});
