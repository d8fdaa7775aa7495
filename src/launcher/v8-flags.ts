// V8 is tuned for a server that has a machine to itself. These flags are read as it runs, so they work when set this late.
import { setFlagsFromString } from 'node:v8';
import { getEnvironmentData, isMainThread, setEnvironmentData } from 'node:worker_threads';

type Flag = readonly [tuned: string, usual: string];

/** V8 prints an error for a flag that it no longer has. */
const onNode20 = (flag: Flag): Flag[] => (process.version.startsWith('v20.') ? [flag] : []);

const FLAGS: readonly Flag[] = [
  // Left alone, V8 holds 100 MB for 25 MB of objects.
  ['--semi-space-growth-factor=1', '--semi-space-growth-factor=2'],
  ['--heap-growing-percent=25', '--heap-growing-percent=0'],
  // A young generation this small is collected sooner than other threads can be woken to help.
  ['--no-parallel-scavenge', '--parallel-scavenge'],
  // Optimising code that is merely warm takes megabytes, and a core that a small machine does not have.
  ['--no-wasm-dynamic-tiering --no-wasm-tier-up', '--wasm-dynamic-tiering --wasm-tier-up'],
  ['--max-inlined-bytecode-size-cumulative=100', '--max-inlined-bytecode-size-cumulative=920'],
  ...onNode20(['--interrupt-budget=400000', '--interrupt-budget=67584']),
];
/** Once the start is over, only small functions are optimised. Large ones take the memory. */
const ONCE_DRAWN = onNode20(['--max-optimized-bytecode-size=500', '--max-optimized-bytecode-size=61440']);
const ONCE_STARTED: readonly Flag[] = [
  // It keeps a few megabytes off the peak, but would slow the start by a fifth. It sets a second flag too.
  ['--optimize-for-size', '--no-optimize-for-size --max-semi-space-size=0'],
  // When the program falls idle, V8 would collect three times over for the last megabyte.
  ...onNode20(['--memory-reducer-single-gc', '--no-memory-reducer-single-gc']),
];
/** Two threads that start at once leave no core for collecting, so their heaps may grow until they have started. */
const WHILE_WORKER_STARTS = '--semi-space-growth-factor=4';
const DRAWN_AFTER_MS = 300;
const STARTED_AFTER_MS = 2000;

const tunedOf = (flags: readonly Flag[]): string => flags.map(([flag]) => flag).join(' ');
const DEFAULTS = [...FLAGS, ...ONCE_DRAWN, ...ONCE_STARTED].map(([, usual]) => usual).join(' ');
const WITH_WORKER = `${tunedOf(FLAGS)} ${WHILE_WORKER_STARTS}`;
let tuned = isMainThread ? tunedOf(FLAGS) : WITH_WORKER;

const SHARED_AS = 'cwtop-threads-loading';
if (isMainThread) setEnvironmentData(SHARED_AS, new Int32Array(new SharedArrayBuffer(4)));
/** The flags belong to the whole process, so its threads share one count of those that are loading code. */
const loading = getEnvironmentData(SHARED_AS) as Int32Array;

function countLoading(change: number): void {
  setFlagsFromString(Atomics.add(loading, 0, change) + change > 0 ? DEFAULTS : tuned);
}

/**
 * V8 refuses cached code that was made under other flags, and that includes the code that Node ships for its own
 * modules. So code is loaded and cached under the default flags.
 */
export function withDefaultFlags<T>(run: () => T): T {
  countLoading(1);
  try {
    return run();
  } finally {
    countLoading(-1);
  }
}

// A worker loads Node's modules from the moment it is created until it gets here.
process.on('worker', () => {
  tuned = WITH_WORKER;
  countLoading(1);
});
countLoading(isMainThread ? 0 : -1);
setTimeout(() => {
  tuned = `${tuned} ${tunedOf(ONCE_DRAWN)}`;
  countLoading(0);
}, DRAWN_AFTER_MS).unref();
setTimeout(() => {
  tuned = tunedOf([...FLAGS, ...ONCE_DRAWN, ...ONCE_STARTED]);
  countLoading(0);
}, STARTED_AFTER_MS).unref();
