import type { Display } from '../display.ts';
import { CSI, setLink } from '../escapes.ts';
import { changePen } from '../theme/pens.ts';
import { FIRST_CLUSTER, PLAIN, SPACE, WIDE_TAIL } from './cell-codes.ts';
import type { Grid, Scroll } from './grid.ts';

/** Scrolling saves bytes only if at least this many rows have moved. */
const LEAST_ROWS = 3;
/** To save time, only one changed row in this many is looked for in the old frame. */
const PROBE_EVERY = 4;

/** The rows around `row` that also moved by `by`. A single changed row, such as the selected one, is stepped over. */
function movedRowsAround(before: Grid, after: Grid, row: number, by: number): { scroll: Scroll; saved: number } {
  const hasMoved = (at: number): boolean =>
    Math.min(at, at + by) >= 0 && Math.max(at, at + by) < after.height && after.hasRowOf(before, at, at + by);
  let saved = 1;
  const reach = (step: number): number => {
    let edge = row;
    for (let at = row + step; Math.abs(at - edge) <= 2; at += step) {
      if (!hasMoved(at)) continue;
      edge = at;
      saved += Number(!after.hasRowOf(before, at, at));
    }
    return edge;
  };
  const [first, last] = [reach(-1), reach(1)];
  return { scroll: { top: Math.min(first, first + by), bottom: Math.max(last, last + by) + 1, by }, saved };
}

/** Finds whole rows that have only moved, among those that were painted. */
function findScroll(before: Grid, after: Grid, rows: readonly number[]): Scroll | undefined {
  let best: { scroll?: Scroll; saved: number } = { saved: LEAST_ROWS - 1 };
  for (const [index, row] of rows.entries()) {
    if (index % PROBE_EVERY !== LEAST_ROWS - 1 || after.hasRowOf(before, row, row)) continue;
    const old = rows.find((other) => after.hasRowOf(before, row, other));
    const found = old === undefined ? best : movedRowsAround(before, after, row, old - row);
    if (found.saved > best.saved) best = found;
  }
  return best.scroll;
}

/** Deleting or inserting lines within margins is what every terminal since the VT102 can do. */
function scrollSequence({ top, bottom, by }: Scroll): string {
  return `${CSI}${top + 1};${bottom}r${CSI}${top + 1}H${CSI}${Math.abs(by)}${by > 0 ? 'M' : 'L'}${CSI}r`;
}

/** Writing this many unchanged cells again costs no more than jumping over them. */
const SHORT_GAP = 3;
/** Fewer blanks than this are cheaper to write than to erase and jump over. */
const LONG_BLANK = 10;
/** A frame this long may arrive in pieces, so the terminal is asked to show it all at once. */
const LONG_FRAME = 1000;
const LAST_ASCII = 0x7e;

/** Builds a frame's bytes, leaving out every move and change of style that it can. */
class Writer {
  private row = -1;
  private column = -1;
  private style = PLAIN;

  constructor(
    private readonly grid: Grid,
    private readonly display: Display,
    private text: string,
  ) {}

  /** Writes one cell. Returns whether terminals may disagree about its width. */
  cell(row: number, column: number): boolean {
    const { glyphs, styles, codes, width } = this.grid;
    const index = row * width + column;
    const glyph = glyphs[index] ?? SPACE;
    if (glyph === WIDE_TAIL) return false;
    this.moveTo(row, column);
    if (!this.matchesStyle(index)) this.setStyle(styles[index] ?? PLAIN);
    // A terminal that draws it narrower would leave the old second cell showing.
    if (glyph >= FIRST_CLUSTER && glyphs[index + 1] === WIDE_TAIL) this.text += `  ${CSI}${row + 1};${column + 1}H`;
    this.text += codes.glyph(glyph);
    this.column++;
    if (glyph >= FIRST_CLUSTER) this.row = -1;
    return glyph >= FIRST_CLUSTER;
  }

  /** Erases `count` cells, or the rest of the row. */
  erase(row: number, column: number, count?: number): void {
    this.moveTo(row, column);
    if (this.grid.codes.style(this.style).onSpace !== PLAIN) this.setStyle(PLAIN);
    this.text += count === undefined ? `${CSI}K` : `${CSI}${count}X`;
  }

  finish(): string {
    this.setStyle(PLAIN);
    return this.text.length > LONG_FRAME ? `${CSI}?2026h${this.text}${CSI}?2026l` : this.text;
  }

  private moveTo(row: number, column: number): void {
    const gap = row === this.row ? column - this.column : -1;
    if (gap < 0) this.text += column === 0 ? `${CSI}${row + 1}H` : `${CSI}${row + 1};${column + 1}H`;
    else if (gap > 0) this.text += this.plainCells(row, this.column, column) ?? `${CSI}${gap}C`;
    this.row = row;
    this.column = column;
  }

  /** A short stretch of ASCII that can be written again in the present style. */
  private plainCells(row: number, from: number, to: number): string | undefined {
    if (to - from > SHORT_GAP) return undefined;
    const { glyphs, width } = this.grid;
    let text = '';
    for (let index = row * width + from; index < row * width + to; index++) {
      const glyph = glyphs[index] ?? WIDE_TAIL;
      if (glyph === WIDE_TAIL || glyph > LAST_ASCII || !this.matchesStyle(index)) return undefined;
      text += String.fromCharCode(glyph);
    }
    return text;
  }

  /** Whether a cell would look right in the present style. */
  private matchesStyle(index: number): boolean {
    const { glyphs, styles, codes } = this.grid;
    return (
      styles[index] === this.style || (glyphs[index] === SPACE && styles[index] === codes.style(this.style).onSpace)
    );
  }

  private setStyle(style: number): void {
    const from = this.grid.codes.style(this.style);
    const to = this.grid.codes.style(style);
    this.text += changePen(from.pen, to.pen);
    if (to.link !== from.link && this.display.links) this.text += setLink(to.link);
    this.style = style;
  }
}

/** How many cells from this one on hold nothing but the terminal's own blank. */
function blanksFrom({ glyphs, styles }: Grid, start: number, end: number): number {
  let index = start;
  while (index < end && glyphs[index] === SPACE && styles[index] === PLAIN) index++;
  return index - start;
}

function writeRow(writer: Writer, shown: Grid | undefined, wanted: Grid, row: number): void {
  const start = row * wanted.width;
  const end = start + wanted.width;
  // Once a character may have spilled over its neighbours, the rest of the row is written whether it changed or not.
  let known = shown;
  const nextFrom = (index: number, limit = end): number => (known ? wanted.nextChange(known, index, limit) : index);
  for (let index = nextFrom(start); index < end; index = nextFrom(index + 1)) {
    let blanks = blanksFrom(wanted, index, end);
    if (index + blanks === end) {
      writer.erase(row, index - start);
      return;
    }
    while (blanks >= LONG_BLANK && nextFrom(index + blanks - 1, index + blanks) === index + blanks) blanks--;
    if (blanks >= LONG_BLANK) {
      writer.erase(row, index - start, blanks);
      index += blanks - 1;
    } else if (writer.cell(row, index - start)) known = undefined;
  }
}

/** The bytes that write over every cell. */
export function wholeFrame(wanted: Grid, display: Display): string {
  const writer = new Writer(wanted, display, '');
  for (let row = 0; row < wanted.height; row++) writeRow(writer, undefined, wanted, row);
  return writer.finish();
}

/** Makes `shown` the same as `wanted`, which differs in some of `rows`, and gives the bytes that do so on a terminal. */
export function updateFrame(shown: Grid, wanted: Grid, rows: readonly number[], display: Display): string {
  const scroll = findScroll(shown, wanted, rows);
  const writer = new Writer(wanted, display, scroll ? scrollSequence(scroll) : '');
  if (scroll) shown.scroll(scroll);
  for (let row = 0; row < wanted.height; row++) {
    if (!rows.includes(row) && !(scroll && row >= scroll.top && row < scroll.bottom)) continue;
    if (!wanted.hasRowOf(shown, row, row)) writeRow(writer, shown, wanted, row);
  }
  shown.copyFrom(wanted);
  return writer.finish();
}
