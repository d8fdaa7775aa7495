import { expect, test } from 'vitest';
import { HOUR, MINUTE } from '../../../../src/lib/time/clock.ts';
import { LAMBDA, openAccount, PAGER, paging, terminating } from '../../../support/acting.ts';
import { openApp, viaPalette } from '../../../support/app.ts';
import { topicArn } from '../../../support/sandbox.ts';

const NOW = Math.floor(Date.now() / MINUTE) * MINUTE;
const burst = (time, hoursAgo) => time >= NOW - hoursAgo * HOUR && time < NOW - hoursAgo * HOUR + 20 * MINUTE;
/** 10, but for twenty minutes at 60 and twenty at 100. */
const value = (time) => (burst(time, 30) ? 100 : burst(time, 5) ? 60 : 10);

async function open(alarms, { keys = ['e'], shows = 'Would', ...options } = {}) {
  const account = await openAccount(alarms);
  const app = await openApp({ ...account.user, width: 80, height: 24, ...options });
  await app.sees(options.args ? /┤/ : /▸ . (OK|ALARM)/);
  await app.press(...keys);
  await app.sees(shows);
  async function goTo(label) {
    await app.press('g');
    for (let tries = 0; tries < 20 && !app.text().includes(`▸ ${label}`); tries++) await app.press('down');
    await app.sees(`▸ ${label}`);
  }
  async function change(label, text) {
    await goTo(label);
    await app.press('enter');
    await app.sees('› ');
    await app.press('ctrl-u');
    await app.paste(text);
    await app.press('enter');
  }
  return { ...account, app, goTo, change, sent: () => account.writes().map(({ input }) => input) };
}

test('arrow keys move the threshold, and the backtest follows with no request', async () => {
  const { app, server, sent } = await open([paging('a', { value, Threshold: 58, ActionsEnabled: false })]);
  await app.sees('Would have fired 2 times for 40m');
  await app.sees('slides its window');
  const before = server.calls('GetMetricData').length;
  await app.press('right');
  await app.sees('Would have fired once for 20m');
  await app.press('shift-right', 'shift-right');
  await app.sees('Would never have fired');
  await app.press('u', 'u');
  expect(server.calls('GetMetricData').length).toBe(before);

  await app.press('ctrl-s');
  await app.sees('threshold  58 → 60');
  await app.confirm();
  await app.sees('Saved a. To take it back, open the list of changes with C');
  expect(sent()).toMatchObject([{ Threshold: 60, ActionsEnabled: false, AlarmActions: [PAGER] }]);
  await app.seesNo('Fires when');
});

test('when the data cannot be read for a save, a backtest that ended in ALARM rules out no action', async () => {
  const { app, server } = await open([paging('a', { value: 90, state: 'ALARM', OKActions: [LAMBDA] })]);
  await app.sees('Would have been firing');
  for (const operation of ['GetMetricData', 'GetMetricStatistics']) server.fault({ kind: 'denied', operation });
  await app.press('right', 'ctrl-s');
  await app.sees('Its backtest ended in ALARM');
  await app.sees(/cannot be foretold, so it may.*failover/);
  await app.sees('this may resolve');
});

test('when the data cannot be read after the yes, the save says so and sends nothing', async () => {
  const { app, server, sent } = await open([paging('a', { value, AlarmActions: [LAMBDA] })]);
  await app.press('right', 'ctrl-s');
  await app.sees('Go ahead?');
  for (const operation of ['GetMetricData', 'GetMetricStatistics']) server.fault({ kind: 'denied', operation });
  await app.confirm();
  await app.sees('the data could not be checked again');
  expect(sent()).toEqual([]);
});

test('a broken limit is shown under its field and stops the save', async () => {
  const { app, goTo, sent } = await open([paging('a', { value })]);
  await goTo('Breaching');
  await app.choose('4');
  await app.sees('✗ Breaching cannot be more than');
  expect(app.find('✗').row).toBe(app.find('▸ Breaching').row + 1);
  await app.press('g', 'ctrl-s');
  await app.sees('▸ Breaching');
  expect(sent()).toEqual([]);
});

test("a failed save keeps the form, and someone else's change can be taken in", async () => {
  const { app, server, change, sent } = await open([paging('a', { value })]);
  await change('Description', 'Mine');
  server.fault({ kind: 'denied', operation: 'PutMetricAlarm', times: 1 });
  await app.press('ctrl-s');
  await app.confirm();
  await app.sees('✗');
  await app.press('escape');
  await app.sees('Mine');

  server.run('DisableAlarmActions', { AlarmNames: ['a'] });
  await app.press('ctrl-s');
  await app.sees('someone else has changed a');
  await app.press('ctrl-r');
  await app.sees('Took in their change to actions enabled');
  await app.press('ctrl-s');
  await app.confirm();
  await app.sees('Saved a');
  expect(sent().at(-1)).toMatchObject({ AlarmDescription: 'Mine', ActionsEnabled: false });
});

test("taking in someone else's change says where mine replaces it, and keeps the rest of theirs", async () => {
  const { app, server, change, sent } = await open([paging('a', { value })]);
  await change('Description', 'Mine');
  server.addAlarm(paging('a', { AlarmDescription: 'Theirs', Threshold: 70 }));
  await app.press('ctrl-r');
  await app.sees('Your change to alarm description replaces theirs');
  await app.press('ctrl-s');
  await app.confirm();
  await app.sees('Saved a');
  expect(sent()).toMatchObject([{ AlarmDescription: 'Mine', Threshold: 70 }]);
});

test('leaving with unsaved changes asks first', async () => {
  const { app } = await open([paging('a', { value })]);
  await app.press('right', 'q');
  await app.sees('The alarm is not saved');
  await app.press('enter', 'escape');
  await app.choose('discard');
  await app.seesNo('Fires when');
});

test('n on a graph fills the form from it, and a topic can be made on the way', async () => {
  const alarms = [paging('Value', { MetricName: 'Value', value })];
  const { app, goTo, change, sent } = await open(alarms, {
    args: ['graph', 'Test', 'Value', '--stat', 'max'],
    keys: ['n'],
  });
  await app.sees('suggested');
  await app.sees('Name is taken');
  await change('Name', 'fresh');
  await goTo('On ALARM');
  await app.press('enter');
  await app.sees('notify sns:pager');
  expect(app.text()).not.toContain('terminate');
  await app.choose('create');
  await app.choose('team');
  await app.choose('a@example.com');
  await app.confirm();
  await app.sees('Subscribed');
  await app.press('escape');
  await app.sees('! sns:team has no confirmed');
  await app.press('ctrl-s');
  await app.confirm();
  await app.sees('Created fresh');
  expect(sent().at(-1)).toMatchObject({
    AlarmName: 'fresh',
    MetricName: 'Value',
    Statistic: 'Maximum',
    AlarmActions: [topicArn('team')],
  });
});

test('EC2 actions are offered where allowed, and one that would run now needs the name typed', async () => {
  const { app, goTo, sent } = await open([terminating('idle', { value, AlarmActions: [] })]);
  await app.choose('5');
  await app.sees('firing the whole time');
  await goTo('On ALARM');
  await app.press('enter');
  await app.sees('reboot instance i-0abc');
  expect(app.text()).not.toContain('recover');
  await app.choose('terminate');
  await app.press('ctrl-s');
  await app.sees('To go ahead, type idle');
  await app.sees('This can really terminate instance i-0abc');
  expect(sent()).toEqual([]);
});

test('marked alarms make a composite, whose rule completes names and shows its value', async () => {
  const alarms = [paging('api', { state: 'ALARM' }), paging('db'), paging('deploying')];
  const { app, goTo, change, sent } = await open(alarms, { keys: ['space', 'n'], shows: 'The rule is now ● ALARM' });
  await change('Name', 'both');
  await goTo('Rule');
  await app.press('enter');
  await app.type(' AND dep');
  await app.press('tab');
  await app.sees('The rule is now ○ OK');
  await app.press('enter', 'ctrl-s');
  await app.confirm();
  await app.sees('Created both');
  expect(sent()).toMatchObject([{ AlarmName: 'both', AlarmRule: 'ALARM("api") AND ALARM("deploying")' }]);
});

test('a copy made in the form fills the placeholders in its name, but not those that it inherits', async () => {
  const Dimensions = [{ Name: 'Queue', Value: 'orders' }];
  const inherited = { AlarmDescription: 'GET /{Queue}', Tags: [{ Key: 'route', Value: '/{Queue}' }] };
  const { app, change, sent } = await open([paging('a', { value, Dimensions, ...inherited })], {
    keys: viaPalette('Make a new alarm from this'),
  });
  await change('Name', 'old-{Queue}');
  await app.press('ctrl-s');
  await app.confirm();
  await app.sees('Created old-orders');
  expect(sent()).toMatchObject([{ AlarmName: 'old-orders', ...inherited }]);
});

test('a copy can be given another metric and an expression, and exported', async () => {
  const { app, server, goTo, change } = await open([paging('a', { value })], {
    keys: viaPalette('Make a new alarm from this'),
  });
  server.addMetric({ MetricName: 'other', value: 1 });
  await goTo('Metric');
  await app.press('enter');
  await app.type('other');
  await app.sees('▸ other');
  await app.press('enter');
  await change('Expression', 'm1 * 100');
  await app.sees('Would have been firing the whole time');
  await app.press('y');
  await app.choose('terraform');
  await app.sees('Copied');
  expect(app.seen.clipboard).toMatch(/"a-copy".*"other".*"m1 \* 100"/s);
});

test('a recipe fills a new form, at 40x10', async () => {
  const { app, goTo } = await open([terminating('a', { value })], { keys: ['n'], width: 40, height: 10 });
  await app.press(...viaPalette('Fill the form'));
  await app.choose('idle-instance');
  await app.sees('Which InstanceId?');
  await app.press('enter');
  await app.sees('<= threshold');
  await app.sees('Would fire');
  await goTo('On ALARM');
  await app.sees('ec2:stop');
});

test('the audit lists each fault with its fix, and leads to the form', async () => {
  const { app } = await open([paging('a', { value, AlarmActions: [] })], { keys: ['A'], shows: '1 of 1 alarm cannot' });
  await app.sees('Give it an action');
  await app.press('e');
  await app.sees('Edit a');
});

test('a form that is not saved outlives quitting, or switching region, from another pane', async () => {
  const { app, change } = await open([paging('a', { value })]);
  await change('Description', 'Mine');
  await app.press('g', '2', 'R');
  await app.choose('eu-west-1');
  expect(app.text()).toMatch(/us-east-1[\s\S]*Mine[\s\S]*Save or discard/);
  await app.press('2', 'q');
  expect(app.text()).toMatch(/Mine[\s\S]*Save or discard/);
  await app.press('escape');
  await app.choose('discard');
  await app.press('q');
  expect(await app.exited).toBe(0);
});

test("of several regions, the audit looks at the selected alarm's, and says so", async () => {
  const { user } = await openAccount([paging('a', { value })]);
  const app = await openApp({ ...user, args: ['--region', 'eu-west-1,us-east-1'] });
  await app.sees('1 OK');
  await app.press('A');
  await app.sees(/Audit of us-east-1 alone.* 1 alarm/);
});

test('stepping to an anomaly band and back keeps the threshold', async () => {
  const { app, goTo } = await open([
    paging('a', { value, Threshold: 58, ComparisonOperator: 'LessThanOrEqualToThreshold' }),
  ]);
  await goTo('Fires when');
  await app.press('right');
  await app.sees('Band width');
  await app.press('left');
  expect(app.text()).toMatch(/Threshold +58 /);
});
