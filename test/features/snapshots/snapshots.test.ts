import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { DAY, MINUTE, systemClock } from '../../../src/lib/time/clock.ts';
import { viaPalette } from '../../support/app.ts';
import { alteredFixture, NOW, openIncident, openReplay, replay, VERSION_1 } from '../../support/incident.ts';

/** Without the header and the hints, which are all that may differ. */
const bodyOf = (app) => app.lines().slice(1, -1);
const SIZE = { width: 120, height: 30 };

async function askToSave(app, path) {
  await app.press('!');
  await app.sees('Save a snapshot of');
  await app.press('ctrl-u');
  await app.choose(path);
}

async function save(app, path) {
  await askToSave(app, path);
  await app.sees('Saved /');
}

describe('! saves what is on screen, and the replay shows the same', () => {
  test.each([
    ['the alarms', ['alarms'], [], /759 ms/],
    ['the timeline', ['alarms'], ['T', '-'], /Timeline 3h[\s\S]*errors-high/],
    ['one alarm', ['alarms', 'show', 'errors-high'], ['+'], /1h[\s\S]*last 159[\s\S]*notified/],
    ['a graph, with its threshold', ['graph', 'Test', 'Errors', '--stat', 'Sum'], [], /┄ errors-high/],
    ['a comparison', ['graph', 'Test', 'Latency', 'Host=web-1'], ['~', 'enter'], /earlier.*ms/],
    ['a search', ['graph', 'Test', 'Latency', 'Host=*'], [], /web-2.*ms/],
  ])('%s', async (_, args, keys, loaded) => {
    const incident = await openIncident();
    const live = await incident.open(args, SIZE);
    await live.sees(/159|259/);
    await live.press(...keys);
    await live.sees(loaded);
    await save(live, incident.path);
    const recorded = await openReplay(incident.path, SIZE);
    await vi.waitFor(() => expect(bodyOf(recorded)).toEqual(bodyOf(live)));
  });

  test('a dashboard, with the variable that was picked and the widgets that were never on screen', async () => {
    const incident = await openIncident();
    const live = await incident.open(['dash', 'ops'], { width: 100, height: 14 });
    await live.sees('259 ms');
    await live.press(':');
    await live.choose('variable');
    await live.sees('web-2');
    await live.choose('web-2');
    await live.sees('759 ms');
    await live.press('f');
    await save(live, incident.path);
    const { widgets } = (await incident.run(['dash', 'ops', '--json', '--var', 'host=web-2'])).json;
    expect((await replay(incident.path, '--json')).json.widgets).toEqual(widgets);
  });

  test('a dashboard with a widget that was given a range of its own', async () => {
    const incident = await openIncident();
    const live = await incident.open(['dash', 'ops', '--since', '1h'], SIZE);
    await live.sees('259 ms');
    await live.press(...viaPalette('own range'), 't');
    await live.choose('12h');
    await live.sees(/Errors.* 12h.*Latency.* 1h/);
    await save(live, incident.path);
    const recorded = await openReplay(incident.path, SIZE);
    await vi.waitFor(() => expect(bodyOf(recorded).slice(1)).toEqual(bodyOf(live).slice(1)));
    const [own, linked] = (await replay(incident.path, '--json')).json.widgets;
    expect([own, linked].map(({ series }) => Math.round(series[0].points.length / 60))).toEqual([12, 1]);
    expect((await replay(incident.path, '--markdown')).stdout).toMatch(/Errors.* 12h/);
  });

  test('a graph keeps the period that it had, at any width and zoom', async () => {
    const incident = await openIncident();
    const live = await incident.open(['graph', 'Test', 'Errors', '--stat', 'Sum', '--since', '12h'], { width: 80 });
    await live.sees(/Sum · 5m · 12h[\s\S]*785/);
    await save(live, incident.path);
    const app = await openReplay(incident.path, { width: 240 });
    await app.sees(/Sum · 5m · 12h[\s\S]*785/);
    await app.press('+', '+');
    await app.sees(/Sum · 5m · 3h[\s\S]*785/);
  });

  test('a frozen graph says how old its points were', async () => {
    const incident = await openIncident();
    const live = await incident.open(['graph', 'Test', 'Errors', '--stat', 'Maximum']);
    await live.sees('159');
    await live.press('f');
    incident.pass(20 * MINUTE);
    await askToSave(live, incident.path);
    await live.sees('The snapshot is incomplete');
    const app = await openReplay(incident.path);
    await app.sees('Not recorded: anything since it was last read, 20m before the snapshot');
  });
});

describe('saving', () => {
  test('asks before replacing a file', async () => {
    const incident = await openIncident();
    writeFileSync(incident.path, 'mine');
    const app = await incident.open([]);
    await askToSave(app, incident.path);
    await app.sees('Go ahead?');
    await app.press('n');
    await app.sees('› alarms-20260302T1200Z.json');
    expect(readFileSync(incident.path, 'utf8')).toBe('mine');
    await app.press('ctrl-u');
    await app.choose(incident.path);
    await app.confirm();
    await app.sees('Saved /');
    expect((await replay(incident.path)).stdout).toContain('errors-high');
  });

  test('Esc stops it, and nothing is written', async () => {
    const incident = await openIncident();
    const app = await incident.open(['graph', 'Test', 'Latency', 'Host=web-1']);
    await app.sees('259 ms');
    const lift = incident.fault({ kind: 'hang', operation: 'ListAlarmMuteRules' });
    await askToSave(app, incident.path);
    await app.sees('Reading the graphs');
    await app.press('escape');
    lift();
    await save(app, `${incident.path}.second`);
    expect(existsSync(incident.path)).toBe(false);
    expect(readdirSync(incident.folder)).toHaveLength(1);
  });
});

describe('a replay', () => {
  test.each([
    [200, 50, /123456789012 .* RECORDING 2026-03-02 12:00 UTC/],
    [80, 24, /123456789012 .* 4 Dashboards .* RECORDING 2026-03-02 12:00/],
    [40, 2, /123456789012 us-east-1 +REC 03-02 12:00/],
    [24, 8, /123456789012.* REC 12:00/],
    [40, 1, /RECORDING/],
  ])('is marked as a recording at %i×%i', async (width, height, mark) => {
    const app = await openReplay(VERSION_1, { width, height });
    expect(app.lines()[0]).toMatch(mark);
  });

  test('stands still, and is never stale', async () => {
    let now = NOW + 40 * DAY;
    const app = await openReplay(VERSION_1, { clock: { ...systemClock, now: () => now } });
    await app.press('1');
    await app.sees(/ALARM +9m +errors-high/);
    const before = app.text();
    now += DAY;
    await app.press('4', '1');
    expect(app.text()).toBe(before);
    expect(app.seen.written).not.toMatch(/stale/i);
  });

  test('zooms, pans and has a cursor, and says where the recording ends', async () => {
    const app = await openReplay(VERSION_1, { width: 160, height: 50 });
    await app.press('h', 'h');
    await app.sees('11:58 158');
    await app.press('escape', '+');
    await app.sees('Not recorded: only the total of 11:30 – 12:00 UTC was');
    await app.sees('Worked out over 11:30 – 12:00 UTC');
    await app.sees(/Errors by five ─ Sum · 5m · 15m/);
    await app.press('-', '-');
    await app.sees('Only 11:30 – 12:00 UTC was recorded');
    await app.press('<', '<', '<');
    await app.sees('Not recorded: only 11:30 – 12:00 UTC was');
    expect(app.text()).not.toContain('No data');
    await app.press('=');
    await app.seesNo('Not recorded');
  });

  test('never passes one period off as another', async () => {
    const only5m = alteredFixture((file) => {
      file.graphs = file.graphs.filter(({ request }) => request.period === 300);
    });
    const app = await openReplay(only5m, { width: 160, height: 50 });
    await app.sees(/─ Errors ─ Sum · 5m[\s\S]*Recorded with a period of 5m/);
    await app.sees('Not recorded: the snapshot has no points for this');
  });

  test.each([
    ['the dashboard', []],
    ['an enlarged widget', ['enter']],
    ['the alarms', ['1']],
    ['an alarm', ['1', 'enter']],
    ["an alarm's history", ['1', 'H']],
  ])('offers no key on %s that needs the account', async (_, keys) => {
    const app = await openReplay(VERSION_1, { height: 120 });
    await app.press(...keys, '?');
    await app.sees('Go to Alarms');
    expect(app.text()).not.toMatch(
      /Metrics|region|profile|refresh|statistic|period|variable|layout|overlay|mute\b|drill|CloudTrail|resource|freeze|spend|new alarm|delete (the|this)|force|mark every|audit/i,
    );
  });

  test('says at once that it is incomplete, and ! tells how', async () => {
    const app = await openReplay(alteredFixture((file) => file.missing.push('the mutes of us-east-1: denied')));
    await app.sees('This recording is incomplete');
    await app.press('!');
    await app.sees('Could not read the mutes of us-east-1: denied');
  });
});
