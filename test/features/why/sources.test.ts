import { expect, test } from 'vitest';
import { lastCauseOf } from '../../../src/features/why/read/trouble.ts';
import { DAY, HOUR, MINUTE, SECOND, systemClock } from '../../../src/lib/time/clock.ts';
import { openApp } from '../../support/app.ts';
import { unlimitedHome } from '../../support/aws.ts';
import { runCli } from '../../support/cli.ts';
import { fakeClock } from '../../support/fake-clock.ts';
import { openLogs } from '../../support/logs.ts';
import { openSandbox } from '../../support/sandbox.ts';

const ERRORS = { Namespace: 'AWS/Lambda', MetricName: 'Errors', Dimensions: [{ Name: 'FunctionName', Value: 'api' }] };
const queue = (Value) => ({
  Namespace: 'AWS/SQS',
  MetricName: 'ApproximateAgeOfOldestMessage',
  Dimensions: [{ Name: 'QueueName', Value }],
});

/** A function whose errors began 20 minutes ago, with a queue that backed up then and `idle` queues that did not. */
async function openIncident({ idle = 3, clock, budget } = {}) {
  const server = await openSandbox({ quotas: false, clock });
  const began = Math.floor(server.clock.now() / MINUTE) * MINUTE - 20 * MINUTE;
  const step = (before, after) => (time) => (time >= began ? after : before);
  server.addMetric({ ...ERRORS, value: step(1, 200) });
  server.addAlarm({ AlarmName: 'errors', ...ERRORS, Statistic: 'Sum', state: 'ALARM', since: began + 3 * MINUTE });
  for (let index = 0; index < idle; index++) server.addMetric({ ...queue(`idle-${index}`), value: 5 });
  server.addMetric({ ...queue('work'), value: step(5, 500) });
  const lines = Array.from({ length: 8 }, (_, nth) => ({
    message: `ERROR pool exhausted after ${nth} ms`,
    timestamp: began + nth * MINUTE,
  }));
  (await openLogs(server)).addEvents('/aws/lambda/api', lines);
  const user = { server, clock, home: unlimitedHome({ budget }) };
  return { ...user, user, began, step, why: (...args) => runCli(['why', ...args], user) };
}

const names = ({ moved }) =>
  moved.filter(({ strong }) => strong).map(({ dimensions }) => Object.values(dimensions).join());
const billed = (server) =>
  server
    .calls('GetMetricData')
    .reduce(
      (sum, { input }) =>
        sum + new Set(input.MetricDataQueries.map((query) => JSON.stringify(query.MetricStat?.Metric))).size,
      0,
    );

test.each([
  ['LookupEvents', /^CloudTrail: .*LookupEvents/, ['work'], 1],
  ['FilterLogEvents', /^Logs: .*FilterLogEvents/, ['work'], 0],
  ['ListMetrics', /^The list of metrics: .*ListMetrics/, [], 1],
])('with %s denied, the gap is named and the rest is printed', async (operation, note, moved, patterns) => {
  const { server, began, why } = await openIncident();
  server.fault({ kind: 'denied', operation });
  const { code, json } = await why('errors', '--json');
  expect([code, json.notes, json.began]).toEqual([1, [expect.stringMatching(note)], new Date(began).toISOString()]);
  expect([names(json), json.patterns.length]).toEqual([moved, patterns]);
});

test('a command does not wait for a CloudTrail that hangs', async () => {
  const { server, clock, why } = await openIncident({ clock: fakeClock() });
  server.fault({ kind: 'hang', operation: 'LookupEvents' });
  let result;
  void why('errors', '--json').then((done) => (result = done));
  await expect
    .poll(() => clock.advance(SECOND / 4).then(() => result), { interval: 20, timeout: 20_000 })
    .toBeDefined();
  expect([result.json.notes, names(result.json)]).toEqual([
    [expect.stringMatching(/^CloudTrail: Not read in full within 15 s/)],
    ['work'],
  ]);
});

test('a daily job, a total of the alarm’s own metric and a metric that stopped are each told apart', async () => {
  const { server, began, step, why } = await openIncident();
  server.addMetric({ ...queue('nightly'), value: (time) => ((time - began + 10 * DAY) % DAY < 30 * MINUTE ? 900 : 5) });
  server.addMetric({ ...ERRORS, Dimensions: [], value: step(1, 200) });
  server.addMetric({
    ...ERRORS,
    Dimensions: [...ERRORS.Dimensions, { Name: 'Resource', Value: 'api:live' }],
    value: step(1, 200),
  });
  server.addMetric({
    Namespace: 'App',
    MetricName: 'Heartbeat',
    Dimensions: [{ Name: 'Host', Value: 'gone' }],
    value: step(7, undefined),
  });
  const { json } = await why(
    'AWS/Lambda',
    'Errors',
    'FunctionName=api',
    '--at',
    String((began + 2 * MINUTE) / SECOND),
    '--json',
  );
  expect(names(json).sort()).toEqual(['gone', 'work']);
  expect(json.moved.find(({ namespace }) => namespace === 'App').metrics[0]).toMatchObject({
    change: 'stopped',
    after: null,
  });
  expect(json.moved.filter(({ namespace }) => namespace === 'AWS/Lambda')).toEqual([]);
});

test('an alarm that never fired is explained by nothing, whatever else has just moved', async () => {
  const { server, began, why } = await openIncident();
  server.addAlarm({ AlarmName: 'quiet', ...queue('idle-0'), state: 'OK', since: began - DAY });
  const { code, json } = await why('quiet', '--at', String((began + 2 * MINUTE) / SECOND), '--json');
  expect([code, json.fired, json.nothingClear, names(json)]).toEqual([0, null, true, []]);
});

test('a quiet daily alarm reads an hour of CloudTrail, and counts changes from the moment asked about', async () => {
  const { server, began, why } = await openIncident();
  server.addAlarm({ AlarmName: 'daily', ...queue('idle-0'), Period: 86_400, state: 'OK', since: began - 20 * DAY });
  server.run('DisableAlarmActions', { AlarmNames: ['daily'] }, { time: began - 10 * MINUTE, user: 'sam' });
  const { stdout } = await why('daily', '--at', String(began / SECOND), '--markdown');
  expect(stdout).toMatch(/\| 10m before \| sam turned off the actions of daily/);
  const starts = server.calls('LookupEvents').map(({ input }) => input.StartTime * SECOND);
  expect(Math.min(...starts)).toBe(began - 60 * MINUTE);
});

test('the review lists the composites over the alarm, not those of a like name, and keeps names as text', async () => {
  const { server, began, why } = await openIncident();
  const since = began + 4 * MINUTE;
  server.addAlarm({ AlarmName: 'other-errors', ...queue('idle-0'), state: 'ALARM', since });
  server.addAlarm({ AlarmName: 'stranger', AlarmRule: 'ALARM("other-errors")', state: 'ALARM', since });
  server.addAlarm({ AlarmName: 'a | `b` <img> @all', AlarmRule: 'ALARM("errors")', state: 'ALARM', since });
  const { stdout } = await why('errors', '--markdown');
  expect(stdout).toContain('[`` a \\| `b` <img> @all ``](<https://');
  expect(stdout).not.toContain('stranger');
});

test('a small budget is kept, and goes first to the metrics of other alarms and of the same dashboards', async () => {
  const { server, step, why } = await openIncident({ idle: 150, budget: 0.001 });
  for (const name of ['zz-alarmed', 'zz-shown', 'zz-neither'])
    server.addMetric({ ...queue(name), value: step(5, 500) });
  server.addAlarm({ AlarmName: 'backlog', ...queue('zz-alarmed'), state: 'OK' });
  const metrics = [
    ['AWS/Lambda', 'Errors', 'FunctionName', 'api'],
    ['AWS/SQS', 'ApproximateAgeOfOldestMessage', 'QueueName', 'zz-shown'],
  ];
  const widgets = [{ type: 'metric', properties: { metrics, region: 'us-east-1' } }];
  server.run('PutDashboard', { DashboardName: 'ops', DashboardBody: JSON.stringify({ widgets }) });
  const { json } = await why('errors', '--json');
  expect([names(json).sort(), json.compared, json.candidates]).toEqual([['zz-alarmed', 'zz-shown'], 30, 156]);
  expect(billed(server)).toBeLessThanOrEqual(100);
});

test('one look costs at most $0.02, a key looks further, and Esc stops the spending', { timeout: 90_000 }, async () => {
  const { server, user } = await openIncident({ idle: 1900 });
  const app = await openApp({ ...user, args: ['alarms', 'show', 'errors'] });
  await app.sees(/ALARM for/);
  const isBatch = ({ input }) => input.MetricDataQueries.length > 10;
  const batches = () => server.calls('GetMetricData').filter(isBatch).length;
  const lift = server.fault({ kind: 'hang', operation: 'GetMetricData', when: isBatch });
  await app.press('W');
  await app.sees(/pool exhausted/);
  await expect.poll(batches, { timeout: 20_000 }).toBe(4);
  await app.press('escape');
  lift();
  await app.press('i');
  await app.sees('Condition');
  expect(batches()).toBe(4);

  const before = billed(server);
  await app.press('escape', 'W');
  await expect.poll(app.text, { timeout: 60_000 }).toMatch(/nothing clear · 1,800 of 1,903 metrics compared · \$0.02/);
  expect(billed(server) - before).toBeLessThanOrEqual(2000);
  await app.press('+');
  await app.sees('1,903 of 1,903 metrics compared');
  await app.sees(/work SQS .*strong/);
});

test('the open view keeps asking CloudTrail, and lists a change to the alarm that arrives late', async () => {
  const { server, clock, began, user } = await openIncident({ clock: fakeClock() });
  const app = await openApp({ ...user, args: ['why', 'errors'] });
  const soon = (wanted) =>
    expect.poll(() => clock.advance(5 * SECOND).then(app.text), { timeout: 20_000 }).toMatch(wanted);
  await soon(/saved the alarm errors/);
  server.run('DisableAlarmActions', { AlarmNames: ['errors'] }, { time: began + 19 * MINUTE, user: 'sam' });
  await soon(/sam turned off the actions of errors/);
});

test.each([
  [['errors', '--stat', 'p99'], 2, /--stat needs a namespace/],
  [['errors', '--at', '2999-01-01T00:00Z'], 2, /in the future/],
  [['errors', '--at', 'soonish'], 2, /--at: "soonish" is not a time/],
  [['erors'], 1, /errors/],
  [['AWS/Lambda', 'Errors', 'FunctionName=nope', '--at', '5m ago'], 1, /has no data around that time/],
])('why %j is refused before anything is compared', async (args, code, message) => {
  const { server, why } = await openIncident();
  expect(await why(...args, '--json')).toMatchObject({ code, stdout: '', stderr: expect.stringMatching(message) });
  expect(billed(server)).toBeLessThanOrEqual(1);
});

const NOON = Date.parse('2026-03-02T12:00:00Z');
const risesAt = (minutes, level) => (time) => (time >= NOON - minutes * MINUTE ? level : (time / MINUTE) % 3);

test('a composite is explained by the child that set it off, and not by one that had long been firing', async () => {
  const clock = { ...systemClock, now: () => NOON + 30 * SECOND };
  const server = await openSandbox({ clock, quotas: false });
  const since = NOON - 12 * HOUR;
  server.addAlarm({ AlarmName: 'errs', since, value: risesAt(15, 100) });
  server.addAlarm({ AlarmName: 'busy', since, value: risesAt(240, 100) });
  server.addAlarm({ AlarmName: 'both', since, AlarmRule: 'ALARM(errs) AND ALARM(busy)' });
  const { stdout } = await runCli(['why', 'both', '--utc'], { server, clock, home: unlimitedHome() });
  expect(stdout).toContain('began 11:45');
});

test('what changed after an alarm fired is no cause, however long its period', () => {
  const onset = { isClear: true, began: NOON, period: 3600 };
  const at = NOON + 20 * MINUTE;
  expect(lastCauseOf({ onset, at, firing: { time: at } })).toBe(at + MINUTE);
  expect(lastCauseOf({ onset, at })).toBe(NOON + HOUR);
});
