import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { lineText } from '../../../src/lib/text/line.ts';
import { HOUR, MINUTE, SECOND } from '../../../src/lib/time/clock.ts';
import { ageLine } from '../../../src/ui/app/freshness.tsx';
import { openApp } from '../../support/app.ts';
import { fakeClock } from '../../support/fake-clock.ts';
import { openSandbox } from '../../support/sandbox.ts';
import { scratchFolder } from '../../support/scratch.ts';

const NO_KEYS = { AWS_ACCESS_KEY_ID: undefined, AWS_SECRET_ACCESS_KEY: undefined };
const SETTINGS = '.config/cwtop/config.json';

function homeWith(files) {
  const home = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(home, name)), { recursive: true });
    writeFileSync(join(home, name), typeof content === 'string' ? content : JSON.stringify(content));
  }
  return home;
}

async function open({ clock, ...options } = {}) {
  const server = await openSandbox({ clock, quotas: false });
  server.addAlarm({ AlarmName: 'east-5xx', state: 'ALARM' });
  server.addAlarm({ AlarmName: 'west-5xx', state: 'ALARM', region: 'eu-west-1' });
  return { server, app: await openApp({ server, clock, ...options }) };
}

describe('getting around', () => {
  test('the header names the account, the region and the panes, and Tab goes round them', async () => {
    const { app } = await open();
    await app.sees(/123456789012 +us-east-1 +1 Alarms +2 Metrics +3 Graph +4 Dashboards +5 Logs/);
    for (const title of ['2 Metrics', '3 Graph', '4 Dashboards', '5 Logs', '1 Alarms']) {
      await app.press('tab');
      expect(app.styleOf(title).inverse).toBe(true);
    }
  });

  test('a narrow header keeps the account and the region', async () => {
    const { app } = await open({ width: 40, height: 10, args: ['--read-only'] });
    await app.sees(/^ 123456789012 us-east-1 .*(RO|READ-ONLY)/);
  });

  test('help lists the keys of this view only', async () => {
    const { app } = await open({ height: 120 });
    await app.press('2', '?');
    await app.sees(/: palette +List only recently active/);
    await app.press('escape', '1', '?');
    await app.sees('Switch region');
    expect(app.text()).not.toContain('recently active');
  });

  test('keys that arrive together each meet the state that the one before left', async () => {
    const { app } = await open();
    await app.send(':switch region\rireland\r');
    await app.sees('west-5xx');
    expect(app.text()).not.toContain('east-5xx');
  });

  test('a paste outside a text field presses nothing', async () => {
    const { app } = await open();
    await app.sees('east-5xx');
    await app.paste('2q');
    expect(app.styleOf('1 Alarms').inverse).toBe(true);
  });

  test.each(['q', 'ctrl-c'])('%s quits and restores the terminal', async (key) => {
    const { app } = await open();
    await app.press(key);
    expect(await app.exited).toBe(0);
    expect(app.modes()).toMatchObject({ raw: false, alternateScreen: false, cursorHidden: false });
  });

  test('a theme is previewed from the palette, and Esc takes it back', async () => {
    const { app } = await open();
    const before = app.cell(0, 5).background;
    await app.press(':');
    await app.choose('theme');
    await app.type('light');
    await expect.poll(() => app.cell(0, 5).background).not.toBe(before);
    await app.press('escape');
    expect(app.cell(0, 5).background).toBe(before);
  });
});

describe('old data', () => {
  test.each([24, 2])('is marked stale at a height of %i', async (height) => {
    const clock = fakeClock(Date.now());
    const { app, server } = await open({ clock, height });
    await app.sees('1 ALARM');
    server.fault({ kind: 'hang' });
    await clock.advance(2 * MINUTE);
    await app.sees('STALE');
    await app.sees('1 ALARM');
  });

  test('has the age of the oldest data on screen, even when newer data is what went stale', () => {
    const sources = [{ fetchedAt: 0 }, { fetchedAt: 50_000, staleAt: 55_000 }];
    expect([54_000, 56_000].map((now) => lineText(ageLine(sources, now)).trim())).toEqual(['50s ago', 'STALE 55s']);
  });

  test('has an age that stands still for 15 s, and then moves in steps of five', async () => {
    const clock = fakeClock(Date.now());
    const { app, server } = await open({ clock, height: 8 });
    await app.sees(/<15s ago/);
    server.fault({ kind: 'hang' });
    const ages = [];
    for (let second = 1; second < 25; second++) {
      await clock.advance(SECOND);
      await app.settle();
      ages.push(/(\S+) ago *$/.exec(app.lines()[0])[1]);
    }
    const wanted = ['<15s', '<15s', '<15s', '15s', '20s'].flatMap((age) => Array(5).fill(age));
    expect(ages).toEqual(wanted.slice(1));
  });

  test('has no known age after the clock is set back, until it has been read again', async () => {
    const clock = fakeClock(Date.now());
    const { app, server } = await open({ clock, height: 8 });
    await app.sees(/<15s ago/);
    await app.settle();
    const mend = server.fault({ kind: 'hang' });
    clock.jump(-10 * MINUTE);
    await clock.advance(6 * SECOND);
    await app.sees('STALE ?');
    mend();
    await expect.poll(() => clock.advance(SECOND).then(app.text)).toMatch(/<15s ago/);
  });

  test("is marked within 5 s of a laptop's waking", async () => {
    const clock = fakeClock(Date.now());
    const { app, server } = await open({ clock, height: 8 });
    await app.sees(/<15s ago/);
    await app.settle();
    server.fault({ kind: 'hang' });
    clock.jump(HOUR);
    await clock.advance(5 * SECOND);
    await app.settle();
    expect(app.lines()[0]).toMatch(/STALE 60m/);
  });
});

describe('access', () => {
  const keys = (name) => `aws_access_key_id=${name}\naws_secret_access_key=dummy\n`;
  const profiles = {
    '.aws/config': `[default]\n${keys('usual')}region=us-east-1\n[profile prod]\n${keys('prod')}region=eu-west-1\n`,
  };

  test('a profile brings its region, keys, banner, theme and read-only default', async () => {
    const prod = { banner: 'PRODUCTION', readOnly: true, theme: 'dark' };
    const home = homeWith({ ...profiles, [SETTINGS]: { profiles: { prod } } });
    const { app, server } = await open({ home, width: 140, env: { ...NO_KEYS, AWS_REGION: undefined } });
    await app.sees('east-5xx');
    await app.press('P');
    await app.sees('type to narrow');
    await app.choose('prod');
    await app.sees('west-5xx');
    await app.sees(/PRODUCTION +prod 123456789012 +eu-west-1.*READ-ONLY/);
    await expect.poll(() => app.cell(0, 20).background).toBeDefined();
    expect(server.calls('DescribeAlarms').findLast(({ region }) => region === 'eu-west-1').accessKeyId).toBe('prod');
  });

  test.each([
    ['credentials', NO_KEYS],
    ['region', { AWS_REGION: undefined }],
  ])('with no %s, the first screen says so and offers the sandbox', async (missing, env) => {
    const { app } = await open({ env });
    await app.sees(new RegExp(`No (AWS )?${missing}`, 'i'));
    await app.sees('S try the sandbox');
    await app.press('S');
    await app.sees('checkout-5xx');
    await app.sees('sandbox 123456789012');
  });
});

describe('rebinding', () => {
  test('a rebound key works and is hinted, and the old one does nothing', async () => {
    const { app } = await open({ home: homeWith({ [SETTINGS]: { keys: { 'app.help': ['f1'] } } }) });
    await app.sees('f1 help');
    await app.press('?');
    expect(app.text()).not.toContain('─ Keys');
    await app.press('f1');
    await app.sees('─ Keys');
  });

  test.each([
    [{ 'app.help': ['j'] }, /keys\.app\.help: "j" is already list\.down/],
    [{ 'app.hlep': ['h'] }, /Did you mean app\.help/],
    [{ 'app.help': ['ctrl-c'] }, /cannot be bound/],
  ])('%j is reported, and the default stays', async (keys, message) => {
    const { app } = await open({ width: 240, home: homeWith({ [SETTINGS]: { keys } }) });
    await app.sees(message);
    await app.press('?');
    await app.sees('─ Keys');
  });
});
