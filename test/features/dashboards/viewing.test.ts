// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are templates' placeholders
import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readDashboardFile } from '../../../src/features/dashboards/layouts/dashboard-file.ts';
import { MINUTE, SECOND } from '../../../src/lib/time/clock.ts';
import { openApp, viaPalette } from '../../support/app.ts';
import { runCli } from '../../support/cli.ts';
import { askedNames, dashboardFile, metricWidget, putDashboard } from '../../support/dashboards.ts';
import { fakeClock } from '../../support/fake-clock.ts';
import { hastyClock } from '../../support/hasty-clock.ts';
import { hasShared, sharedPath } from '../../support/outside.ts';
import { alarmArn, openSandbox } from '../../support/sandbox.ts';
import { scratchFolder } from '../../support/scratch.ts';

const PAIR = [metricWidget('First', ['A']), metricWidget('Second', ['B'])];

async function open(body, { clock, ...options } = {}) {
  const server = await openSandbox({ quotas: false, ...(clock && { clock }) });
  server.addMetric({ MetricName: 'A', value: 11 });
  server.addMetric({ MetricName: 'B', value: 22 });
  const app = await openApp({ server, clock, args: ['dash', dashboardFile(body)], ...options });
  return { ...app, server };
}

it('fetches only the widgets on screen, and the others when they are scrolled to', async () => {
  const widgets = Array.from({ length: 500 }, (_, n) => metricWidget(`Widget ${n}`, [`M${n}`]));
  const app = await open({ widgets }, { width: 80, height: 23 });
  await app.sees('Widget 3');
  await app.seesNo('Loading');
  expect(askedNames(app.server)).toEqual(['M0', 'M1', 'M2', 'M3']);
  await app.press('G');
  await app.sees('Widget 499');
  await app.seesNo('Loading');
  expect(askedNames(app.server)).toEqual(['M0', 'M1', 'M2', 'M3', 'M496', 'M497', 'M498', 'M499']);
  await app.press('/');
  await app.choose('widget 250');
  await app.sees('┃─ Widget 250');
});

it('moves the selection without fetching, and without drawing any chart again', async () => {
  const app = await open({ widgets: PAIR });
  await app.sees(/last +11.*last +22/);
  const fetches = app.server.calls('GetMetricData').length;
  const written = await app.writtenDuring(() => app.press('right'));
  await app.sees('┃─ Second');
  expect(written).not.toMatch(/┤|last|Loading/);
  expect(app.server.calls('GetMetricData')).toHaveLength(fetches);
});

it('reflows to one column in a small pane, where every widget can still be reached', async () => {
  const app = await open({ widgets: PAIR });
  await app.sees(/First.*Second/);
  await app.resize(40, 10);
  await app.seesNo('Second');
  await app.sees('11');
  await app.press('j');
  await app.sees('┃─ Second');
  await app.sees('22');
});

it('asks for a graph when "own range" is chosen on a text widget, and runs no other action', async () => {
  const app = await open({ widgets: [{ type: 'text', properties: { markdown: 'Runbook' } }, ...PAIR] });
  await app.sees(/last +11/);
  await app.press(...viaPalette('own range'));
  await app.sees('Select a graph first');
});

it('shares the range and the cursor, until a graph is unlinked', async () => {
  const app = await open({ start: '-PT1H', widgets: PAIR });
  await app.press('t');
  await app.choose('6h');
  await app.sees(/First.* 6h.*Second.* 6h/);
  await app.press('h');
  await app.sees(/cursor (\w+ \d+ (\d{4} )?)?\d\d:\d\d/);
  await app.sees(/━ A +(\d\d:\d\d +|)11 .*━ B +\1 *22/);
  await app.press('escape', 'right', ...viaPalette('own range'), 't');
  await app.choose('12h');
  await app.sees(/First.* 6h.*Second.* 12h/);
  await app.press(...viaPalette('own range'), 'p');
  await app.choose('15m');
  await app.sees(/First.* 15m · 6h.*Second.* 15m · 6h/);
});

it('shows the value under the cursor after every step and turn, and never one from before a refresh', async () => {
  const clock = fakeClock();
  const server = await openSandbox({ quotas: false, clock });
  let base = 100;
  server.addMetric({ MetricName: 'A', value: (time) => base + new Date(time).getUTCMinutes() });
  const file = dashboardFile({ start: '-PT30M', widgets: PAIR.slice(0, 1) });
  const app = await openApp({ server, clock, args: ['dash', file, '--utc'] });
  await expect.poll(() => clock.advance(50).then(app.text)).toMatch(/last +1\d\d/);
  const baseShown = async () => {
    const [, minute, value] = /cursor [^:]*:(\d\d).*━ A [^:]*:\1\D* (\d{3})/s.exec(await app.text());
    return value - minute;
  };
  for (const key of 'hhhhllhlhh') {
    await app.press(key);
    expect(await baseShown()).toBe(100);
  }
  base = 200;
  await app.press('ctrl-r');
  await expect.poll(() => clock.advance(50).then(baseShown)).toBe(200);
  for (const key of 'hll') {
    await app.press(key);
    expect(await baseShown()).toBe(200);
  }
});

it('enlarges a widget and comes back to it, with the range that was chosen there', async () => {
  const app = await open({ widgets: PAIR });
  await app.press('j', 'enter');
  await app.sees('s statistic');
  await app.seesNo('First');
  await app.press('t');
  await app.choose('12h');
  await app.press('escape');
  await app.sees(/First.* 12h.*┃─ Second/);
});

it('refreshes at its own interval, or not at all', async () => {
  const clock = fakeClock();
  const app = await open({ widgets: PAIR.slice(0, 1) }, { clock });
  const polls = () => app.server.calls('GetMetricData').length;
  await expect.poll(() => clock.advance(50).then(app.text)).toMatch(/last +11/);
  await app.press(...viaPalette('Set how often'));
  await app.choose('off');
  await app.sees('refresh off');
  const before = polls();
  await clock.advance(3 * MINUTE, app.settle);
  expect(polls()).toBe(before);
  await app.press(...viaPalette('Set how often'));
  await app.choose('10s');
  await expect.poll(() => clock.advance(SECOND).then(polls)).toBeGreaterThan(before);
});

it('names a placeholder, and draws the widget once it has been filled in', async () => {
  const app = await open({ widgets: [metricWidget('Template', ['${metric}']), PAIR[0]] });
  await app.sees(/Unfilled placeholder: metric/);
  await app.sees(/last +11/);
  await app.press('V');
  await app.choose('B');
  await app.sees(/last +22/);
});

it("offers a variable's choices by their labels", async () => {
  const values = [
    { value: 'A', label: 'Apples' },
    { value: 'B', label: 'Bananas' },
  ];
  const variables = [
    { type: 'pattern', pattern: 'FRUIT', id: 'fruit', label: 'Fruit', inputType: 'radio', defaultValue: 'A', values },
  ];
  const app = await open({ variables, widgets: [metricWidget('Sold', ['FRUIT'])] });
  await app.sees(/last +11/);
  await app.press('V');
  await app.choose('banan');
  await app.sees('Fruit: B');
  await app.sees(/last +22/);
});

it('goes from an alarm widget to the alarm that is firing, and back', async () => {
  const server = await openSandbox();
  server.addAlarm({ AlarmName: 'calm', state: 'OK' });
  server.addAlarm({ AlarmName: 'loud', state: 'ALARM', reason: 'It is on fire' });
  putDashboard(server, 'ops', {
    widgets: [
      {
        type: 'alarm',
        width: 12,
        properties: { title: 'Paging', alarms: ['calm', 'loud'].map((name) => alarmArn(name)) },
      },
    ],
  });
  const app = await openApp({ server, args: ['dash', 'ops'] });
  await app.sees('Paging ─ ● 1 ALARM');
  await app.press('enter');
  await app.press('enter');
  await app.sees('It is on fire');
  await app.press('escape');
  await app.sees('Paging');
});

it('gives the console link of a widget that it cannot draw', async () => {
  const app = await open({ widgets: [{ type: 'log', properties: { region: 'eu-west-1', query: "SOURCE 'app'" } }] });
  await app.sees('Open in the console');
  await app.press('y');
  await expect.poll(() => String(app.seen.clipboard)).toMatch(/^https:\/\/eu-west-1\.console.*logs-insights$/);
});

describe('the list', () => {
  it('searches, remembers favourites and switches', async () => {
    const user = { server: await openSandbox(), home: scratchFolder(), args: ['dash'] };
    for (const name of ['api', 'queues'])
      putDashboard(user.server, name, { widgets: [metricWidget(`Of ${name}`, ['A'])] });
    const app = await openApp(user);
    await app.sees('queues');
    await app.press('/');
    await app.choose('queu');
    await app.press('*', 'enter');
    await app.sees('Of queues');
    await app.press('b');
    await app.sees('Switch to');
    await app.choose('api');
    await app.sees('Of api');
    await (await openApp(user)).sees(/\*queues.*\n +api/);
  });

  it("still offers the automatic dashboards when the account's cannot be listed", async () => {
    const server = await openSandbox();
    server.fault({ kind: 'denied', operation: 'ListDashboards' });
    server.addMetric({
      Namespace: 'AWS/EC2',
      MetricName: 'CPUUtilization',
      Dimensions: [{ Name: 'InstanceId', Value: 'i-1' }],
      value: 37,
    });
    const app = await openApp({ server, args: ['dash'] });
    await app.sees('dashboards cannot be listed');
    await app.press('enter');
    await app.sees(/i-1 +last +37%/);
  });
});

describe.skipIf(!hasShared)('real dashboards', () => {
  const folder = sharedPath('corpus', 'dashboards');
  const files = hasShared ? readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.json')) : [];

  it.each(files)('%s has every widget on the page, 80 and 200 columns wide', async (name) => {
    const clock = hastyClock();
    const server = await openSandbox({ quotas: false, clock });
    const { body } = await readDashboardFile(`${folder}/${name}`);
    const marks = body.widgets.map((_, index) => `W${index}W`);
    const widgets = body.widgets.map((widget, index) => ({
      ...widget,
      properties: { ...widget.properties, title: marks[index], markdown: marks[index], metrics: undefined },
    }));
    for (const width of [80, 200]) {
      const user = { server, clock };
      const { stdout } = await runCli(['dash', dashboardFile({ widgets }), '--width', String(width)], user);
      expect(marks.filter((mark) => !stdout.includes(mark))).toEqual([]);
      expect(Math.max(...stdout.split('\n').map(({ length }) => length))).toBeLessThanOrEqual(width);
    }
  });
});
