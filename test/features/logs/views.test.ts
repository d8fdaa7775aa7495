import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { logsLink } from '../../../src/cloudwatch/console-link.ts';
import { EventBuffer } from '../../../src/features/logs/events/buffer.ts';
import { HOUR, MINUTE, SECOND } from '../../../src/lib/time/clock.ts';
import { openApp } from '../../support/app.ts';
import { unlimitedHome } from '../../support/aws.ts';
import { runCli } from '../../support/cli.ts';
import { openLogs } from '../../support/logs.ts';
import { openSandbox } from '../../support/sandbox.ts';
import { skippingClock } from '../../support/skipping-clock.ts';

async function account(clock) {
  const server = await openSandbox({ quotas: false, clock });
  const [logs, now, home] = [await openLogs(server), Date.now(), unlimitedHome()];
  const ago = (ms, message, stream = 'web-1') => ({ message, timestamp: now - ms, stream });
  const open = (...args) => openApp({ server, home, clock, args, width: 100, height: 24 });
  return { server, logs, now, home, ago, open };
}

const json = (level, message, more) => JSON.stringify({ level, message, ...more });
const selectedRow = (app) => app.lines().find((line) => line.startsWith('▸'));

test('lines are read, filtered, searched, unfolded, opened whole, and followed to their stream and request', async () => {
  const { logs, ago, open } = await account();
  logs.addEvents('/app', [
    ago(3 * HOUR, 'long ago'),
    ago(5 * MINUTE, json('info', 'began', { requestId: 'req-123456' })),
    ago(4 * MINUTE, 'neighbour'),
    ago(3 * MINUTE, '[ERROR] elsewhere', 'web-2'),
    ago(2 * MINUTE, json('error', 'broke', { requestId: 'req-123456', order: 7, stack: 'at one\nat two' })),
  ]);
  const app = await open('logs', '/app');
  await app.sees(/following · 4 lines.*▸ .* ERROR +broke +order=7 +\+2 lines/s);
  await app.press('z');
  await app.sees(/at one\s+at two/);
  await app.press('enter');
  await app.sees(/^ {3}"order": 7,$/m);
  await app.press('escape', 'o');
  await app.sees(/3 lines.*began.*neighbour.*▸.*broke/s);
  await app.press('r');
  await app.sees(/"req-123456".*2 lines.*began.*▸.*broke/s);
  await app.press('escape', 'escape', '/');
  await app.choose('[ERROR]');
  await app.sees(/"\[ERROR\]".* 1 line.*elsewhere/s);
  await app.press('escape');
  await app.sees('4 lines');
  await app.press('s');
  await app.choose('NEIGH');
  await app.sees(/1 of 4 lines.*▸.*neighbour/s);
  await app.press('escape', 'g');
  await app.seesNo('reading');
  await app.press('g');
  await app.sees('long ago');
});

test('scrolling back holds the view and counts what is new, and a late line is pointed out', async () => {
  const clock = skippingClock();
  const { logs, now, ago, open } = await account(clock);
  logs.generate('/app', { start: now - 2 * MINUTE, perSecond: 1, count: 120 });
  const app = await open('logs', '/app');
  await app.sees(/following.*▸.*line 119/s);
  await app.press('k');
  const held = app.lines().slice(3, 20);
  logs.addEvents('/app', ['fresh 1', 'fresh 2']);
  clock.skip(2 * SECOND);
  await app.sees('held, 2 new');
  expect(app.lines().slice(3, 20)).toEqual(held);
  await app.press('G');
  await app.sees(/following.*▸.*fresh 2/s);
  logs.addEvents('/app', [ago(MINUTE, 'straggler')]);
  clock.skip(15 * SECOND);
  await app.sees('came late: straggler');
  await app.press('<');
  expect(selectedRow(app)).toMatch(/straggler/);
});

test('L opens an alarm at the moment that it fired, and asks once where several groups fit', async () => {
  const { server, logs, now, ago, open } = await account();
  const lines = [ago(HOUR + MINUTE, 'before'), ago(HOUR - SECOND, 'at the time'), ago(HOUR - MINUTE, 'after')];
  for (const group of ['db/error', 'db/slowquery', 'db-2/error']) logs.addEvents(`/aws/rds/instance/${group}`, lines);
  const Dimensions = [{ Name: 'DBInstanceIdentifier', Value: 'db' }];
  server.addAlarm({ AlarmName: 'db-cpu', Namespace: 'AWS/RDS', Dimensions, state: 'ALARM', since: now - HOUR });
  const app = await open('alarms');
  await app.sees('db-cpu');
  await app.press('L');
  await app.sees(/logs of db-cpu\?.*db\/error +named after it.*db\/slowquery +named after it.*db-2\/error +\d/s);
  await app.press('j', 'enter');
  await app.sees(/db\/slowquery.*before.*▸.*at the time.*after/s);
  await app.press('escape');
  await app.sees('1 ALARM');

  const later = await open('graph', 'AWS/RDS', 'FreeableMemory', 'DBInstanceIdentifier=db');
  await later.sees('L logs');
  await later.press('h', 'L');
  await later.sees(/db\/slowquery.*There are no lines/s);
});

test('--filter still holds after the groups of an alarm have been chosen', async () => {
  const { server, logs, ago, open } = await account();
  logs.addEvents('/app', [ago(2 * SECOND, 'noise'), ago(SECOND, 'wanted line')]);
  server.addAlarm({ AlarmName: 'queue', Namespace: 'AWS/SQS' });
  const app = await open('logs', '--alarm', 'queue', '--filter', 'wanted');
  await app.sees(/logs of queue\?.*\/app/s);
  await app.press('enter');
  await app.sees('wanted line');
  expect(app.text()).not.toContain('noise');
});

test('a group is found before the listing reaches it, and an Infrequent Access one offers a query', async () => {
  const { server, logs, open } = await account();
  logs.addGroups(200);
  logs.addGroup('/zoo/Cold', { class: 'INFREQUENT_ACCESS' });
  server.fault({ kind: 'hang', operation: 'DescribeLogGroups', when: ({ input }) => input.nextToken !== undefined });
  const app = await open('logs');
  await app.sees('listing… · 50 groups');
  await app.press('/');
  await app.type('cold');
  await app.sees(/\/zoo\/Cold .*infrequent access/);
  await app.press('enter');
  await app.sees(/only a paid query can read it.*Press i/s);
  expect(server.calls('StartQuery')).toEqual([]);
});

test('a line of nearly 1 MB is listed, wrapped and opened, with its control codes spelled out', async () => {
  const { logs, ago, open } = await account();
  logs.addEvents('/app', [ago(SECOND, `\x1b]52;c;aGk=\x07${'注e\u0301\x1b[2J '.repeat(90_000)}the end`)]);
  const app = await open('logs', '/app');
  await app.sees(/\\x1b\]52;c;aGk=\\x07.* 720 kB/);
  await app.press('v');
  await app.sees('open the event for the rest');
  await app.press('enter', 'G');
  await app.sees(/end$/m);
});

test('patterns put the new first and lead to their lines; snapshots keep both views, and say what they hold', async () => {
  const { logs, now, ago, open, home } = await account();
  logs.generate('/app', { start: now - 25 * MINUTE, end: now, count: 250, message: (n) => `INFO order ${n} stored` });
  logs.addEvents('/app', [ago(MINUTE, 'ERROR pool 1 is full'), ago(SECOND, 'ERROR pool 2 is full')]);
  const app = await open('logs', '/app');
  const save = async (name) => {
    await app.press('!');
    await app.sees(/It\s+holds\s+log\s+text/);
    await app.press('ctrl-u');
    await app.choose(join(home, name));
    await app.sees('Saved');
    return join(home, name);
  };
  await app.sees('pool 2');
  const lines = await save('lines.json');
  await app.press('p');
  await app.sees(/▸ +2 +new .* ERROR pool \* is full\n.* INFO order \* stored/);
  const patterns = await save('patterns.json');
  await app.press('enter');
  await app.sees(/2 lines.*pool 1 is full.*pool 2 is full/s);

  expect((await runCli(['replay', lines])).stdout).toMatch(/RECORDING.*order 249 stored.*▸.*pool 2 is full/s);
  expect((await runCli(['replay', lines, '--markdown'])).stdout).toMatch(/## Log lines.*pool 2 is full/s);
  expect((await runCli(['replay', patterns, '--json'])).json.patterns[0]).toMatchObject({ count: 2, countBefore: 0 });
  const replay = await openApp({ args: ['replay', patterns] });
  await replay.press('enter', 'o');
  await replay.sees(/as recorded.*pool 1 is full/s);

  writeFileSync(patterns, readFileSync(patterns, 'utf8').replaceAll('"complete":true', '"complete":false'));
  expect((await runCli(['replay', patterns, '--json'])).json.sample).toBe(true);
  expect((await runCli(['replay', patterns, '--markdown'])).stdout).toMatch(/A sample: .*of the stretch before/s);

  writeFileSync(lines, readFileSync(lines, 'utf8').replace(/"timestamp":\d+/, '"timestamp":"x"'));
  expect((await runCli(['replay', lines])).stderr).toMatch(/damaged at scene.route.*timestamp/);
});

test('a snapshot says that it lacks some lines of a millisecond that had too many', async () => {
  const { logs, ago, open, home } = await account();
  logs.addEvents(
    '/app',
    Array.from({ length: 5100 }, (_, n) => ago(MINUTE, `line ${n}`)),
  );
  const [app, file] = [await open('logs', '/app'), join(home, 'lines.json')];
  await app.sees('5,100 lines');
  await app.press('!');
  await app.sees('Save a snapshot');
  await app.press('ctrl-u');
  await app.choose(file);
  await app.sees('Saved');
  for (const flags of [[], ['--markdown']])
    expect((await runCli(['replay', file, ...flags])).stdout).toMatch(/left out: too many in 1 ms/);
  expect((await runCli(['replay', file, '--json'])).json.linesLeftOut).toBe(true);
});

test('a full buffer drops what is furthest from the selected event, and no longer claims that time', () => {
  const events = Array.from({ length: 100 }, (_, timestamp) => ({
    timestamp,
    ingestionTime: 0,
    eventId: '1',
    message: 'x',
  }));
  const trimmed = (kept) => {
    const buffer = new EventBuffer({ start: 0, end: Infinity }, events);
    buffer.trim({ events: 50, characters: 1000 }, kept);
    return [buffer.events[0].timestamp, buffer.events.length, buffer.covered];
  };
  expect(trimmed(undefined)).toEqual([50, 50, { start: 50, end: Infinity }]);
  expect(trimmed(events[3])).toEqual([0, 50, { start: 0, end: 50 }]);
});

test('a console link escapes names as the console does', () => {
  expect(logsLink('eu-west-1', { group: '/a', stream: '[$LATEST]1', filter: '"x y"' }, { start: 1, end: 2 })).toBe(
    'https://eu-west-1.console.aws.amazon.com/cloudwatch/home?region=eu-west-1#logsV2:log-groups/log-group/$252Fa' +
      '/log-events/$255B$2524LATEST$255D1$3FfilterPattern$3D$2522x$2520y$2522$26start$3D1$26end$3D2',
  );
});
