// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are templates' placeholders
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, it, vi } from 'vitest';
import { readDashboardFile } from '../../../src/features/dashboards/layouts/dashboard-file.ts';
import { openApp } from '../../support/app.ts';
import { unlimitedHome } from '../../support/aws.ts';
import { runCli } from '../../support/cli.ts';
import { dashboardFile, metricWidget, putDashboard, storedDashboard } from '../../support/dashboards.ts';
import { replay } from '../../support/incident.ts';
import { alarmArn, openSandbox } from '../../support/sandbox.ts';
import { scratchFolder } from '../../support/scratch.ts';

afterEach(() => vi.unstubAllEnvs());

const dash = (server, body, ...flags) => runCli(['dash', dashboardFile(body), ...flags], { server });

async function saved(server, body) {
  const path = join(scratchFolder(), 'saved.json');
  await runCli(['snapshot', path, '--dash', dashboardFile(body)], { server });
  return path;
}

function folderOf(files) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return (name) => join(folder, name);
}

it('shows the alarms that can be read beside one whose type is denied', async () => {
  const server = await openSandbox({ quotas: false });
  server.addAlarm({ AlarmName: 'firing', state: 'ALARM' });
  server.fault({ kind: 'denied', when: ({ input }) => (input.AlarmTypes ?? []).includes('CompositeAlarm') });
  const alarms = [alarmArn('firing'), alarmArn('parent')];
  const body = { widgets: [{ type: 'alarm', width: 24, properties: { alarms } }] };
  const result = await dash(server, body);
  expect(result.stdout).toMatch(/ALARM +firing.*\n \? parent +not readable/);
  expect([result.code, result.stderr]).toEqual([1, expect.stringContaining('cloudwatch:DescribeAlarms')]);
  expect((await replay(await saved(server, body), '--once')).stdout).toMatch(/\? parent +not readable/);
});

it("writes a label's times in UTC with --utc, in JSON too", async () => {
  vi.stubEnv('TZ', 'Asia/Tokyo');
  const server = await openSandbox({ quotas: false });
  server.addMetric({ MetricName: 'A', value: 1 });
  const body = { widgets: [metricWidget('a', [], { metrics: [['Test', 'A', { label: '${MAX_TIME}' }]] })] };
  const label = async (...flags) => (await dash(server, body, '--json', ...flags)).json.widgets[0].series[0].label;
  expect([await label('--utc'), await label()]).toEqual([
    expect.stringMatching(/Z$/),
    expect.stringMatching(/\+09:?00$/),
  ]);
  expect((await replay(await saved(server, body), '--json')).json.widgets[0].series[0].label).toMatch(/Z$/);
});

it("takes Terraform's variables from the other files in its folder, JSON ones too", async () => {
  const path = folderOf({
    'main.tf': `variable "env" { default = "dev" }
resource "aws_cloudwatch_dashboard" "a" {
  dashboard_body = jsonencode({ widgets = [{ type = "text", properties = { markdown = "\${var.env} \${var.team} \${local.tier}" } }] })
}`,
    'variables.tf': 'variable "team" { default = "none" }\nlocals { tier = "web" }',
    'terraform.tfvars.json': '{"env": "prod", "team": "first", "tags": {"a": [1]}}',
    'z.auto.tfvars.json': '{"team": "last"}',
  });
  expect((await readDashboardFile(path('main.tf'))).body.widgets[0].properties.markdown).toBe('prod last web');
});

it('reads YAML whose keys are quoted as YAML', async () => {
  const body = `'{"widgets":[{"type":"text","properties":{"markdown":"it''s"}}]}'`;
  const text = `# A stack\n"Resources": {D: {Type: "AWS::CloudWatch::Dashboard", Properties: {DashboardBody: ${body}}}}\n`;
  const file = await readDashboardFile(folderOf({ 'a.yml': text })('a.yml'));
  expect(file.body.widgets[0].properties.markdown).toBe("it's");
});

it("does not push a guess at a template's conditions without --force", async () => {
  const user = { server: await openSandbox({ quotas: false }), home: unlimitedHome() };
  const layouts = (...args) => runCli(['layouts', ...args], user);
  const text = (markdown) => ({ type: 'text', properties: { markdown } });
  const [dev, prod] = ['dev', 'prod'].map((name) => JSON.stringify(text(name)));
  const template = folderOf({ 'ops.tftpl': `{"widgets":[%{ if is_dev }${dev}%{ else }${prod}%{ endif }]}` })(
    'ops.tftpl',
  );
  const stored = () => storedDashboard(user.server, 'ops').widgets;
  putDashboard(user.server, 'ops', { widgets: [text('prod')] });
  await layouts('pull', 'ops');
  await layouts('import', template, '--force');
  const refused = await layouts('push', 'ops', '--yes');
  expect([refused.code, refused.stderr, stored()]).toEqual([1, expect.stringContaining('conditions'), [text('prod')]]);

  await layouts('import', dashboardFile({ widgets: [text('rendered')] }), '--force');
  expect([(await layouts('push', 'ops', '--yes')).code, stored()]).toEqual([0, [text('rendered')]]);
  await layouts('import', template, '--force');
  expect([(await layouts('push', 'ops', '--yes', '--force')).code, stored()]).toEqual([0, [text('dev')]]);
});

it('says which of several regions a dashboard and its enlarged graph are of', async () => {
  const server = await openSandbox({ quotas: false });
  server.addMetric({ MetricName: 'A', value: 1 });
  putDashboard(server, 'ops', { widgets: [metricWidget('Load', ['A'])] });
  const app = await openApp({ server, args: ['--region', 'us-east-1,eu-west-1'], width: 100, height: 30 });
  await app.press('4');
  await app.sees(/ops +account/);
  await app.press('g', 'enter');
  await app.sees(/ops +us-east-1 · account/);
  await app.press('enter');
  await app.sees(/Load ─ us-east-1 · /);
});
