// The jobs that an on-call engineer does, with the keys that the cookbook gives.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openApp } from '../support/app.ts';
import { BUILT } from '../support/built.ts';
import { runCli, userEnvironment } from '../support/cli.ts';
import { hasProgram, hasShared, sharedPath } from '../support/outside.ts';
import { openSandbox } from '../support/sandbox.ts';
import { scratchFolder } from '../support/scratch.ts';
import { cwtopInTmux } from '../support/tmux.ts';

const openShop = () => openSandbox({ fleet: 'shop' });

describe.each([
  [80, 24],
  [200, 50],
])('at %i×%i', (width, height) => {
  test('paged: find what fired first, see why, mute the noise, copy a summary, save a snapshot', async () => {
    const server = await openShop();
    const app = await openApp({ server, width, height });
    await app.sees('orders-db-connections');
    await app.press('T');
    await app.sees(/▸ .* orders-db-connections/);
    await app.press('enter');
    await app.sees(/were\s.*greater than 450/s);
    await app.sees('OK → ALARM');
    // The summary gives a value only once the graph has loaded.
    await app.sees(/max\s+\d/);

    await app.press('y');
    await app.sees('Copied the summary');
    expect(app.seen.clipboard).toMatch(/^ALARM: orders-db-connections since .* UTC.*threshold 450.*https:/s);

    await app.press('escape', 'escape', 'escape', '/');
    await app.choose('checkout- state:alarm');
    await app.press('*', 'm');
    await app.sees('Mute 3 alarms (marked) for');
    await app.press('enter', 'enter');
    await app.confirm();
    await app.sees('checkout-latency is muted for 1h');
    const durations = server.calls('PutAlarmMuteRule').map(({ input }) => input.Rule.Schedule.Duration);
    expect(durations.length).toBeGreaterThan(0);
    for (const duration of durations) expect(duration).toMatch(/^PT(1H|6[01]M|1H1M)$/);

    const file = join(scratchFolder(), 'incident.json');
    await app.press('escape', '!');
    await app.sees('Save a snapshot of');
    await app.press('ctrl-u');
    await app.paste(file);
    await app.press('enter');
    await app.sees('Saved /');
    expect((await runCli(['replay', file])).stdout).toContain('orders-db-connections');
  });

  test('compare p99 latency across two regions with last week, and keep it as a layout', async () => {
    const user = { server: await openShop(), home: scratchFolder() };
    const app = await openApp({ ...user, width, height });
    await app.press('2', '/');
    await app.type('checkout time');
    await app.sees(/▸.*TargetResponseTime/);
    await app.press('enter', 'D', 'enter');
    await app.choose('region');
    await app.choose('eu-west-1');
    await app.press('~');
    await app.choose('last week');
    // While a last value is still filling, its column is wider and may cut the labels.
    await app.sees(/checkout e\S+1 \(7d earlier\).* \d+ ms/);
    await app.press('w');
    await app.choose('latency');
    await app.sees('Saved to the layout latency');

    const [{ series }] = (await runCli(['dash', 'latency', '--json'], user)).json.widgets;
    expect(series.map(({ stat, points }) => [stat, points.length > 100])).toEqual(Array(4).fill(['p99', true]));
  });

  test('tune a flapping alarm with the backtest, then drill it', async () => {
    const server = await openShop();
    const app = await openApp({ server, width, height });
    await app.sees(/search-cpu-high flap/);
    await app.press('/');
    await app.choose('search-cpu-high');
    await app.press('e');
    await app.sees(/Would have fired \d+ times/);
    // How far a step goes depends on the data, and so on the time of day.
    await app.press(...Array(30).fill('right'));
    await app.sees('Would never have fired');
    await app.press('ctrl-s');
    const [, threshold] = /80 → ([\d.]+)/.exec(await app.sees('80 → '));
    await app.confirm();
    await app.sees('Saved search-cpu-high');

    await app.press('X');
    await app.choose('drill');
    await app.confirm();
    await app.sees('✓ Ran: notify sns:ops-email');
    // If a minute ends during the drill, the alarm's own evaluation gets there first.
    await app.sees(/✓ (Put search-cpu-high back to|search-cpu-high is in its real state,) OK/);
    const { MetricAlarms } = await server.send('DescribeAlarms', { AlarmNames: ['search-cpu-high'] });
    expect(MetricAlarms).toMatchObject([{ Threshold: Number(threshold), StateValue: 'OK' }]);
  });

  test.skipIf(!hasShared)('open a real dashboard in a quarter of the screen', async () => {
    const args = ['dash', sharedPath('corpus/dashboards/hotel-reviews-service.json')];
    const app = await openApp({ server: await openShop(), args, width: width / 2, height: height / 2 });
    const [, count] = /1\/(\d+)/.exec(await app.sees(/1\/\d+/));
    await app.press('G');
    await app.sees(`${count}/${count}`);
    await app.press('enter');
    await app.seesNo(`${count}/${count}`);
    await app.press('escape');
    await app.sees(`${count}/${count}`);
  });

  test('start with no credentials, then expired ones, then a role that may only read alarms', async () => {
    const [server, home] = [await openShop(), scratchFolder()];
    const signInAs = (key) => {
      mkdirSync(join(home, '.aws'), { recursive: true });
      writeFileSync(
        join(home, '.aws/credentials'),
        `[default]\naws_access_key_id=${key}\naws_secret_access_key=dummy\n`,
      );
    };
    server.fault({ kind: 'expired', when: ({ accessKeyId }) => accessKeyId === 'old' });
    server.fault({ kind: 'denied', when: ({ operation }) => !/^(DescribeAlarm|GetCallerIdentity)/.test(operation) });
    const env = { AWS_ACCESS_KEY_ID: undefined, AWS_SECRET_ACCESS_KEY: undefined };
    const app = await openApp({ server, home, env, width, height });
    await app.sees(/No AWS credentials/i);
    await app.sees('try the sandbox');

    signInAs('old');
    await app.press('ctrl-r');
    await app.sees(/expired/i);

    signInAs('reader');
    await app.press('ctrl-r');
    await app.sees(/● ALARM .*checkout-5xx/);
    await app.sees('OK → ALARM');
    await app.sees(/cloudwatch:GetMetric/);
    await app.press('2');
    await app.sees('cloudwatch:ListMetrics');
  });
});

test.skipIf(!hasProgram('tmux'))(
  'the sandbox is stopped until the screen says so, and then resumed',
  async () => {
    const sandbox = spawn(process.execPath, [BUILT, 'sandbox'], { stdio: ['ignore', 'pipe', 'ignore'] });
    onTestFinished(() => void sandbox.kill('SIGKILL'));
    const server = { url: String((await once(sandbox.stdout, 'data'))[0]).trim() };
    const pane = await cwtopInTmux([], { width: 80, height: 24, env: userEnvironment({ server }) });
    await pane.sees(/▸ ● ALARM .*checkout-5xx/);

    sandbox.kill('SIGSTOP');
    await expect.poll(pane.text, { timeout: 90_000, interval: 200 }).toMatch(/STALE.*timed out/s);
    await pane.press('j');
    await pane.sees(/▸ . ALARM .*checkout-degraded/);

    sandbox.kill('SIGCONT');
    await expect.poll(pane.text, { timeout: 90_000, interval: 200 }).not.toMatch(/STALE|timed out/);
    await pane.sees(/▸ ● ALARM .*checkout-degraded/);
  },
  240_000,
);
