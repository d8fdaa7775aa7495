import { hostname } from 'node:os';
import { describe, expect, test } from 'vitest';
import { QUIET_BEFORE_ANSWER } from '../../../../src/changes/plan.ts';
import { answer, composite, LAMBDA, openAccount, PAGER, paging, terminating } from '../../../support/acting.ts';
import { runCli, runCliOnTerminal } from '../../../support/cli.ts';
import { fakeClock } from '../../../support/fake-clock.ts';
import { alarmArn, topicArn } from '../../../support/sandbox.ts';

const FORCE = ['alarms', 'set-state', 'api', 'ALARM'];
const asksForParents = ({ input }) => input.ParentsOfAlarmName !== undefined;

test('it sends one call, whose reason says who ran it', async () => {
  const { user, writes, alarm } = await openAccount([paging('api')]);
  const { code } = await runCli([...FORCE, '--yes', '--reason', 'Pager test'], { ...user, env: { CWTOP_USER: 'ana' } });
  expect(code).toBe(0);
  expect(writes().map(({ operation }) => operation)).toEqual(['SetAlarmState']);
  expect(alarm('api')).toMatchObject({
    StateValue: 'ALARM',
    StateReason: `Pager test (cwtop, ana@${hostname()} as arn:aws:iam::123456789012:user/sandbox)`,
  });
});

test('a dry run shows the account, and the actions of the alarm, of its parents all the way up and of the return', async () => {
  const { run, writes } = await openAccount([
    paging('api', { OKActions: [topicArn('all-clear')] }),
    paging('db'),
    composite('service', `ALARM("${alarmArn('api')}") OR ALARM(db)`, { AlarmActions: [topicArn('team')] }),
    composite('site', 'ALARM(service)', { AlarmActions: [topicArn('bosses')] }),
    composite('both', 'ALARM(api) AND ALARM(db)', { AlarmActions: [topicArn('unlikely')] }),
    composite('unrelated', 'ALARM(db)', { AlarmActions: [LAMBDA] }),
  ]);
  const { stdout } = await run(...FORCE, '--dry-run');
  expect(stdout).toContain('In 123456789012 us-east-1');
  expect(stdout).toMatch(
    /At once[\s\S]*sns:pager[\s\S]*sns:team[\s\S]*sns:bosses[\s\S]*On the return[\s\S]*sns:all-clear[\s\S]*Only if[\s\S]*sns:unlikely/,
  );
  expect(stdout).not.toContain('failover');
  expect(writes()).toEqual([]);
});

test('forcing a firing alarm to OK warns that it may resolve the page', async () => {
  const { run } = await openAccount([paging('api', { state: 'ALARM' })]);
  expect((await run('alarms', 'set-state', 'api', 'ok', '--dry-run')).stdout).toContain('may resolve the page');
});

describe('--yes is not enough', () => {
  const hiddenParent = (reply) => ({ ...reply, CompositeAlarms: [{ AlarmName: 'secret' }] });
  test.each([
    ['for a terminate action', [terminating('api')], 'terminate instance i-0abc'],
    ['for an action of the return', [paging('api', { OKActions: [LAMBDA] })], 'failover'],
    [
      "for a grandparent's action",
      [paging('api'), composite('a', 'ALARM(api)'), composite('b', 'ALARM(a)', { AlarmActions: [LAMBDA] })],
      'failover',
    ],
    [
      'for a composite that it suppresses',
      [
        paging('api'),
        paging('db'),
        composite('a', 'ALARM(db)', {
          AlarmActions: [LAMBDA],
          ActionsSuppressor: 'api',
          ActionsSuppressorWaitPeriod: 0,
          ActionsSuppressorExtensionPeriod: 0,
        }),
      ],
      'suppressor of a',
    ],
    ['when parents may not be read', [paging('api')], 'Access denied', { kind: 'denied', when: asksForParents }],
    [
      'when a parent is named but not listed',
      [paging('api')],
      'secret cannot be read',
      { kind: 'rewrite', rewrite: hiddenParent, when: asksForParents },
    ],
    [
      'for an ARN that is not known',
      [paging('api')],
      'unknown action',
      {
        kind: 'rewrite',
        rewrite: (reply) => ({
          ...reply,
          MetricAlarms: reply.MetricAlarms.map((one) => ({ ...one, AlarmActions: ['arn:aws:new:us-east-1:1:x'] })),
        }),
      },
    ],
  ])('%s', async (_case, alarms, said, fault) => {
    const { server, run, writes } = await openAccount(alarms);
    if (fault) server.fault({ operation: 'DescribeAlarms', ...fault });
    const refused = await run(...FORCE, '--yes');
    expect(refused.code).toBe(1);
    expect(refused.stderr).toContain(said);
    expect(refused.stderr).toContain('--fire-actions');
    expect((await run(...FORCE, '--fire-actions')).code).toBe(1);
    expect(writes()).toEqual([]);
    expect((await run(...FORCE, '--yes', '--fire-actions')).code).toBe(0);
    expect(writes()).toHaveLength(1);
  });
});

test('a server that ignores the filter for parents invents none', async () => {
  const { server, run } = await openAccount([
    paging('api'),
    paging('api-2'),
    composite('other', 'ALARM("api-2")', { AlarmActions: [LAMBDA] }),
  ]);
  const everything = () => server.run('DescribeAlarms', { AlarmTypes: ['MetricAlarm', 'CompositeAlarm'] });
  server.fault({ kind: 'rewrite', operation: 'DescribeAlarms', when: asksForParents, rewrite: everything });
  expect((await run(...FORCE, '--yes')).code).toBe(0);
});

test('composites in a cycle do not hang it', async () => {
  const { server, run } = await openAccount([paging('api'), composite('a', 'ALARM(api)'), composite('b', 'ALARM(a)')]);
  server.addAlarm(composite('a', 'ALARM(api) AND NOT ALARM(b)'));
  expect((await run(...FORCE, '--yes')).code).toBe(0);
});

test('a scaling policy is given the data that it needs', async () => {
  const policy = 'arn:aws:autoscaling:us-east-1:123456789012:scalingPolicy:1:autoScalingGroupName/web:policyName/up';
  const { run, alarm } = await openAccount([paging('api', { AlarmActions: [policy] })]);
  await run(...FORCE, '--yes', '--fire-actions');
  expect(JSON.parse(alarm('api').StateReasonData)).toMatchObject({ recentDatapoints: [50], threshold: 50 });
});

test.each(['cut-after', 'server-error'])('after a lost reply (%s) it is not sent again, and says so', async (kind) => {
  const { server, run, writes, changes } = await openAccount([paging('api')]);
  server.fault({ kind, operation: 'SetAlarmState', times: 1 });
  const { code, stderr } = await run(...FORCE, '--yes');
  expect(code).toBe(1);
  expect(stderr).toContain('may or may not have happened');
  expect(writes()).toHaveLength(1);
  expect(await changes()).toMatchObject([{ kind: 'set-state', status: 'unknown' }]);
});

test.each([
  [[...FORCE], 1, 'give --yes'],
  [['alarms', 'set-state', 'apo', 'ALARM', '--yes'], 1, /no alarm named "apo".*api/],
  [['alarms', 'set-state', 'api', 'LOUD', '--yes'], 2, 'not one of'],
  [[...FORCE, '--yes', '--reason', 'x'.repeat(1023)], 1, 'the limit is'],
  [[...FORCE, '--yes', '--region', 'us-east-1,eu-west-1'], 2, 'one region'],
  [
    ['alarms', 'set-state', alarmArn('api').replace('123456789012', '999999999999'), 'ALARM', '--yes'],
    1,
    '999999999999',
  ],
  [['alarms', 'disable', 'api', alarmArn('far', 'eu-west-1'), '--yes'], 2, 'one region'],
])('refused: %#', async (argv, code, said) => {
  const { run, writes } = await openAccount([paging('api'), { AlarmName: 'far', region: 'eu-west-1' }]);
  const result = await run(...argv);
  expect(result.stderr).toMatch(said);
  expect(result.code).toBe(code);
  expect(writes()).toEqual([]);
});

describe('on a terminal', () => {
  test.each([
    ['y', 0, 1],
    ['', 1, 0],
    ['n', 1, 0],
  ])('the answer "%s" exits with %i', async (text, code, sent) => {
    const { onTerminal, writes } = await openAccount([paging('api')]);
    const terminal = onTerminal(...FORCE);
    await answer(terminal, 'Go ahead?', text);
    expect(await terminal.exited).toBe(code);
    expect(writes()).toHaveLength(sent);
  });

  test.each([
    ['api', 1],
    ['y', 0],
  ])('a terminate action needs the name, and "%s" sends %i', async (text, sent) => {
    const { onTerminal, writes } = await openAccount([terminating('api')]);
    const terminal = onTerminal(...FORCE);
    await answer(terminal, 'To go ahead, type api', text);
    await terminal.exited;
    expect(writes()).toHaveLength(sent);
  });

  test('the question waits until the keys have been quiet for the whole period', async () => {
    const { user, writes } = await openAccount([paging('api')]);
    const clock = fakeClock(Date.now());
    const terminal = runCliOnTerminal(FORCE, { ...user, clock });
    await expect.poll(() => terminal.modes().raw).toBe(true);
    for (let round = 0; round < 2; round++) {
      await terminal.press('y', 'enter');
      await clock.advance(QUIET_BEFORE_ANSWER - 1);
      expect(terminal.text()).not.toContain('Go ahead?');
    }
    await clock.advance(1);
    await answer(terminal, 'Go ahead?', 'n');
    expect([await terminal.exited, writes()]).toEqual([1, []]);
  });

  test('keys typed ahead and pastes are no answer', async () => {
    const { onTerminal, writes } = await openAccount([paging('api')]);
    const terminal = onTerminal(...FORCE);
    await terminal.press('y', 'enter');
    await terminal.sees('Go ahead?');
    await terminal.paste('y');
    await terminal.press('enter');
    expect(await terminal.exited).toBe(1);
    expect(writes()).toEqual([]);
  });

  test.each([
    ['the state of api', (server) => server.setState('api', 'INSUFFICIENT_DATA')],
    ['the actions that would run', (server) => server.addAlarm({ AlarmName: 'api', AlarmActions: [PAGER, LAMBDA] })],
    ['its composite parents', (server) => server.addAlarm(composite('new', 'ALARM(api)'))],
  ])('a yes sends nothing once %s changed', async (part, change) => {
    const { server, onTerminal, writes } = await openAccount([paging('api')]);
    const terminal = onTerminal(...FORCE);
    await terminal.sees('Go ahead?');
    change(server);
    await answer(terminal, 'Go ahead?', 'y');
    expect(await terminal.exited).toBe(1);
    expect(terminal.text()).toContain(`Nothing was sent: ${part} changed`);
    expect(writes()).toEqual([]);
  });
});

test.each([
  ['--read-only', { flags: ['--read-only'] }],
  ['the environment', { env: { CWTOP_READ_ONLY: '1' } }],
  ['the settings', { settings: { readOnly: true } }],
])('no command writes when %s makes it read-only', async (_how, { flags = [], env, settings }) => {
  const { user, writes } = await openAccount([paging('api')], settings);
  for (const command of [
    'set-state api ALARM',
    'drill api',
    'mute api',
    'unmute api',
    'enable api',
    'disable api',
    'delete api',
  ]) {
    const { code, stderr } = await runCli(['alarms', ...command.split(' '), '--yes', '--fire-actions', ...flags], {
      ...user,
      env,
    });
    expect([command, code, stderr]).toEqual([command, 1, expect.stringContaining('read-only')]);
  }
  expect(writes()).toEqual([]);
});
