// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are templates' placeholders
import { beforeEach, describe, expect, it } from 'vitest';
import { graphFromProperties } from '../../../src/cloudwatch/dashboard/graph-properties.ts';
import { editGraph, graphWidget } from '../../../src/features/dashboards/edit/graph.ts';
import { unlimitedHome } from '../../support/aws.ts';
import { runCli } from '../../support/cli.ts';
import { dashboardFile, metricWidget, putDashboard, storedDashboard } from '../../support/dashboards.ts';
import { openSandbox } from '../../support/sandbox.ts';

let user;
const layouts = (...args) => runCli(['layouts', ...args], user);
const save = (body, ...flags) => layouts('import', dashboardFile(body), '--force', ...flags);
const push = (...flags) => layouts('push', 'ops', '--yes', '--force', ...flags);
const stored = () => storedDashboard(user.server, 'ops');
const withRow = (...row) => ({ widgets: [metricWidget('a', [], { metrics: [['Test', 'A', ...row]] })] });
const WORKING = withRow('Host', 'web');

beforeEach(async () => {
  user = { server: await openSandbox({ quotas: false }), home: unlimitedHome() };
  putDashboard(user.server, 'ops', WORKING);
});

describe('placeholders', () => {
  it.each([
    ['instance', withRow('Host', '${instance}', { label: '$${MAX}' })],
    ['team', { widgets: [{ type: 'text', properties: { markdown: '# {{ team }}' } }] }],
    ['since', { ...WORKING, start: '${since}' }],
    ['more', { widgets: [...WORKING.widgets, '${more}'] }],
    ['usual', { ...WORKING, variables: [{ id: 'h', type: 'property', property: 'Host', defaultValue: '${usual}' }] }],
  ])('refuses a body in which %s is unfilled', async (name, body) => {
    await save(body);
    expect(await push()).toMatchObject({ code: 1, stderr: expect.stringContaining(`placeholders: ${name}.`) });
    expect(stored()).toEqual(WORKING);
  });

  it('fills them from --var in what is sent, and leaves the layout a template', async () => {
    const template = { widgets: [{ ...withRow('Host', '${host}').widgets[0], width: '${width}' }] };
    await save(template);
    expect((await push('--var', 'host=db', '--var', 'width=12')).code).toBe(0);
    expect([stored(), (await layouts('export', 'ops')).json]).toEqual([withRow('Host', 'db'), template]);
  });

  it("lets through those that the dashboard's own variables replace", async () => {
    const variables = [{ id: 'which', type: 'pattern', pattern: '\\$\\{host\\}', inputType: 'input' }];
    const body = { ...withRow('Host', '${host}'), variables };
    await save(body);
    expect([(await push()).code, stored()]).toEqual([0, body]);
  });

  it('lets through those that the account has already, and no others', async () => {
    putDashboard(user.server, 'ops', withRow('Host', '${host}'));
    await save(withRow('Host', '${host}', 'Port', '${port}'));
    expect((await push()).stderr).toContain('placeholders: port.');
    await save(withRow('Host', '${host}', 'Port', '80'));
    expect([(await push()).code, stored()]).toEqual([0, withRow('Host', '${host}', 'Port', '80')]);
  });
});

describe('escapes', () => {
  it('resolves them, and then has nothing more to do', async () => {
    await save(withRow({ label: '$${MAX} ${!MIN} $${plain} $$${SUM}' }));
    await push();
    expect(stored()).toEqual(withRow({ label: '${MAX} ${MIN} ${plain} $${SUM}' }));
    expect((await layouts('push', 'ops')).stdout).toContain('up to date');
  });

  it('does not take what one protects for a placeholder after an import has filled the others', async () => {
    await save(withRow('Host', '${host}', { label: '$${plain}' }), '--var', 'host=db');
    await push();
    expect(stored()).toEqual(withRow('Host', 'db', { label: '${plain}' }));
  });

  it("keeps a dollar sign before a figure that the account's dashboard has", async () => {
    putDashboard(user.server, 'ops', withRow({ label: 'cost $${SUM}' }));
    await save(withRow({ label: 'spend $${SUM}' }));
    await push();
    expect(stored()).toEqual(withRow({ label: 'spend $${SUM}' }));
  });
});

describe('a period of 20 seconds', () => {
  const every = (period) => ({ widgets: [metricWidget('a', [], { period, metrics: [['Test', 'A', { period }]] })] });

  it.each([20, 7, 90])('makes the sandbox reject the dashboard, as %i does', (period) => {
    expect(() => putDashboard(user.server, 'ops', every(period))).toThrow('/widgets/0/properties/period');
  });

  it('is pushed and exported as 30, with a word about it', async () => {
    await save(every(20));
    const about = expect.stringContaining('written as 30');
    expect(await push()).toMatchObject({ code: 0, stderr: about });
    expect(stored()).toEqual(every(30));
    expect(await layouts('export', 'ops')).toMatchObject({ json: every(30), stderr: about });
  });

  it('is not written by saving or editing a graph', () => {
    const graphOf = (period) => graphFromProperties(every(period).widgets[0].properties, 0);
    const written = { period: 30, metrics: [['Test', 'A', { period: 30 }]] };
    expect(graphWidget(graphOf(20)).properties).toMatchObject(written);
    expect(editGraph(every(60), 0, graphOf(60), graphOf(20)).body.widgets[0].properties).toMatchObject(written);
  });
});

it('is warned of an unknown view or background, and refused a chart without a title', () => {
  const widgets = [
    metricWidget('a', ['A'], { view: 'x' }),
    { type: 'text', properties: { markdown: '', background: 'x' } },
  ];
  expect(putDashboard(user.server, 'ops', { widgets }).DashboardValidationMessages).toHaveLength(2);
  expect(stored()).toEqual({ widgets });
  expect(() => putDashboard(user.server, 'ops', { widgets: [{ type: 'chart', properties: {} }] })).toThrow('title');
});
