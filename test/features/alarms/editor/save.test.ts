import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  answer,
  composite,
  LAMBDA,
  openAccount,
  PAGER,
  paging,
  TERMINATE,
  terminating,
} from '../../../support/acting.ts';
import { openApp } from '../../../support/app.ts';
import { scratchFolder } from '../../../support/scratch.ts';
import { shellWords as words } from '../../../support/shell-words.ts';

const CPU = words(
  '--namespace AWS/EC2 --metric-name CPUUtilization --statistic Average --period 300 --evaluation-periods 2 ' +
    '--threshold 70 --comparison-operator GreaterThanThreshold',
);
const INSTANCE = ['--dimensions', 'Name=InstanceId,Value=i-0abc'];
const sent = (account) => account.writes().map(({ input }) => input);
const requestOf = async (account, ...argv) => {
  const result = await account.run('alarms', ...argv, '--dry-run', '--json');
  expect(result.code, result.stderr).toBe(0);
  return result.json.requests[0].input;
};

describe('alarms create', () => {
  test('sends what the flags of put-metric-alarm say, and can be undone', async () => {
    const account = await openAccount();
    const more = words(`--alarm-name cpu-mon --alarm-actions ${PAGER} --tags Key=team,Value=shop --unit percent --yes`);
    expect((await account.run('alarms', 'create', ...CPU, ...INSTANCE, ...more)).code).toBe(0);
    expect(sent(account)).toEqual([
      {
        ...{
          AlarmName: 'cpu-mon',
          ActionsEnabled: true,
          AlarmActions: [PAGER],
          Tags: [{ Key: 'team', Value: 'shop' }],
        },
        ...{
          Namespace: 'AWS/EC2',
          MetricName: 'CPUUtilization',
          Dimensions: [{ Name: 'InstanceId', Value: 'i-0abc' }],
        },
        ...{ Statistic: 'Average', Period: 300, Unit: 'Percent', EvaluationPeriods: 2 },
        ...{ Threshold: 70, ComparisonOperator: 'GreaterThanThreshold' },
      },
    ]);
    const [{ id }] = await account.changes();
    expect((await account.run('changes', 'undo', id, '--yes')).code).toBe(0);
    expect(account.alarm('cpu-mon')).toBeUndefined();
  });

  test.each([
    [['Name=A,Value=1', 'Name=B,Value=2']],
    [['A=1', 'B=2']],
    [['Value=1,Name=A', 'Name="B", Value=\'2\'']],
    [['[{"Name":"A","Value":"1"},{"Name":"B","Value":"2"}]']],
    [['{"Name":"A","Value":"1"}', '{"Name":"B","Value":"2"}']],
  ])('reads the dimensions %j', async (typed) => {
    const { Dimensions } = await requestOf(await openAccount(), 'create', 'a', ...CPU, '--dimensions', ...typed);
    expect(Dimensions).toEqual([
      { Name: 'A', Value: '1' },
      { Name: 'B', Value: '2' },
    ]);
  });

  test('reads nested shorthand, with its numbers and booleans', async () => {
    const input = await requestOf(
      await openAccount(),
      ...words(
        'create a --evaluation-periods 1 --threshold -5 --comparison-operator "<" --evaluation-window WallClockWindow={}',
      ),
      '--metrics',
      'Id=m1,ReturnData=false,MetricStat={Metric={Namespace=N,MetricName=M,Dimensions=[{Name=D,Value=7}]},Period=60,Stat=Sum}',
      'Id=e1,Expression="FILL(m1, 0)"',
    );
    const Metric = { Namespace: 'N', MetricName: 'M', Dimensions: [{ Name: 'D', Value: '7' }] };
    expect(input).toMatchObject({
      Threshold: -5,
      ComparisonOperator: 'LessThanThreshold',
      EvaluationWindow: { WallClockWindow: {} },
    });
    expect(input.Metrics).toEqual([
      { Id: 'm1', ReturnData: false, MetricStat: { Metric, Period: 60, Stat: 'Sum' } },
      { Id: 'e1', Expression: 'FILL(m1, 0)' },
    ]);
  });

  test('reads --cli-input-json from a file saved by PowerShell, and a flag wins over it', async () => {
    const account = await openAccount([paging('model', { Threshold: 12 })]);
    const file = join(scratchFolder(), 'alarm.json');
    const described = (await account.run('alarms', 'show', 'model', '--json')).stdout;
    writeFileSync(file, Buffer.from(`\ufeff${described.replaceAll('\n', '\r\n')}`, 'utf16le'));
    const input = await requestOf(
      account,
      'create',
      'twin',
      '--cli-input-json',
      `file://${file}`,
      '--statistic',
      'p99',
    );
    expect(input).toMatchObject({ AlarmName: 'twin', Threshold: 12, ExtendedStatistic: 'p99', AlarmActions: [PAGER] });
    expect(input).not.toHaveProperty('Statistic');
  });

  test.each([
    ['--threshold 1,5', '--threshold must be a number'],
    ['--period 5', '--period must be 10, 20 or 30 seconds'],
    ['--datapoints-to-alarm 3', '--datapoints-to-alarm cannot be more than the 2 evaluated'],
    ['--dimensions Name=A,Vaule=1,Value=2', 'no member "Vaule"'],
    ['--dimensions A=1,B=2', 'no member "A"'],
    ['--evaluate-low-sample-count-percentile ignore', 'is only for a percentile'],
    ['--dimensions Name=A', 'needs a Name and a Value'],
    ['--alarm-actions ec2:stop', 'needs a single metric with an InstanceId dimension'],
    [`--cli-input-json '{"Treshold":1}'`, 'Threshold'],
    ['--cli-input-json alarm.json', 'file://alarm.json'],
    ['--recipe high-cpu', 'needs --dimensions InstanceId=VALUE'],
  ])('refuses %s before anything is sent', async (flags, message) => {
    const account = await openAccount();
    const given = words(flags);
    const others = CPU.filter((word, index) => word !== given[0] && CPU[index - 1] !== given[0]);
    const result = await account.run('alarms', 'create', 'a', ...others, ...given, '--yes');
    expect([result.code, result.stderr]).toEqual([2, expect.stringContaining(message)]);
    expect(account.server.calls()).toEqual([]);
  });

  test('refuses a name that exists, whatever kind of alarm has it', async () => {
    const account = await openAccount([paging('a'), composite('taken', 'ALARM(a)')]);
    const result = await account.run('alarms', 'create', 'taken', ...CPU, '--yes');
    expect([result.code, result.stderr]).toEqual([1, expect.stringContaining('already an alarm named "taken"')]);
    expect(sent(account)).toEqual([]);
  });

  test('a resource action that would run at once needs --fire-actions, and one that would not does not', async () => {
    const account = await openAccount();
    const Dimensions = [{ Name: 'InstanceId', Value: 'i-0abc' }];
    account.server.addMetric({ Namespace: 'AWS/EC2', MetricName: 'CPUUtilization', Dimensions, value: 3 });
    const create = (name, ...flags) =>
      account.run('alarms', 'create', name, '--recipe', 'idle-instance', ...INSTANCE, '--yes', ...flags);
    const refused = await create('idle');
    expect([refused.code, refused.stderr]).toEqual([1, expect.stringContaining('stop instance i-0abc')]);
    expect(sent(account)).toEqual([]);
    expect((await create('strict', '--threshold', '1')).code).toBe(0);
    expect((await create('idle', '--fire-actions')).code).toBe(0);
  });

  test('the bill is watched from us-east-1, with a hint when it has no metric', async () => {
    const account = await openAccount();
    account.user.env = { AWS_REGION: 'eu-west-1' };
    const { stderr } = await account.run(
      ...words('alarms create bill --recipe service-charges --dimensions ServiceName=AmazonEC2 --yes'),
    );
    expect(stderr).toContain('Billing metrics may be switched off');
    expect(account.alarm('bill', 'us-east-1')).toMatchObject({
      ...{ Statistic: 'Maximum', Period: 21_600 },
      Dimensions: [
        { Name: 'Currency', Value: 'USD' },
        { Name: 'ServiceName', Value: 'AmazonEC2' },
      ],
    });
  });

  test('a composite must name alarms that exist', async () => {
    const account = await openAccount([paging('a')]);
    const create = (rule) => account.run('alarms', 'create', 'both', '--alarm-rule', rule, '--yes');
    expect((await create('ALARM(a) AND ALARM(b)')).stderr).toContain('do not exist: b');
    expect((await create('ALARM(a)')).code).toBe(0);
  });

  test('a new topic is warned about until someone confirms it', async () => {
    const account = await openAccount();
    expect((await account.run(...words('alarms topics create team --subscribe a@example.com --yes'))).code).toBe(0);
    const { stderr } = await account.run('alarms', 'create', 'a', ...CPU, '--alarm-actions', 'sns:team', '--yes');
    expect(stderr).toContain('sns:team has no confirmed subscriber');
    expect((await account.run('alarms', 'topics')).stdout).toMatch(/sns:team +has no confirmed subscriber/);
  });
});

describe('alarms edit', () => {
  const QUIET = {
    ActionsEnabled: false,
    DatapointsToAlarm: 1,
    EvaluationPeriods: 2,
    WarmUpConfiguration: { WarmUpPeriodDurationInMinutes: 5 },
  };

  test('shows the diff, keeps every other field, and can be undone', async () => {
    const account = await openAccount([paging('a', QUIET)]);
    const { stderr } = await account.run('alarms', 'edit', 'a', '--threshold', '80', '--yes');
    expect(stderr).toContain('threshold  50 → 80');
    expect(sent(account)).toMatchObject([
      { ...QUIET, Threshold: 80, AlarmActions: [PAGER], TreatMissingData: 'ignore' },
    ]);
    await account.run('changes', 'undo', (await account.changes())[0].id, '--yes');
    expect(account.alarm('a').Threshold).toBe(50);
  });

  test('an empty value clears a field', async () => {
    const account = await openAccount([paging('a', { Unit: 'Bytes', AlarmDescription: 'old' })]);
    const input = await requestOf(account, 'edit', 'a', '--unit', '', '--alarm-description', '', '--alarm-actions');
    for (const field of ['Unit', 'AlarmDescription', 'AlarmActions']) expect(input).not.toHaveProperty(field);
  });

  test('sends nothing without consent, without a change, or with a new name', async () => {
    const account = await openAccount([paging('a')]);
    const edit = async (...flags) => (await account.run('alarms', 'edit', 'a', ...flags)).code;
    expect(await edit('--threshold', '1')).toBe(1);
    expect(await edit('--threshold', '50', '--yes')).toBe(0);
    expect(await edit('--alarm-name', 'b', '--yes')).toBe(2);
    expect(await edit('--threshold', '1', '--yes', '--read-only')).toBe(1);
    expect(sent(account)).toEqual([]);
  });

  test('stops when someone else changes it while the question is on screen', async () => {
    const account = await openAccount([paging('a')]);
    const terminal = account.onTerminal('alarms', 'edit', 'a', '--threshold', '80');
    await terminal.sees('Go ahead?');
    account.server.run('DisableAlarmActions', { AlarmNames: ['a'] });
    await answer(terminal, 'Go ahead?', 'y');
    expect(await terminal.exited).toBe(1);
    await terminal.sees('someone else has changed a (actions enabled)');
    expect(sent(account)).toEqual([]);
  });

  test('counts what the composites above it would run', async () => {
    const account = await openAccount([
      paging('a', { value: 20 }),
      composite('parent', 'ALARM(a)', { AlarmActions: [LAMBDA] }),
    ]);
    const { code, stderr } = await account.run('alarms', 'edit', 'a', '--threshold', '10', '--yes');
    expect([code, stderr]).toEqual([1, expect.stringContaining('invoke Lambda function failover')]);
  });

  test.each([
    [paging('a', { Tags: [{ Key: 'ManagedBy', Value: 'terraform' }] }), 'terraform owns'],
    [paging('TargetTracking-web-AlarmHigh-1'), 'Auto Scaling policy owns'],
    [paging('shop-CpuAlarm-1X9QK3M2ZP7TB'), 'CloudFormation owns'],
  ])('warns of an owner: %#', async (alarm, warning) => {
    const account = await openAccount([alarm]);
    expect((await account.run('alarms', 'edit', alarm.AlarmName, '--threshold', '1', '--dry-run')).stdout).toContain(
      warning,
    );
  });
});

test('a copy has the tags and fields of its model, and the flags', async () => {
  const Tags = [{ Key: 'team', Value: 'shop' }];
  const account = await openAccount([terminating('a', { Tags })]);
  await account.run('alarms', 'copy', 'a', 'b', '--threshold', '9', '--yes');
  expect(sent(account)).toMatchObject([{ AlarmName: 'b', Threshold: 9, AlarmActions: [TERMINATE], Tags }]);
  expect(account.alarm('a').Threshold).toBe(50);
});

test('on DynamoDB, where gaps are ignored unless it says otherwise, treating them as missing is a change', async () => {
  const { run, alarm } = await openAccount([
    paging('table', { Namespace: 'AWS/DynamoDB', TreatMissingData: undefined }),
  ]);
  const { stderr } = await run('alarms', 'edit', 'table', '--treat-missing-data', 'missing', '--yes');
  expect(stderr).toContain('ignore → missing');
  expect(alarm('table').TreatMissingData).toBe('missing');
});

test('a glob is refused where it would be taken literally, and a placeholder is filled wherever it is', async () => {
  const queue = { Namespace: 'Q', MetricName: 'Age', Dimensions: [{ Name: 'Queue', Value: 'orders' }] };
  const { run, writes } = await openAccount([paging('age', { ...queue, value: 1 })]);
  expect((await run('alarms', 'export', 'age', '--dimensions', 'Queue=*')).stderr).toContain('names no one resource');
  expect((await run('alarms', 'copy', 'age', 'other', '--dimensions', 'Queue=*', '--yes')).code).toBe(2);
  expect(writes()).toEqual([]);
  const recipe = ['--recipe', 'sqs-age', '--dimensions', 'QueueName=orders', '--threshold', '9'];
  const { stdout } = await run(
    'alarms',
    'export',
    'new',
    ...recipe,
    '--alarm-description',
    `{QueueName} is old: \${QueueName}`,
  );
  expect(stdout).toContain(`'orders is old: \${QueueName}'`);
});

test('a copy and an edit fill their placeholders from the dimensions that they end up with', async () => {
  const queue = { Namespace: 'Q', MetricName: 'Age', Dimensions: [{ Name: 'Queue', Value: 'orders' }] };
  const account = await openAccount([paging('age', { ...queue, AlarmDescription: 'See {Queue}' })]);
  const flags = ['--dimensions', 'Queue=mail', '--tags', 'Key=of,Value={Queue}', '--yes'];
  await account.run('alarms', 'copy', 'age', 'age-{Queue}', ...flags);
  expect((await account.run('alarms', 'copy', 'age', 'age-{Queue}', ...flags)).stderr).toContain('named "age-mail"');
  await account.run('alarms', 'edit', 'age', '--threshold', '9', '--yes');
  await account.run('alarms', 'edit', 'age-mail', '--alarm-description', 'Old', '--yes');
  await account.run('alarms', 'edit', 'age-mail', '--alarm-description', '{Queue} is old', '--yes');
  expect(sent(account)).toMatchObject([
    { AlarmName: 'age-mail', AlarmDescription: 'See {Queue}', Tags: [{ Key: 'of', Value: 'mail' }] },
    { AlarmName: 'age', AlarmDescription: 'See {Queue}' },
    { AlarmName: 'age-mail', AlarmDescription: 'Old' },
    { AlarmName: 'age-mail', AlarmDescription: 'mail is old' },
  ]);
});

const onQueue = (Value) => ({ Namespace: 'Q', MetricName: 'Age', Dimensions: [{ Name: 'Queue', Value }] });

test.each([
  ['GET /{Queue}', [], 'GET /{Queue}'],
  ['Old', ['--alarm-description', 'Purge {Queue}'], 'Purge orders'],
])('a copy keeps the braces that it inherits, and its plan shows the description: %s', async (was, flags, is) => {
  const Tags = [{ Key: 'route', Value: '/{Queue}' }];
  const account = await openAccount([paging('age', { ...onQueue('orders'), AlarmDescription: was, Tags })]);
  const { stderr } = await account.run('alarms', 'copy', 'age', 'other', ...flags, '--yes');
  expect(sent(account)).toMatchObject([{ AlarmDescription: is, Tags }]);
  expect(stderr).toContain(`About      ${is}\n`);
});

test('an edit refuses a glob, which would leave the alarm watching nothing', async () => {
  const { run, writes } = await openAccount([paging('age', { ...onQueue('orders'), value: 1 })]);
  for (const argv of [['edit', '--yes'], ['backtest']]) {
    const { stderr } = await run('alarms', ...argv, 'age', '--dimensions', 'Queue=o*');
    expect(stderr).toContain('names no one resource');
  }
  expect(writes()).toEqual([]);
});

test.each([
  ['Purge {Queue}, teh queue', 'Purge {Queue}, the queue', 'Purge {Queue}, the queue'],
  ['Old', '{Queue}: run with {{Queue}}', 'orders: run with {{Queue}}'],
  ['Old', '{"queue":{Queue}}', '{"queue":orders}'],
])('the description %j, edited to %j, is saved as %j', async (AlarmDescription, typed, saved) => {
  const { run, alarm } = await openAccount([paging('age', { ...onQueue('orders'), AlarmDescription })]);
  await run('alarms', 'edit', 'age', '--alarm-description', typed, '--yes');
  expect(alarm('age').AlarmDescription).toBe(saved);
});

test('a description for the marked alarms is filled from the dimensions of each', async () => {
  const { user, alarm } = await openAccount(['mail', 'orders'].map((name) => paging(name, onQueue(name))));
  const app = await openApp({ ...user, args: ['alarms'], width: 80, height: 24 });
  await app.sees('2 OK');
  await app.press('*', 'e');
  await app.sees('Edit 2 marked alarms');
  await app.choose('description');
  await app.sees('It replaces the description');
  await app.choose('{Queue} is old');
  await app.sees('Edit 2 alarms');
  await app.confirm();
  await app.sees(/Saved mail.*Saved orders/s);
  expect(['mail', 'orders'].map((name) => alarm(name).AlarmDescription)).toEqual(['mail is old', 'orders is old']);
});

test('a placeholder stands for what the glob matched, though another metric has that dimension too', async () => {
  const { run } = await openAccount([paging('age', { ...onQueue('orders'), value: 1 })]);
  const read = (Id, queue) => ({
    Id,
    ReturnData: false,
    MetricStat: { Metric: onQueue(queue), Period: 60, Stat: 'Sum' },
  });
  const metrics = JSON.stringify([read('a', 'o*'), read('b', 'all'), { Id: 'share', Expression: 'a / b' }]);
  const condition = ['--threshold', '1', '--comparison-operator', 'GreaterThanThreshold', '--evaluation-periods', '1'];
  const { stdout } = await run('alarms', 'export', 'share-{Queue}', '--metrics', metrics, ...condition);
  expect(stdout).toContain('share-orders');
});
