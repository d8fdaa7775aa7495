import type { Line } from '../../core/line.ts';
import { safeJson, safeLines, safeText } from '../../text/safe.ts';
import { linesToText, type TextOptions } from '../../ui/screen/plain.ts';
import type { Terminal } from '../../ui/screen/terminal.ts';

/** Data goes to standard output and notes to standard error. All of it is made safe for a terminal. */
export interface Output {
  lines(lines: readonly Line[]): void;
  /** Adds the last newline. */
  text(text: string): void;
  json(value: unknown): void;
  note(note: string | Line): void;
}

export function createOutput(terminal: Terminal, style: TextOptions): Output {
  const print = (text: string): void => void terminal.output.write(text);
  return {
    lines: (lines) => print(linesToText(lines, style)),
    text: (text) => print(`${safeLines(text).join('\n')}\n`),
    json: (value) => print(`${safeJson(value)}\n`),
    note(note) {
      const { errors } = terminal;
      errors.write(typeof note === 'string' ? `${safeText(note)}\n` : linesToText([note], errors.isTTY ? style : {}));
    },
  };
}
