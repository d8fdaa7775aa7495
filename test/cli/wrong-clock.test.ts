import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { DAY, HOUR, MINUTE, SECOND, systemClock } from '../../src/lib/time/clock.ts';
import { startSandbox } from '../../src/sandbox/server.ts';
import { fileOf } from '../features/publish/put-helpers.ts';
import { unlimitedHome } from '../support/aws.ts';
import { runCli } from '../support/cli.ts';
import { dashboardFile, metricWidget } from '../support/dashboards.ts';
import { fakeClock } from '../support/fake-clock.ts';
import { scratchFolder } from '../support/scratch.ts';

const TRUE_TIME = Date.parse('2026-03-02T12:07:20Z');

/** Its widget names a region, so nothing is asked of the user's default one. */
function ownRegionFile() {
  const metrics = [['AWS/ApplicationELB', 'RequestCount', 'LoadBalancer', 'app/checkout']];
  return dashboardFile({ widgets: [metricWidget('Requests', [], { metrics, region: 'eu-west-1' })] });
}

let server;

// The server's time stands still and no command writes, so every run sees the same account.
beforeAll(async () => {
  server = await startSandbox({ fleet: 'shop', clock: fakeClock(TRUE_TIME), quotas: false });
  for (const region of ['us-east-1', 'eu-west-1']) (await server.logs(region)).behave({ queryTime: 0 });
});
afterAll(() => server.close());

function run(wrongBy, ...args) {
  const startedAt = Date.now();
  const clock = {
    now: () => TRUE_TIME + wrongBy + Date.now() - startedAt,
    // Longer timers are time limits, such as that for instances' names, which a busy machine must not reach.
    after: (ms, due) => systemClock.after(ms < 2 * SECOND ? ms : Math.max(ms, MINUTE), due),
  };
  return runCli(args, { server, clock, home: unlimitedHome() });
}

const withRightClock = new Map();

describe.each([
  ['ahead', 5 * HOUR],
  ['behind', -5 * HOUR],
])('with the local clock hours %s', (_, wrongBy) => {
  test.each([
    'alarms',
    'alarms --silenced',
    'alarms show checkout-5xx',
    'alarms history checkout-5xx --since 1h',
    'alarms backtest search-cpu-high --since 1d',
    'alarms audit',
    'graph AWS/ApplicationELB RequestCount LoadBalancer=app/checkout',
    'dash shop-capacity',
    'dash FILE',
    'status',
    'graph AWS/ApplicationELB RequestCount LoadBalancer=app/checkout --start 2026-03-02T11:00Z',
    'graph AWS/ApplicationELB RequestCount LoadBalancer=app/checkout --start 2026-03-02T11:00Z --end 2026-03-02T12:00Z',
    'graph AWS/ApplicationELB RequestCount LoadBalancer=app/checkout --utc --end 11:30 --since 1h',
    'alarms history checkout-5xx --start 2026-03-02T11:00Z',
    'alarms show checkout-5xx --utc --start 11:00 --end 12:00',
    'alarms backtest search-cpu-high --utc --start 9:00 --end 12:00',
    'dash shop-capacity --utc --start 11:00 --end 12:00',
  ])('%s prints what it would with a right one', async (command) => {
    const args = command.split(' ').map((word) => (word === 'FILE' ? ownRegionFile() : word));
    if (!withRightClock.has(command)) withRightClock.set(command, await run(0, ...args));
    const [right, wrong] = [withRightClock.get(command), await run(wrongBy, ...args)];
    expect(right.stdout).not.toBe('');
    expect([wrong.stdout, wrong.code]).toEqual([right.stdout, right.code]);
  });

  test("put dates a point, and judges its age, by the server's clock", async () => {
    const timeSent = async (...flags) => {
      const { json } = await run(wrongBy, 'put', 'App', 'Load', ...flags, '--dry-run', '--json');
      return Date.parse(json.requests[0].input.MetricData[0].Timestamp);
    };
    const fiveMinutesAgo = await timeSent('--value', '1', '--timestamp', '5m ago');
    expect(Math.abs(fiveMinutesAgo - (TRUE_TIME - 5 * MINUTE))).toBeLessThan(MINUTE);
    for (const time of [TRUE_TIME + HOUR, TRUE_TIME - 14 * DAY + HOUR]) {
      const typed = new Date(time).toISOString();
      expect(await timeSent('--value', '1', '--timestamp', typed)).toBe(time);
      expect(await timeSent('--file', fileOf(`timestamp,value\n${typed},1\n`))).toBe(time);
    }
  });

  test("a snapshot is whole, and dated by the server's clock", async () => {
    const path = join(scratchFolder(), 'incident.json');
    const saved = await run(wrongBy, 'snapshot', path, '--dash', ownRegionFile());
    expect(saved.code, saved.stderr).toBe(0);
    expect((await run(wrongBy, 'replay', path, '--markdown')).stdout).toContain('2026-03-02 12:07');
  });
});
