import { describe, expect, it } from 'vitest';
import { filterOfAlarms } from '../../../../src/cloudwatch/alarm/filter.ts';
import { openApp } from '../../../support/app.ts';
import { unlimitedHome } from '../../../support/aws.ts';
import { runCli } from '../../../support/cli.ts';
import { alarmArn, metricAlarm, openSandbox, topicArn } from '../../../support/sandbox.ts';

const ODD_NAME = 'CPU > 80, "prod" -eu OR *';

async function account() {
  const server = await openSandbox({ quotas: false });
  server.addAlarm({ AlarmName: 'checkout-5xx', state: 'ALARM' });
  for (const AlarmName of ['search-5xx', 'old-checkout-1', 'High CPU, web', ODD_NAME])
    server.addAlarm({ AlarmName, state: 'OK' });
  server.addAlarm({ AlarmName: 'site-down', AlarmRule: 'ALARM("search-5xx")' });
  const run = (...args) => runCli(args, { server, home: unlimitedHome() });
  return { server, run, check: (...args) => run('alarms', '--check', ...args) };
}

const namesIn = ({ json }) =>
  Object.values(json)
    .flatMap((list) => list.map(({ AlarmName }) => AlarmName))
    .sort();

describe('--filter', () => {
  it.each([
    ['checkout-*', ['checkout-5xx']],
    ['*-5x?', ['checkout-5xx', 'search-5xx']],
    ['checkout-5xx,search-5xx', ['checkout-5xx', 'search-5xx']],
    ['checkout-5xx, search-5xx', ['checkout-5xx', 'search-5xx']],
    ['name:checkout', ['checkout-5xx', 'old-checkout-1']],
    ['5xx -search,old', ['checkout-5xx']],
    ['checkout state:ok OR is:composite', ['old-checkout-1', 'site-down']],
    [alarmArn('checkout-5xx'), ['checkout-5xx']],
    [`${alarmArn('High CPU, web')},${alarmArn('site-down')} state:ok`, ['High CPU, web', 'site-down']],
    [alarmArn('checkout'), []],
    [alarmArn('checkout-5xx', 'eu-west-1'), []],
    [filterOfAlarms([{ name: ODD_NAME, region: 'us-east-1' }, { name: 'checkout' }]), [ODD_NAME]],
  ])('%s', async (filter, names) => {
    expect(namesIn(await (await account()).run('alarms', '--json', '--filter', filter))).toEqual(names);
  });

  it('is given twice for alternatives, each narrowed by --state', async () => {
    const { run } = await account();
    const both = ['alarms', '--json', '--filter', 'checkout-5xx', '--filter', 'search'];
    expect(namesIn(await run(...both))).toEqual(['checkout-5xx', 'search-5xx']);
    expect(namesIn(await run(...both, '--state', 'ok'))).toEqual(['search-5xx']);
  });
});

describe.each([[[]], [['--state', 'alarm']]])('--check %j', (state) => {
  it('exits 3, 0 or 1 as its alarms are firing, calm or not there', async () => {
    const { check } = await account();
    const codes = {
      'checkout-*': 3,
      [alarmArn('checkout-5xx')]: 3,
      'checkout-5xx,typo': 3,
      'search-5xx': 0,
      'earch is:muted': 0,
      'search-5xx,typo': 1,
      'search OR typo': 1,
      'search ns:rds': 1,
    };
    for (const [filter, code] of Object.entries(codes)) {
      expect([filter, (await check('--filter', filter, ...state)).code]).toEqual([filter, code]);
    }
  });

  it('offers near names, and fails in a region with no alarms', async () => {
    const { check } = await account();
    expect(await check('--filter', 'chekout-5xx', ...state)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/covers no alarm: none matches chekout-5xx[\s\S]*Did you mean checkout-5xx/),
    });
    expect(await check('--region', 'eu-west-1', ...state)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/covers no alarm.*eu-west-1/),
    });
  });
});

it('refuses a check that leaves out firing alarms', async () => {
  const { check } = await account();
  expect(await check('--state', 'ok')).toMatchObject({ code: 1, stderr: expect.stringContaining('could never fail') });
});

it('finds a named calm alarm without listing the account', async () => {
  const { check, server } = await account();
  expect((await check('--state', 'alarm', '--filter', 'search-5xx')).code).toBe(0);
  expect(server.calls('DescribeAlarms').map(({ input }) => input.StateValue ?? input.AlarmNamePrefix)).toEqual([
    'ALARM',
    'search-5xx',
  ]);
});

describe('where a type of alarm cannot be read', () => {
  const asksFor =
    (type) =>
    ({ input }) =>
      input.AlarmTypes?.includes(type) === true;

  it('lists the others where composites are denied, and claims calm only for what it read', async () => {
    const { server, run, check } = await account();
    server.fault({ kind: 'denied', when: asksFor('CompositeAlarm') });
    const list = await run('alarms', '--json');
    expect(namesIn(list)).toHaveLength(5);
    expect(list).toMatchObject({ code: 1, stderr: expect.stringContaining('Not allowed to read composite alarms') });
    expect(await run('status')).toMatchObject({ code: 1, stdout: expect.stringContaining('● 1+ ALARM') });
    expect((await check()).code).toBe(3);

    server.setState('checkout-5xx', 'OK');
    expect(await run('status')).toMatchObject({ code: 1, stdout: expect.stringContaining('partly unknown') });
    for (const state of [[], ['--state', 'alarm']]) {
      expect((await check(...state)).code).toBe(1);
      expect((await check('--filter', '-is:composite', ...state)).code).toBe(0);
      expect((await check('--filter', alarmArn('search-5xx'), ...state)).code).toBe(0);
    }
    expect((await run('alarms', 'show', 'site-down')).stderr).toContain('Not allowed to read composite alarms');
    expect((await run('alarms', 'history', 'search-5xx')).stdout).toContain('NO DATA → OK');
  });

  it("does not take a composite's denied history for an empty one", async () => {
    const { server, run } = await account();
    server.fault({ kind: 'denied', operation: 'DescribeAlarmHistory', when: asksFor('CompositeAlarm') });
    expect(await run('alarms', 'history', 'site-down')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Not allowed to read the history of site-down'),
    });
  });

  it('lists the others where CloudWatch does not know log alarms, and says so', async () => {
    const { server, run, check } = await account();
    server.fault({
      kind: 'reply',
      status: 400,
      headers: { 'x-amzn-query-error': 'ValidationError;Sender' },
      body: JSON.stringify({
        __type: 'ValidationException',
        message: "Value at 'alarmTypes' failed to satisfy constraint",
      }),
      when: asksFor('LogAlarm'),
    });
    const list = await run('alarms', '--json');
    expect(namesIn(list)).toHaveLength(6);
    expect(list).toMatchObject({ code: 0, stderr: expect.stringContaining('Log alarms are not listed') });
    expect((await check('--filter', 'is:log')).code).toBe(1);
  });
});

describe('a firing alarm that paged nobody', () => {
  async function paging(others) {
    const server = await openSandbox({ quotas: false });
    const [pager, gone, empty] = ['pager', 'gone', 'empty'].map((name) => topicArn(name));
    for (const name of ['pager', 'empty']) server.addTopic(name);
    server.fault({
      kind: 'rewrite',
      operation: 'GetTopicAttributes',
      when: ({ input }) => input.TopicArn === pager,
      rewrite: () => ({ Attributes: { entry: [{ key: 'SubscriptionsConfirmed', value: '1' }] } }),
    });
    const add = (AlarmName, AlarmActions) =>
      server.addAlarm({ AlarmName, AlarmActions, state: 'ALARM', createTopics: false });
    add('lost', [gone]);
    add('half', [pager, gone]);
    add('unheard', [empty]);
    for (let index = 0; index < others; index++) add(`fine-${index}`, [pager]);
    return server;
  }

  it.each([0, 150])('is marked, among %i that did page', async (others) => {
    const server = await paging(others);
    const { stdout, stderr } = await runCli(['alarms'], { server });
    const marks = [...stdout.matchAll(/(\S+) +((?:may have )?paged nobody|action failed)/g)].map(
      ([, name, mark]) => `${name}: ${mark}`,
    );
    expect(marks.sort()).toEqual(['half: action failed', 'lost: paged nobody', 'unheard: may have paged nobody']);
    expect(stderr).toBe('');
    const reads = server.calls('DescribeAlarmHistory').filter(({ input }) => input.HistoryItemType === 'Action');
    expect(reads.length).toBeLessThanOrEqual(3);
  });

  it('is only doubted, on every screen, if all that is known is that its topic has no subscriber now', async () => {
    const server = await paging(0);
    const show = async (...args) => (await runCli(['alarms', ...args], { server })).stdout;
    const shown = await show('show', 'unheard', '--width', '160');
    expect(shown).toMatch(/Page +may have reached nobody: sns:empty has no subscriber now/);
    expect(shown).not.toMatch(/Failed|(?<!may have )paged nobody/);
    await (await openApp({ server, width: 30, height: 12 })).sees(/unheard failed\?/);
  });

  it('is not said to have paged nobody once the topic that was told is taken off it', async () => {
    const server = await paging(0);
    const edited = { MetricName: 'half', TreatMissingData: 'ignore', AlarmActions: [topicArn('gone')] };
    server.run('PutMetricAlarm', metricAlarm('half', edited));
    expect((await runCli(['alarms'], { server })).stdout).toMatch(/half +action failed/);
  });

  it('is found by is:failed until it recovers', async () => {
    const server = await paging(1);
    server.setState('half', 'OK');
    expect(namesIn(await runCli(['alarms', '--json', '--filter', 'is:failed'], { server }))).toEqual([
      'lost',
      'unheard',
    ]);
  });
});
