// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are templates' placeholders
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { unlimitedHome } from '../../support/aws.ts';
import { runCli, runCliOnTerminal } from '../../support/cli.ts';
import { dashboardFile, metricWidget, putDashboard, storedDashboard } from '../../support/dashboards.ts';
import { openSandbox } from '../../support/sandbox.ts';

const titled = (...titles) => ({ widgets: titles.map((title, n) => metricWidget(title, [`M${n}`])) });
let user;
const layouts = (...args) => runCli(['layouts', ...args], user);
const save = (body, ...flags) => layouts('import', dashboardFile(body), '--force', ...flags);
const exported = async (name = 'ops') => (await layouts('export', name)).json;
const keptIn = (text) => JSON.parse(readFileSync(/ in (\S+\.json)/.exec(text)[1], 'utf8')).body;

beforeEach(async () => {
  user = { server: await openSandbox({ quotas: false }), home: unlimitedHome() };
});

it('imports, copies, renames, lists, exports and deletes without the network', async () => {
  const body = { ...titled('é 日本'), unknown: { kept: [1.5, null] } };
  await layouts('import', dashboardFile({ DashboardName: 'named', DashboardBody: JSON.stringify(body) }));
  await layouts('copy', 'named', 'spare');
  await layouts('rename', 'spare', 'second one');
  expect((await layouts('list', '--json')).json.layouts).toMatchObject([
    { name: 'named', widgets: 1 },
    { name: 'second one' },
  ]);
  expect(await exported('second one')).toEqual(body);
  expect(keptIn((await layouts('delete', 'named')).stdout)).toEqual(body);
  expect(await layouts('export', 'second')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Did you mean second one?'),
  });
  expect(user.server.calls()).toEqual([]);
});

it('replaces a layout only when forced, and keeps the old one', async () => {
  await save(titled('old'));
  expect(await layouts('import', dashboardFile(titled('new')))).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--force'),
  });
  expect(keptIn((await save(titled('new'))).stderr)).toEqual(titled('old'));
});

it("fills a template's placeholders for good, and names those that are left", async () => {
  const { stderr } = await save(titled('${env} ${team}'), '--var', 'env=prod');
  expect([await exported(), stderr]).toEqual([titled('prod ${team}'), expect.stringContaining('fills in: team')]);
});

it('lists the others beside a damaged layout, and says where the damage is', async () => {
  await save(titled('a'));
  writeFileSync(join(user.home, '.config/cwtop/layouts/bad.json'), '{\n  "version": 1 "body"');
  expect(await layouts('list')).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/bad +unreadable.*\nops +1/),
    stderr: expect.stringContaining('line 2, column 16'),
  });
});

it('says when a layout is opened in another account', async () => {
  await save({ DashboardArn: 'arn:aws:cloudwatch::999999999999:dashboard/ops', DashboardBody: titled('a') });
  expect((await runCli(['dash', 'ops'], user)).stderr).toContain(
    'made in account 999999999999, but you are in 123456789012',
  );
});

describe('push', () => {
  beforeEach(async () => {
    putDashboard(user.server, 'ops', titled('a', 'b'));
    await layouts('pull', 'ops');
    await save(titled('mine', 'b'));
  });

  it.each([['--dry-run'], [], ['--yes', '--read-only']])('sends nothing with the flags %s', async (...flags) => {
    const { code } = await layouts('push', 'ops', ...flags);
    expect([code, user.server.calls('PutDashboard')]).toEqual([flags.includes('--dry-run') ? 0 : 1, []]);
  });

  it('shows the diff, keeps the body that it replaced, and has nothing to do the next time', async () => {
    const { stdout, stderr } = await layouts('push', 'ops', '--yes');
    expect(stderr).toMatch(/^- +"title": "a"\n\+ +"title": "mine"$/m);
    expect([storedDashboard(user.server, 'ops'), keptIn(stdout)]).toEqual([titled('mine', 'b'), titled('a', 'b')]);
    expect(await layouts('push', 'ops')).toMatchObject({ code: 0, stdout: expect.stringContaining('up to date') });
    expect(user.server.calls('PutDashboard')).toHaveLength(1);
  });

  it('stops if the account changed, until a pull has joined the two edits', async () => {
    putDashboard(user.server, 'ops', titled('a', 'theirs'));
    expect(await layouts('push', 'ops', '--yes')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('has changed since'),
    });
    await layouts('pull', 'ops');
    await layouts('push', 'ops', '--yes');
    expect(storedDashboard(user.server, 'ops')).toEqual(titled('mine', 'theirs'));
  });

  it('stops if the account changes while the question is on screen', async () => {
    const terminal = runCliOnTerminal(['layouts', 'push', 'ops'], user);
    await terminal.sees('Go ahead?');
    putDashboard(user.server, 'ops', titled('late'));
    await terminal.press('y', 'enter');
    await terminal.sees('changed just now');
    expect([await terminal.exited, user.server.calls('PutDashboard')]).toEqual([1, []]);
  });

  it('does not replace a dashboard that it never pulled, unless forced', async () => {
    putDashboard(user.server, 'other', titled('theirs'));
    expect((await layouts('push', 'ops', '--name', 'other', '--yes')).stderr).toContain('not pulled from');
    await layouts('push', 'ops', '--name', 'other', '--yes', '--force');
    expect(storedDashboard(user.server, 'other')).toEqual(titled('mine', 'b'));
  });

  it("shows CloudWatch's warnings and its reasons for refusing", async () => {
    await save({ ...titled('a'), extra: 1 });
    expect((await layouts('push', 'ops', '--yes')).stdout).toContain('CloudWatch warns: The "extra" property');
    await save({ widgets: [metricWidget('a', ['M'], { region: undefined })] });
    expect(await layouts('push', 'ops', '--yes')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/widgets\/0.*'region'/),
    });
  });

  it('asks before a pull replaces an edit, and keeps the layout as it was', async () => {
    putDashboard(user.server, 'ops', titled('theirs', 'b'));
    expect([(await layouts('pull', 'ops')).code, await exported()]).toEqual([1, titled('mine', 'b')]);
    const { stdout } = await layouts('pull', 'ops', '--yes');
    expect([await exported(), keptIn(stdout)]).toEqual([titled('theirs', 'b'), titled('mine', 'b')]);
  });
});
