// Top on figures that were read earlier: from a snapshot, or because the budget allows no new read.
import { expect, test } from 'vitest';
import { MINUTE } from '../../../src/lib/time/clock.ts';
import { openApp } from '../../support/app.ts';
import { runCli } from '../../support/cli.ts';
import { addHosts, CPU, idOf, ofHost, openAccount, since } from './fleet.ts';

const open = (user, args) => openApp({ ...user, args, width: 80, height: 24 });

test('a snapshot keeps the ranking with its names and alarms, and the graph of the odd one', async () => {
  const user = await openAccount();
  addHosts(user.server, 30, { 17: since(12, 97, 35), 3: since(20, undefined, 36) });
  user.server.addAlarm({ AlarmName: 'hot', ...ofHost(17), state: 'ALARM' });
  const [app, file] = [await open(user, CPU), `${user.home}/top.json`];
  const ranking = /web-17 .* ● ALARM +97% +35% .*▒+█.*\n +web-3 .* silent/;
  await app.sees(ranking);
  await app.press('!');
  await app.sees('Save a snapshot');
  await app.press('ctrl-u');
  await app.type(file);
  await app.press('enter');
  await app.sees('Saved');
  const [live, replayed] = [await runCli([...CPU, '--json'], user), await runCli(['replay', file, '--json'], user)];
  expect([replayed.code, replayed.json.resources]).toEqual([0, live.json.resources]);
  expect((await runCli(['replay', file, '--width', '80'], user)).stdout).toMatch(ranking);
  const replay = await open(user, ['replay', file]);
  await replay.sees(ranking);
  await replay.press('enter');
  await replay.sees(new RegExp(`${idOf(17)} +97% +35%`));
});

test("a service's table says when its figures were read, once the budget has let them grow old", async () => {
  const user = await openAccount({ budget: 0.0001 });
  addHosts(user.server, 10);
  const app = await open(user, ['top', 'AWS/EC2']);
  expect(await app.sees(/web-\d .*\d%/)).not.toContain('AT 12:03');
  await user.pass(8 * MINUTE);
  await app.sees('AT 12:03');
});
