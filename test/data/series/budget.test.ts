import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { readTraces } from '../../../src/aws/read/series.ts';
import { priceOfQueries } from '../../../src/data/series/price.ts';
import * as files from '../../../src/lib/files/private-file.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../../../src/lib/time/clock.ts';
import { isStale } from '../../../src/lib/watched.ts';
import { runCli } from '../../support/cli.ts';
import { look, simulate } from '../../support/live.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { billed, math, metric, request } from './queries.ts';

const PRICE = 0.01 / 1000;
const range = { last: 10 * MINUTE };
const search = (name) => math('e', `SEARCH('{Test,Host} MetricName="${name}"', 'Sum', 60)`);
const many = (count, rest) =>
  request(
    Array.from({ length: count }, (_, index) => metric(`m${index}`, `M${index}`)),
    { range, ...rest },
  );

async function setUp(hosts = {}) {
  const world = await simulate({ start: Date.parse('2026-03-02T12:00:20Z') });
  for (const [MetricName, count] of Object.entries(hosts)) {
    for (let host = 0; host < count; host++) {
      world.server.addMetric({ MetricName, Dimensions: [{ Name: 'Host', Value: `h${host}` }], value: 1 });
    }
  }
  const requests = () => world.server.calls('GetMetricData').length;
  const hoursAgo = (hours) => ({
    start: world.clock.now() - hours * HOUR - 5 * MINUTE,
    end: world.clock.now() - hours * HOUR,
  });
  return { ...world, requests, hoursAgo };
}

test('one graph of 500 series in focus keeps within the budget, by slowing down', async () => {
  const { openProcess, pass, requests, clock } = await setUp({ A: 500 });
  const { source, live } = await openProcess();
  const [view, usage] = [look(source.series(request([search('A')], { range }), { focus: true })), look(live.usage)];
  await pass(HOUR);
  expect(requests() * 500 * PRICE).toBeGreaterThan(0.2);
  expect(requests() * 500 * PRICE).toBeLessThanOrEqual(0.25);
  expect([isStale(view.get(), clock.now()), view.get().slowed]).toEqual([false, true]);
  expect(usage.seen.some(({ value }) => value.waiting > 0)).toBe(false);
});

test('panning stops at the budget, names the price, and goes on once it is lifted; alarms do not wait', async () => {
  const { openProcess, pass, requests, hoursAgo, server } = await setUp({ A: 500, B: 500, C: 500, D: 500 });
  server.addAlarm({ AlarmName: 'page', state: 'OK' });
  const { source, live } = await openProcess();
  const [usage, alarms] = [look(live.usage), look(source.alarms())];
  let views = [];
  for (let press = 0; press <= 12; press++) {
    for (const view of views) view.leave();
    views = [...'ABCD'].map((name) => look(source.series(request([search(name)], { range: hoursAgo(press + 1) }))));
    await pass(SECOND);
  }
  expect(requests()).toBe(50);
  expect(usage.get().value.waiting).toBeCloseTo(0.01, 6);
  const held = views.filter((view) => view.get().error);
  expect(held.map((view) => [view.get().loading, view.get().error.message])).toEqual(
    Array(2).fill([false, 'Not read: $0.005 more would pass the budget of $0.25 an hour']),
  );

  server.setState('page', 'ALARM');
  await pass(3 * MINUTE);
  expect([requests(), alarms.get().value.alarms[0].state]).toEqual([50, 'ALARM']);
  live.setBudgetLifted(true);
  await pass(SECOND);
  expect(views.map((view) => view.get().value.series.length)).toEqual([500, 500, 500, 500]);
  expect(usage.get().value.waiting).toBe(0);
});

test('what a closed process spent still counts, until an hour has passed', async () => {
  const { openProcess, pass, server, clock, hoursAgo } = await setUp();
  const settings = { budget: 30 * PRICE };
  const first = await openProcess({ settings });
  look(first.source.series(many(20)));
  await pass();
  first.live.close();
  const { source } = await openProcess({ settings });
  const dear = look(source.series(many(20, { range: hoursAgo(1) })));
  await pass();
  const cheap = look(source.series(many(1, { range: hoursAgo(1), period: 300 })));
  await pass();
  expect([billed(server), dear.get().error.kind, cheap.get().value.series.length]).toEqual([21, 'refused', 1]);
  clock.jump(HOUR);
  await pass(2 * MINUTE);
  expect(dear.get().value.series).toHaveLength(20);
});

test('processes that load at one moment cannot both take the last of it', async () => {
  const { openProcess, pass, server, hoursAgo } = await setUp();
  const processes = [
    await openProcess({ settings: { budget: 30 * PRICE } }),
    await openProcess({ settings: { budget: 30 * PRICE } }),
  ];
  for (const [index, { source }] of processes.entries()) look(source.series(many(20, { range: hoursAgo(index + 1) })));
  await pass(10 * SECOND);
  expect(billed(server)).toBe(20);
});

test('reading again by hand counts too, and what is held back keeps its points and its age', async () => {
  const { openProcess, pass, server, clock } = await setUp();
  const { source } = await openProcess({ settings: { budget: 50 * PRICE } });
  const view = look(source.series(many(20)));
  for (let press = 0; press < 5; press++) {
    await pass(SECOND);
    source.refresh();
  }
  await pass(5 * MINUTE);
  expect([billed(server), view.get().value.series.length, view.get().slowed]).toEqual([40, 20, true]);
  expect(clock.now() - view.get().fetchedAt).toBeGreaterThan(5 * MINUTE);
});

test('a small search is not refused for what a large one would cost', async () => {
  const { openProcess, pass } = await setUp({ A: 3, B: 100 });
  const { source } = await openProcess({ settings: { budget: 50 * PRICE } });
  const views = ['A', 'B'].map((name) => look(source.series(request([search(name)], { range }))));
  await pass();
  expect([views[0].get().value.series.length, views[1].get().error.message]).toEqual([
    3,
    expect.stringContaining('$0.001 '),
  ]);
});

test.each([
  ['SELECT AVG(A) FROM SCHEMA(Test, Host)', 5000],
  [`SELECT AVG(A) FROM Test WHERE Host = 'h1'`, 1],
  [`SELECT MAX(B) FROM Test WHERE Host != 'h1' GROUP BY Host ORDER BY MAX() DESC LIMIT 3`, 39],
])('%s costs the %i metrics that it analyses', async (query, metrics) => {
  const { openProcess, pass } = await setUp({ A: 5000, B: 40 });
  const { source, live } = await openProcess();
  const usage = look(live.usage);
  look(source.series(request([math('q', query)], { range })));
  await pass(5 * SECOND);
  expect(usage.get().value.spent / PRICE).toBeCloseTo(metrics);
});

test('Metrics Insights over 5,000 metrics is polled within the budget', async () => {
  const { openProcess, pass, requests } = await setUp({ A: 5000 });
  const { source } = await openProcess();
  look(source.series(request([math('q', 'SELECT AVG(A) FROM Test')], { range }), { focus: true }));
  await pass(HOUR);
  expect(requests()).toBe(4);
});

test('where metrics cannot be listed, Metrics Insights counts as the most that it can analyse', async () => {
  const { openProcess, pass, server } = await setUp({ A: 2 });
  server.fault({ kind: 'denied', operation: 'ListMetrics' });
  const { source, live } = await openProcess();
  const [view, usage] = [
    look(source.series(request([math('q', 'SELECT SUM(A) FROM Test')], { range }))),
    look(live.usage),
  ];
  await pass();
  expect([view.get().value.series[0].values[0], usage.get().value.spent]).toEqual([2, expect.closeTo(0.1)]);
});

test('GetMetricStatistics counts once it outruns the free tier', async () => {
  const { openProcess, pass } = await setUp();
  const { source, live } = await openProcess({ settings: { useFreeTier: true, budget: 100 * PRICE } });
  const usage = look(live.usage);
  look(source.series(many(20)));
  await pass(SECOND);
  expect(usage.get().value).toMatchObject({ perHour: 0, stretch: 1 });
  look(source.series(many(40)));
  await pass(SECOND);
  expect(usage.get().value.perHour / PRICE).toBeCloseTo(90);
});

test('a load through GetMetricStatistics that would outrun the free tier and the budget waits', async () => {
  const { openProcess, pass, server } = await setUp();
  const { source, live } = await openProcess({ settings: { useFreeTier: true, budget: 100 * PRICE } });
  // The calls that are let through fail at once, which keeps this quick.
  server.fault({ kind: 'denied', operation: 'GetMetricStatistics' });
  look(source.series(many(120, { range: { last: 14 * DAY } })));
  const usage = look(live.usage);
  await pass(SECOND);
  expect(usage.seen.some(({ value }) => value.waiting > 0)).toBe(true);
});

test('many searches that are new at once are not refused for what they might have cost', async () => {
  const { openProcess, pass } = await setUp();
  const { source, live } = await openProcess();
  const usage = look(live.usage);
  const views = Array.from({ length: 55 }, (_, index) =>
    look(source.series(request([search(`M${index}`)], { range }))),
  );
  await pass(5 * SECOND);
  expect(views.every(({ get, seen }) => get().value && seen.every(({ error }) => !error))).toBe(true);
  expect(usage.get().value.waiting).toBe(0);
});

test("a command that prints and exits has an hour's budget to itself, and no more", async () => {
  const { server, clock, requests } = await setUp({ A: 40, B: 60 });
  const home = scratchFolder();
  mkdirSync(join(home, '.config/cwtop'), { recursive: true });
  writeFileSync(join(home, '.config/cwtop/config.json'), JSON.stringify({ budget: 0.0005 }));
  const graph = (name) =>
    runCli(['graph', 'Test', name, 'Host=*', '--since', '10m', '--json'], { server, clock, home });
  expect([(await graph('A')).code, (await graph('A')).code]).toEqual([0, 0]);
  expect(await graph('B')).toMatchObject({ code: 1, stderr: expect.stringMatching(/\$0\.0006 more .*raise budget/s) });
  expect(requests()).toBe(2);
});

test.each([
  ['FILL(s, 0)', 0],
  ['IF(s > 0, s) * 100', 0],
  ['SUM(s)', 2],
  ['SORT(s, MAX, DESC, 3)', 2],
])('over a long range, %s is priced by every request that its series will take', async (expression, sent) => {
  const { openProcess, pass, requests, server } = await setUp();
  for (let host = 0; host < 100; host++) {
    server.addMetric({ MetricName: 'A', Dimensions: [{ Name: 'Host', Value: `h${host}` }], value: () => undefined });
  }
  const { source } = await openProcess({ settings: { budget: 400 * PRICE } });
  const queries = [{ ...search('A'), id: 's', hidden: true }, math('e', expression)];
  const view = look(source.series(request(queries, { range: { last: 2 * DAY } })));
  await pass(2 * SECOND);
  expect([requests(), view.get().error?.message]).toEqual([
    sent,
    sent ? undefined : expect.stringContaining('$0.008 more'),
  ]);
});

test('a poll with a price waits for the budget as a graph does, and goes on once it is lifted', async () => {
  const { openProcess, pass, requests, hoursAgo } = await setUp({ A: 60 });
  const { source, live } = await openProcess({ settings: { budget: 50 * PRICE } });
  const [queries, span] = [[math('q', 'SELECT SUM(A) FROM Test', { period: 60 })], { ...hoursAgo(1), period: 60 }];
  const watch = (key) =>
    source.poll({
      key,
      price: (connection, options) => priceOfQueries(connection, queries, span, options),
      fetch: (connection, options) => readTraces(connection, queries, span, options),
    });
  const [view, left, usage] = [look(watch('kept')), look(watch('left')), look(live.usage)];
  await pass(MINUTE);
  left.leave();
  await pass();
  expect([requests(), view.get().error.kind]).toEqual([0, 'refused']);
  expect(usage.get().value.waiting / PRICE).toBeCloseTo(60);
  live.setBudgetLifted(true);
  await pass();
  expect([requests(), view.get().value.byId.get('q')[0].values[0], usage.get().value.waiting]).toEqual([1, 60, 0]);
});

test('every page of a new search counts in full, as it was priced', async () => {
  const { openProcess, pass, requests, server } = await setUp();
  for (let host = 0; host < 100; host++) {
    server.addMetric({ MetricName: 'A', Dimensions: [{ Name: 'Host', Value: `h${host}` }], value: () => undefined });
  }
  const { source, live } = await openProcess();
  const usage = look(live.usage);
  look(source.series(request([search('A')], { range: { last: 2 * DAY } })));
  await pass(2 * SECOND);
  expect([requests(), usage.get().value.spent / PRICE]).toEqual([3, expect.closeTo(300)]);
});

test('a budget that was restored stays so when the other panes cannot be told', async () => {
  const { openProcess, pass } = await setUp();
  const { source, live } = await openProcess();
  const usage = look(live.usage);
  look(source.series(many(2)));
  await pass(SECOND);
  live.setBudgetLifted(true);
  vi.spyOn(files, 'replaceFile').mockImplementation(() => {
    throw new Error('ENOSPC');
  });
  live.setBudgetLifted(false);
  await pass(2 * MINUTE);
  expect(usage.get().value.liftedUntil).toBeUndefined();
});

test('what a pane spent before it knew its account counts for the others as soon as it knows', async () => {
  const { server, pass, openProcess } = await setUp();
  const settings = { budget: 30 * PRICE };
  const mend = server.fault({ kind: 'denied', operation: 'GetCallerIdentity' });
  const first = await openProcess({ settings });
  const view = look(first.source.series(many(20)));
  await pass(SECOND);
  view.leave();
  mend();
  await first.source.connection().call('GetCallerIdentity', {});
  await pass();
  const other = look((await openProcess({ settings })).source.series(many(20, { range: { last: HOUR } })));
  await pass(SECOND);
  expect(other.get().error?.message).toContain('would pass the budget');
});

test('with no graph on screen, the hour that was spent and a lift both run out', async () => {
  const { openProcess, pass } = await setUp({ A: 100 });
  const { source, live } = await openProcess();
  const [view, usage] = [look(source.series(request([search('A')], { range }))), look(live.usage)];
  await pass(SECOND);
  live.setBudgetLifted(true);
  view.leave();
  await pass(MINUTE);
  expect(usage.get().value).toMatchObject({
    lastHour: expect.closeTo(100 * PRICE, 8),
    liftedUntil: expect.any(Number),
  });
  await pass(HOUR + 2 * MINUTE);
  expect(usage.get().value).toMatchObject({ lastHour: 0, liftedUntil: undefined });
});
