import { expect, it } from 'vitest';
import { shiftChanges } from '../../../../src/features/alarms/handover/changes.ts';
import { DAY, HOUR, MINUTE } from '../../../../src/lib/time/clock.ts';
import { openApp } from '../../../support/app.ts';
import { unlimitedHome } from '../../../support/aws.ts';
import { runCli } from '../../../support/cli.ts';
import { fakeClock } from '../../../support/fake-clock.ts';
import { metricAlarm, openSandbox, topicArn } from '../../../support/sandbox.ts';
import { scratchFolder } from '../../../support/scratch.ts';

/** A shift in which ana used cwtop on another machine, tester on this one, and bo and ci the AWS CLI. */
async function shift() {
  const [server, home] = [await openSandbox({ quotas: false }), unlimitedHome()];
  const ago = (length) => Date.now() - length;
  for (const AlarmName of ['ancient', 'by-rule', 'by-cwtop', 'by-cli', 'by-me', 'edited', 'web-5xx']) {
    server.addAlarm({ AlarmName, state: 'OK', since: ago(50 * DAY) });
  }
  const call = (operation, input, user, length) => server.run(operation, input, { user, time: ago(length) });
  call('DisableAlarmActions', { AlarmNames: ['ancient'] }, 'cy', 40 * DAY);
  call('DisableAlarmActions', { AlarmNames: ['by-cli'] }, 'cy', 3 * DAY);
  call('EnableAlarmActions', { AlarmNames: ['by-cli'] }, 'cy', 2 * DAY);
  call('DisableAlarmActions', { AlarmNames: ['by-cli'] }, 'bo', 3 * HOUR);
  call(
    'PutMetricAlarm',
    metricAlarm('edited', { MetricName: 'edited', TreatMissingData: 'ignore', Threshold: 80 }),
    'ci',
    2 * HOUR,
  );
  const Schedule = { Expression: `at(${new Date(ago(HOUR)).toISOString().slice(0, 16)})`, Duration: 'PT4H' };
  const rule = {
    Name: 'window',
    Description: 'Patching',
    Rule: { Schedule },
    MuteTargets: { AlarmNames: ['by-rule'] },
  };
  call('PutAlarmMuteRule', rule, 'bo', HOUR);
  server.setState('web-5xx', 'ALARM', { reason: 'See [here](https://example.com)', time: ago(30 * MINUTE) });
  await runCli(['alarms', 'mute', 'by-cwtop', '--reason', 'Moving the database', '--yes'], {
    server,
    env: { USER: 'ana' },
  });
  const run = (...args) => runCli(args, { server, home });
  await run('alarms', 'disable', 'by-me', '--reason', 'Retired', '--yes');
  return { server, home, run };
}

it('says who silenced each alarm, and gives the next shift each change once', async () => {
  const { server, run } = await shift();
  const { code, json } = await run('alarms', 'handover', '--json');
  expect(code).toBe(0);
  expect(json.firing).toMatchObject([{ name: 'web-5xx' }]);
  expect(json.fired).toMatchObject([{ name: 'web-5xx', firings: 1 }]);
  expect(Object.fromEntries(json.silenced.map((one) => [one.name, one]))).toMatchObject({
    ancient: { who: 'cy', source: 'CloudTrail' },
    'by-cli': { who: 'bo', source: 'CloudTrail' },
    'by-me': { who: expect.stringMatching(/^tester@/), why: 'Retired', source: 'record' },
    'by-rule': { who: 'bo', why: 'Patching', source: 'CloudTrail' },
    'by-cwtop': { who: expect.stringMatching(/^ana@\S+$/), why: 'Moving the database', source: 'rule' },
  });
  const about = (name) => json.changed.map(({ what }) => what).filter((what) => what.includes(name));
  expect(about('by-me')).toEqual([expect.stringMatching(/^tester@.*Disable the actions of by-me \(Retired\)$/)]);
  expect(about('by-cli')).toEqual(['bo turned off the actions of by-cli']);
  expect(about('edited')).toEqual(['ci edited the alarm edited: threshold 50 → 80']);

  const listed = await run('alarms', '--silenced');
  expect(listed.stdout).toMatch(/by-cwtop .*muted \(until .*by ana@\S+ at .*: Moving the database/);

  server.fault({ kind: 'denied', operation: 'LookupEvents' });
  const { stdout } = await run('alarms', 'handover', '--markdown');
  expect(stdout).toMatch(/## Firing now \(1\)\n\n- `web-5xx` for 30m, .*See `\[here\]\(https:\/\/example.com\)`/);
  expect(stdout).toMatch(/`by-cli` actions off by someone unknown at /);
  expect(stdout).toMatch(/## Changed during the shift \(\d+, incomplete\)[^#]*edited: threshold 50 → 80/);
  expect(stdout).toMatch(/## Missing from this page\n\n- CloudTrail could not be read/);
});

it('says once that an alarm was created or deleted, and never that it was edited', async () => {
  const [server, home] = [await openSandbox({ quotas: false }), unlimitedHome()];
  const run = (...args) => runCli(['alarms', ...args], { server, home });
  server.run('PutMetricAlarm', metricAlarm('theirs'), { user: 'ci', time: Date.now() - HOUR });
  await run('copy', 'theirs', 'mine', '--yes');
  await run('delete', 'mine', '--yes');
  server.run('DeleteAlarms', { AlarmNames: ['theirs'] }, { user: 'ci' });
  const { changed } = (await run('handover', '--json')).json;
  expect(changed.map(({ what }) => what.replace(/@\S+:/, ':')).sort()).toEqual([
    'ci created the alarm theirs',
    'ci deleted the alarm theirs',
    'tester: Create mine',
    'tester: Delete mine',
  ]);
});

it('lists the alarms that lost their data during the shift and still have none', async () => {
  const server = await openSandbox({ quotas: false });
  const lose = (name, hours) => server.setState(name, 'INSUFFICIENT_DATA', { time: Date.now() - hours * HOUR });
  for (const AlarmName of ['died', 'fired-and-died', 'came-back', 'long-dead', 'TargetTracking-low']) {
    server.addAlarm({ AlarmName, state: 'OK', since: Date.now() - 9 * DAY });
  }
  server.setState('fired-and-died', 'ALARM', { time: Date.now() - 5 * HOUR });
  for (const name of ['died', 'came-back', 'TargetTracking-low']) lose(name, 3);
  lose('fired-and-died', 4);
  lose('long-dead', 50);
  server.setState('came-back', 'OK', { time: Date.now() - HOUR });
  server.run('PutMetricAlarm', metricAlarm('never-had-any', { TreatMissingData: 'missing' }));
  const run = (...flags) => runCli(['alarms', 'handover', ...flags], { server, home: unlimitedHome() });
  expect((await run('--json')).json.noData).toMatchObject([{ name: 'died' }, { name: 'fired-and-died' }]);
  expect((await run('--markdown')).stdout).toMatch(/## Newly without data \(2\)\n\n- `died` for 3h, since /);
  const app = await openApp({ server, home: unlimitedHome(), args: ['alarms', 'handover'] });
  await app.sees(/Newly without data \(2\).*died +for 3h/s);
});

it('says which firing ended only because its data stopped, and leaves a metric that died in OK to the audit', async () => {
  const clock = fakeClock();
  const server = await openSandbox({ clock, quotas: false });
  const until = clock.now() + 5 * MINUTE;
  const errors = { Namespace: 'AWS/ApplicationELB', MetricName: 'HTTPCode_Target_5XX_Count' };
  for (const [name, metric, data] of [
    ['died-calm', { MetricName: 'a' }, { value: 1, until }],
    ['died-firing', { MetricName: 'b' }, { value: 99, until }],
    ['recovered', { MetricName: 'c' }, { value: (time) => (time < until ? 99 : 1) }],
    ['errors-ended', errors, { value: 99, until }],
  ]) {
    server.addMetric({ ...metric, ...data });
    server.run('PutMetricAlarm', metricAlarm(name, { ...metric, TreatMissingData: 'notBreaching' }));
  }
  await clock.advance(6 * HOUR);
  const run = (command) => runCli(['alarms', command], { server, clock, home: unlimitedHome() });
  const { stdout } = await run('handover');
  expect(stdout).toContain('Fired during the shift (3)');
  expect(stdout.match(/\S+(?= +went OK for lack of data)/g)).toEqual(['died-firing']);
  expect((await run('audit')).stdout).toMatch(/died-calm +dead-metric +Test a stopped about/);
});

it("finds a topic without subscribers among many of another account's, which cannot be read", async () => {
  const server = await openSandbox({ quotas: false });
  const addFiring = (AlarmName, topic) =>
    server.addAlarm({
      AlarmName,
      AlarmActions: [topic],
      state: 'ALARM',
      since: Date.now() - HOUR,
      createTopics: false,
    });
  const addForeign = (name) => addFiring(name, `arn:aws:sns:us-east-1:999999999999:${name}`);
  for (let index = 0; index < 10; index++) addForeign(`a${index}`);
  addFiring('unheard', server.addTopic('empty'));
  for (let index = 0; index < 10; index++) addForeign(`z${index}`);
  server.fault({ kind: 'denied', when: ({ input }) => String(input?.TopicArn).includes(':999999999999:') });
  const { json } = await runCli(['alarms', 'handover', '--json'], { server, home: unlimitedHome() });
  expect(json.fired).toHaveLength(21);
  expect(json.fired.filter(({ doubtfulPages }) => doubtfulPages > 0).map(({ name }) => name)).toEqual(['unheard']);
});

it('calls a page failed only if history does, and doubts one whose topic has no subscriber now', async () => {
  const server = await openSandbox({ quotas: false });
  const [pager, empty, pending, removed] = ['pager', 'empty', 'pending', 'removed'].map((name) =>
    server.addTopic(name),
  );
  for (const TopicArn of [pager, removed])
    server.run('Subscribe', { TopicArn, Protocol: 'sms', Endpoint: '+15550100' });
  server.run('Subscribe', { TopicArn: pending, Protocol: 'email', Endpoint: 'a@example.com' });
  const actions = {
    heard: [pager],
    unheard: [empty],
    unconfirmed: [pending],
    half: [pager, empty],
    lost: [topicArn('gone')],
    'topic-deleted-since': [removed],
    'edited-since': [pager],
  };
  for (const [AlarmName, AlarmActions] of Object.entries(actions)) {
    server.addAlarm({ AlarmName, AlarmActions, state: 'ALARM', since: Date.now() - HOUR, createTopics: false });
  }
  const edited = { MetricName: 'edited-since', TreatMissingData: 'ignore', AlarmActions: [empty] };
  server.run('PutMetricAlarm', metricAlarm('edited-since', edited));
  const body =
    '<ErrorResponse><Error><Code>NotFound</Code><Message>Topic does not exist</Message></Error></ErrorResponse>';
  server.fault({ kind: 'reply', when: ({ input }) => input.TopicArn === removed, status: 404, body });

  const run = (...args) => runCli(['alarms', ...args], { server, home: unlimitedHome() });
  const marks = [...(await run()).stdout.matchAll(/(\S+) +((?:may have )?paged nobody|action failed|page in doubt)/g)];
  const expected = {
    unheard: 'may have paged nobody',
    unconfirmed: 'may have paged nobody',
    lost: 'paged nobody',
    half: 'page in doubt',
  };
  expect(Object.fromEntries(marks.map(([, name, mark]) => [name, mark]))).toEqual(expected);
  const { json } = await run('handover', '--json');
  expect(
    Object.fromEntries(json.fired.map((one) => [one.name, [one.pages, one.failedPages, one.doubtfulPages]])),
  ).toEqual({
    ...{ heard: [1, 0, 0], 'topic-deleted-since': [1, 0, 0], 'edited-since': [1, 0, 0] },
    ...{ unheard: [1, 0, 1], unconfirmed: [1, 0, 1], lost: [0, 1, 0], half: [2, 0, 1] },
  });
  expect(json.firing.filter((one) => one.failedActions?.length).map(({ name }) => name)).toEqual(['lost']);
  expect(json.firing.find(({ name }) => name === 'unheard').doubtfulActions).toEqual(['sns:empty has no subscriber']);
  const { stdout } = await run('handover');
  expect(stdout).toMatch(/unheard +a page may have reached nobody .*; for \w+, since/);
  expect(stdout).toMatch(
    /unheard +1 page sent, but 1 may have reached nobody \(sns:empty has no subscriber now\); fired once/,
  );
  expect(stdout.match(/\S+(?= {2,}(paged nobody|action failed))/g)).toEqual(['lost', 'lost']);
  const report = await run('report');
  expect(report.stdout).toMatch(/unheard .* 1\? +0 /);
  expect(report.stderr).toMatch(/3 pages may have reached nobody \(.*sns:pending has no confirmed subscriber.* now\)/);
  const app = await openApp({ server, home: unlimitedHome(), args: ['alarms', 'handover'], width: 140, height: 40 });
  await app.sees(/unheard +a page may have reached nobody .*; for \w+, since/);
});

it('never says that nothing is silenced when mutes cannot be read', async () => {
  const server = await openSandbox({ quotas: false });
  server.addAlarm({ AlarmName: 'web', state: 'OK' });
  server.fault({ kind: 'denied', operation: 'ListAlarmMuteRules' });
  const { code, stdout } = await runCli(['alarms', 'handover'], { server });
  expect([code, stdout]).toEqual([1, expect.stringMatching(/Silenced \(0, incomplete\)\n +Unknown/)]);
});

it('leads from the rows of its views to the usual actions, and copies the page', async () => {
  const { server, home } = await shift();
  const app = await openApp({ server, home, args: ['alarms', '--silenced'] });
  await app.sees(/by-rule +muted until .* by bo at .*: Patching/);
  await app.press(':');
  await app.choose('handover');
  await app.sees(/Silenced \(5\).*Changed during the shift \(\d+\)/s);
  await app.press('y');
  await app.sees('Copied the page as Markdown');
  await app.press('escape', 'down', 'X');
  await app.sees('Actions on web-5xx');
  await app.press('escape', ':');
  await app.choose('wait until');
  await app.sees('name="web-5xx"');
  await app.press('enter');
  await app.sees('Calm for how long?');
  await app.press('enter');
  await app.sees(/0s of 10m · 1 firing.*web-5xx +is firing/s);
});

it('shapes the status line, and lets no template hide that it is stale', async () => {
  const [clock, home] = [fakeClock(), scratchFolder()];
  const server = await openSandbox({ clock, quotas: false });
  server.addAlarm({ AlarmName: 'web#(id)', state: 'ALARM' });
  const status = async (format, ...flags) => {
    // The request limits need time to pass.
    await clock.advance(2000);
    return (await runCli(['status', '--format', format, ...flags], { server, clock, home })).stdout;
  };
  expect(await status('{region} {glyph}{count} {names} #{pane}')).toBe('us-east-1 ●1 web__id_ #{pane}\n');
  expect(await status('{count}', '--tmux')).toBe('#[fg=red]1#[fg=default]\n');
  server.fault({ kind: 'denied', region: 'eu-west-1' });
  expect(await status('{count}', '--region', 'us-east-1,eu-west-1')).toBe('partial 1+\n');
  expect(await status('{count} fine', '--region', 'eu-west-1')).toBe('unknown ? fine\n');
  server.setState('web#(id)', 'OK');
  await clock.advance(MINUTE);
  expect(await status('{state} {count}')).toBe('OK 0\n');
  server.fault({ kind: 'denied' });
  await clock.advance(2 * MINUTE);
  expect(await status('{state} {count}')).toBe('stale 2m ? ?\n');
  expect(await status('')).toBe('stale 2m\n');
  expect(await runCli(['status', '--format', '{cuont}'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('{count}'),
  });
});

/** The shift's lines for CloudTrail's calls `[seconds, who, name]` and history's edits `[seconds, before, after]`. */
function linesOf(calls, edits) {
  const about = { verb: 'touched', kind: 'alarm', service: 'monitoring', resources: ['x'], parameters: [] };
  const trail = calls.map(([seconds, who, name]) => ({ ...about, time: seconds * 1000, who, name }));
  const history = edits.map(([seconds, originalUpdatedFields, updatedAlarm]) => {
    const HistoryData = JSON.stringify({ type: 'Update', originalUpdatedFields, updatedAlarm });
    return { alarmName: 'x', time: seconds * 1000, raw: { HistoryItemType: 'ConfigurationUpdate', HistoryData } };
  });
  return shiftChanges({}, { start: 0, end: HOUR }, undefined, trail, history).map(({ words }) => words);
}

const RAISED = [1, { threshold: 50 }, { threshold: 900 }];
const BY_ALICE = [1, 'alice', 'PutMetricAlarm'];

it('gives an edit to whoever made it, when someone else changed the alarm just after', () => {
  expect(linesOf([[21, 'bob', 'PutMetricAlarm'], BY_ALICE], [RAISED])).toEqual([
    'bob touched x',
    'alice edited the alarm x: threshold 50 → 900',
  ]);
});

it.each(['PutAlarmMuteRule', 'SetAlarmState', 'DisableAlarmActions'])('blames no edit on a %s nearby', (name) => {
  expect(linesOf([[1, 'bob', name]], [RAISED])).toEqual(['bob touched x', 'x: threshold 50 → 900']);
});

it('leaves a second edit nameless until CloudTrail lists it', () => {
  expect(linesOf([BY_ALICE], [[9, { threshold: 900 }, { threshold: 1 }], RAISED])).toEqual([
    'alice edited the alarm x: threshold 50 → 900',
    'x: threshold 900 → 1',
  ]);
});

it('tells all of an edit that also turned the actions off', () => {
  const edit = [1, { actionsEnabled: true, threshold: 50 }, { actionsEnabled: false, threshold: 900 }];
  expect(linesOf([BY_ALICE], [edit])).toEqual([
    'alice edited the alarm x: actions enabled true → false; threshold 50 → 900',
  ]);
});

it('does not call whoever silenced an alarm unknown while that is still being looked up', async () => {
  const server = await openSandbox({ quotas: false });
  server.addAlarm({ AlarmName: 'quiet', state: 'OK', ActionsEnabled: false });
  server.fault({ kind: 'hang', operation: 'LookupEvents' });
  const app = await openApp({ server, home: unlimitedHome(), args: ['alarms', 'handover'] });
  await app.sees(/quiet +actions off…/);
});
