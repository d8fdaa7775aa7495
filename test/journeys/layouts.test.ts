import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, watch } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, it } from 'vitest';
import { dashboardFile, metricWidget } from '../support/dashboards.ts';
import { scratchFolder } from '../support/scratch.ts';
import { cwtopCommand } from '../support/tmux.ts';

const bodyOf = (title, count = 1) => ({ widgets: Array.from({ length: count }, () => metricWidget(title, ['A'])) });
let home;
let folder;
const bodyIn = (...path) => JSON.parse(readFileSync(join(folder, ...path), 'utf8')).body;

function importing(body, before = '') {
  const command = cwtopCommand(['layouts', 'import', dashboardFile(body), '--force']);
  const child = spawn('sh', ['-c', `${before} exec ${command}`], { env: { ...process.env, HOME: home } });
  let stderr = '';
  child.stderr.on('data', (chunk) => {
    stderr += chunk;
  });
  return { child, ended: once(child, 'close').then(([code]) => ({ code, stderr })) };
}

beforeEach(async () => {
  home = scratchFolder();
  folder = join(home, '.config/cwtop/layouts');
  await importing(bodyOf('old')).ended;
});

// A limit on file size cuts a write short without an error, just as the last free blocks of a disk do.
it('keeps the old layout when there is room for only part of the new one', async () => {
  const { code, stderr } = await importing(bodyOf('new', 400), 'ulimit -f 16;').ended;
  expect([code, stderr]).toEqual([1, expect.stringContaining('the disk is full')]);
  expect(bodyIn('ops.json')).toEqual(bodyOf('old'));
  expect(readdirSync(folder).sort()).toEqual(['ops.json', 'replaced']);
});

it('has the old layout or the new one after kill -9 in a save, and saves again afterwards', async () => {
  const { child, ended } = importing(bodyOf('new', 4000));
  const watcher = watch(folder, (_event, name) => name.startsWith('.saving-') && child.kill('SIGKILL'));
  await ended;
  watcher.close();
  expect([bodyOf('old'), bodyOf('new', 4000)]).toContainEqual(bodyIn('ops.json'));
  expect((await importing(bodyOf('next')).ended).code).toBe(0);
  expect(readdirSync(folder).sort()).toEqual(['ops.json', 'replaced']);
});

it('loses no version when several processes replace one layout at once', async () => {
  const titles = ['a', 'b', 'c', 'd'];
  await Promise.all(titles.map((title) => importing(bodyOf(title)).ended));
  const bodies = [bodyIn('ops.json'), ...readdirSync(join(folder, 'replaced')).map((name) => bodyIn('replaced', name))];
  expect(bodies.map(({ widgets }) => widgets[0].properties.title).sort()).toEqual([...titles, 'old']);
});
