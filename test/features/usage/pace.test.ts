import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { HOUR, MINUTE, SECOND } from '../../../src/lib/time/clock.ts';
import { billed } from '../../data/series/queries.ts';
import { openApp } from '../../support/app.ts';
import { dashboardFile, metricWidget } from '../../support/dashboards.ts';
import { simulate } from '../../support/live.ts';
import { scratchFolder } from '../../support/scratch.ts';

test('under a tight budget the selected or enlarged widget keeps its pace, and the others show their age', async () => {
  const { server, clock, pass } = await simulate();
  for (const MetricName of 'AB') server.addMetric({ MetricName, value: 1 });
  const home = scratchFolder();
  mkdirSync(join(home, '.config/cwtop'), { recursive: true });
  writeFileSync(join(home, '.config/cwtop/config.json'), '{"budget": 0.00078}');
  const file = dashboardFile({ widgets: [metricWidget('First', ['A']), metricWidget('Second', ['B'])] });
  const app = await openApp({ server, clock, home, args: ['dash', file] });
  const billedIn = async (ms) => {
    const before = billed(server);
    await pass(ms);
    return billed(server) - before;
  };
  await app.press('$');
  await app.sees(/\$0\.00002/);
  await app.press('$');
  // The price can show before the first read has reached the server, where it would be counted among the polls.
  await expect.poll(() => billed(server)).toBe(2);
  expect(await billedIn(3 * MINUTE + SECOND)).toBe(3);
  expect(await app.sees(/First [^·]*· 1m[^│┃]* Second .* 3m old/)).not.toMatch(/stale/i);
  await app.sees('Budget of');
  await app.press('enter');
  await app.seesNo('Second');
  expect(await billedIn(3 * MINUTE)).toBe(3);
});

test('a forgotten list of 40 alarms is read four times an hour, says so, and is not marked stale', async () => {
  const { server, clock, pass } = await simulate();
  for (let index = 0; index < 40; index++) server.addAlarm({ AlarmName: `alarm-${index}`, state: 'OK', value: 1 });
  const app = await openApp({ server, clock, width: 120, height: 80 });
  await expect.poll(() => pass(SECOND).then(() => billed(server))).toBeGreaterThanOrEqual(40);
  await app.press('$');
  await app.sees('so far, $0.02 an hour');
  clock.jump(2 * HOUR);
  await pass(10 * SECOND);
  const before = billed(server);
  clock.jump(14 * MINUTE);
  await pass(10 * SECOND);
  expect(billed(server)).toBe(before);
  expect(await app.sees('graphs refresh every 15m')).not.toMatch(/stale/i);
  await app.sees('so far, $0.002 an hour');
  await pass(MINUTE);
  expect(billed(server) - before).toBe(40);
});

test("a row's value is marked stale within a minute of its time, when no poll draws it any more", async () => {
  const { server, clock, pass } = await simulate();
  server.addAlarm({ AlarmName: 'steady', state: 'OK', value: 42 });
  const app = await openApp({ server, clock, width: 120, height: 24 });
  const row = () => app.lines().find((line) => line.startsWith('▸')) ?? '';
  await expect.poll(() => pass(SECOND).then(row)).toMatch(/ 42 *$/);
  await app.press('f');
  await pass(MINUTE);
  await app.settle();
  expect(row()).toMatch(/ 42 *$/);
  // A poll is due after a minute, and its data is stale 45 s later.
  await pass(105 * SECOND);
  await app.settle();
  expect(row()).toMatch(/stale *$/);
});

test("a row's value is marked stale within 5 s of a laptop's waking", async () => {
  const { server, clock, pass } = await simulate();
  server.addAlarm({ AlarmName: 'steady', state: 'OK', value: 42 });
  const app = await openApp({ server, clock, width: 120, height: 24 });
  const row = () => app.lines().find((line) => line.startsWith('▸')) ?? '';
  await expect.poll(() => pass(SECOND).then(row)).toMatch(/ 42 *$/);
  await pass(MINUTE + SECOND - (clock.now() % MINUTE));
  await app.settle();
  server.fault({ kind: 'hang' });
  clock.jump(HOUR);
  await pass(5 * SECOND);
  await app.settle();
  expect(row()).not.toMatch(/ 42 *$/);
});
