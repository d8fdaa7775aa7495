import { expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../../src/lib/time/clock.ts';
import { openApp } from '../../support/app.ts';
import { unlimitedHome } from '../../support/aws.ts';
import { runCli } from '../../support/cli.ts';
import { dashboardFile } from '../../support/dashboards.ts';
import { fakeClock } from '../../support/fake-clock.ts';
import { openSandbox } from '../../support/sandbox.ts';

const NOW = Date.parse('2026-03-04T15:07:00Z');
const FIRED = NOW - 10 * MINUTE;
const of = (Value, MetricName = 'Level') => ({ Namespace: 'App', MetricName, Dimensions: [{ Name: 'Part', Value }] });
const cube = (value) => value * value * value;
const fraction = (value) => value - Math.trunc(value);
const jitter = (time, seed) => cube(fraction(Math.sin((time / MINUTE) * 12.9898 + seed * 78.233) * 43_758.5453));
const daily = (time) => Math.sin((2 * Math.PI * (time - FIRED + 6 * HOUR)) / DAY);

/** An alarm that fired on `memory`, among metrics that move for reasons of their own and the given `others`. */
async function account(memory, others, length, members = {}) {
  const server = await openSandbox({ clock: fakeClock(NOW), quotas: false });
  const bystanders = {
    flat: () => 50,
    traffic: (time) => 500 + 400 * daily(time),
    growing: (time) => 1000 + (time - NOW) / (10 * HOUR),
    resized: (time) => (time > FIRED - 0.6 * length ? 80 : 20),
    late: (time) => (time > FIRED - 0.2 * length ? 80 : 20),
  };
  for (const [seed, [name, value]] of Object.entries({ ...bystanders, ...others }).entries()) {
    server.addMetric({ ...of(name), cadence: 300, value: (time) => value(time) * (1 + 0.04 * jitter(time, seed)) });
  }
  const value = (time) => {
    const level = memory(time);
    return level && level + 3 * jitter(time, 99);
  };
  server.addMetric({ ...of('api', 'Memory'), value });
  server.addAlarm({ AlarmName: 'memory', ...of('api', 'Memory'), state: 'ALARM', since: FIRED, ...members });
  const why = (...flags) => runCli(['why', 'memory', ...flags], { server, home: unlimitedHome() });
  return { server, why };
}

const climbing = (from, to, length) => (time) => from + (to - from) * Math.max(0, 1 - (FIRED - time) / length);
const strong = ({ moved }) => moved.filter((one) => one.strong).map(({ dimensions }) => dimensions.Part);
const errorOf = ({ began }, length) => Math.abs(Date.parse(began) - (FIRED - length)) / length;

test.each([8, 12, 20, 36, 96, 480])('finds a leak of %i hours, and only what moved with it', async (hours) => {
  const length = hours * HOUR;
  const others = { pool: climbing(100, 160, length), retries: (time) => (time > FIRED - length ? 90 : 10) };
  const { why } = await account(climbing(40, 90, length), others, length);
  const { code, json } = await why('--json');
  expect([code, json.clearStart, json.nothingClear]).toEqual([0, true, false]);
  expect(errorOf(json, length)).toBeLessThan(0.05);
  expect(strong(json).sort()).toEqual(['pool', 'retries']);
  expect(json.series.before).toBeCloseTo(40, -0.5);
  expect(json.series.after).toBeGreaterThan(85);
  expect(json.cost).toBeLessThan(0.001);
});

test.each([1, 3])('finds a fall of %i days under a daily swing, and the change at its start', async (days) => {
  const length = days * DAY;
  const free = (time) => climbing(90, 20, length)(time) + 10 * daily(time);
  const { server, why } = await account(free, { pool: climbing(100, 300, length) }, length, {
    ComparisonOperator: 'LessThanThreshold',
  });
  server.run('EnableAlarmActions', { AlarmNames: ['memory'] }, { time: FIRED - length, user: 'sam' });
  const { json } = await why('--json');
  expect(errorOf(json, length)).toBeLessThan(0.1);
  expect(strong(json)).toEqual(['pool']);
  expect(json.changes[0]).toMatchObject({ who: 'sam' });
});

test.each([
  [3, 12],
  [3, 96],
  [5, 24],
  [5, 400],
])('dates a leak that grows %i times by e in %i hours from its start', async (growth, hours) => {
  const length = hours * HOUR;
  const swelling = (from, to) => (time) =>
    from + ((to - from) * Math.expm1(climbing(0, growth, length)(time))) / Math.expm1(growth);
  const others = { pool: swelling(100, 200), retries: (time) => (time > FIRED - length ? 90 : 10) };
  const { json } = await (await account(swelling(40, 90), others, length)).why('--json');
  expect(errorOf(json, length)).toBeLessThan(0.05);
  expect(strong(json).sort()).toEqual(['pool', 'retries']);
  expect(json.series).toMatchObject({ before: expect.closeTo(40, -0.5), after: expect.closeTo(88, -1) });
});

test('what climbed along comes before a far larger step on the way, in the list and in its own row', async () => {
  const step = (time) => (time > FIRED - DAY / 2 ? 2000 : 10);
  const { server, why } = await account(climbing(40, 90, DAY), { pool: climbing(100, 130, DAY), step }, DAY);
  server.addMetric({ ...of('pool', 'Limit'), value: step });
  const { moved } = (await why('--json')).json;
  expect(moved.map((one) => one.strong).lastIndexOf(true)).toBe(0);
  expect(moved[0].metrics.map(({ name }) => name)).toEqual(['Level', 'Limit']);
});

test('a leak that starts again at each restart began at the last one', async () => {
  const length = 17 * HOUR;
  const share = (time) => 1 - (((FIRED + HOUR - time) % (length + HOUR)) - HOUR) / length;
  const { why } = await account((time) => 40 + 50 * share(time), { pool: (time) => 100 + 200 * share(time) }, length);
  const { json } = await why('--json');
  expect(errorOf(json, length)).toBeLessThan(0.05);
  expect(strong(json)).toEqual(['pool']);
  expect(json.series.before).toBeLessThan(45);
});

test('a leak in something new began when that did', async () => {
  const length = 30 * HOUR;
  const memory = (time) => (time < FIRED - length ? undefined : climbing(40, 90, length)(time));
  const { json } = await (await account(memory, { pool: climbing(100, 300, length) }, length)).why('--json');
  expect(errorOf(json, length)).toBeLessThan(0.05);
  expect(strong(json)).toEqual(['pool']);
});

test.each([
  [1, '\n'],
  [5, '/5m'],
])('a count that is sent every %i minutes keeps its scale over weeks', async (minutes, ending) => {
  const { server, why } = await account(() => 0, {}, 20 * DAY, { MetricName: 'Calls', Statistic: 'Sum', Period: 60 });
  server.addMetric({ ...of('api', 'Calls'), cadence: 60 * minutes, value: climbing(40, 90, 20 * DAY) });
  expect((await why('--json')).json.series).toMatchObject({
    before: expect.closeTo(40, -0.5),
    countedOver: 60 * minutes,
  });
  expect((await why('--markdown')).stdout).toMatch(new RegExp(`→ 90${ending}`));
});

test.each([10, 120])('a count by the minute says so when its alarm sums %i seconds', async (Period) => {
  const { server, why } = await account(() => 0, {}, DAY, { MetricName: 'Calls', Statistic: 'Sum', Period });
  server.addMetric({ ...of('api', 'Calls'), value: (time) => (time > FIRED - 3 * MINUTE ? 90 : 10) });
  expect((await why('--markdown')).stdout).toContain('10 → 90/1m');
});

test.each([
  [10, '20 → 180 at 1m\n'],
  [60, '20 → 180\n'],
])('math on sums over %i seconds names its period if it was read at another', async (Period, figures) => {
  const server = await openSandbox({ clock: fakeClock(NOW), quotas: false });
  server.addMetric({ ...of('api'), value: (time) => (time > FIRED - 3 * MINUTE ? 90 : 10) });
  const Metrics = [
    { Id: 'e', Expression: '2 * m' },
    { Id: 'm', ReturnData: false, MetricStat: { Metric: of('api'), Period, Stat: 'Sum' } },
  ];
  server.addAlarm({ AlarmName: 'twice', Metrics, state: 'ALARM', since: FIRED });
  expect((await runCli(['why', 'twice', '--markdown'], { server, home: unlimitedHome() })).stdout).toContain(figures);
});

test('a gauge is given at its own level, and a sum with its period', async () => {
  const gauges = Object.fromEntries([...'abcdef'].map((name) => [name, climbing(100, 200, DAY)]));
  const { server, why } = await account(climbing(40, 90, DAY), gauges, DAY);
  const calls = {
    Namespace: 'AWS/Lambda',
    MetricName: 'Invocations',
    Dimensions: [{ Name: 'FunctionName', Value: 'f' }],
  };
  server.addMetric({ ...calls, value: climbing(10, 20, DAY) });
  const isSent = (time) => (time / MINUTE) % 30 < climbing(5, 30, DAY)(time);
  server.addMetric({ ...of('queue', 'Events'), value: (time) => (isSent(time) ? 1 : undefined) });

  const moves = (await why('--json')).json.moved.filter((one) => one.strong).map(({ metrics }) => metrics[0]);
  const named = (name) => moves.filter((move) => move.name === name);
  expect(named('Level').map(({ before }) => before)).toEqual(Array(6).fill(expect.closeTo(100, -1)));
  expect(named('Invocations')).toMatchObject([{ stat: 'Sum', period: 1800, before: 300 }]);
  const { stdout } = await why('--width', '110');
  expect(stdout).toMatch(/Invocations .* 300 → 5\d\d\/30m/);
  expect(stdout).toMatch(/Events Sum .* 5 → \d\d\/30m/);
  expect((await why('--markdown')).stdout).toMatch(/Invocations Sum 300 → 5\d\d\/30m/);
});

test.each([
  ['the rise of every day', (time) => 60 + 30 * daily(time)],
  ['a step of yesterday', (time) => (time > FIRED - 30 * HOUR ? 90 : 40)],
  ['a level', () => 90],
])('%s is no leak', async (_, memory) => {
  const { json } = await (await account(memory, { pool: climbing(100, 300, 2 * DAY) }, 2 * DAY)).why('--json');
  expect(strong(json)).toEqual([]);
  expect(json.clearStart && FIRED - Date.parse(json.began) > 12 * HOUR).toBe(false);
});

test('a jump on top of a slow climb is the trouble', async () => {
  const memory = (time) => climbing(20, 40, 2 * DAY)(time) + (time >= FIRED - 3 * MINUTE ? 50 : 0);
  const { json } = await (await account(memory, {}, 2 * DAY)).why('--json');
  expect(Date.parse(json.began)).toBe(FIRED - 3 * MINUTE);
});

const HOURLY = { Period: 3600, EvaluationPeriods: 3 };
const growing = climbing(20, 50, 10 * DAY);

test.each([
  ['a small jump', 20 * MINUTE, 8, MINUTE, {}],
  ['a jump of some hours ago', 5 * HOUR, 25, 15 * MINUTE, {}],
  ['a jump under an hourly alarm', 3 * HOUR, 25, HOUR, HOURLY],
])('%s is the trouble, though the series has grown by more over days', async (_, ago, jump, error, members) => {
  const memory = (time) => growing(time) + (time >= FIRED - ago ? jump : 0);
  const { json } = await (await account(memory, {}, DAY, members)).why('--json');
  expect(json.slowStart).toBe(false);
  expect(Math.abs(FIRED - ago - Date.parse(json.began))).toBeLessThanOrEqual(error);
});

test('a series that grew for days and then stopped is in trouble since it stopped', async () => {
  const memory = (time) => (time < FIRED - 3 * HOUR ? growing(time) : undefined);
  const { json } = await (await account(memory, {}, DAY, { ...HOURLY, TreatMissingData: 'breaching' })).why('--json');
  expect([json.slowStart, json.began]).toEqual([false, '2026-03-04T12:00:00.000Z']);
});

test.each([
  ['began near the start of what was read', growing],
  ['began with the series', (time) => (time < FIRED - 10 * DAY ? undefined : growing(time))],
])('gives the levels at both ends of a leak that %s', async (_, memory) => {
  const { json } = await (await account(memory, {}, 10 * DAY)).why('--json');
  expect(json.series).toMatchObject({ before: expect.closeTo(20, -0.5), after: expect.closeTo(49, -0.5) });
});

test("of a graph's lines, one that jumped is the trouble, and no weeks are read", async () => {
  const { server } = await account(climbing(40, 90, 3 * DAY), {}, DAY);
  server.addMetric({ ...of('spiked'), value: (time) => (time >= FIRED ? 80 : 50) + jitter(time, 1) });
  const metrics = [
    ['App', 'Memory', 'Part', 'api'],
    ['App', 'Level', 'Part', 'spiked'],
  ];
  const file = dashboardFile({ widgets: [{ type: 'metric', properties: { metrics } }] });
  const app = await openApp({ server, clock: fakeClock(NOW), args: ['dash', file, '--since', '1h', '--utc'] });
  await app.sees('spiked');
  await app.press('W');
  await app.sees(/spiked Level.*began 14:57/s);
  expect(server.calls('GetMetricData').filter(({ input }) => input.StartTime < (NOW - 12 * DAY) / 1000)).toEqual([]);
});

test('names the gap when the longer past cannot be read', async () => {
  const { server, why } = await account(climbing(40, 90, 2 * DAY), {}, 2 * DAY);
  const when = ({ input }) => input.StartTime < (NOW - 12 * DAY) / 1000;
  server.fault({ kind: 'denied', when });
  const { code, json } = await why('--json');
  expect([code, json.notes]).toEqual([1, [expect.stringMatching(/^The earlier weeks of memory: /)]]);
});

test('says that the start is an estimate', async () => {
  const { why } = await account(climbing(40, 90, DAY), { pool: climbing(100, 200, DAY) }, DAY);
  const { stdout } = await why('--utc', '--width', '110');
  expect(stdout).toMatch(/began slowly, about .*15:00.*pool App +Level +strong/s);
  expect((await why('--markdown')).stdout).toContain('Began: slowly, about 2026-03-03 15:00');
});

test('at 80 columns, says that only deploys are listed, and does not head later changes as earlier', async () => {
  const { server } = await account(climbing(40, 90, 20 * HOUR), {}, 20 * HOUR);
  const run = (operation, AlarmNames, time) => server.run(operation, { AlarmNames }, { time });
  for (let count = 0; count < 1100; count++) run('EnableAlarmActions', ['other'], FIRED - HOUR - count);
  run('EnableAlarmActions', ['memory'], FIRED + MINUTE);
  const app = await openApp({ server, home: unlimitedHome(), args: ['why', 'memory'], width: 80, height: 24 });
  await app.sees(/CHANGED BEFORE IT, AND SINCE.*\n.*only the commonest deploys are listed/);
});
