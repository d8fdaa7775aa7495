import { closeSync, fstatSync, openSync } from 'node:fs';
import { isatty, ReadStream } from 'node:tty';
import { type Cancel, sleep, systemClock } from '../lib/time/clock.ts';
import { collectGarbageSoon, yieldCore } from './latency.ts';
import type { EndingSignal, ProcessEvents, Terminal } from './terminal.ts';

const SIGNAL_NUMBERS: Readonly<Record<EndingSignal, number>> = { SIGHUP: 1, SIGINT: 2, SIGQUIT: 3, SIGTERM: 15 };
const SIGNALS = Object.keys(SIGNAL_NUMBERS) as EndingSignal[];

/** The exit code by which a shell reports death by a signal. */
export function signalExitCode(signal: EndingSignal): number {
  return 128 + SIGNAL_NUMBERS[signal];
}

/** After a signal, how long cleanup (such as restoring an alarm after a drill) may take before the process exits. */
const CLEANUP_TIMEOUT_MS = 1800;
/** The shell's `kill` wakes a stopped process too, and its signal must be heard before the terminal is touched. */
const WAKING_MS = 50;

/** Standard input, once `switchToKeyboard` has replaced a pipe. */
let keyboard: ReadStream | undefined;

/** The terminal takes over descriptor 0, so that an editor that cwtop starts gets the keyboard too. */
function switchToKeyboard(): void {
  try {
    closeSync(openSync('/dev/tty', 'r+'));
  } catch {
    return;
  }
  closeSync(0);
  keyboard = new ReadStream(openSync('/dev/tty', 'r+'));
}

function divertWrites(stream: NodeJS.WriteStream, receive: (text: string) => void): Cancel {
  const { write } = stream;
  stream.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
    receive(Buffer.from(chunk).toString());
    const done = rest.at(-1);
    if (typeof done === 'function') done();
    return true;
  };
  return () => {
    stream.write = write;
  };
}

/** Process warnings go through `console.error`, and so through standard error too. */
function divertStrayOutput(receive: (text: string) => void): Cancel {
  const shown = globalThis.console;
  const { log, info, debug, dir, error } = shown;
  Object.assign(shown, { log: error, info: error, debug: error, dir: error });
  const restoreErrors = divertWrites(process.stderr, receive);
  return () => {
    Object.assign(shown, { log, info, debug, dir });
    restoreErrors();
  };
}

/** Makes Node read the terminal's size again, since a job in the background is not told of a resize. */
function measureAgain(): void {
  process.emit('SIGWINCH', 'SIGWINCH');
}

function watchProcess(events: ProcessEvents): Cancel {
  const listeners = Object.entries({
    ...Object.fromEntries(SIGNALS.map((signal) => [signal, () => events.end({ reason: 'signal', signal })])),
    uncaughtException: (error: unknown) => events.end({ reason: 'crash', error }),
    exit: () => events.end({ reason: 'quit' }),
    SIGTSTP: events.suspend,
    SIGCONT: () => {
      measureAgain();
      events.continued();
    },
  });
  for (const [name, listener] of listeners) process.on(name, listener);
  const restoreOutput = divertStrayOutput(events.strayOutput);
  return () => {
    restoreOutput();
    for (const [name, listener] of listeners) process.off(name, listener);
  };
}

function exitSoon(signal: EndingSignal): void {
  // A hang-up comes from the kernel and again from the shell, and the second must not cut the cleanup short.
  process.on('SIGHUP', () => {});
  setTimeout(() => process.exit(signalExitCode(signal)), CLEANUP_TIMEOUT_MS).unref();
  if ((keyboard ?? process.stdin).isRaw) return;
  // Node resets the terminal as it exits, and in the background that would stop the process again.
  process.once('exit', () => process.removeAllListeners(signal).kill(process.pid, signal));
}

/** Node makes writes to a terminal blocking, and has no public way to say otherwise. */
function setBlocking(blocking: boolean): void {
  const { _handle: handle } = process.stdout as { _handle?: { setBlocking?(blocking: boolean): void } };
  handle?.setBlocking?.(blocking);
}

async function stop(): Promise<void> {
  if (process.platform === 'win32') return;
  const listeners = process.listeners('SIGTSTP');
  process.removeAllListeners('SIGTSTP');
  // The whole group, so that the shell gets its prompt back from `npm start` too. The call returns after `fg`.
  process.kill(0, 'SIGTSTP');
  await sleep(systemClock, WAKING_MS);
  for (const listener of listeners) process.on('SIGTSTP', listener);
}

/** By default tmux ignores OSC 52 from programs, but passes on what its own buffers are given. */
async function copyThroughTmux(text: string): Promise<void> {
  const { execFile } = await import('node:child_process');
  const load = (flags: string[], onFailure?: () => void): void => {
    const tmux = execFile('tmux', ['load-buffer', ...flags, '-'], { timeout: 2000 }, (error) => error && onFailure?.());
    tmux.stdin?.on('error', () => {}).end(text);
  };
  // Before 3.2, tmux has no -w.
  load(['-w'], () => load([]));
}

/** Node aborts, and may dump core, if it cannot reset a terminal as it exits. It skips one that is closed. */
function closeDeadTerminal(): void {
  for (const descriptor of [0, 1, 2]) {
    if (fstatSync(descriptor).isCharacterDevice() && !isatty(descriptor)) closeSync(descriptor);
  }
}

export function processTerminal(): Terminal {
  process.once('exit', closeDeadTerminal);
  return {
    // Opening a stream takes time, and most commands need only one of them.
    get input() {
      return keyboard ?? process.stdin;
    },
    get output() {
      return process.stdout;
    },
    get errors() {
      return process.stderr;
    },
    env: process.env,
    clock: systemClock,
    switchToKeyboard,
    watchProcess,
    exitSoon,
    setBlocking,
    stop,
    refuseSuspend(onRefused) {
      process.on('SIGTSTP', onRefused);
      return () => void process.off('SIGTSTP', onRefused);
    },
    copyThroughTmux: (text) => void copyThroughTmux(text),
    // Wrapped, so that a command with no screen never runs their module.
    yieldCore: () => yieldCore(),
    collectGarbageSoon: () => collectGarbageSoon(),
  };
}
