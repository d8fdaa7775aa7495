import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { composite, LAMBDA, openAccount, paging, terminating } from '../../../support/acting.ts';
import { openApp } from '../../../support/app.ts';
import { topicArn } from '../../../support/sandbox.ts';
import { skippingClock } from '../../../support/skipping-clock.ts';

async function open(alarms, options = {}) {
  const account = await openAccount(alarms);
  const app = await openApp({ ...account.user, ...options });
  await app.sees(alarms[0].AlarmName);
  await app.sees('set state');
  return { ...account, app };
}

async function askToForce(app, question = 'Go ahead?') {
  await app.press('x');
  await app.choose('ALARM');
  await app.sees('Why?');
  await app.choose('test');
  await app.sees(question);
}

async function chooseAction(app, words) {
  await app.press('X');
  await app.choose(words);
}

test('x lists the actions, asks, sends one call, and shows the change and its return in the history', async () => {
  const { app, server, statesSent } = await open([paging('api')]);
  await askToForce(app);
  expect(app.text()).toMatch(/In 123456789012 us-east-1[\s\S]*notify sns:pager/);
  expect(statesSent()).toEqual([]);
  await app.confirm();
  await app.sees('OK → ALARM');
  expect(statesSent()).toEqual(['ALARM']);
  server.setState('api', 'OK');
  await app.press('ctrl-r');
  await app.sees('ALARM → OK');
});

test.each(['enter', 'n', 'escape'])('%s declines', async (key) => {
  const { app, writes } = await open([paging('api')]);
  await askToForce(app);
  await app.press(key);
  await app.seesNo('At once');
  await app.sees('set state');
  expect(writes()).toEqual([]);
});

test('a paste, a burst of keys and a y in the middle of a word are no answer', async () => {
  const { app, writes } = await open([paging('api')]);
  await askToForce(app);
  for (const attempt of [
    () => app.paste('y'),
    () => app.send('yy'),
    () => app.sendPart('p').then(() => app.sendPart('y')),
  ]) {
    await attempt();
    expect(app.text()).toContain('At once');
    await app.sees('Go ahead?');
  }
  expect(writes()).toEqual([]);
});

test('a whole sequence typed ahead stops at the question', async () => {
  const { app, writes } = await open([paging('api')]);
  await app.send('xalarm\r\ryy');
  await app.sees('Set api to ALARM');
  await app.sees('Go ahead?');
  expect(writes()).toEqual([]);
});

test('an action typed in one burst with a move is about the alarm that was moved to', async () => {
  const { app } = await open([paging('api'), paging('db'), paging('queue')]);
  await app.sees('queue');
  const second = /^ {2}\S.* (api|db|queue) /m.exec(app.text())[1];
  await app.send('jxalarm\r\r');
  await app.sees(`Set ${second} to ALARM`);
});

test('a terminate action needs the name, typed', async () => {
  const { app, writes } = await open([terminating('box')]);
  await askToForce(app, 'To go ahead, type box');
  await app.choose('y');
  await app.sees('That is not the name');
  await app.press('backspace');
  await app.paste('box');
  await app.sees('A paste does not count');
  await app.press('enter');
  expect(writes()).toEqual([]);
  await app.choose('box');
  await expect.poll(writes).toHaveLength(1);
});

test('the question stays with its alarm when the list changes beneath it', async () => {
  const clock = skippingClock();
  const { app, server, writes } = await open([paging('api')], { clock });
  await askToForce(app);
  server.addAlarm(terminating('box', { state: 'ALARM' }));
  clock.skip(7000);
  await app.sees('1 ALARM');
  await app.confirm();
  await expect.poll(writes).toMatchObject([{ input: { AlarmName: 'api' } }]);
});

test('in a small pane there is no question until the whole plan has been on screen', async () => {
  const name = 'production-checkout-service-errors-are-high';
  const account = await openAccount([paging(name, { OKActions: [topicArn('all-clear')] })]);
  const app = await openApp({ ...account.user, width: 40, height: 10 });
  await app.sees('1 OK');
  await askToForce(app, 'space reads on');
  expect(app.text()).toMatch(/to\s+ALARM\s+In 123456789012/);
  await app.press('y');
  let shown = app.text();
  while (app.text().includes('space reads on')) {
    await app.press('space');
    shown += app.text();
  }
  expect(shown).toMatch(/sns:pager[\s\S]*sns:all-clear/);
  await app.sees('Go ahead?');
  expect(account.writes()).toEqual([]);
  await app.confirm();
  await expect.poll(account.writes).toHaveLength(1);
});

test('the hint and the question say when a key acts on the marked alarms, and in a tiny pane it does nothing', async () => {
  const { app } = await open([paging('api'), paging('db')]);
  await app.sees('2 OK');
  await app.press('space');
  await app.sees('m mute marked');
  await app.press('m');
  await app.sees(/Mute \w+ \(marked\) for/);
  await app.press('escape');
  await app.resize(39, 9);
  await app.press('m');
  expect(app.text()).not.toContain('Mute');
});

test('a stale yes sends nothing', async () => {
  const { app, server, writes } = await open([paging('api')]);
  await askToForce(app);
  server.addAlarm(composite('site', 'ALARM(api)', { AlarmActions: [LAMBDA] }));
  await app.confirm();
  await app.sees('Nothing was sent');
  expect(writes()).toEqual([]);
});

test('read-only mode shows in the header, and says so before any question', async () => {
  const { app, writes } = await open([paging('api')], { args: ['--read-only'] });
  expect(app.lines()[0]).toMatch(/read-only/i);
  await app.press('x');
  await app.sees('read-only mode');
  expect(writes()).toEqual([]);
});

test('m mutes the marked alarms, one that the filter hides included, and the record undoes it', async () => {
  const { app, server, writes } = await open([paging('api'), paging('db')]);
  await app.sees('2 OK');
  await app.press('*', '/');
  await app.choose('api');
  await app.press('m', 'enter');
  await app.sees('Why?');
  await app.choose('deploy');
  await app.sees('Mute 2 alarms for 1h');
  expect(app.text()).toContain('db  OK');
  await app.confirm();
  await app.sees('db is muted for 1h');
  expect(writes()[0].input.MuteTargets.AlarmNames.sort()).toEqual(['api', 'db']);

  await app.press('escape');
  expect(app.text()).not.toContain('marked');
  await app.press('C');
  await app.sees('deploy');
  await app.press('Z');
  await app.confirm();
  await app.sees('db is no longer muted');
  await app.press('escape');
  await app.sees('undone');
  expect(server.run('ListAlarmMuteRules', {}).AlarmMuteRuleSummaries).toEqual([]);
});

test("each write goes by its row's own profile, and a read-only one sends none", async () => {
  const account = await openAccount([paging('api')], { profiles: { prod: { readOnly: true } } });
  const keys = (name) => `[${name}]\naws_access_key_id=${name}\naws_secret_access_key=dummy\n`;
  mkdirSync(join(account.user.home, '.aws'));
  writeFileSync(join(account.user.home, '.aws/credentials'), keys('prod') + keys('dev'));
  const app = await openApp({ ...account.user, args: ['--profile', 'prod,dev'] });
  await app.sees('2 OK');
  await app.press('*');
  await chooseAction(app, 'disable');
  await app.sees('prod 123456789012 us-east-1 is read-only');
  await app.confirm();
  await app.sees('was not sent');
  await expect.poll(account.writes).toMatchObject([{ operation: 'DisableAlarmActions', accessKeyId: 'dev' }]);
});

test.each(['escape', 'ctrl-c'])('%s during a drill restores the alarm', async (key) => {
  const { app, server, statesSent } = await open([paging('api')]);
  server.fault({ kind: 'hang', operation: 'DescribeAlarmHistory' });
  await chooseAction(app, 'drill');
  await app.confirm();
  await app.sees('Set api to ALARM');
  await app.press(key);
  await expect.poll(() => (key === 'escape' ? app.text() : app.seen.errors)).toContain('Put api back to OK');
  expect(statesSent()).toEqual(['ALARM', 'OK']);
});

test('the next start offers to restore what a drill left forced', async () => {
  const { server, user, run, alarm } = await openAccount([paging('api')]);
  server.fault({
    kind: 'denied',
    operation: 'SetAlarmState',
    when: ({ input }) => input.StateValue === 'OK',
    times: 1,
  });
  await run('alarms', 'drill', 'api', '--yes');
  const app = await openApp(user);
  await app.sees('was cut short, and left api in ALARM');
  await app.confirm();
  await app.sees('Put api back to OK');
  await expect.poll(() => alarm('api').StateValue).toBe('OK');
});
