import { describe, expect, test } from 'vitest';
import { composite, LAMBDA, openAccount, paging } from '../../../support/acting.ts';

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

describe('a suppressor with an extension period', () => {
  const quiet = [paging('db'), paging('deploy')];
  const extended = { ActionsSuppressorExtensionPeriod: 1800 };
  const DRILL = ['alarms', 'drill', 'deploy', '--yes', '--fire-actions'];

  test.each([
    ['itself', [suppressed('deploy', extended)]],
    ['through a child', [composite('busy', 'ALARM(deploy)'), suppressed('busy', extended)]],
  ])('is not drilled %s', async (_how, composites) => {
    const { run, writes } = await openAccount([...quiet, ...composites]);
    expect(await run(...DRILL)).toMatchObject({ code: 1, stderr: expect.stringContaining('suppress site for 30m') });
    expect(writes()).toEqual([]);
  });

  test('is drilled where there is no action to hold back', async () => {
    const { run } = await openAccount([...quiet, suppressed('deploy', { ...extended, AlarmActions: [] })]);
    expect((await run(...DRILL)).code).toBe(0);
  });

  test("has it named in set-state's plan", async () => {
    const { run } = await openAccount([...quiet, suppressed('deploy', extended)]);
    const { stdout } = await run('alarms', 'set-state', 'deploy', 'ALARM', '--dry-run');
    expect(stdout).toContain('site will page nobody until 30m after');
  });
});

describe('a suppressor that is about to let go', () => {
  const off = (members) => suppressed('deploy', { ActionsEnabled: false, ...members });
  const db = paging('db', { state: 'ALARM', value: 99 });

  test.each([
    ['after a save that will end its alarm', 1, 1],
    ['unless it will go on firing', 99, 0],
  ])('makes enabling the composite need --fire-actions %s', async (_case, value, code) => {
    const { run } = await openAccount([db, paging('deploy', { state: 'ALARM', value }), off()]);
    expect((await run('alarms', 'enable', 'site', '--yes')).code).toBe(code);
  });

  test('makes enabling the composite need --fire-actions during the extension period', async () => {
    const alarms = [db, paging('deploy', { state: 'ALARM', value: 1 }), off({ ActionsSuppressorExtensionPeriod: 600 })];
    const { run, server, writes } = await openAccount(alarms);
    server.setState('deploy', 'OK');
    expect((await run('alarms', 'enable', 'site', '--yes')).stderr).toMatch(/failover.*--fire-actions/s);
    expect(writes()).toEqual([]);
  });

  test('makes a new OK action of a calm composite need --fire-actions', async () => {
    const calm = [paging('db', { value: 1 }), paging('deploy', { state: 'ALARM', value: 1 })];
    const { run, writes } = await openAccount([...calm, suppressed('deploy', { AlarmActions: [] })]);
    expect((await run('alarms', 'edit', 'site', '--ok-actions', LAMBDA, '--yes')).stderr).toContain('--fire-actions');
    expect(writes()).toEqual([]);
  });
});
