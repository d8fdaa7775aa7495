import { expect, test } from 'vitest';
import { graphFromWords } from '../../../src/cloudwatch/graph/from-flags.ts';
import { targetsOf } from '../../../src/features/top/opening.ts';
import { resourcesOf } from '../../../src/features/top/resources.ts';
import { HOUR, MINUTE } from '../../../src/lib/time/clock.ts';
import { runCli } from '../../support/cli.ts';
import { addHosts, billed, CPU, idOf, ofHost, openAccount, START, since, wobble } from './fleet.ts';

const numbers = ({ json }) => json.resources.map(({ dimensions }) => Number(dimensions.InstanceId.slice(2)));

test('among 700 hosts, those that jumped, fell to zero or went silent lead, and not the busy, bursty or long gone', async () => {
  const user = await openAccount();
  const busy = Array.from({ length: 40 }, (_, n) => [n, (time) => 92 + 7 * wobble(n, time)]);
  addHosts(user.server, 700, {
    ...Object.fromEntries(busy),
    100: (time) => ((time / MINUTE) % 20 < 5 || time > START - 10 * MINUTE ? 90 : 20),
    200: since(120, undefined, 35),
    300: since(12, 2, 0.5),
    533: since(12, undefined, 36),
    610: since(12, 0, 34),
    677: since(12, 97, 35),
  });
  user.server.addAlarm({ AlarmName: 'sick', ...ofHost(677, 'StatusCheckFailed'), state: 'ALARM' });
  const ran = await runCli([...CPU, '--json'], user);
  expect([ran.code, ran.stderr, ran.json.resources.length, billed(user.server)]).toEqual([0, '', 700, 700]);
  expect(numbers(ran).slice(0, 3).sort()).toEqual([533, 610, 677]);
  expect(ran.json.resources[0]).toMatchObject({ now: 97, max: 97, before: 35, firing: ['sick'] });
  expect(ran.json.resources[numbers(ran).indexOf(533)]).toMatchObject({ now: null, max: 36, before: 36, silent: true });
  expect(ran.json.resources.filter(({ silent }) => silent)).toHaveLength(2);
  expect(ran.stdout).not.toContain('web-');
});

test('it sorts by now and by maximum in either direction, with the silent last, and prints a table', async () => {
  const user = await openAccount();
  addHosts(user.server, 4, { 0: 20, 1: since(60, 10, 99), 2: 60, 3: since(30, undefined, 70) });
  const order = async (...flags) => numbers(await runCli([...CPU, '--json', ...flags], user));
  expect(await order('--sort', 'now')).toEqual([2, 0, 1, 3]);
  expect(await order('--sort', 'now', '--reverse')).toEqual([1, 0, 2, 3]);
  expect(await order('--sort', 'max', '--limit', '2')).toEqual([1, 3]);
  const { stdout } = await runCli(CPU, user);
  expect(stdout).toContain('AWS/EC2 CPUUtilization · Average × 5m · 3h · by change · 4 instances');
  expect(stdout).toMatch(new RegExp(`web-1 ${idOf(1)} +▼ fell +10% +99% +99% +█+░+`));
  expect(stdout).toMatch(/web-3 .* silent +– +70% +70% +▓+ *\n/);
  expect(stdout).toContain('░ to 25% ▒ to 50% ▓ to 75% █ to 100%');
});

test('a short budget ranks as many as it covers, says what the rest would cost, and fails', async () => {
  const user = await openAccount({ budget: 0.001 });
  addHosts(user.server, 160);
  const { code, json, stderr } = await runCli([...CPU, '--json'], user);
  expect([code, json.total, json.ranked, billed(user.server)]).toEqual([1, 160, 100, 100]);
  expect(stderr).toContain('100 of 160 ranked: the other 60 would cost $0.0006');
  expect(json.resources.at(-1)).toMatchObject({ now: null, unread: expect.any(String) });
});

test('a count that is sent only when it happens is zero and not silent, and a slow metric is not silent', async () => {
  const user = await openAccount();
  const add = (Namespace, MetricName, Name, Value, more) =>
    user.server.addMetric({ Namespace, MetricName, Dimensions: [{ Name, Value }], ...more });
  const errors = (name, value) =>
    add('AWS/ApplicationELB', 'HTTPCode_Target_5XX_Count', 'LoadBalancer', name, { value });
  errors('new', since(12, 50, undefined));
  errors('over', (time) => (time > START - HOUR && time < START - 50 * MINUTE ? 9 : undefined));
  const counts = await runCli(['top', 'AWS/ApplicationELB', 'HTTPCode_Target_5XX_Count', '--json'], user);
  expect(counts.json.resources).toMatchObject([
    { dimensions: { LoadBalancer: 'new' }, now: 50, before: 0 },
    { now: 0, max: 9, change: 0 },
  ]);
  for (const job of 'abc') add('Shop', 'Took', 'Job', job, { value: 1 });
  add('Shop', 'Took', 'Job', 'slow', { value: 1500, cadence: 1500 });
  const { json } = await runCli(['top', 'Shop', 'Took', '--json'], user);
  expect(json.resources.map(({ now, silent }) => silent ?? now)).toEqual([1500, 1, 1, 1]);
});

test("without a metric it gives the service's key metrics, and pays only for the rows that it prints", async () => {
  const user = await openAccount();
  addHosts(user.server, 5, { 2: 80 });
  for (const n of [1, 2, 9]) user.server.addMetric({ ...ofHost(n, 'StatusCheckFailed'), value: Number(n === 9) });
  const { json } = await runCli(['top', 'AWS/EC2', '--json', '--limit', '1'], user);
  expect(json.resources).toMatchObject([{ metrics: { CPUUtilization: { now: 80 }, StatusCheckFailed: { now: 0 } } }]);
  expect([json.total, billed(user.server)]).toEqual([6, 6]);
  const { stdout } = await runCli(['top', 'AWS/EC2', '--column', 'StatusCheckFailed'], user);
  expect(stdout.split('\n')[3]).toMatch(new RegExp(`^${idOf(9)} +– +1$`));
});

test('mistakes and failures name their cause', async () => {
  const user = await openAccount();
  addHosts(user.server, 2);
  expect(await runCli(['top', 'AWS/EC3'], user)).toMatchObject({ code: 2, stderr: expect.stringContaining('AWS/EC2') });
  expect((await runCli(['top', 'AWS/EC2', '--column', 'NetworkI'], user)).stderr).toContain('NetworkIn');
  const none = await runCli(['top', 'AWS/EC2', 'CPUUtilisation', '--json'], user);
  expect([none.code, none.json.resources]).toEqual([0, []]);
  expect(none.stderr).toMatch(/No resource in us-east-1 .* CPUUtilization/);
  user.server.fault({ kind: 'denied', operation: 'DescribeAlarms' });
  const blind = await runCli([...CPU, '--json'], user);
  expect([blind.code, blind.json.resources[0].firing]).toEqual([0, null]);
  for (const operation of ['GetMetricData', 'GetMetricStatistics']) user.server.fault({ kind: 'denied', operation });
  expect(await runCli(CPU, user)).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining('GetMetricData'),
  });
});

const dimensionsOf = (text) =>
  (text.match(/\S+/g) ?? []).map((pair) => ({ name: pair.split('=')[0], value: pair.split('=')[1] }));

test.each([
  ['AWS/EC2', 'CPUUtilization', '', ['', 'AutoScalingGroupName=g', 'InstanceId=a', 'InstanceType=t'], ['a']],
  ['AWS/EC2', 'CPUUtilization', 'InstanceType=*', ['InstanceId=a', 'InstanceType=t'], ['t']],
  ['AWS/ApiGateway', 'Count', '', ['ApiName=a', 'ApiName=a Stage=s', 'ApiId=b'], ['a', 'b']],
  [
    'AWS/ApplicationELB',
    'RequestCount',
    'LoadBalancer=l',
    [
      'LoadBalancer=l',
      'LoadBalancer=l TargetGroup=a',
      'LoadBalancer=l TargetGroup=b',
      'LoadBalancer=l AvailabilityZone=z',
    ],
    ['a', 'b'],
  ],
  ['CWAgent', 'used', '', ['', 'host=a', 'host=a path=/', 'host=b'], ['a /', 'b']],
])('%s %s %s has a row for each resource and none for a total', (namespace, metric, given, listed, labels) => {
  const metrics = listed.map((text) => ({ namespace, name: metric, dimensions: dimensionsOf(text) }));
  const { resources } = resourcesOf({ namespace, metric, dimensions: dimensionsOf(given) }, metrics);
  expect(resources.map(({ label }) => label)).toEqual(labels);
});

test.each([
  [['AWS/ECS', 'CPUUtilization', 'ClusterName=shop', 'ServiceName=*'], {}],
  [[], { expr: [`SELECT AVG(CPUUtilization) FROM "AWS/ECS" WHERE ClusterName = 'shop' GROUP BY ServiceName`] }],
])('a graph of %j %j is ranked within its cluster', (words, flags) => {
  const [target] = targetsOf(graphFromWords(words, flags));
  expect(target).toMatchObject({ namespace: 'AWS/ECS', metric: 'CPUUtilization', stat: 'Average' });
  expect(target.dimensions.map(({ name, value }) => `${name}=${value}`).sort()).toEqual([
    'ClusterName=shop',
    'ServiceName=*',
  ]);
});
