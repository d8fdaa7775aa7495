import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { MINUTE } from '../../../src/lib/time/clock.ts';
import { ACCOUNT_ID } from '../../../src/sandbox/seed.ts';
import { openApp } from '../../support/app.ts';
import { runCli } from '../../support/cli.ts';
import { openAccount, START, since } from './fleet.ts';

const TOP = ['top', 'Test', 'V', '--sort', 'now'];
const add = ({ server }, Value, unit, value, more) =>
  server.addMetric({ MetricName: 'V', Dimensions: [{ Name: 'Host', Value }], unit, value, ...more });
const addMany = (user, count, unit, value) => {
  for (let n = 0; n < count; n++) add(user, `${unit}-${n}`, unit, value(n));
};
/** A point in each of `count` minutes, the first of them `from` minutes after the start. */
const put = ({ server }, Value, Unit, value, from, count) =>
  server.addPoints(
    { MetricName: 'V', Dimensions: [{ Name: 'Host', Value }], Unit },
    Array.from({ length: count }, (_, n) => [START + (from + n) * MINUTE, value]),
  );
const rank = (user, ...flags) => runCli([...TOP, '--json', ...flags], user);
const values = ({ json }) => json.resources.map(({ dimensions, now }) => [dimensions.Host, now]);

/** Up to five statistics of one metric in one request are billed as one. AWS says no such thing of units. */
const paidFor = ({ server }) =>
  server.calls('GetMetricData').reduce((sum, { input }) => {
    const counts = new Map();
    for (const { MetricStat } of input.MetricDataQueries) {
      const key = JSON.stringify([MetricStat.Metric, MetricStat.Unit]);
      counts.set(key, (counts.get(key) ?? 0) + 1);
    }
    return [...counts.values()].reduce((all, count) => all + Math.ceil(count / 5), sum);
  }, 0);

test('one host in Seconds among 1,000 in Milliseconds leads, though its bare number is ordinary', async () => {
  const user = await openAccount();
  addMany(user, 1000, 'Milliseconds', (n) => 1 + n);
  add(user, 'Milliseconds-55x', 'Seconds', 9);
  const ran = await rank(user, '--since', '30m');
  expect([ran.code, ran.json.unit, values(ran)[0]]).toEqual([0, 'Milliseconds', ['Milliseconds-55x', 9000]]);
  // The host in Seconds must not make the others be asked in Seconds too.
  expect([paidFor(user), user.server.calls('GetMetricStatistics').length]).toEqual([2 * 1001, 6]);
});

test('each resource is tried in one unit at a time, the commonest first', async () => {
  const user = await openAccount();
  addMany(user, 300, 'Bytes', () => 1);
  addMany(user, 200, 'Kilobytes', () => 1);
  expect((await rank(user, '--since', '30m')).json.ranked).toBe(500);
  expect(paidFor(user)).toBeLessThanOrEqual(2 * 300 + 3 * 200);
});

test('the budget and the price of the rest count each unit as a metric', async () => {
  const user = await openAccount({ budget: 0.001 });
  addMany(user, 550, 'Milliseconds', () => 100);
  const { json } = await rank(user);
  expect([json.ranked, paidFor(user), json.notes]).toEqual([50, 100, [expect.stringContaining('$0.01')]]);
});

test.each([
  ['its own account', [], {}, undefined],
  ['a linked account', ['--account', ACCOUNT_ID], {}, undefined],
  ['the free tier', [], { useFreeTier: true }, undefined],
  ['a role without GetMetricStatistics', [], {}, 'GetMetricStatistics'],
  ['a role without GetMetricData', [], {}, 'GetMetricData'],
])('sizes are converted in %s', async (_, flags, settings, operation) => {
  const user = await openAccount(settings);
  if (operation) user.server.fault({ kind: 'denied', operation });
  addMany(user, 60, 'Bytes', () => 2000);
  addMany(user, 12, 'Kilobytes', () => 3);
  add(user, 'big', 'Megabytes', 1);
  const ran = await rank(user, '--since', '30m', ...flags);
  expect([ran.code, ran.json.unit]).toEqual([0, 'Bytes']);
  expect(values(ran).map(([, now]) => now)).toEqual([2 ** 20, ...Array(12).fill(3072), ...Array(60).fill(2000)]);
});

test('what cannot be converted is ranked apart, in its own unit, in either direction', async () => {
  const user = await openAccount();
  addMany(user, 3, 'Milliseconds', (n) => 10 * (n + 1));
  addMany(user, 2, 'Percent', (n) => 15 + 80 * n);
  add(user, 'bare', 'None', 25);
  const ran = await rank(user);
  expect(ran.json.resources.map(({ now, unit }) => `${now} ${unit}`)).toEqual([
    ...['30 Milliseconds', '20 Milliseconds', '10 Milliseconds', '95 Percent', '15 Percent', '25 None'],
  ]);
  expect([ran.code, ran.json.unit, ran.json.notes]).toEqual([1, undefined, [expect.stringContaining('ranked apart')]]);
  expect(values(await rank(user, '--reverse')).map(([, now]) => now)).toEqual([10, 20, 30, 15, 95, 25]);
  expect((await runCli(TOP, user)).stdout).toMatch(/30 ms +█+\n.*Percent-1 +95% +95% +95% *\n.*█ to 32 ms/s);
});

test('at 80 columns the note says how many are ranked apart and why, however long the units are', async () => {
  const user = await openAccount();
  addMany(user, 3, 'Kilobytes/Second', () => 1);
  addMany(user, 2, 'Milliseconds', () => 1);
  add(user, 'bare', 'None', 25);
  const app = await openApp({ ...user, args: TOP, width: 80, height: 24 });
  await app.sees('3 ranked apart at the end, as units differ: 2 in Milliseconds, 1 with no unit');
});

test('the statistic decides what can be converted', async () => {
  const user = await openAccount();
  add(user, 'a', 'Bytes/Second', 500);
  add(user, 'b', 'Kilobytes/Second', 2);
  const at = async (stat) => {
    const ran = await rank(user, '--stat', stat, '--period', '60');
    return [ran.code, ...values(ran).map(([, now]) => now)];
  };
  expect(await at('Sum')).toEqual([0, 2048, 500]);
  expect(await at('SampleCount')).toEqual([0, 1, 1]);
  // The bound is in each resource's own unit, so the two shares answer different questions.
  expect(await at('PR(:100)')).toEqual([1, 0, 100]);
});

test.each([
  ['Milliseconds', 300, 'Seconds', 0.3],
  ['Seconds', 0.3, 'Milliseconds', 300],
])('a host that went from %s (%d) to %s has neither stopped nor changed', async (before, was, after, is) => {
  const user = await openAccount();
  addMany(user, 4, 'Milliseconds', () => 100);
  add(user, 'moved', before, since(20, undefined, was));
  put(user, 'moved', after, is, -20, 21);
  const [first] = (await rank(user, '--period', '60')).json.resources;
  expect(first).toMatchObject({ dimensions: { Host: 'moved' }, now: 300, before: 300, max: 300, change: 0 });
});

test('samples that come in two units at once are combined, where the statistic allows', async () => {
  const user = await openAccount();
  add(user, 'plain', 'Milliseconds', 1);
  add(user, 'both', 'Milliseconds', 100, { cadence: 20 });
  put(user, 'both', 'Seconds', 0.5, -20, 21);
  const at = async (stat) => (await rank(user, '--stat', stat, '--period', '60')).json.resources;
  const expected = { Average: 200, Sum: 800, Maximum: 500, Minimum: 100, SampleCount: 4 };
  for (const [stat, value] of Object.entries(expected)) {
    const [{ now, unit }] = await at(stat);
    expect([stat, unit === 'Seconds' ? now * 1000 : now]).toEqual([stat, expect.closeTo(value)]);
  }
  expect((await at('p99'))[1]).toMatchObject({ now: null, unread: expect.stringContaining('cannot be combined') });
});

test('polls ask nothing more about units, and notice a host that changes its own', async () => {
  const user = await openAccount();
  addMany(user, 20, 'Milliseconds', () => 100);
  add(user, 'moves', 'Milliseconds', 200, { until: START + 2 * MINUTE });
  const app = await openApp({ ...user, args: [...TOP, '--since', '1h'], width: 80, height: 24 });
  await app.sees(/moves +200 ms/);
  const asked = user.server.calls('GetMetricStatistics').length;
  await user.pass(2 * MINUTE);
  await expect.poll(() => user.server.calls('GetMetricData').at(-1).input.MetricDataQueries.length).toBe(21);
  put(user, 'moves', 'Seconds', 7, 2, 7);
  await user.pass(6 * MINUTE);
  await app.sees(/moves .* 7 s +200 ms/);
  expect(user.server.calls('GetMetricStatistics')).toHaveLength(asked);
});

test('a short budget is kept, and nothing is ranked before its unit is known', async () => {
  const user = await openAccount({ budget: 0.001 });
  addMany(user, 160, 'Milliseconds', () => 100);
  for (let n = 0; n < 10; n++) add(user, `Milliseconds-10x${n}`, 'Seconds', 1);
  const { code, json } = await rank(user);
  expect([code, paidFor(user)]).toEqual([1, 100]);
  const inSeconds = json.resources.filter(({ dimensions }) => dimensions.Host.includes('x'));
  expect(inSeconds).toMatchObject(Array(10).fill({ now: null, unread: 'The budget has no room' }));
});

test('where naming a unit finds nothing, a limited number are asked one by one and the rest are not ranked', async () => {
  const user = await openAccount();
  addMany(user, 300, 'None', () => 1);
  // The query that names no unit is the first of each pair.
  const emptied = (result) => (/[13579]$/.test(result.Id) ? { ...result, Timestamps: [], Values: [] } : result);
  user.server.fault({
    kind: 'rewrite',
    operation: 'GetMetricData',
    rewrite: (output) => ({ ...output, MetricDataResults: output.MetricDataResults.map(emptied) }),
  });
  const { code, json } = await rank(user, '--since', '15m');
  expect([code, json.ranked, user.server.calls('GetMetricStatistics').length]).toEqual([1, 205, 210]);
});

test.each([
  ['CPUUtilization', 0],
  ['NotCatalogued', 1],
])("AWS's own %s is read once, with %i more calls", async (MetricName, calls) => {
  const user = await openAccount();
  for (const host of 'abcdefgh') add(user, host, 'Percent', 5, { Namespace: 'AWS/EC2', MetricName });
  const { json } = await runCli(['top', 'AWS/EC2', MetricName, '--json'], user);
  expect([json.unit, user.server.calls('GetMetricStatistics').length]).toEqual(['Percent', calls]);
  expect(user.server.calls('GetMetricData').flatMap(({ input }) => input.MetricDataQueries)).toHaveLength(8);
});

test("a snapshot keeps each resource's unit", async () => {
  const user = await openAccount();
  addMany(user, 2, 'Milliseconds', () => 300);
  add(user, 'slow', 'Seconds', 9);
  add(user, 'share', 'Percent', 50);
  const [app, file] = [await openApp({ ...user, args: TOP, width: 80, height: 24 }), `${user.home}/top.json`];
  const ranking = /slow +9 s.*300 ms.*share +50%.*ranked apart/s;
  await app.sees(ranking);
  await app.press('!');
  await app.sees('Save a snapshot');
  await app.press('ctrl-u');
  await app.choose(file);
  await app.sees('Saved');
  expect((await runCli(['replay', file, '--width', '80'], user)).stdout).toMatch(ranking);
  expect((await runCli(['replay', file, '--json'], user)).json.resources).toEqual((await rank(user)).json.resources);

  writeFileSync(file, readFileSync(file, 'utf8').replace('"isListingCut":false', '"isListingCut":true'));
  expect((await runCli(['replay', file, '--width', '200'], user)).stdout).toContain('Only the first 100,000');
});
