import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { QUIET_BEFORE_ANSWER } from '../../../src/changes/plan.ts';
import { SECOND } from '../../../src/lib/time/clock.ts';
import { keysOf, openHome } from '../../aws/home.ts';
import { openApp } from '../../support/app.ts';
import { unlimitedHome } from '../../support/aws.ts';
import { runCli } from '../../support/cli.ts';
import { dashboardFile, metricWidget } from '../../support/dashboards.ts';
import { simulate } from '../../support/live.ts';

async function openStepped(args, prepare = (_user) => {}, home = unlimitedHome()) {
  const { server, clock, pass } = await simulate();
  server.addMetric({ MetricName: 'A', value: 11 });
  server.addAlarm({ AlarmName: 'api', state: 'ALARM' });
  await prepare({ server, home });
  const app = await openApp({ server, home, clock, args });
  const shows = (text) => expect.poll(() => pass(10).then(app.text), { interval: 5 }).toContain(text);
  return { app, server, pass, shows, home };
}

async function openLayout(home?) {
  const body = { widgets: [metricWidget('First', ['A']), metricWidget('Second', ['A'])] };
  const importIt = (user) => runCli(['layouts', 'import', dashboardFile(body)], user);
  const opened = await openStepped(['dash', 'ops'], importIt, home);
  await opened.shows('Second');
  const path = join(opened.home, '.config/cwtop/layouts/ops.json');
  return { ...opened, widgets: () => JSON.parse(readFileSync(path, 'utf8')).body.widgets };
}

async function checkExpression() {
  const opened = await openStepped(['graph', 'Test', 'A']);
  await opened.shows('11');
  const answer = opened.server.fault({ kind: 'hang', operation: 'GetMetricData' });
  await opened.app.press('a');
  await opened.app.choose('m1*3');
  await opened.shows('Checking…');
  return { ...opened, answer };
}

test('typing that began while a prompt was checking is ignored until it pauses', async () => {
  const { app, answer, shows, pass } = await checkExpression();
  await app.type('+5');
  expect(app.text()).not.toContain('m1*3+');
  answer();
  await shows('33');
  const before = app.lines().slice(1, -1);
  for (const key of 'dUq') {
    await app.press(key);
    await pass(300);
  }
  expect(app.lines().slice(1, -1)).toEqual(before);
  expect(app.text()).toContain('Ignored keys');
  await pass(SECOND);
  await app.press('U');
  await app.sees(/Times are/);
});

test('a key acts at once after a check during which nothing was typed', async () => {
  const { app, answer, shows } = await checkExpression();
  answer();
  await shows('33');
  await app.press('U');
  await app.sees(/Times are/);
});

test('Esc cancels a check even in the middle of typing', async () => {
  const { app } = await checkExpression();
  await app.type('ab');
  await app.press('escape');
  expect(app.text()).not.toContain('Checking…');
});

test('typing that began while a change was being sent does not reach the list', async () => {
  const { app, server, shows, pass } = await openStepped([]);
  await shows('api');
  const answer = server.fault({ kind: 'hang', operation: 'PutAlarmMuteRule' });
  await app.press('m', 'enter', 'enter');
  await shows('Go ahead?');
  await app.press('y');
  await shows('Working…');
  await app.type('ye');
  answer();
  await shows('Muted');
  await app.press('x');
  await pass();
  expect(app.text()).not.toContain('Set api to');
  expect(app.text()).toContain('Muted');
});

test('a question takes no answer until the keys have been quiet for the whole period', async () => {
  const { app, server, shows, pass } = await openStepped([]);
  await shows('api');
  await app.press('m', 'enter', 'enter');
  await shows('In 123456789012');
  for (let round = 0; round < 2; round++) {
    await app.press('y');
    await pass(QUIET_BEFORE_ANSWER - 1);
    await app.settle();
    expect(app.text()).not.toContain('Go ahead?');
  }
  await pass(1);
  await app.sees('Go ahead?');
  expect(server.calls('PutAlarmMuteRule')).toEqual([]);
});

test('the rest of a word whose q cancelled a wait does not reach the list', async () => {
  const { app, server, shows } = await openStepped([]);
  await shows('api');
  server.fault({ kind: 'hang', operation: 'DescribeAlarms' });
  await app.press('m', 'enter', 'enter');
  await shows('One moment…');
  await app.type('qx');
  expect(app.text()).not.toMatch(/One moment|Set api to/);
});

test('keys wait for a dialog that takes a moment to open', async () => {
  const home = openHome({ '.aws/credentials': `[default]\n${keysOf('first')}\n[prod]\n${keysOf('second')}` });
  const { app, widgets } = await openLayout(home.path);
  await app.send('Pprod');
  await app.sees('› prod');
  expect(widgets()).toHaveLength(2);
});

test.each([
  ['the second line of a paste that the terminal did not mark', ':utc\radded'],
  ['a word pasted into the view', 'dd'],
])('%s does not edit a layout', async (_, text) => {
  const { app, widgets, pass } = await openLayout();
  const before = widgets();
  await app.send(text);
  await pass(SECOND);
  expect(app.text()).toContain('First');
  expect(widgets()).toEqual(before);
});

test('a key that is held down goes on editing a layout when its repeats arrive together', async () => {
  const { app, widgets } = await openLayout();
  await app.press('}');
  await app.send('}}');
  await expect.poll(() => widgets()[0].height).toBe(9);
});
