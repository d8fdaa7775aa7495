import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { openApp } from '../../../support/app.ts';
import { unlimitedHome } from '../../../support/aws.ts';
import { openSandbox, topicArn } from '../../../support/sandbox.ts';

const ago = (minutes) => Date.now() - minutes * 60_000 - 5000;
const listed = (app) => app.lines().flatMap((line) => /^[▸ ][* ][●○◌?] [A-Z ]+ \d+[smhd] +(\S+)/.exec(line)?.[1] ?? []);

async function smallAccount() {
  const server = await openSandbox({ quotas: false });
  server.addAlarm({ AlarmName: 'calm', state: 'OK', since: ago(600) });
  server.addAlarm({ AlarmName: 'blind', since: ago(30), ActionsEnabled: false });
  server.addAlarm({ AlarmName: 'mended', state: 'ALARM', since: ago(90) });
  server.setState('mended', 'OK', { time: ago(40) });
  server.addAlarm({ AlarmName: 'db-full', state: 'ALARM', since: ago(14), Namespace: 'AWS/RDS' });
  server.addAlarm({ AlarmName: 'web-errors', state: 'ALARM', since: ago(6), AlarmActions: [topicArn('pager')] });
  server.addAlarm({ AlarmName: 'TargetTracking-web-AlarmLow', state: 'ALARM', since: ago(900) });
  return server;
}

async function openList(options = {}) {
  const server = options.server ?? (await smallAccount());
  const app = await openApp({ home: unlimitedHome(), ...options, server });
  await app.sees('1 NO DATA');
  await app.seesNo('loading…');
  return { ...app, server };
}

describe('the alarm list', () => {
  it('puts what is firing first, in words as well as colour, and hides scaling alarms until asked', async () => {
    const app = await openList();
    await app.sees('mended recovered');
    expect(listed(app)).toEqual(['web-errors', 'db-full', 'mended', 'blind', 'calm']);
    expect(app.text()).toMatch(/● 2 ALARM {2}◌ 1 NO DATA {2}○ 2 OK +1 scaling alarm hidden/);
    expect(app.text()).toMatch(/◌ NO DATA +30m {2}blind actions off +Average > 50 for 1 × 1m/);
    expect(app.styleOf('● ALARM').color).not.toBe(app.styleOf('○ OK').color);

    await app.type('/alarmlow');
    await app.sees('● 1 ALARM');
    await app.press('escape', 'z');
    await app.sees('● 3 ALARM');
  });

  it('keeps the selection on its alarm when the list reorders, is sorted or loses its filter', async () => {
    const app = await openList();
    await app.press('j');
    app.server.setState('calm', 'ALARM');
    await app.press('ctrl-r');
    await app.sees('● 3 ALARM');
    expect(listed(app)[0]).toBe('calm');
    expect(app.text()).toMatch(/▸ ● ALARM.*db-full/);

    await app.press('O');
    await app.choose('name');
    expect(listed(app)).toEqual(['blind', 'calm', 'db-full', 'mended', 'web-errors']);
    expect(app.text()).toMatch(/▸ ● ALARM.*db-full/);

    await app.type('/mend');
    await app.press('escape');
    expect(app.text()).toMatch(/▸ ○ OK.*mended/);
  });

  it('filters, says what firing alarms that hides, and keeps the filter for its own profile when told to', async () => {
    const home = unlimitedHome();
    mkdirSync(join(home, '.aws'));
    writeFileSync(join(home, '.aws/credentials'), '[other]\naws_access_key_id=a\naws_secret_access_key=b\n');
    const first = await openList({ home });
    await first.type('/-web');
    await first.press('enter');
    expect(listed(first)).toEqual(['db-full', 'mended', 'blind', 'calm']);
    await first.sees('hides 1 firing');
    await first.press('&');

    const { server } = first;
    const again = await openList({ home, server });
    await again.sees('/-web');
    const other = await openList({ home, server, args: ['--profile', 'other'] });
    expect(listed(other)).toContain('web-errors');
  });

  it('offers the namespaces and actions that the account has as filters', async () => {
    const app = await openList();
    await app.press('F');
    await app.sees('ns:AWS/RDS');
    await app.choose('pager');
    expect(listed(app)).toEqual(['web-errors']);
  });

  it('counts marks that a filter hides, and clears them', async () => {
    const app = await openList();
    await app.press('space', 'space');
    await app.type('/calm');
    await app.press('enter');
    await app.sees('2 marked');
    await app.press('*');
    await app.seesNo('marked');
  });

  it('marks muted and flapping alarms', async () => {
    const server = await smallAccount();
    for (const minutes of [50, 30, 10]) {
      server.setState('calm', 'ALARM', { time: ago(minutes) });
      server.setState('calm', 'OK', { time: ago(minutes - 5) });
    }
    const Schedule = { Expression: `at(${new Date(ago(5)).toISOString().slice(0, 16)})`, Duration: 'PT1H' };
    server.run('PutAlarmMuteRule', { Name: 'night', Rule: { Schedule }, MuteTargets: { AlarmNames: ['db-full'] } });
    const app = await openList({ server });
    await app.sees('calm flapping');
    await app.sees('db-full muted');
    await app.press('j');
    await app.sees(/Muted: until .* by rule night/);
  });

  it('goes on, and says what it cannot know, when mutes and history are denied', async () => {
    const server = await smallAccount();
    for (const operation of ['ListAlarmMuteRules', 'DescribeAlarmHistory']) server.fault({ kind: 'denied', operation });
    const app = await openList({ server });
    await app.sees('mutes, flapping unknown');
    await app.sees(/Not available/);
    expect(listed(app)).toHaveLength(5);
  });

  it('shows where each row is from, and does not let a failed region hide the rest or pass as current', async () => {
    const server = await smallAccount();
    server.addAlarm({ AlarmName: 'far-away', state: 'OK', since: ago(600), region: 'eu-west-1' });
    const app = await openList({ server, args: ['--region', 'us-east-1,eu-west-1'] });
    await app.sees(/○ OK .* eu-west-1 +far-away/);
    server.fault({ kind: 'denied', region: 'eu-west-1' });
    await app.press('ctrl-r');
    await app.sees(/\? OK .* eu-west-1 +far-away/);
    expect(app.text()).toMatch(/● ALARM .* us-east-1 +web-errors/);
    expect(app.text()).toMatch(/eu-west-1: .*DescribeAlarms/);
  });

  it('lists at 40x10, and below that shows the counts', async () => {
    const app = await openList({ width: 40, height: 10 });
    expect(listed(app)).toHaveLength(5);
    await app.resize(24, 2);
    await app.sees('● 2 ALARM  ◌ 1  ○ 2');
  });

  it('never shows a failure as an empty account', async () => {
    const server = await openSandbox({ quotas: false });
    const lift = server.fault({ kind: 'denied', operation: 'DescribeAlarms' });
    const app = await openApp({ server });
    await app.sees('cloudwatch:DescribeAlarms');
    expect(app.text()).not.toMatch(/0 ALARM|no alarms/);
    lift();
    await app.press('ctrl-r');
    await app.sees('There are no alarms here');
  });
});

describe('announcements', () => {
  it('tells of a storm once, in any pane, and leads to its first alarm', async () => {
    const home = unlimitedHome({ announce: 'bell' });
    const app = await openList({ home });
    await app.type('/-blind');
    await app.press('enter', '&', 'tab');
    expect(app.text()).not.toContain('ew ALARM');

    app.server.setState('mended', 'ALARM', { time: Date.now() - 1000 });
    for (const name of ['calm', 'blind']) app.server.setState(name, 'ALARM');
    await app.press('ctrl-r');
    await app.sees('2 new ALARMs: mended, calm');
    expect(app.seen.bells).toBe(1);
    // A key takes the message away, perhaps before it has been read.
    await app.press('j');
    expect(app.lines()[0]).toContain('● 2 new');
    await app.press('N');
    expect(app.lines()[0]).not.toContain('2 new');
    await app.sees(/● ALARM for \d+\w {2}mended/);
  });
});
