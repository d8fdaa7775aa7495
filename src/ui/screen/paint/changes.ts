import { isOneCellEach } from '../../../text/width.ts';
import type { Display } from '../display.ts';
import { CSI, setLink, setPen } from '../escapes.ts';
import { type Grid, SPILL } from './grid.ts';

/** Writing this many unchanged cells again costs no more than jumping over them. */
const SHORT_GAP = 3;
/** A frame this long may arrive in pieces, so the terminal is asked to show it all at once. */
const LONG_FRAME = 1000;

/** Builds a frame's bytes, leaving out every move and change of style that it can. */
class Writer {
  private text = '';
  private row = -1;
  private column = -1;
  private pen = '';
  private link = '';

  constructor(
    private readonly grid: Grid,
    private readonly display: Display,
  ) {}

  /** Returns whether terminals may disagree about the width of what was written. */
  cell(row: number, column: number): boolean {
    const { glyphs, pens, links, width } = this.grid;
    const index = row * width + column;
    const glyph = glyphs[index] ?? ' ';
    if (glyph === SPILL) return false;
    this.moveTo(row, column);
    this.style(pens[index] ?? '', links[index] ?? '');
    if ((glyph.length === 1 && glyph <= '~') || isOneCellEach(glyph)) {
      this.text += glyph;
      this.column++;
      return false;
    }
    // A terminal that draws it narrower would leave the old second cell showing.
    if (glyphs[index + 1] === SPILL) this.text += `  ${CSI}${row + 1};${column + 1}H`;
    this.text += glyph;
    this.row = -1;
    return true;
  }

  eraseFrom(row: number, column: number): void {
    this.moveTo(row, column);
    this.style('', '');
    this.text += `${CSI}K`;
  }

  finish(): string {
    this.style('', '');
    return this.text.length > LONG_FRAME ? `${CSI}?2026h${this.text}${CSI}?2026l` : this.text;
  }

  private moveTo(row: number, column: number): void {
    const gap = row === this.row ? column - this.column : -1;
    if (gap < 0) this.text += `${CSI}${row + 1};${column + 1}H`;
    else if (gap > 0) this.text += this.plainCells(row, this.column, column) ?? `${CSI}${gap}C`;
    this.row = row;
    this.column = column;
  }

  /** A short stretch of ASCII that can be written again with the present pen. */
  private plainCells(row: number, from: number, to: number): string | undefined {
    if (to - from > SHORT_GAP || this.link) return undefined;
    const { glyphs, pens, links, width } = this.grid;
    let text = '';
    for (let index = row * width + from; index < row * width + to; index++) {
      const glyph = glyphs[index] ?? SPILL;
      if (glyph.length !== 1 || glyph > '~' || pens[index] !== this.pen || links[index]) return undefined;
      text += glyph;
    }
    return text;
  }

  private style(pen: string, link: string): void {
    if (pen !== this.pen) this.text += setPen(pen);
    if (link !== this.link && this.display.links) this.text += setLink(link);
    this.pen = pen;
    this.link = link;
  }
}

/** The column from which a row holds nothing but the terminal's own blank. */
function blankFrom({ glyphs, pens, links, width }: Grid, row: number): number {
  let end = (row + 1) * width;
  while (end > row * width && glyphs[end - 1] === ' ' && pens[end - 1] === '' && links[end - 1] === '') end--;
  return end - row * width;
}

function writeRow(writer: Writer, before: Grid | undefined, after: Grid, row: number): void {
  const { glyphs, pens, links, width } = after;
  let blank: number | undefined;
  // Once a character may have spilled over its neighbours, the rest of the row is written whether it changed or not.
  let doubtful = false;
  for (let column = 0, index = row * width; column < width; column++, index++) {
    const isSame =
      before !== undefined &&
      before.glyphs[index] === glyphs[index] &&
      before.pens[index] === pens[index] &&
      before.links[index] === links[index];
    if (isSame && !doubtful) continue;
    blank ??= blankFrom(after, row);
    if (column >= blank) {
      writer.eraseFrom(row, column);
      return;
    }
    if (writer.cell(row, column)) doubtful = true;
  }
}

/** The bytes that turn some rows of one frame into the next's. Without a frame before, every cell is written over. */
export function frameChanges(before: Grid | undefined, after: Grid, rows: readonly number[], display: Display): string {
  const writer = new Writer(after, display);
  for (const row of rows) writeRow(writer, before, after, row);
  return writer.finish();
}
