import { chmodSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, it } from 'vitest';
import { openApp, viaPalette } from '../../support/app.ts';
import { unlimitedHome } from '../../support/aws.ts';
import { runCli } from '../../support/cli.ts';
import { dashboardFile, metricWidget, putDashboard, storedDashboard } from '../../support/dashboards.ts';
import { alarmArn, openSandbox } from '../../support/sandbox.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { skippingClock } from '../../support/skipping-clock.ts';

const FIRST = metricWidget(
  'First',
  [],
  {
    metrics: [
      ['Test', 'A'],
      ['.', 'B'],
    ],
    odd: true,
  },
  { x: 0, y: 0 },
);
const SECOND = metricWidget('Second', ['B'], {}, { x: 12, y: 0 });
const BODY = { widgets: [FIRST, SECOND], unknown: 1 };
const withProperties = (widget, changes) => ({ ...widget, properties: { ...widget.properties, ...changes } });

let user;
const pathOf = (name) => join(user.home, `.config/cwtop/layouts/${name}.json`);
const stored = (name = 'ops') => JSON.parse(readFileSync(pathOf(name), 'utf8'));
const savedWidgets = (name?) => expect.poll(() => stored(name).body.widgets);

async function openLayout(options = {}) {
  await runCli(['layouts', 'import', dashboardFile(BODY)], user);
  const app = await openApp({ ...user, args: ['dash', 'ops'], ...options });
  await app.sees('Second');
  return app;
}

/** Two processes on one layout. Each looks at the file every two seconds, which `sync` skips once it has `title`. */
async function openPanes() {
  const clock = skippingClock();
  const [left, right] = [await openLayout({ clock }), await openLayout({ clock })];
  async function sync(title) {
    await expect.poll(() => JSON.stringify(stored().body)).toContain(title);
    clock.skip(2000);
  }
  return { left, right, sync };
}

function editorThat(script) {
  const path = join(scratchFolder(), 'editor');
  writeFileSync(path, `#!/bin/sh\n${script} "$1" > "$1.new" && mv "$1.new" "$1"\n`);
  chmodSync(path, 0o700);
  return { env: { EDITOR: path } };
}

beforeEach(async () => {
  user = { server: await openSandbox({ quotas: false }), home: unlimitedHome() };
  user.server.addMetric({ MetricName: 'A', value: 11 });
  user.server.addMetric({ MetricName: 'B', value: 22 });
});

it('saves a graph with w, and shows it again after a restart with its style', async () => {
  const app = await openApp({
    ...user,
    args: ['graph', 'Test', 'A', '--stat', 'Maximum', '--since', '1h', '--style', 'braille'],
  });
  await app.sees('11');
  await app.press('w');
  await app.choose('mine');
  await app.sees('Saved to the layout mine');
  expect(stored('mine')).toMatchObject({
    madeIn: '123456789012',
    body: { start: '-PT1H', widgets: [{ properties: { region: 'us-east-1', period: 60 } }] },
  });
  expect(JSON.stringify(stored('mine').body)).not.toContain('braille');

  const again = await openApp({ ...user, args: ['dash'] });
  await again.sees('▸ mine');
  await again.press('enter');
  await again.sees('Maximum · 1m · 1h');
  await again.sees(/[⠁-⣿]{20}/);
});

it('saves an alarm by its ARN', async () => {
  user.server.addAlarm({ AlarmName: 'busy', state: 'ALARM' });
  const app = await openApp({ ...user, args: ['alarms', 'show', 'busy'] });
  await app.sees('w save');
  await app.press('w');
  await app.choose('mine');
  await savedWidgets('mine').toMatchObject([{ properties: { annotations: { alarms: [alarmArn('busy')] } } }]);
});

it('moves, resizes, retitles, hides, adds and removes, and undoes every step', async () => {
  const app = await openLayout();
  await app.press(')', '[', ...viaPalette("Change this widget's title"), 'ctrl-u');
  await app.choose('Renamed');
  await app.press(...viaPalette('Hide or show one'));
  await app.choose('B');
  const metrics = [
    ['Test', 'A'],
    ['.', 'B', { visible: false }],
  ];
  await savedWidgets().toEqual([
    { ...withProperties(FIRST, { title: 'Renamed', metrics }), x: 12, width: 10 },
    { ...SECOND, x: 0 },
  ]);
  await app.sees(/Second.*┃─ Renamed/);

  await app.press(...viaPalette('Add a text widget'));
  await app.choose('# Runbook\\nCall **someone**');
  await app.sees('Call someone');
  await app.press('g', 'd');
  await savedWidgets().toMatchObject([
    { properties: { title: 'Renamed' } },
    { properties: { markdown: '# Runbook\nCall **someone**' } },
  ]);

  await app.press(...'ZZZZZZ');
  await expect.poll(() => stored().body).toEqual(BODY);
});

it('saves a change to an enlarged graph only when asked to', async () => {
  const app = await openLayout();
  const changeStatistic = async (key) => {
    await app.press(key, 's');
    await app.choose('Maximum');
    await app.sees('Maximum');
  };
  await app.press('j');
  await changeStatistic('enter');
  await app.press('escape');
  await app.sees(/┃─ Second ─ Average/);
  await changeStatistic('e');
  await app.press('escape');
  await savedWidgets().toEqual([FIRST, withProperties(SECOND, { metrics: [['Test', 'B', { stat: 'Maximum' }]] })]);
});

it("keeps both processes' edits, and shows each the other's", async () => {
  const { left, right, sync } = await openPanes();
  await left.press(...viaPalette("Change this widget's title"), 'ctrl-u');
  await right.press('j', ...viaPalette("Change this widget's title"), 'ctrl-u');
  await Promise.all([left.choose('Left'), right.choose('Right')]);
  await savedWidgets().toEqual([withProperties(FIRST, { title: 'Left' }), withProperties(SECOND, { title: 'Right' })]);
  await sync('Right');
  await left.sees(/Left.*Right/);
  await right.sees(/Left.*Right/);
});

it.each(['an undo', 'an edit that was being typed'])(
  "keeps the other pane's words when %s replaces them",
  async (what) => {
    const { left, right, sync } = await openPanes();
    const retitle = [...viaPalette("Change this widget's title"), 'ctrl-u'];
    await left.press(...retitle);
    if (what === 'an undo') {
      await left.choose('Left');
      await sync('Left');
      await right.sees('Left');
    }
    await right.press(...retitle);
    await right.choose('Dana');
    await sync('Dana');
    await left.sees('Dana');
    await (what === 'an undo' ? left.press('Z') : left.choose('Left'));
    await left.sees('Another pane changed the same thing');
    const replaced = join(user.home, '.config/cwtop/layouts/replaced');
    expect(
      readdirSync(replaced)
        .map((name) => readFileSync(join(replaced, name), 'utf8'))
        .join(),
    ).toContain('Dana');
  },
);

it('keeps an edit on screen while the file is damaged, and saves it with the next', async () => {
  const app = await openLayout();
  const good = readFileSync(pathOf('ops'));
  writeFileSync(pathOf('ops'), '{"version"');
  await app.press(')');
  await app.sees('line 1, column');
  expect(readFileSync(pathOf('ops'), 'utf8')).toBe('{"version"');
  writeFileSync(pathOf('ops'), good);
  await app.press('}');
  await savedWidgets().toMatchObject([{ x: 12, height: 7 }, { x: 0 }]);
});

it('takes the source back from the editor', async () => {
  const app = await openLayout(editorThat('sed s/First/Edited/'));
  await app.press(...viaPalette("Edit the dashboard's source"));
  await app.sees('Edited');
  await savedWidgets().toEqual([withProperties(FIRST, { title: 'Edited' }), SECOND]);
});

it('loses neither the layout nor the edit when the source has a mistake', async () => {
  const app = await openLayout(editorThat('sed s/\\"First\\"/Edited/'));
  await app.press(...viaPalette("Edit the dashboard's source"));
  await app.sees(/line \d+, column \d+/);
  await app.press('escape');
  await app.sees('your edit is in');
  expect(readFileSync(/is in (\S+)/.exec(app.text())[1], 'utf8')).toContain('Edited');
  expect(stored().body).toEqual(BODY);
});

it("edits the account's dashboard through a layout, which it then pushes", async () => {
  putDashboard(user.server, 'ops', { widgets: [FIRST, SECOND] });
  const app = await openApp({ ...user, args: ['dash', 'ops'] });
  await app.sees('Second');
  await app.press('d');
  await app.sees('Save as a layout');
  await app.press('enter');
  await savedWidgets().toEqual([SECOND]);
  expect(user.server.calls('PutDashboard')).toEqual([]);
  await app.press(...viaPalette('Send this layout'));
  await app.sees('Replace the dashboard ops');
  await app.confirm();
  await expect.poll(() => storedDashboard(user.server, 'ops')).toEqual({ widgets: [SECOND] });
});

it('creates, renames, copies and deletes layouts from the list', async () => {
  const app = await openApp({ ...user, args: ['dash'] });
  await app.press('n');
  await app.choose('../out');
  await app.sees("cannot be a layout's name");
  await app.press('x');
  expect(app.text()).not.toContain("cannot be a layout's name");
  await app.press('ctrl-u');
  await app.choose('one');
  await app.sees('has no widgets');
  await app.press('escape', 'g', 'e', 'ctrl-u');
  await app.choose('two');
  await app.sees('▸ two');
  await app.press(...viaPalette('Save a copy'));
  await app.press('enter');
  await app.sees(/two-copy +layout/);
  await app.press('d');
  await app.confirm();
  await app.sees('Deleted two;');
  expect((await runCli(['layouts', 'list', '--json'], user)).json.layouts).toMatchObject([{ name: 'two-copy' }]);
});

it('warns when an edit puts fixed text in place of a placeholder', async () => {
  const file = dashboardFile({ widgets: [metricWidget('Listed', [], { metrics: 'rows' })] });
  await runCli(['layouts', 'import', file], user);
  const app = await openApp({ ...user, args: ['dash', 'ops', '--var', 'rows=[["Test","A"],["Test","B"]]'] });
  await app.sees('22');
  await app.press(...viaPalette('Hide or show one'));
  await app.choose('B');
  await app.sees('fixed text in place of rows');
});

it('gives a comparison to its own graph alone, keeps it through edits, and undoes it', async () => {
  const widgets = ['timeSeries', 'timeSeries', 'pie'].map((view, n) =>
    metricWidget('Same', ['A'], { view }, { x: 8 * n, y: 0, width: 8 }),
  );
  await runCli(['layouts', 'import', dashboardFile({ widgets })], user);
  const compared = () =>
    expect.poll(async () => {
      const { json } = await runCli(['dash', 'ops', '--json'], user);
      return json.widgets.map(({ series }) => series.length > 1);
    });
  const app = await openApp({ ...user, args: ['dash', 'ops'], width: 200 });
  await app.sees('100%');
  await app.press('enter', '~');
  await app.choose('yesterday');
  await app.press('ctrl-s');
  await app.sees(/100%/);
  await compared().toEqual([true, false, false]);

  await app.press(...viaPalette("Change this widget's title"), 'ctrl-u');
  await app.choose('Renamed');
  await savedWidgets().toMatchObject([{ properties: { title: 'Renamed' } }, {}, {}]);
  await compared().toEqual([true, false, false]);

  await app.press('Z', 'Z');
  await compared().toEqual([false, false, false]);
  await app.seesNo('1d earlier');
  expect(stored().preferences.looks).toBeUndefined();
});

it('can still keep what was done to an enlarged widget after going back', async () => {
  const app = await openLayout();
  await app.press('enter', '~');
  await app.choose('yesterday');
  await app.press('escape');
  await app.sees('Press ctrl-s to keep your changes');
  expect(stored().preferences.looks).toBeUndefined();
  await app.press('ctrl-s');
  await expect.poll(() => Object.values(stored().preferences.looks ?? {})).toEqual([{ compareWith: 86_400_000 }]);
});
