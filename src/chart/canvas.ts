import type { Line, Segment } from '../lib/text/line.ts';

/** The style in which a cell is drawn. It has nothing to do with the Ink library. */
export type Ink = Omit<Segment, 'text'>;

const ASCII_FOR: Readonly<Record<string, string>> = {
  '-': '─',
  '|': '│╷╵┤├',
  '+': '┼┬┴└┘',
  '.': '╭╮·╌',
  "'": '╰╯',
  ':': '┊░',
  '*': '•●',
  o: '◦',
  '^': '▲',
  v: '▼',
  _: '▁▂▃',
  '=': '▄▅▆▒━┄',
  '#': '▇█',
  '%': '▓',
  u: 'µ',
};
const ASCII = new Map(
  Object.entries(ASCII_FOR).flatMap(([plain, all]) => [...all].map((one) => [one, plain] as const)),
);

export function toAscii(line: Line): Line {
  return line.map((segment) => ({ ...segment, text: segment.text.replace(/[^ -~]/g, (one) => ASCII.get(one) ?? '?') }));
}

/** A line of one-cell glyphs with the one in column `x` replaced. */
export function withCell(line: Line, x: number, cell: Segment): Line {
  let [index, at] = [0, x];
  while (index < line.length && at >= (line[index]?.text.length ?? 0)) at -= line[index++]?.text.length ?? 0;
  const segment = line[index];
  if (!segment || at < 0) return line;
  const { text } = segment;
  const parts = at > 0 ? [{ ...segment, text: text.slice(0, at) }, cell] : [cell];
  if (at + 1 < text.length) parts.push({ ...segment, text: text.slice(at + 1) });
  return line.toSpliced(index, 1, ...parts);
}

/** A grid of one-cell glyphs, with row 0 at the bottom. Whatever is put outside it is dropped. */
export class Canvas {
  readonly width: number;
  readonly height: number;
  #glyphs: string[];
  #inks: (Ink | undefined)[];

  constructor(width: number, height: number) {
    this.width = width;
    this.height = height;
    this.#glyphs = new Array(width * height).fill(' ');
    this.#inks = new Array(width * height).fill(undefined);
  }

  copy(): Canvas {
    const copy = new Canvas(this.width, this.height);
    copy.#glyphs = this.#glyphs.slice();
    copy.#inks = this.#inks.slice();
    return copy;
  }

  replaceInks(replaced: ReadonlySet<Ink | undefined>, by: Ink): void {
    this.#inks = this.#inks.map((ink) => (replaced.has(ink) ? by : ink));
  }

  /** Copies the drawn cells of another canvas of the same size. */
  overlay(front: Canvas): void {
    front.#inks.forEach((ink, index) => {
      if (!ink) return;
      this.#glyphs[index] = front.#glyphs[index] ?? ' ';
      this.#inks[index] = ink;
    });
  }

  glyphAt(x: number, y: number): string {
    return this.#glyphs[y * this.width + x] ?? ' ';
  }

  inkAt(x: number, y: number): Ink | undefined {
    return this.#inks[y * this.width + x];
  }

  put(x: number, y: number, glyph: string, ink: Ink): void {
    if (!(x >= 0 && x < this.width && y >= 0 && y < this.height)) return;
    this.#glyphs[y * this.width + x] = glyph;
    this.#inks[y * this.width + x] = ink;
  }

  write(x: number, y: number, text: string, ink: Ink): void {
    for (let index = 0; index < text.length; index++) this.put(x + index, y, text.charAt(index), ink);
  }

  row(y: number): Line {
    const segments: Segment[] = [];
    // Text that is joined at once is one string, where adding to it would keep an object for every cell.
    const textOf = (from: number, to: number): string =>
      this.#glyphs.slice(y * this.width + from, y * this.width + to).join('');
    let start = 0;
    let ink = this.inkAt(0, y);
    for (let x = 0; x < this.width; x++) {
      const next = this.inkAt(x, y);
      // A blank looks the same in any colour, so it need not start a segment of its own.
      if (next !== ink && (next || ink?.inverse)) {
        segments.push({ text: textOf(start, x), ...ink });
        start = x;
        ink = next;
      }
    }
    segments.push({ text: textOf(start, this.width), ...ink });
    return segments;
  }
}
