import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { BUILT, runBuilt } from '../support/built.ts';
import { userEnvironment } from '../support/cli.ts';
import { scratchFolder } from '../support/scratch.ts';

/** A user whose Node runs `code` first, in each thread. */
function preloading(code) {
  const file = join(scratchFolder(), 'first.cjs');
  writeFileSync(file, `const threads = require('node:worker_threads');\n${code}`);
  return { env: { NODE_OPTIONS: `--require ${file}` } };
}

test('--sandbox serves the shop from a worker thread, and the program still exits', async () => {
  const { code, stdout, stderr } = await runBuilt(['--sandbox', 'alarms', '--state', 'ALARM', '--json']);
  expect([code, stderr]).toEqual([0, '']);
  expect(JSON.parse(stdout).MetricAlarms.map(({ AlarmName }) => AlarmName)).toContain('checkout-5xx');
});

test.each([
  ["throw new Error('No room')", 'No room'],
  ['process.exit()', 'The sandbox stopped before it was ready'],
])('a thread that ends by %s before the command needs it is reported in one line', async (ending, message) => {
  const user = preloading(`if (!threads.isMainThread) ${ending};
    process.on('worker', (worker) => worker.once('exit', () => console.log('ended')));`);
  const child = spawn(process.execPath, [BUILT, 'open', '-', '--sandbox', '--json'], { env: userEnvironment(user) });
  onTestFinished(() => void child.kill('SIGKILL'));
  child.stdout.once('data', () => child.stdin.end('arn:aws:cloudwatch:us-east-1:123456789012:alarm:checkout-5xx'));
  const [stderr, [code]] = await Promise.all([text(child.stderr), once(child, 'close')]);
  expect([code, stderr]).toEqual([1, `cwtop: ${message}\n`]);
});

test('a thread that cannot be made fails only a command that needs it', async () => {
  const user = preloading(`threads.Worker = function () { throw new Error('No threads left'); };`);
  expect(await runBuilt(['--sandbox', '--help'], user)).toMatchObject({ code: 0, stderr: '' });
  expect(await runBuilt(['--sandbox', 'alarms'], user)).toMatchObject({ code: 1, stderr: 'cwtop: No threads left\n' });
});

test('completing a line that has --sandbox in it starts no thread', async () => {
  const user = preloading(`threads.Worker = function () { console.error('started'); };`);
  const { stdout, stderr } = await runBuilt(['completion', 'bash', '--', '--sandbox', 'doc'], user);
  expect([stdout, stderr]).toEqual(['doctor\n', '']);
});
