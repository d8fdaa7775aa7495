import { describe, expect, test } from 'vitest';
import { composite, LAMBDA, openAccount, paging } from '../../support/acting.ts';

const suppressed = (ActionsSuppressor, members) =>
  composite('site', 'ALARM(db)', {
    AlarmActions: [LAMBDA],
    ActionsSuppressor,
    ActionsSuppressorWaitPeriod: 0,
    ActionsSuppressorExtensionPeriod: 0,
    ...members,
  });

describe('a firing suppressor', () => {
  const firing = [paging('db', { state: 'ALARM' }), paging('deploy', { state: 'ALARM', value: 99 })];
  const direct = [...firing, suppressed('deploy')];

  test.each([
    ['edit deploy --threshold 500', direct],
    ['edit deploy --threshold 500', [...firing, composite('busy', 'ALARM(deploy)'), suppressed('busy')]],
    ['delete deploy', direct],
  ])('needs --fire-actions for %s, which releases a Lambda', async (command, alarms) => {
    const { run, writes } = await openAccount(alarms);
    const argv = ['alarms', ...command.split(' '), '--yes'];
    expect((await run(...argv)).stderr).toMatch(/really invoke Lambda function failover[\s\S]*--fire-actions/);
    expect(writes()).toEqual([]);
    expect((await run(...argv, '--fire-actions')).code).toBe(0);
  });

  test.each(['edit deploy --threshold 60', 'delete deploy site'])('releases nothing on %s', async (command) => {
    const { run } = await openAccount(direct);
    expect((await run('alarms', ...command.split(' '), '--yes')).code).toBe(0);
  });

  test('that is forced to OK lists what it releases as running at once', async () => {
    const { run } = await openAccount(direct);
    const { stdout } = await run('alarms', 'set-state', 'deploy', 'OK', '--dry-run');
    expect(stdout).toMatch(/At once\n.*deploy → OK.*\n.*site is no longer suppressed in ALARM\n.*invoke Lambda/);
  });
});
