import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { userEnvironment } from './cli.ts';

export const BUILT = fileURLToPath(new URL('../../dist/cwtop.js', import.meta.url));

/** Runs the built program in a process of its own, with pipes for streams, as `userEnvironment(user)`. */
export async function runBuilt(argv, user = {}) {
  const child = spawn(process.execPath, [BUILT, ...argv], {
    env: userEnvironment(user),
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  return { code, stdout, stderr };
}
