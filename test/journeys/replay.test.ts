import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { runBuilt } from '../support/built.ts';
import { NO_ACCOUNT, VERSION_1 } from '../support/incident.ts';
import { hasProgram } from '../support/outside.ts';
import { scratchFolder } from '../support/scratch.ts';
import { cwtopInTmux } from '../support/tmux.ts';

/** Loaded before the program: it ends the process at any connection, or any look at the AWS files. */
const TRIPWIRE = `
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import net from 'node:net';
const trip = (what) => { fs.writeSync(2, 'tripped: ' + what); process.exit(9); };
net.Socket.prototype.connect = () => trip('the network');
for (const [owner, name] of [[fs, 'readFileSync'], [fs, 'existsSync'], [fs, 'readFile'], [fs.promises, 'readFile']]) {
  const real = owner[name];
  owner[name] = (path, ...rest) => (String(path).includes('/.aws/') ? trip('the AWS files') : real(path, ...rest));
}
syncBuiltinESMExports();
`;

function tripwire() {
  const path = join(scratchFolder(), 'tripwire.mjs');
  writeFileSync(path, TRIPWIRE);
  return { ...NO_ACCOUNT.env, NODE_OPTIONS: `--import ${pathToFileURL(path)}` };
}

test('a snapshot of the sandbox replays with no network, credentials or AWS files', async () => {
  const home = scratchFolder();
  const path = join(home, 'incident.json');
  expect(await runBuilt(['snapshot', path, '--dash', 'shop-overview', '--sandbox'])).toMatchObject({ code: 0 });
  mkdirSync(join(home, '.aws'));
  writeFileSync(join(home, '.aws/config'), '[default]\nregion = us-east-1\n');
  const user = { home, env: tripwire() };
  for (const ending of ['--once', '--json', '--markdown']) {
    const { code, stdout, stderr } = await runBuilt(['replay', path, ending], user);
    expect([code, stderr]).toEqual([0, '']);
    expect(stdout).toMatch(/checkout-5xx[\s\S]*Checkout latency/);
  }
  expect(await runBuilt(['alarms'], user)).toMatchObject({ code: 9, stderr: expect.stringContaining('tripped') });
});

test.skipIf(!hasProgram('tmux'))('and so does the live replay, on a real terminal', async () => {
  const pane = await cwtopInTmux(['replay', VERSION_1, '--utc'], { env: tripwire() });
  await pane.sees('RECORDING 2026-03-02 12:00');
  await pane.press('enter', 'h');
  await pane.sees('AT 11:59');
  await pane.press('1');
  await pane.sees('notified sns:pager');
  await pane.press('q');
  await pane.sees('exit=0');
});
