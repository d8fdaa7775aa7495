import { PassThrough, Writable } from 'node:stream';
import xterm from '@xterm/headless';
import { expect, onTestFinished } from 'vitest';
import { fakeClock } from './fake-clock.ts';
import { keyBytes } from './key-bytes.ts';
import { waitForText } from './wait-for-text.ts';

const nextTurn = () => new Promise((resolve) => setImmediate(resolve));

function colorOf(isDefault, isRgb, value) {
  if (isDefault) return undefined;
  return isRgb ? `#${value.toString(16).padStart(6, '0')}` : value;
}

/**
 * A `Terminal` whose far end is xterm.js. After `attach(screen)`, everything that sends input also waits until it has
 * been handled and painted. `env` is merged over that of a true-colour terminal in a UTF-8 locale.
 */
export function openEmulator({ width = 100, height = 30, env = {} } = {}) {
  const far = new xterm.Terminal({ cols: width, rows: height, allowProposedApi: true, logLevel: 'off' });
  const clock = fakeClock();
  const seen = { written: '', errors: '', clipboard: undefined, bells: 0, links: [], notifications: [] };
  const process = { raw: false, events: undefined, resume: undefined };
  let screen;
  let stalled;
  /** The screen's text, kept until it changes because tests read it every few milliseconds. */
  let rowsRead;

  const record = (code, keep) =>
    far.parser.registerOscHandler(code, (data) => {
      keep(data);
      return true;
    });
  record(52, (data) => Object.assign(seen, { clipboard: Buffer.from(data.slice(2), 'base64').toString() }));
  record(8, (data) => data.length > 1 && seen.links.push(data.slice(1)));
  record(9, (data) => seen.notifications.push(data));
  far.onBell(() => seen.bells++);

  const input = Object.assign(new PassThrough(), { isTTY: true, setRawMode: (raw) => Object.assign(process, { raw }) });
  const output = new Writable({
    write(chunk, _encoding, done) {
      const pass = () => {
        seen.written += chunk;
        // As a terminal's driver does to output, and without the timer that `write` would wait for.
        far._core.writeSync(String(chunk).replaceAll('\n', '\r\n'));
        rowsRead = undefined;
        done();
      };
      if (stalled) stalled.push(pass);
      else pass();
    },
  });
  Object.assign(output, { isTTY: true, columns: width, rows: height });
  const errors = new Writable({
    write(chunk, _encoding, done) {
      seen.errors += chunk;
      done();
    },
  });

  const terminal = {
    input,
    output,
    errors,
    clock,
    env: { TERM: 'xterm-256color', COLORTERM: 'truecolor', LANG: 'C.UTF-8', ...env },
    watchProcess(events) {
      process.events = events;
      return () => Object.assign(process, { events: undefined });
    },
    exitSoon() {},
    setBlocking() {},
    stop: () => new Promise((resume) => Object.assign(process, { resume })),
    refuseSuspend: () => () => {},
    copyThroughTmux() {},
    yieldCore() {},
    collectGarbageSoon() {},
  };

  const rowAt = (row) => far.buffer.active.getLine(far.buffer.active.baseY + row);
  const readRow = (_, row) => rowAt(row).translateToString(false, 0, far.cols).trimEnd();
  function lines() {
    rowsRead ??= Array.from({ length: far.rows }, readRow);
    return [...rowsRead];
  }
  const text = () => lines().join('\n').trimEnd();

  async function settle() {
    await nextTurn();
    if (!stalled && !process.resume) await screen?.idle();
  }

  /** Bytes in one packet, after which the link goes quiet. */
  async function send(bytes) {
    input.write(bytes);
    await clock.advance(100);
    await settle();
  }

  /** Colours are a palette index, `#rrggbb`, or undefined for the default. */
  /** As the eye sees it: a bare space shows only its background. */
  function cell(column, row) {
    const at = rowAt(row).getCell(column);
    const shows = at.getChars().trim() !== '' || Boolean(at.isUnderline() || at.isInverse());
    return {
      text: at.getChars() || ' ',
      color: colorOf(!shows || at.isFgDefault(), at.isFgRGB(), at.getFgColor()),
      background: colorOf(at.isBgDefault(), at.isBgRGB(), at.getBgColor()),
      bold: shows && Boolean(at.isBold()),
      dim: shows && Boolean(at.isDim()),
      italic: shows && Boolean(at.isItalic()),
      underline: Boolean(at.isUnderline()),
      inverse: Boolean(at.isInverse()),
    };
  }

  /** The cell at which some text starts. */
  function find(wanted) {
    const row = lines().findIndex((line) => line.includes(wanted));
    expect(row, `"${wanted}" is not on the screen:\n${text()}`).toBeGreaterThanOrEqual(0);
    let column = 0;
    while (
      rowAt(row)
        .translateToString(false, column + 1)
        .includes(wanted)
    )
      column++;
    return { column, row };
  }

  onTestFinished(() => screen?.close());

  return {
    terminal,
    /** `written`, `errors`, `clipboard`, `bells`, `links` and `notifications`. */
    seen,
    attach(opened) {
      screen = opened;
      return opened;
    },
    settle,
    send,
    /** Bytes in one packet, with more to follow at once. */
    async sendPart(bytes) {
      input.write(bytes);
      await settle();
    },
    /** Named keys, one at a time, as a person who watches the screen presses them. */
    async press(...names) {
      for (const name of names) await send(keyBytes(name));
    },
    /** Characters, one at a time. */
    async type(characters) {
      for (const character of characters) await send(character);
    },
    paste: (pasted) => send(`\x1b[200~${pasted}\x1b[201~`),
    click: ({ column, row }) => send(`\x1b[<0;${column + 1};${row + 1}M\x1b[<0;${column + 1};${row + 1}m`),
    async resize(columns, rows) {
      far.resize(columns, rows);
      rowsRead = undefined;
      Object.assign(output, { columns, rows }).emit('resize');
      await settle();
    },
    lines,
    text,
    cell,
    find,
    styleOf(wanted) {
      const { column, row } = find(wanted);
      return cell(column, row);
    },
    sees: (wanted) => waitForText(text, wanted, true),
    seesNo: (unwanted) => waitForText(text, unwanted, false),
    /** What is written to the terminal while `act` runs. */
    async writtenDuring(act) {
      const start = seen.written.length;
      await act();
      await settle();
      return seen.written.slice(start);
    },
    /** Stops taking output, as a congested link does, until the function that it returns is called. */
    stall() {
      stalled = [];
      return async () => {
        const held = stalled;
        stalled = undefined;
        for (const pass of held) pass();
        await settle();
      };
    },
    signal: (signal) => process.events.end({ reason: 'signal', signal }),
    isStopped: () => process.resume !== undefined,
    async foreground() {
      process.resume();
      process.resume = undefined;
      await settle();
    },
    modes: () => ({
      raw: process.raw,
      alternateScreen: far.buffer.active.type === 'alternate',
      cursorHidden: far._core.coreService.isCursorHidden,
      wraps: far.modes.wraparoundMode,
      bracketedPaste: far.modes.bracketedPasteMode,
      mouse: far.modes.mouseTrackingMode !== 'none',
    }),
  };
}
