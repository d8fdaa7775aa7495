import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { HOUR } from '../../../src/lib/time/clock.ts';
import { openApp, viaPalette } from '../../support/app.ts';
import { dashboardFile } from '../../support/dashboards.ts';
import { replay } from '../../support/incident.ts';
import { openLogs } from '../../support/logs.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { GIB, GROUP, logWidget, paidQueries, scansBytes, serverWithLogs } from './setup.ts';

const NOTES = 'fields @timestamp, note | sort @timestamp desc';
const open = (server, query = NOTES) =>
  openApp({ server, args: ['logs', GROUP, '--since', '1h', '--query', query], width: 80, height: 24 });
const statuses = async (logs) => (await logs.client.describeQueries({})).queries.map(({ status }) => status);

it('runs only when told to, with saved queries, history, a graph, CSV and a snapshot', async () => {
  const { server, logs } = await serverWithLogs();
  logs.addSavedQuery('Team/requests', 'stats count(*) as requests by bin(5m)');
  const app = await open(server);
  await app.sees(/1h · about .*\$.*3 rows.*▸.*last/s);
  await app.press('down', 'enter');
  await app.sees(/Row 2.*=1\+1/s);
  await app.press('escape', ...viaPalette('Save the results'));
  await app.sees('.csv');
  await app.press('ctrl-u');
  const [csv, snapshot] = ['rows.csv', 'saved.json'].map((name) => join(scratchFolder(), name));
  await app.choose(csv);
  await app.sees('Saved 3 rows');
  expect(readFileSync(csv, 'utf8')).toMatch(/^@timestamp,note\n.*Z,last\n/);

  await app.press('-', 'Q');
  await app.sees('Newest errors');
  await app.choose('team');
  await app.sees(/› stats count.*From before the change/s);
  expect(paidQueries(server)).toHaveLength(1);
  await app.press('enter');
  await app.sees(/2 rows.*┤.*requests/s);
  await app.press('T');
  await app.sees(/bin\(5m\) +requests/);

  await app.press('!', 'ctrl-u');
  await app.sees('holds log text');
  await app.choose(snapshot);
  await app.sees('Saved');
  expect((await replay(snapshot, '--json')).json.results).toHaveLength(2);
  expect((await replay(snapshot, '--once')).stdout).toMatch(/stats count.*2 rows/s);
  expect((await replay(snapshot, '--markdown')).stdout).toContain('## Logs Insights query');

  await app.press('i', 'ctrl-u', 'up');
  await app.sees('› stats count(*) as requests');
  await app.press('up');
  await app.sees(`› ${NOTES}`);
  expect(paidQueries(server)).toHaveLength(2);
});

it('opens from the Logs pane ready for typing, at no cost', async () => {
  const { server } = await serverWithLogs();
  const app = await openApp({ server, args: ['logs', GROUP, '--since', '1h'] });
  await app.sees('first');
  await app.press('i');
  await app.type('filter error');
  await app.sees(/about .*\$.*› filter error.*Nothing has run yet/s);
  expect(paidQueries(server)).toEqual([]);
});

it('asks above the budget, and counts what was scanned', async () => {
  const { server } = await serverWithLogs();
  scansBytes(server, 100 * GIB);
  const app = await open(server);
  await app.sees(/100 GiB, \$0\.50.*Go ahead\?/s);
  await app.press('n');
  await app.sees('The query was not run');
  // Among log lines this key is free, so here it must not cost money.
  await app.press('r');
  expect(app.text()).not.toContain('Go ahead?');
  expect(paidQueries(server)).toEqual([]);
  await app.press('ctrl-r');
  await app.confirm();
  await app.sees('3 rows');
  await app.press('$');
  await app.sees(/StartQuery.*\$0\.50/);
});

it("shows a query's price as part of the budget used, once", async () => {
  const { server } = await serverWithLogs();
  scansBytes(server, 20 * GIB);
  const app = await open(server);
  await app.sees('3 rows');
  await app.press('$');
  await app.sees(/\$0\.10 so far.*\$0\.10 of the budget used/s);
});

it('stops the query on Esc, on leaving the pane and on Ctrl-C, and does not start it again', async () => {
  const { server, logs } = await serverWithLogs();
  logs.behave({ queryTime: HOUR });
  const app = await open(server);
  const running = async (count) => {
    await app.sees('Running for');
    await expect.poll(() => paidQueries(server), { timeout: 20_000 }).toHaveLength(count);
  };
  await running(1);
  await app.press('escape');
  await app.sees('The query was stopped');
  await app.press('ctrl-r');
  await running(2);
  await app.press('tab', 'shift-tab');
  await app.sees('The query was stopped');
  await app.press('ctrl-r');
  await running(3);
  await app.press('ctrl-c');
  await app.exited;
  expect((await statuses(logs)).filter((status) => status !== 'Complete')).toEqual(Array(3).fill('Cancelled'));
});

it('holds a widget that the budget has no room for, until the budget is lifted', async () => {
  const { server } = await serverWithLogs();
  scansBytes(server, 100 * GIB);
  const app = await openApp({
    server,
    args: ['dash', dashboardFile({ widgets: [logWidget(`SOURCE '${GROUP}' | ${NOTES}`)] })],
  });
  await app.sees(/not run.*100 GiB, \$0\.50/s);
  expect(paidQueries(server)).toEqual([]);
  await app.press('B');
  await app.sees('=1+1');
});

it("shows the region's own price, and L leads to the lines or to a choice of groups", async () => {
  const { server } = await serverWithLogs();
  const frankfurt = await openLogs(server, 'eu-central-1');
  frankfurt.addEvents(GROUP, ['in Frankfurt']);
  frankfurt.behave({ queryTime: 0 });
  scansBytes(server, 10 * GIB);
  const args = ['logs', GROUP, '--region', 'eu-central-1', '--query', 'stats count(*)'];
  const app = await openApp({ server, args, width: 120 });
  await app.sees(/about 10 GiB, \$0\.06.*scanned 10 GiB, \$0\.06/s);
  await app.press('L');
  await app.sees('in Frankfurt');

  const selector = 'SOURCE logGroups(namePrefix: ["/app"]) | stats count(*)';
  const selecting = await openApp({ server, args: ['logs', '--since', '1h', '--query', selector] });
  await selecting.sees('1 row');
  await selecting.press('L');
  await selecting.sees(/Log groups.*\/app\/web/s);
});

it('L on a log widget opens its lines', async () => {
  const { server } = await serverWithLogs();
  const widgets = [logWidget(`SOURCE '${GROUP}' | stats count(*) as requests`)];
  const app = await openApp({ server, args: ['dash', dashboardFile({ widgets })] });
  await app.sees('requests');
  await app.press('L');
  await app.sees(/following.*first.*last/s);
});

it('takes the range from a pasted query once, and shows its price before it runs', async () => {
  const { server } = await serverWithLogs();
  const app = await open(server, '');
  await app.paste(`SOURCE "${GROUP}" START=-7200s END=0s | fields note`);
  await app.press('enter');
  await app.sees(/2h · about/);
  expect(paidQueries(server)).toEqual([]);
  await app.press('ctrl-r');
  await app.sees('3 rows');
  await app.press('t');
  await app.choose('6h');
  await app.press('i');
  await app.choose(', status # not START=-1h');
  await app.sees(/note +status/);
  const hours = paidQueries(server).map(({ input }) => Math.round((input.endTime - input.startTime) / 3600));
  expect([hours[0], hours.at(-1)]).toEqual([2, 6]);
});
