// The backtest, the drill's verdict and the sandbox must all judge the periods that CloudWatch does.
import { expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../../../src/lib/time/clock.ts';
import { openApp } from '../../../support/app.ts';
import { unlimitedHome } from '../../../support/aws.ts';
import { runCli } from '../../../support/cli.ts';
import { fakeClock } from '../../../support/fake-clock.ts';
import { openSandbox } from '../../../support/sandbox.ts';

const at = (text) => Date.parse(`2026-${text}Z`);
const iso = (text) => new Date(at(text)).toISOString();
/** A Wednesday. New York's clocks went back on Sunday the 1st, which had 25 hours. */
const NOW = at('11-04T12:20');
const wallClock = (Timezone) => ({ EvaluationWindow: { WallClockWindow: { Timezone } } });
function spikes(size, ...texts) {
  const times = texts.map(at);
  return (time) => (times.includes(time) ? size : 0);
}

async function open(members) {
  const server = await openSandbox({ quotas: false, clock: fakeClock(NOW) });
  server.addAlarm({ AlarmName: 'a', Statistic: 'Sum', Threshold: 100, ...members });
  const user = { server, home: unlimitedHome() };
  const run = (...argv) => runCli(['alarms', ...argv], user);
  const backtest = (start, ...flags) =>
    run('backtest', 'a', '--start', iso(start), '--end', iso('11-04T12:20'), ...flags);
  /** What a save says of the alarm's data now. The range of its backtest plays no part when the state is OK. */
  const isFiringNow = async () => {
    const { stdout, stderr, code } = await run('edit', 'a', '--alarm-description', 'x', '--dry-run');
    expect(code, stderr).toBe(0);
    return (stdout + stderr).includes('By the data now, it is in ALARM');
  };
  return { server, user, run, backtest, isFiringNow };
}

const firing = (from, to) => [
  { time: iso(from), state: 'ALARM' },
  { time: iso(to), state: 'OK' },
];

test.each([
  [
    'an hour in India',
    3600,
    'Asia/Kolkata',
    spikes(60, '11-03T09:50', '11-03T10:10'),
    firing('11-03T10:30', '11-03T11:30'),
  ],
  ['an hour in UTC', 3600, undefined, spikes(60, '11-03T09:50', '11-03T10:10'), []],
  ['a day in Tokyo', 86_400, '+09:00', spikes(60, '11-01T23:00', '11-02T01:00'), firing('11-02T15:00', '11-03T15:00')],
  [
    'the day of 25 hours in New York',
    86_400,
    'America/New_York',
    spikes(60, '11-01T04:10', '11-02T04:50'),
    firing('11-02T05:00', '11-03T05:00'),
  ],
  ['a week', 604_800, undefined, spikes(60, '10-19T00:00', '10-25T23:59'), firing('10-26T00:00', '11-02T00:00')],
])('a wall clock window judges %s, in the backtest as in the sandbox', async (_, Period, zone, value, expected) => {
  const start = Period === 3600 ? '11-03T08:00' : '10-24T00:00';
  const { backtest } = await open({ Period, value, ...wallClock(zone) });
  const { json, code } = await backtest(start, '--json');
  expect(json.transitions).toEqual(expected);
  expect(json.notes.join(' ')).toContain(`by the clock in ${zone ?? 'UTC'}`);
  expect(code).toBe(0);

  const clock = fakeClock(expected[0] ? Date.parse(expected[0].time) - 10 * MINUTE : at('11-03T10:20'));
  const live = await openSandbox({ clock });
  live.addAlarm({ AlarmName: 'a', Statistic: 'Sum', Threshold: 100, Period, value, ...wallClock(zone) });
  const stateAfter = async (wait) => {
    await clock.advance(wait);
    return live.run('DescribeAlarms', {}).MetricAlarms[0].StateValue;
  };
  expect([await stateAfter(5 * MINUTE), await stateAfter(HOUR)]).toEqual(['OK', expected[0] ? 'ALARM' : 'OK']);
});

test.each([
  ['a breach in the hour that has closed', spikes(200, '11-04T11:05'), true],
  ['a breach in the hour that is still open', spikes(200, '11-04T12:05'), false],
])('the state now follows the wall clock: %s', async (_, value, expected) => {
  expect(await (await open({ Period: 3600, value, ...wallClock() })).isFiringNow()).toBe(expected);
  expect(await (await open({ Period: 3600, value })).isFiringNow()).toBe(!expected);
});

test('the form backtests by the wall clock too', async () => {
  const value = spikes(60, '11-03T09:50', '11-03T10:10');
  const { user } = await open({ Period: 3600, value, ...wallClock('Asia/Kolkata') });
  const app = await openApp({ ...user, width: 200, height: 50 });
  await app.sees(/▸ .* a /);
  await app.press('e');
  await app.sees('Would have fired once for 1h');
  await app.sees('by the clock in Asia/Kolkata');
});

test('a sliding window catches a breach that straddles two periods', async () => {
  const { backtest } = await open({ Period: 300, value: spikes(60, '11-04T10:04', '11-04T10:05') });
  expect((await backtest('11-04T09:00', '--json')).json.transitions).toEqual(firing('11-04T10:06', '11-04T10:10'));
});

test.each(['Sum', 'Average', 'Maximum', 'Minimum', 'SampleCount'])(
  "a sliding %s gives the same transitions as the sandbox's own evaluation",
  async (Statistic) => {
    const since = NOW - 5 * HOUR;
    const value = (time) => {
      const minute = (time - since) / MINUTE;
      return Math.floor(minute / 31) % 4 === 2 || minute % 7 === 3 ? undefined : 50 + 30 * Math.sin(minute / 4.1);
    };
    const Threshold = { Sum: 220, SampleCount: 4 }[Statistic] ?? 55;
    const { backtest } = await open({
      Statistic,
      Threshold,
      Period: 300,
      EvaluationPeriods: 2,
      DatapointsToAlarm: 1,
      since,
      value,
    });
    const { json } = await backtest('11-04T08:00', '--json');
    expect(json.transitions.length).toBeGreaterThan(6);
    expect(json.transitions).toEqual(json.actual);
  },
);

test('a steady average is never a rounding error above its threshold', async () => {
  const { backtest } = await open({ Statistic: 'Average', Period: 180, Threshold: 0.1, value: 0.1 });
  expect((await backtest('11-04T09:00', '--json')).json).toMatchObject({ initial: 'OK', transitions: [] });
});

test('a percentile of too few samples moves nothing when the alarm ignores those', async () => {
  const percentile = { Statistic: undefined, ExtendedStatistic: 'p90', value: 200 };
  const judging = await open(percentile);
  const ignoring = await open({ ...percentile, EvaluateLowSampleCountPercentile: 'ignore' });
  expect((await judging.backtest('11-04T12:00', '--json')).json.initial).toBe('ALARM');
  expect((await ignoring.backtest('11-04T12:00', '--json')).json.initial).toBe('INSUFFICIENT_DATA');
  expect([await judging.isFiringNow(), await ignoring.isFiringNow()]).toEqual([true, false]);
});

test('a range too old for periods that begin on the half hour is refused', async () => {
  const { run } = await open({ Period: 3600, value: 1, ...wallClock('Asia/Kolkata') });
  const old = (days) => new Date(NOW - days * DAY).toISOString();
  const { code, stderr } = await run('backtest', 'a', '--start', old(80), '--end', old(79));
  expect(stderr).toContain('one point for every 1h');
  expect(code).not.toBe(0);
});

const eachResult = (change) => (reply) => ({ ...reply, MetricDataResults: reply.MetricDataResults.map(change) });
const TOO_MANY = [{ Code: 'MaxMetricsExceeded', Value: 'Maximum number of allowed metrics exceeded' }];
const QUERY = { Statistic: undefined, Metrics: [{ Id: 'q', Expression: 'SELECT SUM(a) FROM Test', Period: 60 }] };
const INDIA = { Period: 3600, value: 1, ...wallClock('Asia/Kolkata') };
const cutShort = eachResult((result) => ({ ...result, StatusCode: 'PartialData' }));

test.each([
  ['PartialData', { value: 1 }, cutShort],
  ['PartialData by the wall clock', INDIA, cutShort],
  ['MaxMetricsExceeded on a series', QUERY, eachResult((result) => ({ ...result, Messages: TOO_MANY }))],
  ['MaxMetricsExceeded on the reply', QUERY, (reply) => ({ ...reply, Messages: TOO_MANY })],
  ['MaxMetricsExceeded and no series', QUERY, () => ({ MetricDataResults: [], Messages: TOO_MANY })],
])('%s makes a backtest incomplete', async (_, members, rewrite) => {
  const { server, backtest } = await open(members);
  server.addMetric({ MetricName: 'a', Dimensions: [{ Name: 'Host', Value: 'x' }], value: 1 });
  server.fault({ kind: 'rewrite', operation: 'GetMetricData', rewrite });
  const asJson = await backtest('11-04T09:00', '--json');
  expect(asJson.json.incomplete).toMatch(/only part|MaxMetricsExceeded/);
  const asText = await backtest('11-04T09:00');
  expect(asText.stdout).toContain('Cannot tell');
  expect(asText.stderr).toContain('cwtop: incomplete: ');
  expect([asJson.code, asText.code]).toEqual([1, 1]);
});
