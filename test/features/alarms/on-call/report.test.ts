import { expect, it } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../../../src/lib/time/clock.ts';
import { openApp } from '../../../support/app.ts';
import { unlimitedHome } from '../../../support/aws.ts';
import { runCli } from '../../../support/cli.ts';
import { fakeClock } from '../../../support/fake-clock.ts';
import { openSandbox, topicArn } from '../../../support/sandbox.ts';

const NOW = Date.parse('2026-03-02T12:00:00Z');
const ago = (length) => NOW - length;

/** The sandbox stands still at noon, while cwtop's own clock runs. */
async function account() {
  const server = await openSandbox({ clock: fakeClock(NOW), quotas: false });
  const add = (AlarmName, members) => server.addAlarm({ AlarmName, state: 'OK', since: ago(20 * DAY), ...members });
  const fire = (name, time, length) => {
    server.setState(name, 'ALARM', { time });
    if (length) server.setState(name, 'OK', { time: time + length });
  };
  const report = (...flags) => runCli(['alarms', 'report', '--utc', ...flags], { server, home: unlimitedHome() });
  return { server, add, fire, report };
}

it("counts over every page and across the range's edges, with pages and the period before", async () => {
  const { server, add, fire, report } = await account();
  const pager = [topicArn('pager')];
  add('flappy', { AlarmActions: pager, OKActions: pager });
  server.run('Subscribe', { TopicArn: pager[0], Protocol: 'sms', Endpoint: '+15550100' });
  add('=broken|pager', { AlarmActions: [topicArn('gone')], createTopics: false });
  for (const name of ['into', 'out', 'throughout', 'deleted', 'quiet']) add(name);
  fire('throughout', ago(19 * DAY), 19 * DAY - HOUR);
  fire('flappy', ago(4 * DAY), MINUTE);
  fire('into', ago(3 * DAY + HOUR), 3 * HOUR);
  // From 21:00, every five minutes, so that the first twelve are not at night.
  for (let turn = 0; turn < 120; turn++) fire('flappy', ago(2 * DAY + 15 * HOUR) + turn * 5 * MINUTE, 2 * MINUTE);
  fire('=broken|pager', ago(2 * DAY), MINUTE);
  fire('deleted', ago(DAY + 5 * HOUR));
  server.run('DeleteAlarms', { AlarmNames: ['deleted'] }, { time: ago(DAY + 4 * HOUR) });
  fire('out', ago(DAY + 30 * MINUTE));

  const range = ['--start', new Date(ago(3 * DAY)).toISOString(), '--end', new Date(ago(DAY)).toISOString()];
  const { code, json } = await report(...range, '--json', '--no-proposals');
  expect(code).toBe(0);
  expect(json.alarms).toMatchObject([
    {
      name: 'flappy',
      firings: 120,
      secondsInAlarm: 14_400,
      typicalSeconds: 120,
      atNight: 108,
      pages: 120,
      firingsBefore: 1,
    },
    { name: 'deleted', firings: 1, secondsInAlarm: 3600, deleted: true },
    { name: 'out', firings: 1, secondsInAlarm: 1800 },
    { name: '=broken|pager', firings: 1, pages: 0, failedPages: 1 },
    { name: 'throughout', firings: 0, secondsInAlarm: 2 * 86_400, firingAtStart: true },
    { name: 'into', firings: 0, secondsInAlarm: 7200, firingsBefore: 1 },
  ]);
  const only = [...range, '--filter', 'broken'];
  expect((await report(...only, '--csv')).stdout).toContain(
    "\n'=broken|pager,,us-east-1,1,0,60,60,60,0,0,1,0,false,false\n",
  );
  expect((await report(...only, '--markdown')).stdout).toMatch(/\| `=broken\\\|pager` \| 1 \| \+1 \| 1m \|.*`·+█·+`/);
  expect((await report(...only)).stdout).toMatch(/=broken\|pager +1 +\+1 +1m +1m +0 +0 +1 +·+█/);
});

it('says what it could not know', async () => {
  const { server, add, fire, report } = await account();
  add('web');
  fire('web', ago(DAY), MINUTE);
  const long = await report('--since', '45d', '--json');
  expect(long).toMatchObject({ code: 0, stderr: expect.stringContaining('keeps 30 days') });
  expect(long.json.alarms).toMatchObject([{ firings: 1, firingsBefore: null }]);
  server.fault({ kind: 'denied', region: 'eu-west-1' });
  server.fault({ kind: 'denied', when: ({ input }) => input.HistoryItemType === 'Action' });
  const partial = await report('--json', '--region', 'us-east-1,eu-west-1');
  expect(partial).toMatchObject({ code: 1, stderr: expect.stringMatching(/eu-west-1: .*\n.*Pages are unknown/) });
  expect(partial.json.alarms).toMatchObject([{ firings: 1, pages: null }]);
});

/** Five spikes of two minutes and one incident of 40, in the last six hours, all really evaluated. */
async function noisyAccount(spike, incident) {
  const { server, report } = await account();
  const value = (time) => {
    const minute = (time - ago(6 * HOUR)) / MINUTE;
    if (minute >= 280 && minute < 320) return incident;
    return minute > 30 && minute < 270 && minute % 50 < 2 ? spike : 10;
  };
  server.addAlarm({ AlarmName: 'noisy', value, since: ago(6 * HOUR) });
  return { server, report };
}

it.each([
  [60, 200, (changes) => changes.Threshold > 60 && changes.Threshold < 100],
  [200, 60, (changes) => changes.DatapointsToAlarm === 3 && changes.EvaluationPeriods === 3],
])('proposes what drops spikes to %i and keeps an incident at %i', async (spike, incident, isRight) => {
  const { report } = await noisyAccount(spike, incident);
  const [{ firings, proposal }] = (await report('--since', '6h', '--json')).json.alarms;
  expect({ firings, ...proposal }).toMatchObject({ firings: 6, shortFirings: 5, dropped: 5, longFirings: 1 });
  expect(proposal.changes).toSatisfy(isRight);
  expect(proposal.stretches).toHaveLength(1);
});

it('proposes nothing for firings that the data does not explain', async () => {
  const { add, fire, report } = await account();
  add('forced');
  for (const hours of [5, 4, 3]) fire('forced', ago(hours * HOUR), MINUTE);
  const [row] = (await report('--since', '6h', '--json')).json.alarms;
  expect([row.proposal, row.whyNoProposal]).toEqual([undefined, expect.stringContaining('does not explain')]);
});

it('shows the backtest in the app, and opens the editor on the proposal without saving it', async () => {
  const { server } = await noisyAccount(200, 60);
  const app = await openApp({ server, args: ['alarms', 'report', '--since', '6h'], width: 100, height: 30 });
  await app.sees(/Proposal: Average > 50 for 3 × 1m would have fired 1 time/);
  await app.sees(/would ·+█+·+/);
  await app.press('e');
  await app.sees('Edit noisy · not saved');
  await app.sees(/Would have fired/);
  expect(server.calls('PutMetricAlarm')).toEqual([]);
});
