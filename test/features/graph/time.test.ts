import { afterEach, expect, it, vi } from 'vitest';
import { DAY } from '../../../src/lib/time/clock.ts';
import { nextClockTime } from '../../../src/lib/time/typed-time.ts';
import { runCli } from '../../support/cli.ts';
import { fakeClock } from '../../support/fake-clock.ts';
import { openSandbox } from '../../support/sandbox.ts';
import { minutesAgo, NOW, openGraphs } from './open-graph.ts';

afterEach(() => vi.unstubAllEnvs());

/** Each point of Age is how many minutes old it is. */
async function openAge(args = [], options = {}) {
  const graphs = await openGraphs(options);
  graphs.addMetric({ MetricName: 'Age', value: (time) => Math.floor(graphs.clock.now() / 60_000) - time / 60_000 });
  const app = await graphs.open(['Test', 'Age', ...args]);
  await app.sees(/━ Age.* \d/);
  return { app, graphs };
}

it('picks or types a range, and the period follows it', async () => {
  const { app } = await openAge();
  for (const [typed, caption] of [
    ['1d', '5m · 1d'],
    ['15mo', '7d · 15mo'],
    ['90 minutes', '1m · 1h30m'],
    ['09:00 to 10:00', '1m · 09:00 – 10:00'],
  ]) {
    await app.press('t');
    await app.choose(typed);
    await app.sees(caption);
  }
  await app.sees(/not live.*━ Age +121 +121 +180 /s);
});

it('says what is wrong with a typed range, and keeps the text', async () => {
  const { app } = await openAge();
  await app.press('t');
  await app.choose('20s');
  await app.sees(/at least 1 minute.*› 20s/s);
});

it('zooms, pans and returns to the present', async () => {
  const { app } = await openAge();
  await app.press('+');
  await app.sees('· 1h');
  await app.press('<');
  await app.sees(/10:30 – 11:30.*━ Age +31 +31 +90 /s);
  await app.press('<', '>');
  await app.sees('10:30 – 11:30');
  await app.press('=');
  await app.sees(/· 1h.*━ Age +1 /s);
  await app.press('-', '-');
  await app.sees('· 6h');
});

it('reads out every series under the cursor, zooms in on it, and pans when it leaves the edge', async () => {
  const { app } = await openAge(['--expr', 'm1 * 10', '--since', '15m']);
  await app.press('h', 'h', 'h');
  await app.sees(/AT 11:57.*Age +Average +3 .*m1 \* 10 +30 /s);
  await app.press('l', 'l', 'l');
  await app.sees(/AT 12:00.*0 so far/s);
  await app.press('^');
  await app.sees(/AT 11:46.*Average +14 /s);
  await app.press('+');
  await app.sees('11:43 – 11:48');
  await app.press('h', 'h', 'h', 'h');
  await app.sees(/11:40 – 11:45.*AT 11:42.*Average +18 /s);
  await app.press('escape');
  await app.sees('LAST');
});

it('overlays yesterday on the same hours', async () => {
  const graphs = await openGraphs();
  graphs.addMetric({ MetricName: 'Orders', value: (time) => (time === minutesAgo(1) - DAY ? 77 : 20) });
  const app = await graphs.open(['Test', 'Orders']);
  await app.sees('━ Orders');
  await app.press('~');
  await app.choose('yesterday');
  await app.press('h');
  await app.sees(/AT 11:59.*━ Orders +20 .*┅ Orders \(1d earlier\) +77 /s);
});

it('switches between local time and UTC on the night that the clocks go forward', async () => {
  vi.stubEnv('TZ', 'America/New_York');
  const { app } = await openAge([], { now: Date.parse('2026-03-08T08:10:30Z') });
  await app.sees(/UTC-5 to UTC-4.*01:30 +03:00 +03:30/s);
  await app.press('U');
  await app.sees(/06:30 +07:00 +07:30/);
});

it('moves on with the clock', async () => {
  const clock = fakeClock(NOW);
  const graphs = await openGraphs({ clock });
  graphs.addMetric({ MetricName: 'Orders', value: (time) => (time > NOW ? 55 : 20) });
  const app = await graphs.open(['Test', 'Orders']);
  await vi.waitUntil(() => clock.advance(20_000).then(() => /━ Orders +55 +20 +55/.test(app.text())), {
    timeout: 60_000,
  });
});

it('changes the period of a SEARCH that has its own', async () => {
  const { app } = await openAge(['--expr', `SEARCH('{Test} MetricName="Age"', 'SampleCount', 300)`]);
  await app.sees('1m, 5m');
  await app.press('p');
  await app.choose('15m');
  await app.sees(/ · 15m · 3h.*SampleCount +15 /s);
});

it.each([
  ['forward', '2026-03-08T16:00:30Z'],
  ['back', '2026-11-01T17:00:30Z'],
])('lines yesterday up by the clock on show after the clocks go %s', async (_, now) => {
  vi.stubEnv('TZ', 'America/New_York');
  const graphs = await openGraphs({ now: Date.parse(now) });
  graphs.addMetric({ MetricName: 'Hour', value: (time) => new Date(time).getHours() });
  const app = await graphs.open(['Test', 'Hour', '--compare', '1d']);
  await app.sees(/━ Hour +11 +9 +11 +10\n.*earlier\) +1[12] +9 +1[12] +10\b/s);
  await app.press('h');
  await app.sees(/AT 11:59.*━ Hour +11 .*earlier\) +11 /s);
  await app.press('U');
  await app.sees(/━ Hour +11 .*earlier\) +1[02] /s);
});

it.each([
  ['is still filling', undefined],
  ['has not arrived', Date.parse('2026-03-02T11:59Z')],
])('leaves out of the earlier figures the bucket whose twin %s', async (_case, until) => {
  const graphs = await openGraphs({ now: Date.parse('2026-03-02T12:20:30Z') });
  graphs.addMetric({ MetricName: 'Hour', value: (time) => new Date(time).getUTCHours(), until });
  const app = await graphs.open(['Test', 'Hour', '--period', '1h', '--compare', '1d', '--utc']);
  await app.sees(/━ Hour +11 +9 +11 +10\n.*earlier\) +11 +9 +11 +10\b/s);
});

it('an --end with no date is on the day of --start', async () => {
  const graphs = await openGraphs();
  graphs.addMetric({ MetricName: 'A', value: 1 });
  await graphs.run(['Test', 'A', '--start', 'Feb 26 14:00', '--end', '15:30', '--utc', '--json']);
  expect(new Date(graphs.calls('GetMetricData')[0].input.EndTime * 1000).toISOString()).toBe(
    '2026-02-26T15:30:00.000Z',
  );
});

it.each([
  ['2026-03-07T19:00Z', '14:30', '2026-03-07T19:30:00.000Z'],
  ['2026-10-31T18:00Z', '13:30', '2026-11-01T18:30:00.000Z'],
])('on the eve of a change of clocks, after %s it is next %s at %s', async (start, text, expected) => {
  vi.stubEnv('TZ', 'America/New_York');
  expect(new Date(await nextClockTime(text, Date.parse(start), false)).toISOString()).toBe(expected);
});

it.each([
  ['Feb 26 14:00 UTC', '15:30 UTC', '2026-02-26T15:30:00.000Z'],
  ['Feb 26 14:00 +0100', '15:30 +0100', '2026-02-26T14:30:00.000Z'],
  ['01:00', '23:00', '2026-03-04T23:00:00.000Z'],
  ['01:30', '01:00', undefined],
])('early in the day, --start %s --end %s ends at %s', async (start, end, expected) => {
  const clock = fakeClock(Date.parse('2026-03-04T02:00Z'));
  const server = await openSandbox({ clock });
  const argv = ['alarms', 'history', 'a', '--start', start, '--end', end, '--utc', '--json'];
  server.addAlarm({ AlarmName: 'a' });
  await runCli(argv, { server, clock });
  const ends = server.calls('DescribeAlarmHistory').map(({ input }) => new Date(input.EndDate * 1000).toISOString());
  expect(ends[0]).toBe(expected);
});
