import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parseTerms } from '../../src/cloudwatch/metric-index/terms.ts';
import { unlimitedHome } from '../support/aws.ts';
import { runCli } from '../support/cli.ts';
import { openSandbox } from '../support/sandbox.ts';
import { shellWords } from '../support/shell-words.ts';

const INSTANCE = 'i-0a1b2c3d4e5f60001';
const PAIR = `Name=InstanceId,Value=${INSTANCE}`;
const CPU = `--namespace AWS/EC2 --metric-name CPUUtilization --dimensions ${PAIR}`;

const openShop = async () => {
  const server = await openSandbox({ fleet: 'shop', quotas: false });
  return Object.assign((line, more = {}) => runCli(shellWords(line), { server, ...more }), { server });
};
const offered = (stderr) => /(?:Run|The nearest is): (.*)\n$/.exec(stderr)?.[1];

describe("the AWS CLI's spelling", () => {
  test.each([
    ['describe-alarms --state-value ALARM', 'alarms --state ALARM'],
    ['alarms --state-value=ALARM', 'alarms --state ALARM'],
    ['aws --region eu-west-1 --output table cloudwatch describe-alarms', 'alarms --region eu-west-1 --once'],
    ['alarms --alarm-name-prefix checkout', "alarms --filter 'name:checkout*'"],
    ['alarms --alarm-names checkout-5xx', 'alarms show checkout-5xx'],
    ['alarms --alarm-names a "b c"', `alarms --filter 'name="a"' --filter 'name="b c"'`],
    ['alarms --alarm-names a --check', `alarms --filter 'name="a"' --check`],
    ['alarms --filter ns:rds --alarm-name-prefix a', "alarms --filter 'ns:rds name:a*'"],
    ['alarms --output json --no-cli-pager', 'alarms --json'],
    ['describe-alarms --alarm-types CompositeAlarm', 'alarms --filter is:composite'],
    ['describe-alarms --alarm-types MetricAlarm LogAlarm', 'alarms --filter=-is:composite'],
    [`describe-alarms-for-metric ${CPU}`, `alarms --filter 'ns:AWS/EC2 CPUUtilization ${INSTANCE}'`],
    ['describe-alarm-history --alarm-name a --start-date 2026-03-02', 'alarms history a --start 2026-03-02T00:00Z'],
    ...['set-alarm-state', 'alarms set-state'].map((command) => [
      `${command} --alarm-name checkout-5xx --state-value ALARM --state-reason test --dry-run`,
      'alarms set-state checkout-5xx ALARM --reason test --dry-run',
    ]),
    ['alarms set-state a --state-value OK', 'alarms set-state a OK'],
    ['delete-alarms --alarm-names a b --profile prod', 'alarms delete a b --profile prod'],
    [`disable-alarm-actions --alarm-names '["a","b"]'`, 'alarms disable a b'],
    ['enable-alarm-actions --alarm-names=-a --yes', 'alarms enable --yes -- -a'],
    [
      `put-metric-alarm --alarm-name a ${CPU} --threshold -1 --no-actions-enabled`,
      `alarms create --alarm-name a ${CPU} --threshold=-1 --no-actions-enabled`,
    ],
    [
      "put-alarm-mute-rule --name r --mute-targets AlarmNames=a,b --rule 'Schedule={Expression=at(2026-05-10T14:00),Duration=PT30M}'",
      'alarms mute a b --for 30m',
    ],
    [`graph ${CPU} --statistics Average`, `graph AWS/EC2 CPUUtilization InstanceId=${INSTANCE} --stat Average`],
    [
      'get-metric-statistics --metric-name m --namespace n --extended-statistics p50 p99 --period 60 --start-time 2026-03-02T09:00:00 --end-time 2026-03-02T11:00+01:00',
      'graph n m --stat p50 --stat p99 --period 60 --start 2026-03-02T09:00:00Z --end 2026-03-02T11:00+01:00',
    ],
    ['get-metric-data --metric-data-queries file://q.json', 'graph --source file://q.json'],
    ['get-metric-data --metric-data-queries Id=e1,Expression=m1', `graph --source '[{"Id":"e1","Expression":"m1"}]'`],
    [
      'list-metrics --namespace AWS/EC2 --metric-name CPUUtilization --dimensions Name=InstanceId --recently-active PT3H',
      "metrics MetricName=CPUUtilization 'InstanceId=*' --namespace AWS/EC2 --recently-active",
    ],
    ['get-dashboard --dashboard-name shop-overview', 'dash shop-overview --remote'],
    ['dash --dashboard-name shop-overview', 'dash shop-overview --remote'],
    ['list-dashboards', 'dash'],
    [
      'put-dashboard --dashboard-name d --dashboard-body file://d.json --profile prod',
      'layouts import d.json --name d && cwtop layouts push d --profile prod',
    ],
    [
      'put-metric-data --namespace App --metric-name Load --dimensions Host=a,Env=b --value 1 --storage-resolution 1',
      'put App Load Host=a Env=b --value 1 --high-resolution',
    ],
    ['put-metric-data --namespace App --metric-data file://points.json', 'put App --file points.json'],
  ])('%s', async (line, wanted) => {
    const { code, stdout, stderr } = await runCli(shellWords(line));
    expect({ code, stdout, offered: offered(stderr) }).toEqual({ code: 2, stdout: '', offered: `cwtop ${wanted}` });
    expect(stderr).not.toMatch(/needs more|nothing like/);
  });

  test('the command that is offered does what was meant, and nothing is sent before it', async () => {
    const run = await openShop();
    const listing = offered((await run('describe-alarms --alarm-name-prefix checkout --output json')).stderr);
    const putting = offered(
      (await run("put-metric-data --namespace App --metric-data 'MetricName=M,Value=1,Dimensions=[{Name=A,Value=b}]'"))
        .stderr,
    );
    expect(run.server.calls()).toEqual([]);

    const { json } = await run(listing.slice('cwtop '.length));
    const names = [...json.MetricAlarms, ...json.CompositeAlarms].map(({ AlarmName }) => AlarmName);
    expect(names.map((name) => name.slice(0, 8))).toEqual(Array(4).fill('checkout'));
    const [printf, put] = putting.split(' | cwtop ');
    expect((await run(put, { stdin: shellWords(printf)[2] })).code).toBe(0);
    expect(run.server.calls().at(-1).input.MetricData).toEqual([
      { MetricName: 'M', Value: 1, Dimensions: [{ Name: 'A', Value: 'b' }] },
    ]);
  });

  test('undo does not reach past a change that was asked for in this spelling', async () => {
    const run = await openShop();
    const user = { home: unlimitedHome() };
    expect((await run('alarms disable orders-queue-age --yes', user)).code).toBe(0);
    await run('disable-alarm-actions --alarm-names checkout-5xx', user);
    await run('changes undo last --yes', user);
    expect(run.server.calls().map(({ operation }) => operation)).not.toContain('EnableAlarmActions');
  });

  test('names stay text in the command', async () => {
    const names = ["it's $(here); `too`", 'two\nlines \x1b[31m'];
    const { stderr } = await runCli(['delete-alarms', '--alarm-names', ...names]);
    expect(shellWords(offered(stderr))).toEqual(['cwtop', 'alarms', 'delete', ...names]);
  });

  test('what cannot be carried over is named', async () => {
    const { stderr } = await runCli(shellWords('describe-alarm-history --alarm-name a --scan-by X --query Q'));
    expect(stderr).toMatch(/pipe it to jq.*nothing like --scan-by\. The nearest is: cwtop alarms history a --json\n/);
    expect((await runCli(['delete-dashboards', '--dashboard-names', 'a'])).stderr).toMatch(/nothing like delete-dash/);
    expect((await runCli(['describe-alarm-history'])).stderr).toMatch(/needs more: missing required argument/);
  });

  test('every operation of the SDK is known', async () => {
    const files = readdirSync('node_modules/@aws-sdk/client-cloudwatch/dist-types/commands');
    const operations = files.flatMap((file) => /^(\w+)Command\.d\.ts$/.exec(file)?.[1] ?? []);
    expect(operations.length).toBeGreaterThan(40);
    for (const name of operations) {
      const operation = name.replace(/(?<=[a-z])(?=[A-Z])/g, '-').toLowerCase();
      const { code, stderr } = await runCli([operation]);
      expect([code, stderr]).toEqual([2, expect.stringMatching(/AWS CLI's spelling|Use aws cloudwatch/)]);
    }
  });

  test('a secret key is never repeated', async () => {
    const { code, stderr } = await runCli(shellWords('host put --aws-secret-key hush --output json'));
    expect([code, stderr.includes('hush')]).toEqual([2, false]);
  });
});

describe('Name=…,Value=…', () => {
  test.each([
    ['metrics --namespace AWS/EC2 --json', PAIR, `InstanceId=${INSTANCE}`],
    ['metrics --namespace AWS/EC2 --json', 'Name=InstanceId', "'InstanceId=*'"],
    ['metrics --namespace AWS/EC2 --json --recently-active', 'PT3H', ''],
    ['put Shop/Jobs Backlog --value 1 --dry-run', 'Name=Queue,Value=email', 'Queue=email'],
    ['put Shop/Jobs Backlog --value 1 --dry-run', `'[{"Name":"A","Value":"1"},{"Name":"B","Value":"2"}]'`, 'A=1 B=2'],
  ])('%s %s', async (command, habit, own) => {
    const run = await openShop();
    const [theirs, ours] = [await run(`${command} ${habit}`), await run(`${command} ${own}`)];
    expect(ours.stdout).toContain('"Dimensions"');
    expect([theirs.code, theirs.stdout]).toEqual([0, ours.stdout]);
  });

  test.each([PAIR, `Value=${INSTANCE},Name=InstanceId`, `'Name=InstanceId, Value="${INSTANCE}"'`])(
    'graph takes %s',
    async (pair) => {
      const run = await openShop();
      await run(`graph AWS/EC2 CPUUtilization ${pair} --json`);
      const { input } = run.server.calls().find(({ operation }) => operation === 'GetMetricData');
      expect(input.MetricDataQueries[0].MetricStat.Metric.Dimensions).toEqual([
        { Name: 'InstanceId', Value: INSTANCE },
      ]);
    },
  );

  test("the app's search takes it too", () => {
    expect(parseTerms('cpu Name=A,Value=1 "Name=Broker ID,Value=2" Name=C,Value=3,Name=D,Value=4')).toEqual(
      parseTerms('cpu A=1 "Broker ID=2" C=3 D=4'),
    );
  });

  const TWO = 'Name=A,Value=app/a Name=B,Value=b';
  test.each([
    ['alarms edit a --dimensions Name=A,Value=app/a,Name=B,Value=b', 'Name is given twice', TWO],
    [`alarms create a --dimensions '${TWO}'`, 'Value is given twice', TWO],
    [
      'alarms create a --tags Key=team,Value=shop,Key=env,Value=prod',
      'Key is given twice',
      'Key=team,Value=shop Key=env,Value=prod',
    ],
    ["alarms create a --metrics 'Id=m1,MetricStat={Stat=Sum,Stat=p99}'", 'Stat is given twice', 'each key once'],
    ['alarms create a --tags Key=team,Value=shop team=search', 'The tag team is given twice', 'one value'],
    ['graph N M Name=A,Value=app/a,Name=B,Value=b', 'Name is given twice', TWO],
    ['metrics Name=A,Value=app/a,Name=B,Value=b', 'Name is given twice', TWO],
    ['put N M Name=A,Value=app/a,Name=B,Value=b --value 1 --yes', 'Name is given twice', TWO],
    ['put N M Name=Queue Value=email --value 1', 'called Name and Value', 'NAME=VALUE'],
    ['graph N M Name=Queue,Values=email', 'not a dimension', 'NAME=VALUE'],
    ['metrics --recently-active PT1H', 'always three hours', 'PT1H'],
  ])('%s is refused', async (line, cause, spelling) => {
    const server = await openSandbox();
    const { code, stderr } = await runCli(shellWords(line), { server });
    expect([code, server.calls()]).toEqual([2, []]);
    expect(stderr).toContain(cause);
    expect(stderr).toContain(spelling);
  });
});

test('text that is pasted after open may begin with dashes', async () => {
  const { stderr } = await runCli(['open', '----- Forwarded message -----', '--json'], { server: await openSandbox() });
  expect(stderr).toContain('Forwarded message');
  expect(stderr).not.toContain('unknown option');
});
