import { expect, test } from 'vitest';
import { answer, composite, editThresholds, LAMBDA, openAccount, PAGER, paging } from '../../../support/acting.ts';
import { openApp } from '../../../support/app.ts';
import { runCliOnTerminal } from '../../../support/cli.ts';

const EDIT = ['alarms', 'edit', 'api', '--threshold', '5'];
const parent = composite('site', 'ALARM(api)', { AlarmActions: [LAMBDA] });

test.each([
  ['its state cannot be foretold', { when: ({ operation }) => operation.startsWith('GetMetric') }, 'failover'],
  ['its parents cannot be read', { when: ({ input }) => input.AlarmTypes?.length === 1 }, 'not listed'],
])('an edit that may set a parent off needs --fire-actions where %s', async (_case, denied, said) => {
  const { server, run, writes } = await openAccount([paging('api', { value: 10 }), parent]);
  server.fault({ kind: 'denied', ...denied });
  const { stderr } = await run(...EDIT, '--yes');
  expect(writes()).toEqual([]);
  expect(stderr).toContain(said);
  expect((await run(...EDIT, '--yes', '--fire-actions')).code).toBe(0);
});

test.each([
  ['OK', {}, ['--threshold', '70'], true],
  ['no data', {}, ['--metric-name', 'Misspelt'], true],
  ['ALARM again', {}, ['--threshold', '55'], false],
  ['gaps that it ignores', { TreatMissingData: 'ignore' }, ['--metric-name', 'Misspelt'], false],
])(
  'an edit of a firing alarm that leads to %s says whether it may resolve the page',
  async (_to, more, flags, warns) => {
    const { run } = await openAccount([paging('api', { value: 60, state: 'ALARM', ...more })]);
    const { stdout } = await run('alarms', 'edit', 'api', ...flags, '--dry-run');
    expect(stdout).toContain('PutMetricAlarm');
    expect(stdout.includes('api is firing: this may resolve the page')).toBe(warns);
  },
);

test.each([
  ['an edit', ['edit', 'api', '--threshold', '70']],
  ['a delete', ['delete', 'api', parent.AlarmName]],
])('undoing %s needs --fire-actions where it would set a parent off', async (_change, argv) => {
  const { run, server } = await openAccount([paging('api', { value: 60 }), parent]);
  expect((await run('alarms', ...argv, '--yes', '--fire-actions')).code).toBe(0);
  const sent = server.calls('PutMetricAlarm').length;
  expect((await run('changes', 'undo', 'last', '--yes')).stderr).toContain('failover');
  expect(server.calls('PutMetricAlarm')).toHaveLength(sent);
  expect((await run('changes', 'undo', 'last', '--yes', '--fire-actions')).code).toBe(0);
});

test('undoing the edit that made an alarm fire warns that it may resolve the page', async () => {
  const { run } = await openAccount([paging('api', { value: 10, state: 'ALARM' })]);
  await run(...EDIT, '--yes');
  expect((await run('changes', 'undo', 'last', '--dry-run')).stdout).toContain('api is firing: this may resolve');
});

test('an edit of a firing alarm whose data is incomplete warns that it may resolve the page', async () => {
  const { run, server } = await openAccount([paging('api', { value: 60, state: 'ALARM' })]);
  const rewrite = (reply) => ({
    MetricDataResults: reply.MetricDataResults.map((result) => ({ ...result, StatusCode: 'InternalError' })),
  });
  server.fault({ kind: 'rewrite', operation: 'GetMetricData', rewrite });
  const { stdout } = await run('alarms', 'edit', 'api', '--threshold', '70', '--dry-run');
  expect(stdout).toMatch(/api is firing: this may resolve.*cannot be foretold/s);
});

test('an edit is not sent if it would resolve a page that went out while the question was open', async () => {
  const { onTerminal, server, writes } = await openAccount([paging('api', { value: 60, Threshold: 65 })]);
  const terminal = await onTerminal('alarms', 'edit', 'api', '--threshold', '70');
  await terminal.sees('Go ahead?');
  server.setState('api', 'ALARM');
  await answer(terminal, 'Go ahead?', 'y');
  await terminal.sees('Nothing was sent: this could now resolve the page of api');
  expect(writes()).toEqual([]);
});

test.each([
  ['a parent has paged', 'ALARM(db) AND NOT ALARM(api)', {}, 'resolve the page of site'],
  ['the parents can no longer be read', 'ALARM(db) AND ALARM(api)', { AlarmActions: [LAMBDA] }, 'not listed'],
])('an edit is not sent if, by the time of the yes, %s', async (_case, rule, actions, said) => {
  const alarms = [paging('api', { value: 10 }), paging('db'), composite('site', rule, actions)];
  const { onTerminal, server, writes } = await openAccount(alarms);
  const terminal = await onTerminal(...EDIT);
  await terminal.sees('Go ahead?');
  server.setState('db', 'ALARM');
  if (actions.AlarmActions)
    server.fault({ kind: 'denied', when: ({ input }) => String(input.AlarmTypes) === 'CompositeAlarm' });
  await answer(terminal, 'Go ahead?', 'y');
  await terminal.sees(new RegExp(`Nothing was sent.*${said}`));
  expect(writes()).toEqual([]);
});

test('a new description is not said to resolve the page of an alarm whose data cannot be read', async () => {
  const { run, server } = await openAccount([paging('api', { value: 60, state: 'ALARM' })]);
  server.fault({ kind: 'denied', when: ({ operation }) => operation.startsWith('GetMetric') });
  const { stdout } = await run('alarms', 'edit', 'api', '--alarm-description', 'Hi', '--dry-run');
  expect([stdout.includes('PutMetricAlarm'), stdout.includes('may resolve')]).toEqual([true, false]);
});

test.each([
  ['AND', { value: 10 }, { AlarmActions: [LAMBDA] }, '5'],
  ['OR', { value: 60, state: 'ALARM' }, { OKActions: [LAMBDA] }, '70'],
])('edits that only together move a parent with %s name its action', async (joint, child, actions, threshold) => {
  const both = composite('site', `ALARM(web-1) ${joint} ALARM(web-2)`, actions);
  const { user, run, server } = await openAccount([paging('web-1', child), paging('web-2', child), both]);
  const app = await openApp({ ...user, args: ['alarms', '--filter', 'web-'], width: 120, height: 40 });
  await app.sees(/web-1.*web-2/s);
  await editThresholds(app, 2, threshold);
  expect(app.text().match(/This can really invoke Lambda function failover/g)).toHaveLength(1);
  expect(app.text().includes('site is firing: this may resolve')).toBe(joint === 'OR');

  await answer(app, 'To go ahead, type web-1', 'web-1');
  await app.sees('Saved web-2');
  for (const name of ['web-1', 'web-2']) server.setState(name, joint === 'OR' ? 'OK' : 'ALARM');
  expect((await run('changes', 'undo', 'last', '--yes')).stderr).toMatch(/failover.*--fire-actions/s);
});

test('an edit of alarms that have one name in two regions says which is where', async () => {
  const { user } = await openAccount([paging('api'), paging('api', { region: 'eu-west-1', AlarmActions: [] })]);
  const app = await openApp({ ...user, args: ['alarms', '--region', 'us-east-1,eu-west-1'] });
  await app.sees('2 OK');
  await editThresholds(app, 2, '77');
  for (const region of ['us-east-1', 'eu-west-1']) await app.sees(`${region}: Edit api`);
  await app.confirm();
  for (const region of ['us-east-1', 'eu-west-1']) await app.sees(`${region}: Saved api`);
});

const acting = { AlarmActions: [LAMBDA] };
const createComposite = (name, rule) => ['alarms', 'create', name, '--alarm-rule', rule, '--alarm-actions', LAMBDA];

test.each([
  ['is about to fire', 60, 'ALARM(kid)', 1],
  ['is about to fire, below another composite', 60, 'ALARM(middle)', 1],
  ['is about to be OK, which the rule waits for', 10, 'AT_LEAST(1, OK, (kid))', 1],
  ['is healthy', 10, 'ALARM(kid) OR ALARM(middle)', 0],
  ['is about to fire, but needs another that is not', 60, 'ALARM(kid) AND ALARM(calm)', 0],
])(
  'a new composite over a new alarm that %s exits with the right code on a plain yes',
  async (_is, value, rule, code) => {
    const { run } = await openAccount([{ AlarmName: 'kid', value }, composite('middle', 'ALARM(kid)'), paging('calm')]);
    const { stdout, stderr, code: exited } = await run(...createComposite('site', rule), '--yes');
    expect([exited, /may invoke.*failover/.test(stdout + stderr)]).toEqual([code, code === 1]);
  },
);

test.each([
  ['5', 1],
  ['20', 0],
])('after a sibling was given the threshold %s, an edit below a parent of both exits with %i', async (first, code) => {
  const children = ['db', 'api'].map((name) => paging(name, { value: 10 }));
  const { run } = await openAccount([...children, composite('site', 'ALARM(db) AND ALARM(api)', acting)]);
  expect((await run('alarms', 'edit', 'db', '--threshold', first, '--yes')).code).toBe(0);
  expect((await run(...EDIT, '--yes')).code).toBe(code);
});

test('an edit of a firing grouped alarm names the actions of a contributor that recovers', async () => {
  const Metrics = [
    { Id: 'q1', Expression: 'SELECT MAX(Load) FROM SCHEMA(Test, Host) GROUP BY Host ORDER BY MAX() DESC', Period: 60 },
  ];
  const { run, server, writes } = await openAccount([
    paging('fleet', { Metrics, state: 'ALARM', OKActions: [LAMBDA] }),
  ]);
  for (const value of [60, 90]) {
    server.addMetric({ MetricName: 'Load', Dimensions: [{ Name: 'Host', Value: `h${value}` }], value });
  }
  const { stdout, stderr } = await run('alarms', 'edit', 'fleet', '--threshold', '70', '--yes');
  expect(stdout + stderr).toMatch(/fleet is firing: this may resolve.*failover/s);
  expect((await run('alarms', 'edit', 'fleet', '--ok-actions', `${LAMBDA}-2`, '--yes')).stderr).toContain('failover-2');
  expect(writes()).toEqual([]);
});

test('an edit that fires a suppressor says whose pages it holds back', async () => {
  const suppression = {
    ActionsSuppressor: 'api',
    ActionsSuppressorWaitPeriod: 0,
    ActionsSuppressorExtensionPeriod: 3600,
  };
  const site = composite('site', 'ALARM(db)', { AlarmActions: [PAGER], ...suppression });
  const { run } = await openAccount([paging('api', { value: 10 }), paging('db'), site]);
  expect((await run(...EDIT, '--dry-run')).stdout).toMatch(/api is the suppressor of site.*page nobody until 1h/s);
});

test('an edit is not sent if a parent was given a page while the question was open', async () => {
  const { onTerminal, server, writes } = await openAccount([
    paging('api', { value: 10, AlarmActions: [] }),
    composite('site', 'ALARM(api)'),
  ]);
  const terminal = await onTerminal(...EDIT);
  await terminal.sees('Go ahead?');
  server.addAlarm(composite('site', 'ALARM(api)', { AlarmActions: [PAGER] }));
  await answer(terminal, 'Go ahead?', 'y');
  await terminal.sees(/Nothing was sent: its composite parents/);
  expect(writes()).toEqual([]);
});

test('edits of several alarms are not sent below a parent that was given a page while the question was open', async () => {
  const children = ['web-1', 'web-2'].map((name) => paging(name, { value: 10, AlarmActions: [] }));
  const { user, server, writes } = await openAccount([...children, composite('site', 'ALARM(web-1)')]);
  const app = await openApp({ ...user, args: ['alarms', '--filter', 'web-'], width: 120, height: 40 });
  await app.sees(/web-1.*web-2/s);
  await editThresholds(app, 2, '5');
  server.addAlarm(composite('site', 'ALARM(web-1)', { AlarmActions: [PAGER] }));
  await app.confirm();
  await app.sees(/web-1: Nothing was sent: its composite parents/);
  await app.sees('Saved web-2');
  expect(writes()).toHaveLength(1);
});

test('a parent that is edited along with its child does not stop the child from being saved', async () => {
  const { user, writes } = await openAccount([paging('web-2'), composite('web-1', 'ALARM("web-2")')]);
  const app = await openApp({ ...user, args: ['alarms', '--filter', 'web-'], width: 120, height: 40 });
  await app.sees('2 OK');
  await app.press('*', 'e');
  await app.sees('Edit 2 marked alarms');
  await app.choose('description');
  await app.sees('It replaces the description');
  await app.choose('Call the web team');
  await app.sees('Edit 2 alarms');
  await app.confirm();
  await app.sees(/Saved web-1.*Saved web-2/s);
  expect(writes()).toHaveLength(2);
});

test.each([
  ['a description', {}, ['--alarm-description', 'hi'], 0],
  ['switching its actions off', {}, ['--no-actions-enabled'], 0],
  ['switching its actions on', { ActionsEnabled: false }, ['--actions-enabled'], 1],
  ['a new action', { AlarmActions: [] }, ['--alarm-actions', LAMBDA], 1],
])('on a firing alarm, %s needs --fire-actions only if it adds an action', async (_edit, more, flags, code) => {
  const { run } = await openAccount([paging('api', { value: 60, state: 'ALARM', ...acting, ...more }), parent]);
  expect((await run('alarms', 'edit', 'api', ...flags, '--yes')).code).toBe(code);
});

const OFF = { ActionsEnabled: false, ...acting };

test.each([
  ['an alarm that is about to fire', 'api', 60, 1],
  ['the parent of one', 'site', 60, 1],
  ['a healthy alarm', 'api', 10, 0],
])(
  'enabling the actions of %s just after it was saved exits with the right code on a plain yes',
  async (_what, name, value, code) => {
    const { run } = await openAccount([paging('api', { value, ...OFF }), composite('site', 'ALARM(api)', OFF)]);
    const { stdout, stderr, code: exited } = await run('alarms', 'enable', name, '--yes');
    expect([exited, /recent save.*failover/.test(stdout + stderr)]).toEqual([code, code === 1]);
  },
);

test('a firing composite that is pointed at a new, breaching alarm would fire again', async () => {
  const alarms = [
    paging('old', { state: 'ALARM' }),
    { AlarmName: 'kid', value: 60 },
    composite('site', 'ALARM(old)', acting),
  ];
  const { run } = await openAccount(alarms);
  expect((await run('alarms', 'edit', 'site', '--alarm-description', 'hi', '--yes')).code).toBe(0);
  expect((await run('alarms', 'edit', 'site', '--alarm-rule', 'ALARM(kid)', '--yes')).stderr).toContain('failover');
});

test('two edits that could take a parent out of OK and back name its OK action', async () => {
  const children = ['db', 'api'].map((name) => paging(name, { value: 10 }));
  const { run } = await openAccount([
    ...children,
    composite('site', 'ALARM(db) AND NOT ALARM(api)', { OKActions: [LAMBDA] }),
  ]);
  expect((await run('alarms', 'edit', 'db', '--threshold', '5', '--yes')).code).toBe(0);
  expect(await run(...EDIT, '--yes')).toMatchObject({ code: 1, stderr: expect.stringContaining('failover') });
});

test('a plan on a narrow terminal is broken between words, so an ARN stays whole', async () => {
  const { server, home } = await openAccount([paging('api', { value: 10 })]);
  const other = server.addTopic('the-other-pager');
  const terminal = runCliOnTerminal(['alarms', 'edit', 'api', '--alarm-actions', other], { server, home, width: 80 });
  await terminal.sees(new RegExp(`^${other} *$`, 'm'));
  await answer(terminal, 'Go ahead?', 'n');
});
