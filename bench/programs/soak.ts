// Runs the real command line on a simulated clock, and prints the size of its heap as the time passes. The sandbox is
// on another thread, so that its heap is not counted.

import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { PassThrough, Writable } from 'node:stream';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { runCommandLine } from '../../src/command-line.ts';
import { createJobs } from '../../src/lib/jobs.ts';
import type { Clock } from '../../src/lib/time/clock.ts';
import { startSandbox } from '../../src/sandbox/server.ts';
import type { Terminal } from '../../src/terminal/terminal.ts';
import { quiet, steppedClock } from './stepped-clock.ts';

interface Plan {
  readonly args: readonly string[];
  readonly fleet: { readonly metrics: number; readonly alarms: number };
  readonly stepMs: number;
  /** The keys that are sent before each step. */
  readonly bursts: readonly string[];
  readonly samples: number;
}

async function serve({ time, fleet }: { time: Float64Array; fleet: Plan['fleet'] }): Promise<void> {
  parentPort?.postMessage((await startSandbox({ fleet, clock: steppedClock(time) })).url);
}

function heapMegabytes(): number {
  // The second collection frees what the first one's finalizers let go of.
  globalThis.gc?.();
  globalThis.gc?.();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 1e6;
}

function terminalFor(url: string, clock: Clock, input: PassThrough, onOutput: (text: string) => void): Terminal {
  const ignore = (): void => {};
  const output = new Writable({
    decodeStrings: false,
    write(text, _encoding, done) {
      onOutput(text);
      done();
    },
  });
  return {
    input: Object.assign(input, { isTTY: true }),
    output: Object.assign(output, { isTTY: true, columns: 200, rows: 50 }),
    errors: process.stderr,
    env: { ...process.env, AWS_ENDPOINT_URL: url },
    clock,
    watchProcess: () => ignore,
    ...{ exitSoon: ignore, setBlocking: ignore, copyThroughTmux: ignore, stop: async () => {} },
    ...{ yieldCore: ignore, collectGarbageSoon: ignore },
  };
}

async function soak({ args, fleet, stepMs, bursts, samples }: Plan): Promise<void> {
  const time = new Float64Array(new SharedArrayBuffer(8)).fill(Date.now());
  const clock = steppedClock(time);
  const [url] = await once(new Worker(new URL(import.meta.url), { workerData: { time, fleet } }), 'message');
  const input = new PassThrough();
  /** The last frame that was painted whole. */
  let painted = '';
  const terminal = terminalFor(url, clock, input, (text) => {
    if (text.includes('cwtop')) painted = text;
  });
  const unused = (): never => {
    throw new Error('The sandbox is already running');
  };
  const runtime = {
    terminal,
    clock,
    jobs: createJobs(),
    serveSandbox: unused,
    startPrivateSandbox: unused,
    rollBackSandbox: unused,
  };
  void runCommandLine(args, runtime).then((code) => {
    throw new Error(`cwtop exited with ${code} in the middle of the run`);
  });
  while (!painted.includes('cwtop')) await quiet();

  const heap: number[] = [];
  for (const [index, burst] of bursts.entries()) {
    input.write(burst);
    await quiet();
    await clock.step(stepMs);
    if (index + 1 >= (bursts.length * (heap.length + 1)) / samples) heap.push(heapMegabytes());
  }
  // Ctrl-L paints everything, which shows whether the app was still doing its job at the end.
  input.write('\x0c');
  await quiet();
  process.stdout.write(JSON.stringify({ heap, painted }), () => process.exit());
}

await (isMainThread ? soak(JSON.parse(readFileSync(process.argv[2] ?? '', 'utf8'))) : serve(workerData));
