import { EventEmitter, once } from 'node:events';
import { writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import xterm from '@xterm/headless';
import pty from 'node-pty';

const FULL_SIZE = { columns: 200, rows: 50 };
/** A long frame comes between these two. A short one is a single write, and is read whole. */
const [FRAME_START, FRAME_END] = ['\x1b[?2026h', '\x1b[?2026l'];
const PATIENCE_MS = 30_000;

const emulatorOf = ({ columns, rows }) =>
  new xterm.Terminal({ cols: columns, rows, allowProposedApi: true, logLevel: 'off' });

const textOf = ({ rows, buffer }) =>
  Array.from({ length: rows }, (_, row) => buffer.active.getLine(row).translateToString(true)).join('\n');

/** What a whole frame shows on a terminal of the full size. */
export function screenText(frame) {
  const emulator = emulatorOf(FULL_SIZE);
  emulator._core.writeSync(frame);
  return textOf(emulator);
}

/** A program on a pseudo-terminal, with xterm.js at the far end. A frame is timed before the emulator sees it. */
export class Pane {
  /** Everything that the program has written. */
  bytes = 0;
  #events = new EventEmitter();
  #unfinished = Buffer.alloc(0);
  #frameAt = 0;
  #hasExited = false;

  constructor([program, ...args], env, { columns, rows } = FULL_SIZE) {
    this.emulator = emulatorOf({ columns, rows });
    this.startedAt = performance.now();
    this.child = pty.spawn(program, args, { env, cols: columns, rows, encoding: null });
    this.pid = this.child.pid;
    this.child.onData((chunk) => this.#receive(chunk, performance.now()));
    this.child.onExit(() => {
      this.#hasExited = true;
      this.#events.emit('change');
    });
  }

  #receive(chunk, at) {
    this.bytes += chunk.length;
    const data = Buffer.concat([this.#unfinished, chunk]);
    const start = data.lastIndexOf(FRAME_START);
    const end = start > data.lastIndexOf(FRAME_END) ? start : data.length;
    this.#unfinished = data.subarray(end);
    if (end === 0) return;
    this.#frameAt = at;
    this.emulator._core.writeSync(data.subarray(0, end));
    this.#events.emit('change');
  }

  line(row) {
    return this.emulator.buffer.active.getLine(row).translateToString(true);
  }

  text() {
    return textOf(this.emulator);
  }

  /** Waits until the screen's text matches, and gives the time at which that frame's last byte came. */
  async shows(wanted, patience = PATIENCE_MS) {
    const matches = wanted instanceof RegExp ? (text) => wanted.test(text) : wanted;
    const signal = AbortSignal.timeout(patience);
    while (!matches(this.text())) {
      if (this.#hasExited || signal.aborted) throw new Error(`The screen never showed ${wanted}:\n${this.text()}`);
      await once(this.#events, 'change', { signal }).catch(() => {});
    }
    return this.#frameAt;
  }

  /** Sends a key, and gives the milliseconds until the end of the frame in which `effect` of the text has changed. */
  async press(key, effect) {
    const before = effect(this.text());
    const sentAt = performance.now();
    this.send(key);
    return (await this.shows((text) => effect(text) !== before)) - sentAt;
  }

  /** node-pty's own `write` goes through a thread pool, which would be timed too. */
  send(keys) {
    writeSync(this.child.fd, keys);
  }

  /** Waits until nothing has been painted for so long. It must be under a second, for the clock in the header. */
  async quietFor(ms) {
    do await sleep(ms);
    while (performance.now() - this.#frameAt < ms);
  }

  async exited() {
    while (!this.#hasExited) await once(this.#events, 'change');
  }

  close(signal = 'SIGTERM') {
    if (!this.#hasExited) this.child.kill(signal);
    return this.exited();
  }
}
