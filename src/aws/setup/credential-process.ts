import { spawn } from 'node:child_process';
import { externalDataInterceptor } from '@smithy/core/config';
import { MINUTE } from '../../core/clock.ts';
import type { Environment } from '../../core/environment.ts';

/** Long enough to sign in through a browser. Calls give up sooner, and a later one picks up the result. */
const LONGEST_RUN = 3 * MINUTE;
const LONGEST_OUTPUT = 1_000_000;

type Done = (error: Error | null, output?: { stdout: string }) => void;

/**
 * Left to the SDK, a credential_process can draw on the terminal, read its keys and outlive cwtop, and what it prints
 * ends up in error messages. This replaces the SDK's `exec` with one that allows none of that.
 */
export function confineCredentialProcess(env: Environment, closing: AbortSignal): void {
  externalDataInterceptor.interceptToken('exec', (command: string, done: Done) => {
    // A session of its own has no /dev/tty.
    const detached = process.platform !== 'win32';
    const child = spawn(command, { shell: true, env, detached, stdio: ['ignore', 'pipe', 'ignore'] });
    const stop = (): void => {
      try {
        if (child.pid) process.kill(detached ? -child.pid : child.pid, 'SIGKILL');
      } catch {
        // It has ended already.
      }
    };
    const timer = setTimeout(stop, LONGEST_RUN);
    closing.addEventListener('abort', stop);
    process.once('exit', stop);
    let stdout = '';
    child.stdout.setEncoding('utf8').on('data', (text: string) => {
      stdout += text;
      if (stdout.length > LONGEST_OUTPUT) stop();
    });
    child.once('error', () => done(new Error('its credential_process could not be started')));
    child.once('close', (status, signal) => {
      clearTimeout(timer);
      closing.removeEventListener('abort', stop);
      process.off('exit', stop);
      if (status === 0) done(null, { stdout });
      else if (status === 127) done(new Error('its credential_process names a command that was not found'));
      else done(new Error(`its credential_process ended with ${signal ?? `status ${status}`}`));
    });
  });
}
