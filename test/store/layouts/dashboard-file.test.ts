// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are templates' placeholders
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { systemClock } from '../../../src/core/clock.ts';
import { readWidgets, unfilledPlaceholders } from '../../../src/core/dashboard/widget-reader.ts';
import { parseDashboardText, readDashboardFile } from '../../../src/store/layouts/dashboard-file.ts';
import { openLayouts } from '../../../src/store/layouts/layouts.ts';
import { hasShared, sharedPath } from '../../support/outside.ts';
import { scratchFolder } from '../../support/scratch.ts';

const PROPERTIES = { metrics: [['N', 'M']], region: 'us-east-1' };
const BODY = { widgets: [{ type: 'metric', width: 24, properties: PROPERTIES }] };
const TEXT = JSON.stringify(BODY, null, 2);
const parse = (text) => parseDashboardText(text, 'file');
const placeholders = (text) => unfilledPlaceholders(parse(text).body, new Map());
const stack = (DashboardBody) =>
  JSON.stringify({ Resources: { D: { Type: 'AWS::CloudWatch::Dashboard', Properties: { DashboardBody } } } });

it.each([
  ['get-dashboard', JSON.stringify({ DashboardArn: 'arn', DashboardBody: TEXT })],
  ['get-dashboard --query DashboardBody', JSON.stringify(TEXT)],
  ['a body that was not made a string', JSON.stringify({ DashboardBody: BODY })],
  ['a list of widgets', JSON.stringify(BODY.widgets)],
  ["a graph's source", JSON.stringify(PROPERTIES)],
  ['CloudFormation JSON', stack({ 'Fn::Sub': TEXT })],
  ['CloudFormation YAML', `Resources:\n  D:\n    Properties:\n      DashboardBody: !Sub |\n${TEXT}\nOutputs: {}\n`],
  ['a Terraform heredoc', `resource "aws_cloudwatch_dashboard" "d" {\n  dashboard_body = <<EOF\n${TEXT}\nEOF\n}\n`],
  ['comments and trailing commas', `// ours\n${TEXT.replace('"us-east-1"', '"us-east-1", /* {{ */')}`],
])('finds the body in %s', (_form, text) => {
  expect(parse(text).body).toEqual(BODY);
});

it('reads UTF-16 from PowerShell, and names the dashboard after its file', async () => {
  const path = join(scratchFolder(), 'ops.json.tftpl');
  writeFileSync(path, Buffer.from(`\ufeff${TEXT.replaceAll('\n', '\r\n')}`, 'utf16le'));
  expect(await readDashboardFile(path)).toEqual({ body: BODY, name: 'ops', notes: [] });
});

describe('templates that are not JSON', () => {
  it('names placeholders outside strings, and those with quotes inside', () => {
    const text = TEXT.replace('24', '{{ width }}')
      .replace('"N"', '"${lookup(var.all, "name")}"')
      .replace('"M"', '${jsonencode({a = 1})}');
    expect(placeholders(text)).toEqual(['lookup(var.all, "name")', 'jsonencode({a = 1})', 'width']);
  });

  it("keeps a loop's body once and a condition's first branch, and says so", () => {
    const widget = JSON.stringify(BODY.widgets[0]);
    const terraform = `{"widgets": [ %{ for i, q in queues ~} %{ if i > 0 },%{ endif } ${widget} %{ endfor ~} ]}`;
    const jinja = `{# ours #}{"widgets": [ {% if prod %} ${widget} {%- else %} {"type": "text"} {% endif %} ]}`;
    for (const text of [terraform, jinja])
      expect(parse(text)).toEqual({ body: BODY, notes: [expect.stringContaining('loops')] });
  });

  it('turns the references of a CloudFormation join into placeholders', () => {
    const [before, after] = TEXT.split('us-east-1');
    expect(placeholders(stack({ 'Fn::Join': ['', [before, { Ref: 'AWS::Region' }, after]] }))).toEqual(['AWS::Region']);
  });
});

it.each(
  [
    [TEXT.replace('24,', '24'), 'file, line 6, column 7: expected a comma'],
    [TEXT.replace('24,', '${w},').replace('"region":', '"region"'), 'line 13'],
    ['{"panels": []}', 'not a CloudWatch dashboard'],
    ['  dashboard_body = jsonencode({ widgets = [] })', 'only Terraform can evaluate'],
    [`{"widgets": ${'['.repeat(100_000)}`, 'nested more than 100'],
    ['${'.repeat(500_000), 'line 1'],
    [JSON.stringify({ widgets: Array(5001).fill({}) }), 'the limit is 5000'],
  ].map(([text, message]) => [message, text]),
)('refuses with "%s"', (message, text) => {
  expect(() => parse(text)).toThrow(message);
});

describe.skipIf(!hasShared)('real dashboards', () => {
  const folder = sharedPath('corpus', 'dashboards');
  const files = hasShared ? readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.json')) : [];

  it.each(files)('%s is read whole, and comes back from a layout equal', async (name) => {
    const { body } = await readDashboardFile(join(folder, name));
    const values = new Map([['REGION', 'us-east-1']].filter(() => name.startsWith('opensearch')));
    const widgets = readWidgets(body, values, 0);
    const failures = widgets.flatMap(({ content }) => content.failure?.message ?? []);
    expect(failures.filter((message) => !name.startsWith('templates') || !message.startsWith('Unfilled'))).toEqual([]);
    const unfilled = name.startsWith('templates') && !body.variables;
    expect(widgets.some(({ placeholders }) => placeholders.length > 0)).toBe(unfilled);

    const layouts = openLayouts({ config: scratchFolder() }, systemClock);
    await layouts.create('it', { body, preferences: {} });
    const original = name.includes('vault') ? body : JSON.parse(readFileSync(join(folder, name), 'utf8'));
    expect(layouts.read('it').body).toEqual(original.DashboardBody ? JSON.parse(original.DashboardBody) : original);
  });
});
