import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { HOUR, MINUTE } from '../../../src/lib/time/clock.ts';
import { openApp } from '../../support/app.ts';
import { unlimitedHome } from '../../support/aws.ts';
import { runCli } from '../../support/cli.ts';
import { openSandbox } from '../../support/sandbox.ts';
import { scratchFolder } from '../../support/scratch.ts';

const LONG = 150_000;

/** The shop at a fixed time of day, on a clock that then runs. */
async function openShop(time = '2026-03-02T12:00:00Z') {
  const start = Date.parse(time);
  const offset = start + 10_000 - Date.now();
  const after = (ms, run) => {
    const timer = setTimeout(run, ms);
    return () => clearTimeout(timer);
  };
  const clock = { now: () => Date.now() + offset, after };
  const server = await openSandbox({ fleet: 'shop', quotas: false, clock });
  const why = (...args) => runCli(['why', ...args], { server, clock, home: unlimitedHome() });
  return { server, clock, start, why };
}

const strongNames = ({ moved }) =>
  moved.filter(({ strong }) => strong).map(({ dimensions }) => Object.values(dimensions).join());

test('each of the shop’s alarms gets its own answer', { timeout: LONG }, async () => {
  const { server, start, why } = await openShop();

  const leak = await why('checkout-5xx', '--json');
  expect([leak.code, leak.stderr, leak.json.notes, leak.json.nothingClear]).toEqual([0, '', [], false]);
  expect(Math.abs(Date.parse(leak.json.began) - (start - 10 * MINUTE))).toBeLessThanOrEqual(MINUTE);
  expect(leak.json.changes.slice(0, 2)).toMatchObject(
    Array(2).fill({ who: 'ci', resource: 'order-worker', kind: 'deploy' }),
  );
  expect(leak.json.changes.map(({ name }) => name).join()).not.toMatch(/ModifyDBInstance|UpdateInstanceInformation/);
  expect(strongNames(leak.json).slice(0, 4)).toContain('orders-db');
  expect(leak.json.patterns).toContainEqual(
    expect.objectContaining({
      pattern: expect.stringContaining('too many connections'),
      logGroupName: '/aws/lambda/order-worker',
      countBefore: 0,
    }),
  );
  expect(server.calls('StartQuery')).toEqual([]);

  const composite = (await why('checkout-degraded', '--json')).json;
  // The database's line only begins after the first child has fired, and comes over ten times a minute.
  expect(composite.patterns.find(({ pattern }) => pattern.startsWith('FATAL too many')).count).toBeGreaterThan(80);
  expect(composite.series.label).toBe('orders-db-connections');
  expect(Date.parse(composite.began)).toBeLessThan(Date.parse(leak.json.began));

  const throttling = (await why('payment-webhook-errors', '--json')).json;
  expect(Math.abs(Date.parse(throttling.began) - (start - 7 * HOUR))).toBeLessThanOrEqual(2 * MINUTE);
  expect(throttling.changes[0]).toMatchObject({ name: 'UpdateTable', who: 'terraform', resource: 'sessions' });
  expect(strongNames(throttling)[0]).toBe('sessions');

  const flapping = (await why('search-cpu-high', '--json')).json;
  expect([flapping.nothingClear, strongNames(flapping), flapping.patterns]).toEqual([true, [], []]);
  expect(flapping.changes.filter(({ related }) => related)).toEqual([]);
});

test('a disk that is cleaned during hours of flapping does not explain it', { timeout: LONG }, async () => {
  const { why } = await openShop('2026-12-31T02:26:00Z');
  for (const name of ['search-cpu-high', 'search-degraded']) {
    const { json } = await why(name, '--json');
    expect([name, json.nothingClear, strongNames(json)]).toEqual([name, true, []]);
  }
});

test('the review has the change, the onset, the page and the recovery in order, in UTC', {
  timeout: LONG,
}, async () => {
  const { code, stdout } = await (await openShop()).why('payment-webhook-errors', '--markdown');
  const timeline = stdout.split('## ').find((part) => part.startsWith('Timeline'));
  expect(code).toBe(0);
  expect(timeline).toMatch(
    /04:59:12 UTC \| change \| \[terraform changed the capacity of sessions\].*\| onset \|.*\| alarm \|.*\| notification \|.*oncall changed.*\| recovery \|/s,
  );
  expect(stdout).toMatch(/Recovered: 2026-03-02 05:\d\d:\d\d UTC, after \d\dm/);
  expect(stdout).toContain('https://us-east-1.console.aws.amazon.com/cloudwatch/home');
});

test('the review waits for CloudTrail, when that is the last to answer', { timeout: LONG }, async () => {
  const { server, clock } = await openShop();
  const letAnswer = server.fault({ kind: 'hang', operation: 'LookupEvents' });
  const app = await openApp({ server, clock, home: unlimitedHome(), args: ['why', 'checkout-5xx'] });
  await app.sees(/order-worker +ERROR.*too many connections/);
  await app.seesNo(/comparing…/);
  await app.press('M');
  await app.sees('Reading the evidence');
  letAnswer();
  await app.sees('Write a draft of the review');
  const file = join(scratchFolder(), 'review.md');
  await app.press('ctrl-u');
  await app.choose(file);
  await app.sees('Wrote ');
  expect(readFileSync(file, 'utf8')).toContain('ci deployed order-worker');
});

test('one key shows the evidence, which can be opened, copied, written and replayed', { timeout: LONG }, async () => {
  const { server, clock } = await openShop();
  const folder = scratchFolder();
  const app = await openApp({
    server,
    clock,
    home: unlimitedHome(),
    args: ['alarms', 'show', 'checkout-5xx', '--utc'],
    width: 80,
    height: 24,
  });
  await app.sees(/ALARM for/);
  await app.press('W');
  await app.sees('Why checkout-5xx?');
  // The review waits for the evidence that is still being read.
  await app.press('M');
  await app.sees('Write a draft of the review');
  await app.press('ctrl-u');
  await app.choose(join(folder, 'review.md'));
  await app.sees('Wrote ');
  expect(readFileSync(join(folder, 'review.md'), 'utf8')).toMatch(
    /^# Incident review: checkout-5xx.*Recovered: not seen by.*orders-db.*too many connections/s,
  );

  await app.sees(/order-worker +ERROR.*too many connections/);
  await app.seesNo(/reading…|comparing…/);
  await app.sees(/Why checkout-5xx\? +began 11:5\d, fired 11:5\d/);
  await app.sees(/ci deployed order-worker +▲ +1\dm before/);
  await app.sees(/orders-db +DatabaseConn.*strong/);
  await app.sees('CloudTrail lags by minutes · still looking');

  await app.press('j', 'j', 'enter');
  await app.sees(/assumed-role\/deploy\/ci/);
  await app.sees('order-worker/42.zip');
  await app.press('escape', 'y');
  expect(app.seen.clipboard).toMatch(
    /began 2026-03-02 11:5\d:00 UTC.*ci deployed order-worker.*orders-db.*too many connections/s,
  );
  await app.press('escape');

  const file = join(folder, 'why.json');
  await app.press('!');
  await app.sees('and some lines of logs');
  await app.press('ctrl-u');
  await app.choose(file);
  await app.sees('Saved ');
  await server.close();

  const { json } = await runCli(['replay', file, '--json']);
  expect([json.recording.of, json.recording.missing, json.notes, json.changes[0].who]).toEqual(['why', [], [], 'ci']);
  const replay = await openApp({ args: ['replay', file, '--utc'], width: 120, height: 40 });
  await replay.sees(/order-worker +ERROR.*too many connections/);
  const row = replay
    .text()
    .split('\n')
    .findIndex((line) => /orders-db +RDS/.test(line) || /orders-db RDS/.test(line));
  for (let steps = 0; steps < row && !/▸ orders-db /.test(replay.text()); steps++) await replay.press('j');
  await replay.press('enter');
  await replay.sees(/━ .*DatabaseConnections.*\d/);
  await replay.seesNo('Not recorded');

  writeFileSync(file, readFileSync(file, 'utf8').replace('"isClear":true', '"isClear":"yes"'));
  const damaged = await runCli(['replay', file, '--json']);
  expect([damaged.code, damaged.stderr]).toEqual([
    1,
    expect.stringMatching(/is damaged at lookups\.\d+, in onset\.isClear/),
  ]);
});

test('one key marks the changes on a graph, and another asks why at its cursor', { timeout: LONG }, async () => {
  const { server, clock } = await openShop();
  const args = ['graph', 'AWS/RDS', 'DatabaseConnections', 'DBInstanceIdentifier=orders-db', '--since', '1h', '--utc'];
  const app = await openApp({ server, clock, args, width: 160 });
  await app.sees(/━ /);
  expect(server.calls('LookupEvents')).toEqual([]);
  await app.press('|');
  await app.sees(/▲ 11:38 ci moved an alias of order-worker/);
  await app.press('|');
  await app.seesNo('▲ 11:38');
  await app.press(...Array(9).fill('h'), 'W');
  await app.sees(/Why orders-db DatabaseConnections\? +began 11:4\d/);
  await app.sees(/ci deployed order-worker/);
});
