// What the process can do about its own scheduling, so that a key's frame reaches the screen sooner.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** Long enough for the kernel to run the terminal's reader. */
const YIELD_MS = 0.2;
/** After the work that follows a key's frame, and before a held key repeats. */
const COLLECT_AFTER_MS = 12;

type Collect = (options: { type: 'minor' }) => void;

let never: Int32Array | undefined;
let collect: Collect | undefined;
let collecting: NodeJS.Timeout | undefined;

/** Linux often wakes a terminal's reader on the writer's own core, where it would wait until that ran out of work. */
export function yieldCore(): void {
  never ??= new Int32Array(new SharedArrayBuffer(4));
  Atomics.wait(never, 0, 0, YIELD_MS);
}

/** V8 gives its `gc` function only to contexts that are made while the flag is set. */
function exposeGc(): Collect {
  setFlagsFromString('--expose-gc');
  const gc: Collect = runInNewContext('gc');
  setFlagsFromString('--no-expose-gc');
  return gc;
}

/** The young generation holds the garbage of about one key, so emptying it now keeps a pause out of the next frame. */
export function collectGarbageSoon(): void {
  collecting ??= setTimeout(() => {
    collect ??= exposeGc();
    collect({ type: 'minor' });
  }, COLLECT_AFTER_MS).unref();
  collecting.refresh();
}
