#!/usr/bin/env node
import { fstatSync, writeFileSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { runCommandLine } from './command-line.ts';
import { createJobs } from './lib/jobs.ts';
import { systemClock } from './lib/time/clock.ts';
import type { StartSandbox } from './sandbox/worker.ts';
import { processTerminal, signalExitCode } from './terminal/process-terminal.ts';
import type { EndingSignal } from './terminal/terminal.ts';

/** Node ignores that a write to a file was cut short, as when the disk fills up. Writing the rest brings the error. */
function finishShortWrites(stream: NodeJS.WriteStream & { readonly fd: number }): void {
  if (!fstatSync(stream.fd).isFile()) return;
  stream._write = (chunk: Buffer, _encoding, done) => {
    try {
      writeFileSync(stream.fd, chunk);
    } catch (error) {
      return done(error as Error);
    }
    done();
  };
}

// The worker runs this same file, so that the program can be a single one.
const openWorker = async (): Promise<StartSandbox> =>
  (await import('./sandbox/worker.ts')).openWorker(new URL(import.meta.url));

/** What follows `--` is not a flag: there, completion is given the line that is being typed. */
const namesSandbox = (argv: readonly string[]): boolean =>
  argv.find((word) => word === '--sandbox' || word === '--') === '--sandbox';

async function main(): Promise<void> {
  // A thread takes longer to start than the command line does to read. Unless it is asked to serve, it does nothing.
  const spareWorkers = namesSandbox(process.argv) ? [await openWorker()] : [];
  // Node tells of a new thread on the next tick, and until then V8's flags keep it from using Node's cached code.
  if (spareWorkers.length > 0) await new Promise((resolve) => process.nextTick(resolve));
  const jobs = createJobs();
  let signalled: EndingSignal | undefined;
  const command = runCommandLine(process.argv.slice(2), {
    terminal: processTerminal(),
    clock: systemClock,
    jobs,
    serveSandbox: async (options) => (await import('./sandbox/server.ts')).startSandbox(options),
    startPrivateSandbox: async (options) => (spareWorkers.pop() ?? (await openWorker()))(options),
    rollBackSandbox: async (url) => (await import('./sandbox/roll-back.ts')).rollBackRelease(url),
  });

  for (const signal of ['SIGHUP', 'SIGINT', 'SIGTERM'] as const) {
    process.on(signal, () => {
      // An open screen listens too, and ends the command itself once the terminal is restored.
      if (process.listenerCount(signal) > 1) return;
      signalled = signal;
      jobs.stop().then(() => setImmediate(exit));
    });
  }
  finishShortWrites(process.stdout);
  finishShortWrites(process.stderr);

  function exit(code?: number): void {
    process.exit(signalled ? signalExitCode(signalled) : code);
  }
  const code = await command;
  process.stdout.write('', () => exit(code));
}

if (isMainThread) void main();
else void import('./sandbox/worker.ts').then(({ serveInWorker }) => serveInWorker());
