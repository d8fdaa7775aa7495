import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { asOneCommand, recorded } from '../../../src/changes/record.ts';
import { putOf } from '../../../src/cloudwatch/alarm/put-input.ts';
import { HOUR, MINUTE, systemClock } from '../../../src/lib/time/clock.ts';
import { composite, openAccount, paging } from '../../support/acting.ts';
import { openApp } from '../../support/app.ts';
import { unlimitedHome } from '../../support/aws.ts';
import { runCli } from '../../support/cli.ts';
import { alarmArn, openSandbox } from '../../support/sandbox.ts';

const UNDO = ['changes', 'undo', 'last', '--yes'];
const NAMES = ['a', 'b', 'c'];
const existing = (alarm) => NAMES.filter((name) => alarm(name));

async function openAfterCopy() {
  const account = await openAccount([paging('base'), paging('noisy'), paging('off', { ActionsEnabled: false })]);
  expect((await account.run('alarms', 'copy', 'base', 'important', '--yes')).code).toBe(0);
  return account;
}

describe('undo last never reaches past a command', () => {
  test.each([
    ['with nothing to do', 'alarms disable off --yes'],
    ['with nothing to edit', 'alarms edit base --threshold 50 --yes'],
    ['that was denied', 'alarms disable noisy --yes', { kind: 'denied', operation: 'DisableAlarmActions' }],
    ['that could not even read', 'alarms disable noisy --yes', { kind: 'denied', operation: 'DescribeAlarms' }],
    ['that lacked its consent', 'alarms delete noisy'],
    ['that was refused', 'alarms drill off --yes'],
    ['in read-only mode', 'alarms mute noisy --yes --read-only'],
    ['about an unknown alarm', 'alarms delete typo --yes'],
    ['with a wrong flag', 'alarms mute noisy --for soon'],
    ['that was misspelt', 'alarms disabel noisy --yes'],
    ['that failed to push', 'layouts push nothing --yes'],
    ['about local files', 'layouts delete nothing --yes'],
    ['that published a point', 'put --namespace Shop --metric-name Orders --value 1'],
    ['that failed to undo', 'changes undo 0123abcd --yes'],
  ])('%s', async (_case, command, fault) => {
    const { server, run, alarm } = await openAfterCopy();
    const lift = fault && server.fault(fault);
    await run(...command.split(' '));
    lift?.();
    const { code, stderr } = await run(...UNDO);
    expect(stderr).toMatch(/Nothing was undone: the last command .*changed nothing.*"Create important"/);
    expect([code, alarm('important')?.AlarmName]).toEqual([1, 'important']);
  });

  test('that is still waiting at its question, as a killed one does for good', async () => {
    const { run, onTerminal, alarm } = await openAfterCopy();
    await onTerminal('alarms', 'disable', 'noisy').sees('Go ahead?');
    expect((await run(...UNDO)).code).toBe(1);
    expect(alarm('important')).toBeDefined();
  });

  test('that was declined in the app', async () => {
    const { user, run, alarm } = await openAfterCopy();
    const app = await openApp(user);
    await app.sees('set state');
    await app.press('X');
    await app.choose('disable');
    await app.sees('Go ahead?');
    await app.press('n');
    await app.seesNo('Go ahead?');
    expect((await run(...UNDO)).stderr).toContain('(in the app) changed nothing');
    expect(alarm('important')).toBeDefined();
  });

  test('that undid an older change', async () => {
    const { run, alarm, changes } = await openAfterCopy();
    await run('alarms', 'disable', 'noisy', '--yes');
    await run('changes', 'undo', (await changes())[1].id, '--yes');
    expect((await run(...UNDO)).stderr).toContain('was itself an undo');
    expect(alarm('noisy').ActionsEnabled).toBe(false);
  });

  test.each([true, false])('in another region, unless the region is named', async (ActionsEnabled) => {
    const { server, run, alarm } = await openAfterCopy();
    server.addAlarm({ AlarmName: 'far', region: 'eu-west-1', ActionsEnabled });
    await run('alarms', 'disable', 'far', '--region', 'eu-west-1', '--yes');
    expect((await run(...UNDO)).stderr).toContain('the last command was in eu-west-1');
    expect(alarm('important')).toBeDefined();
    expect((await run(...UNDO, '--region', 'us-east-1')).code).toBe(0);
  });

  test("that an ARN sent to another region, when that region's last is asked for", async () => {
    const { server, run, alarm } = await openAccount();
    server.addAlarm({ AlarmName: 'far', region: 'eu-west-1' });
    for (const _ of ['once', 'again']) await run('alarms', 'disable', alarmArn('far', 'eu-west-1'), '--yes');
    expect((await run(...UNDO, '--region', 'eu-west-1')).stderr).toContain('changed nothing');
    expect(alarm('far', 'eu-west-1').ActionsEnabled).toBe(false);
  });
});

test('undo last is not stopped by a read, a dry run, its own refusal or an earlier idle command', async () => {
  const { server, run, alarm } = await openAccount([paging('a')]);
  for (const command of ['enable a --yes', 'disable a --yes', 'delete a --dry-run', 'show a', '--colour']) {
    await run('alarms', ...command.split(' '));
  }
  await run('changes', 'undo', 'last');
  server.fault({ kind: 'denied', operation: 'EnableAlarmActions', times: 1 });
  expect((await run(...UNDO)).code).toBe(1);
  expect((await run(...UNDO)).code).toBe(0);
  expect(alarm('a').ActionsEnabled).toBe(true);
});

test("a change is dated by the server's clock, so a local one that is wrong does not reorder the record", async () => {
  const { user, run, alarm, changes } = await openAccount([paging('a'), paging('b')]);
  const started = Date.now();
  await run('alarms', 'disable', 'a', '--yes');
  const clock = { ...systemClock, now: () => Date.now() - HOUR };
  await runCli(['alarms', 'disable', 'b', '--yes'], { ...user, clock });
  expect((await changes()).map(({ time }) => Date.parse(time) > started - MINUTE)).toEqual([true, true]);
  await run(...UNDO);
  expect(['a', 'b'].map((name) => alarm(name).ActionsEnabled)).toEqual([false, true]);
});

describe('one command is one undo', () => {
  async function openAfterDelete() {
    const account = await openAccount([...NAMES, 'earlier'].map((name) => paging(name)));
    await account.run('alarms', 'delete', 'earlier', '--yes');
    await account.run('alarms', 'delete', ...NAMES, '--yes');
    return account;
  }

  test.each(['last', 'id'])('by %s, and so is the undo', async (by) => {
    const { run, alarm, changes } = await openAfterDelete();
    expect((await run('changes', 'undo', by === 'id' ? (await changes())[1].id : by, '--yes')).code).toBe(0);
    expect([existing(alarm), alarm('earlier')]).toEqual([NAMES, undefined]);
    expect((await run(...UNDO)).stderr).toContain('already been undone');
    expect((await run('changes', 'undo', (await changes())[0].id, '--yes')).code).toBe(0);
    expect(existing(alarm)).toEqual([]);
  });

  test('but --only takes a single entry', async () => {
    const { run, alarm, changes } = await openAfterDelete();
    await run('changes', 'undo', (await changes())[1].id, '--yes', '--only');
    expect(existing(alarm)).toEqual(['b']);
  });

  test('in the app, where U takes a single entry', async () => {
    const { user, alarm } = await openAfterDelete();
    const app = await openApp({ ...user, args: ['changes'] });
    await app.sees('undo all 3');
    await app.press(':');
    await app.choose('selected change alone');
    await app.confirm();
    await app.sees('c is as it was');
    expect(existing(alarm)).toEqual(['c']);
    await app.sees('undone');
    await app.press('down', 'down', 'Z');
    await app.confirm();
    await expect.poll(() => existing(alarm)).toEqual(NAMES);
  });

  test.each([
    ['delete', 'PutMetricAlarm', (alarm) => alarm !== undefined],
    ['disable', 'EnableAlarmActions', (alarm) => alarm.ActionsEnabled],
  ])('which exits 1 if a part of a %s fails, and can then be finished', async (verb, operation, isBack) => {
    const { server, run, alarm } = await openAccount(NAMES.map((name) => paging(name)));
    await run('alarms', verb, ...NAMES, '--yes');
    const when = ({ input }) => [input.AlarmName, input.AlarmNames].flat().includes('b');
    const lift = server.fault({ kind: 'denied', operation, when });
    expect((await run(...UNDO)).code).toBe(1);
    expect(NAMES.filter((name) => isBack(alarm(name)))).toEqual(['a', 'c']);
    lift();
    expect((await run(...UNDO)).code).toBe(0);
    expect(isBack(alarm('b'))).toBe(true);
  });

  test('where it took several calls', async () => {
    const names = Array.from({ length: 130 }, (_, index) => `alarm-${index}`);
    const { run, alarm } = await openAccount(names.map((name) => paging(name)));
    await run('alarms', 'disable', ...names, '--yes');
    await run(...UNDO);
    expect(names.filter((name) => !alarm(name).ActionsEnabled)).toEqual([]);
  });

  test('where it created alarms and their composite', async () => {
    const { server, folders, run, alarm } = await openAccount([paging('a'), paging('b'), composite('c', 'ALARM(a)')]);
    const recorder = asOneCommand({ folders, clock: systemClock, env: {} });
    const account = { endpoint: server.url, accountId: '123456789012', region: 'us-east-1' };
    for (const name of NAMES) {
      const after = putOf({ listedIn: name === 'c' ? 'CompositeAlarms' : 'MetricAlarms', definition: alarm(name) });
      await recorded(recorder, account, { kind: 'create', summary: 'Create', targets: [name], after }, async () => {});
    }
    expect((await run(...UNDO)).code).toBe(0);
    expect(existing(alarm)).toEqual([]);
    expect((await run(...UNDO)).stderr).toContain('already been undone');
  });

  test('in a record that names no commands', async () => {
    const { folders, run, alarm } = await openAfterDelete();
    const file = join(folders.state, 'changes', readdirSync(join(folders.state, 'changes'))[0]);
    const entries = readFileSync(file, 'utf8')
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line));
    for (const [index, { change }] of entries.entries()) {
      // As an earlier release wrote them, from one process, the first a minute before the others.
      if (change) Object.assign(change, { command: undefined, time: 1e12 + (index && 60_000 + index * 170) });
    }
    writeFileSync(file, entries.map((entry) => `${JSON.stringify(entry)}\n`).join(''));
    expect((await run(...UNDO)).code).toBe(0);
    expect([existing(alarm), alarm('earlier')]).toEqual([NAMES, undefined]);
  });
});

test('the plan to undo an edit of a runbook shows only the lines that differ', async () => {
  const [server, home] = [await openSandbox({ quotas: false }), unlimitedHome()];
  server.addAlarm({ AlarmName: 'web', state: 'OK', AlarmDescription: 'Look\nRestart' });
  await runCli(['alarms', 'edit', 'web', '--alarm-description', 'Look\nCall Ana', '--yes'], { server, home });
  const { stdout, stderr } = await runCli(['changes', 'undo', 'last', '--dry-run'], { server, home });
  expect(stdout + stderr).toContain('alarm description\n  - Call Ana\n  + Restart\n');
});
