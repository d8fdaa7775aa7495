// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are templates' placeholders
import { describe, expect, it } from 'vitest';
import { openApp } from '../../support/app.ts';
import { unlimitedHome } from '../../support/aws.ts';
import { runCli } from '../../support/cli.ts';
import { askedMetrics, askedNames, dashboardFile, metricWidget, storedDashboard } from '../../support/dashboards.ts';
import { hasShared, sharedPath } from '../../support/outside.ts';
import { openSandbox } from '../../support/sandbox.ts';

const board = (DashboardName, metric) => ({
  Type: 'AWS::CloudWatch::Dashboard',
  Properties: {
    DashboardName,
    DashboardBody: {
      'Fn::Sub': JSON.stringify({ widgets: [metricWidget(`Of ${metric}`, [metric], { region: '${AWS::Region}' })] }),
    },
  },
});
const STACK = {
  Parameters: { Watched: { Type: 'String', Default: 'A' } },
  Resources: { First: board('first', '${Watched}'), Second: board('second', 'C') },
};

it('lets --var win over a default, takes its value as text, and names the parameters for a wrong one', async () => {
  const server = await openSandbox({ quotas: false });
  const dash = (...flags) => runCli(['dash', dashboardFile(STACK), '--json', ...flags], { server });
  expect((await dash('--var', 'Watched=B')).code).toBe(0);
  expect((await dash('--var', 'watched=say "hi"')).code).toBe(0);
  expect(askedNames(server)).toEqual(['B', 'say "hi"']);
  expect(await dash('--var', 'Wached=B')).toMatchObject({ code: 2, stderr: expect.stringContaining('takes Watched') });
});

it("imports a template's dashboard so that it can be pushed", async () => {
  const user = { server: await openSandbox({ quotas: false }), home: unlimitedHome() };
  await runCli(['layouts', 'import', dashboardFile(STACK), '--dashboard', 'Second', '--region', 'eu-west-1'], user);
  await runCli(['layouts', 'push', 'second', '--yes'], user);
  expect(storedDashboard(user.server, 'second').widgets).toEqual([
    metricWidget('Of C', ['C'], { region: 'eu-west-1' }),
  ]);
});

it("sets a template's parameter with v, and offers its other dashboards with b", async () => {
  const app = await openApp({ server: await openSandbox({ quotas: false }), args: ['dash', dashboardFile(STACK)] });
  await app.sees('Of A');
  await app.press('V');
  await app.sees('Watched');
  await app.press('backspace', 'B', 'enter');
  await app.sees('Of B');
  await app.press('b');
  await app.choose('second');
  await app.sees('Of C');
  await app.press('b');
  await app.choose('first');
  await app.sees('Of B');
});

it.each([
  [
    'only part',
    (output) => ({ MetricDataResults: output.MetricDataResults.map((one) => ({ ...one, StatusCode: 'PartialData' })) }),
  ],
  ['MaxMetricsExceeded', (output) => ({ ...output, Messages: [{ Code: 'MaxMetricsExceeded', Value: 'Too many' }] })],
])('exits 1 for an answer that is incomplete: %s', async (why, rewrite) => {
  const server = await openSandbox({ quotas: false });
  server.addMetric({ MetricName: 'A', value: 1 });
  server.fault({ kind: 'rewrite', operation: 'GetMetricData', rewrite });
  const file = dashboardFile({
    widgets: [metricWidget('All', [], { metrics: [[{ expression: "SEARCH('{Test}', 'Sum', 60)" }]] })],
  });
  for (const output of ['--json', '--once'])
    expect(await runCli(['dash', file, output], { server })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(why),
    });
});

it("coarsens a SEARCH's own period for a long range", async () => {
  const server = await openSandbox({ quotas: false });
  server.addMetric({ MetricName: 'A', value: 1 });
  const metrics = [[{ expression: "SEARCH('{Test}', 'Average', 60)" }]];
  const file = dashboardFile({ widgets: [metricWidget('All', [], { metrics })] });
  const { json } = await runCli(['dash', file, '--json', '--since', '14d'], { server });
  expect(json.widgets[0].series[0].period).toBe(900);
});

describe.skipIf(!hasShared)("the shop's templates", () => {
  it.each([
    ['cfn-to-json-string.json', [], 'orders', ['Connections in eu-west-1'], ['orders-db']],
    ['cfn-to-json-string.yaml', [], 'orders', ['orders sent'], ['orders']],
    ['sam-sub-defaults.yaml', [], 'orders', ['order-worker errors', 'Alarms'], ['order-worker']],
    ['cfn-sub-map.yaml', [], 'orders', ['Sent', 'Connections'], ['orders', 'orders-db']],
    ['cdk-synth.yaml', [], 'orders', ["Worker's errors", 'Sent'], ['order-worker', 'orders']],
    ['cdk.template.json', [], 'orders', ['Worker errors', 'Queue age'], ['order-worker', 'orders']],
    ['cfn-two-dashboards.json', [], 'orders-queue', ['Sent', 'Deleted'], ['orders']],
    ['cfn-two-dashboards.json', ['--dashboard', 'DatabaseBoard'], 'orders-database', ['Connections'], ['orders-db']],
    ['terraform-quoted-keys.tf', ['--var', 'var.region=us-east-1'], 'orders', ['Sent'], ['orders']],
    ['terraform-templatefile.tf', [], 'orders', ['Sent', 'Alarms'], ['orders']],
    ['terraform-body.json.tftpl', ['--var', 'queue=orders'], 'terraform-body', ['Sent', 'Alarms'], ['orders']],
    ['terraform-locals.tf', ['--var', 'queue=orders'], 'queues', ['orders sent'], ['orders']],
    ['terraform-show.json', [], 'orders-queue', ['Sent', 'Deleted'], ['orders']],
  ])('%s %s', async (name, flags, heading, titles, dimensions) => {
    const server = await openSandbox({ fleet: 'shop', quotas: false });
    const dash = (output) => runCli(['dash', sharedPath('inputs', 'templates', name), output, ...flags], { server });
    const { code, json } = await dash('--json');
    expect([code, json.widgets.map(({ title }) => title)]).toEqual([0, titles]);
    for (const { series, alarms } of json.widgets) expect(series[0]?.points ?? alarms).not.toHaveLength(0);
    expect([...new Set(askedMetrics(server).map(({ Dimensions }) => Dimensions[0].Value))].sort()).toEqual(dimensions);
    expect((await dash('--once')).stdout).toMatch(new RegExp(`^ ${heading} +file`));
  });

  it.each([
    ['terraform-quoted-keys.tf', 'var.region'],
    ['terraform-locals.tf', 'queue'],
  ])('%s lacks only %s', async (name, lacking) => {
    const server = await openSandbox({ quotas: false });
    const { code, stderr } = await runCli(['dash', sharedPath('inputs', 'templates', name), '--json'], { server });
    expect([code, stderr]).toEqual([1, expect.stringContaining(`Unfilled placeholders: ${lacking}. `)]);
  });
});
