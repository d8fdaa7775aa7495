import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { MINUTE } from '../../../src/lib/time/clock.ts';
import { openApp } from '../../support/app.ts';
import { unlimitedHome } from '../../support/aws.ts';
import { runCli } from '../../support/cli.ts';
import { dashboardFile } from '../../support/dashboards.ts';
import { replay } from '../../support/incident.ts';
import { hasShared, sharedPath } from '../../support/outside.ts';
import { alarmArn } from '../../support/sandbox.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { skippingClock } from '../../support/skipping-clock.ts';
import { GIB, GROUP, logWidget, paidQueries, scansBytes, serverWithLogs } from './setup.ts';

const from = (text) => `SOURCE '${GROUP}' | ${text}`;
const TABLE = logWidget(from('fields note | sort @timestamp desc'), { title: 'Notes' });
const CHART = logWidget(from('stats count(*) as requests by bin(5m)'), { title: 'Requests', view: 'timeSeries' });
const BARS = logWidget(from('stats count(*) as n by status'), { title: 'Statuses', view: 'bar' });
const dash = (server, widgets, ...flags) =>
  runCli(['dash', dashboardFile({ widgets }), ...flags], { server, home: unlimitedHome() });

function addLogAlarm(server) {
  server.run('PutLogAlarm', {
    AlarmName: 'failures',
    ScheduledQueryConfiguration: {
      QueryString: 'filter status = 500',
      LogGroupIdentifiers: [GROUP],
      ScheduledQueryRoleARN: 'arn:aws:iam::123456789012:role/log-alarms',
      ScheduleConfiguration: { ScheduleExpression: 'rate(5 minutes)', StartTimeOffset: 300 },
      AggregationExpression: 'count(*)',
    },
    ...{ QueryResultsToEvaluate: 1, QueryResultsToAlarm: 1, Threshold: 7, ComparisonOperator: 'GreaterThanThreshold' },
  });
}

describe('log widgets', () => {
  it('have rows or series in JSON, and are paid for once in a printed frame', async () => {
    const { server, bin } = await serverWithLogs();
    addLogAlarm(server);
    const ofAlarm = { type: 'metric', properties: { annotations: { alarms: [alarmArn('failures')] } } };
    const { json, code } = await dash(server, [TABLE, CHART, BARS, ofAlarm], '--json');
    const at = (minutes) => new Date(bin + minutes * MINUTE).toISOString();
    expect(json.widgets).toMatchObject([
      { type: 'log', columns: ['note'], rows: [{ note: 'last' }, { note: '=1+1' }, { note: 'first' }], series: [] },
      {
        series: [
          {
            label: 'requests',
            period: 300,
            points: [
              [at(0), 2],
              [at(5), 1],
            ],
          },
        ],
      },
      { rows: expect.arrayContaining([{ status: '500', n: '2' }]) },
      {
        series: [
          {
            points: [
              [at(0), 1],
              [at(5), 1],
            ],
          },
        ],
      },
    ]);
    expect(code).toBe(0);
    const { stdout } = await dash(server, [TABLE, CHART, BARS, ofAlarm], '--once');
    expect(stdout).toMatch(/Notes.*\n note *\n last.*Requests.*requests.*Statuses.*500 █+ 2.*failures.*count\(\*\)/s);
    expect(paidQueries(server)).toHaveLength(8);
  });

  it('share one budget, which --yes lifts, and send no placeholder', async () => {
    const { server } = await serverWithLogs();
    scansBytes(server, 30 * GIB);
    const held = await dash(server, [TABLE, CHART, logWidget(`SOURCE '\${group}' | fields note`)], '--json');
    expect([held.code, held.stderr]).toEqual([
      1,
      expect.stringMatching(/30 GiB, \$0\.15.*--yes.*Unfilled placeholders: group/s),
    ]);
    expect(paidQueries(server)).toHaveLength(1);
    expect((await dash(server, [TABLE, CHART], '--json', '--yes')).code).toBe(0);
    // To `snapshot`, --yes means only that the file may be replaced.
    await runCli(
      ['snapshot', join(scratchFolder(), 'saved.json'), '--yes', '--dash', dashboardFile({ widgets: [TABLE, CHART] })],
      { server },
    );
    expect(paidQueries(server)).toHaveLength(4);
  });

  it("name a linked account's groups by ARN", async () => {
    const { server } = await serverWithLogs();
    await dash(server, [logWidget(from('fields note'), { accountId: '999999999999' })], '--json');
    expect(server.calls('StartQuery')[0].input.logGroupIdentifiers).toEqual([
      `arn:aws:logs:us-east-1:999999999999:log-group:${GROUP}`,
    ]);
  });

  it('run when first on screen, open in the editor for free, and leave the unseen out of a snapshot', async () => {
    const { server } = await serverWithLogs();
    const tall = (widget) => ({ ...widget, height: 20 });
    const app = await openApp({
      server,
      args: ['dash', dashboardFile({ widgets: [tall(TABLE), tall(BARS)] })],
      width: 80,
      height: 24,
    });
    await app.sees('=1+1');
    await app.press('enter');
    await app.sees(/› fields note.*3 rows.*=1\+1/s);
    await app.press('escape', '!', 'ctrl-u');
    await app.sees('holds log text');
    const path = join(scratchFolder(), 'saved.json');
    await app.choose(path);
    await app.sees(/had not run/);
    expect(paidQueries(server)).toHaveLength(1);
    const { json, code } = await replay(path, '--json');
    expect(json.widgets).toMatchObject([{ rows: { length: 3 } }, { notes: [expect.stringContaining('Not recorded')] }]);
    expect(code).toBe(0);
    expect((await replay(path, '--markdown')).stdout).toContain('=1+1');

    await app.press('escape', 'ctrl-r');
    await expect.poll(() => paidQueries(server), { timeout: 20_000 }).toHaveLength(2);
  });

  it('run again by themselves only if they are cheap, and show their age otherwise', async () => {
    const clock = skippingClock();
    const { server } = await serverWithLogs({ clock });
    const app = await openApp({ server, clock, args: ['dash', dashboardFile({ widgets: [TABLE] })] });
    await app.sees('=1+1');
    scansBytes(server, 10 * GIB);
    clock.skip(6 * MINUTE);
    await app.sees('10 GiB, $0.05');
    clock.skip(50 * MINUTE);
    await app.sees('50m old');
    expect(paidQueries(server)).toHaveLength(2);
  });

  it.skipIf(!hasShared)(
    'answer every query of real dashboards',
    async () => {
      const { server, logs } = await serverWithLogs();
      const rows = readFileSync(sharedPath('corpus', 'logs', 'queries.tsv'), 'utf8')
        .trim()
        .split('\n')
        .slice(1);
      const widgets = rows.map((row) => {
        const cells = row.split('\t');
        const query = JSON.parse(cells.at(-1)).replace(/SOURCE '\$\{(\w+)\}'/g, "SOURCE '$1'");
        return logWidget(query, { view: cells[1] || undefined });
      });
      const names = widgets.flatMap(({ properties }) =>
        [...properties.query.matchAll(/SOURCE ['"](.+?)['"]/g)].map(([, name]) => name),
      );
      for (const name of new Set(names)) logs.addGroup(name);
      const { code, stderr } = await dash(server, widgets, '--json');
      expect([code, stderr, paidQueries(server).length]).toEqual([0, '', rows.length]);
    },
    90_000,
  );
});

it('graphs a log alarm when it is opened, and not while the cursor rests on it', async () => {
  const { server } = await serverWithLogs();
  addLogAlarm(server);
  const app = await openApp({ server, args: ['alarms'] });
  await app.sees(/About|History/);
  await expect
    .poll(() => server.calls('DescribeAlarmHistory').some(({ input }) => input.AlarmName), { timeout: 20_000 })
    .toBe(true);
  expect(server.calls('StartQuery')).toEqual([]);
  await app.press('enter');
  await app.sees(/count\(\*\) ─.*\$.*\n *7 *[┤┼]/s);
  await app.press('!', 'ctrl-u');
  const path = join(scratchFolder(), 'saved.json');
  await app.choose(path);
  await app.sees('Saved');
  expect((await replay(path, '--once')).stdout).toMatch(/count\(\*\) ─.*\$/);
  expect(paidQueries(server)).toHaveLength(1);
});
