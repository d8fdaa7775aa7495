import { remember } from '../../lib/remember.ts';
import { safeText } from '../../lib/text/safe.ts';
import { graphemes, isOneCellEach, textWidth } from '../../lib/text/width.ts';
import type { StyledRun } from '../plain.ts';
import type { Size } from '../terminal.ts';
import type { Pen } from '../theme/pens.ts';
import { CellCodes, PLAIN, SPACE, WIDE_TAIL } from './cell-codes.ts';

/** The right and bottom edges are exclusive. */
export interface Area {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

/** The rows from `top` to just before `bottom` move up by so many, or down if it is negative. */
export interface Scroll {
  readonly top: number;
  readonly bottom: number;
  readonly by: number;
}

export function overlap(one: Area, other: Area): Area {
  return {
    left: Math.max(one.left, other.left),
    top: Math.max(one.top, other.top),
    right: Math.min(one.right, other.right),
    bottom: Math.min(one.bottom, other.bottom),
  };
}

const CELLS_PER_PROBE = 23;

const bytesOf = (cells: Int32Array): Buffer => Buffer.from(cells.buffer);

/** One frame, cell by cell, row after row. Each cell is a glyph and a style, as numbers that `codes` gives. */
export class Grid {
  readonly width: number;
  readonly height: number;
  readonly codes: CellCodes;
  readonly glyphs: Int32Array;
  readonly styles: Int32Array;
  private readonly glyphBytes: Buffer;
  private readonly styleBytes: Buffer;

  /** Blank, or a copy of `cells`. Only a grid and its copies can be compared. */
  constructor({ width, height }: Size, cells?: Grid) {
    this.width = width;
    this.height = height;
    this.codes = cells?.codes ?? new CellCodes();
    this.glyphs = cells?.glyphs.slice() ?? new Int32Array(width * height).fill(SPACE);
    this.styles = cells?.styles.slice() ?? new Int32Array(width * height).fill(PLAIN);
    this.glyphBytes = bytesOf(this.glyphs);
    this.styleBytes = bytesOf(this.styles);
  }

  copy(): Grid {
    return new Grid(this, this);
  }

  clearRow(row: number, pen: Pen): void {
    this.glyphs.fill(SPACE, row * this.width, (row + 1) * this.width);
    this.styles.fill(this.codes.styleCode(pen, ''), row * this.width, (row + 1) * this.width);
  }

  /** Whether `row` holds what another grid has in `otherRow`. */
  hasRowOf(other: Grid, row: number, otherRow: number): boolean {
    // Most rows that are compared differ, and a few cells show that sooner than a call into Node does.
    for (let column = 0; column < this.width; column += CELLS_PER_PROBE) {
      if (this.glyphs[row * this.width + column] !== other.glyphs[otherRow * this.width + column]) return false;
    }
    const length = this.width * Int32Array.BYTES_PER_ELEMENT;
    const [own, theirs] = [row * length, otherRow * length];
    return (
      this.glyphBytes.compare(other.glyphBytes, theirs, theirs + length, own, own + length) === 0 &&
      this.styleBytes.compare(other.styleBytes, theirs, theirs + length, own, own + length) === 0
    );
  }

  /** The first cell from `index` on that differs in another grid, or `end` if there is none before it. */
  nextChange(other: Grid, index: number, end: number): number {
    const { glyphs, styles } = this;
    let at = index;
    while (at < end && glyphs[at] === other.glyphs[at] && styles[at] === other.styles[at]) at++;
    return at;
  }

  /** Scrolls as a terminal does, leaving the uncovered rows blank. */
  scroll({ top, bottom, by }: Scroll): void {
    const [from, to] = [top + Math.max(0, by), bottom + Math.min(0, by)];
    for (const cells of [this.glyphs, this.styles]) {
      cells.copyWithin((from - by) * this.width, from * this.width, to * this.width);
    }
    for (let count = 0; count < Math.abs(by); count++) this.clearRow(by > 0 ? bottom - 1 - count : top + count, '');
  }

  /** Removes invisible styling from a row's spaces, so that they are not repainted when only that styling changes. */
  simplifySpaces(row: number): void {
    const { glyphs, styles, codes } = this;
    const end = (row + 1) * this.width;
    for (let index = row * this.width; index < end; index++) {
      const style = styles[index] ?? PLAIN;
      if (style !== PLAIN && glyphs[index] === SPACE) styles[index] = codes.style(style).onSpace;
    }
  }

  copyRow(row: number, other: Grid, otherRow: number): void {
    const [from, to] = [otherRow * this.width, (otherRow + 1) * this.width];
    this.glyphs.set(other.glyphs.subarray(from, to), row * this.width);
    this.styles.set(other.styles.subarray(from, to), row * this.width);
  }

  copyFrom(other: Grid): void {
    this.glyphs.set(other.glyphs);
    this.styles.set(other.styles);
  }

  /** Writes as much as lies within `clip`, and returns the column after it. Text of one cell each is already safe. */
  write(column: number, row: number, text: string, style: number, clip: Area): number {
    if (column >= clip.right) return column;
    if (!isOneCellEach(text)) return this.writeClusters(column, row, text, style, clip);
    const { glyphs, styles } = this;
    const origin = row * this.width + column;
    const from = Math.max(0, clip.left - column);
    const to = Math.min(text.length, clip.right - column);
    if (from < to) this.cutWideCharacters(origin + from, origin + to);
    for (let at = from; at < to; at++) {
      glyphs[origin + at] = text.charCodeAt(at);
      styles[origin + at] = style;
    }
    return column + text.length;
  }

  private writeClusters(start: number, row: number, text: string, style: number, clip: Area): number {
    const origin = row * this.width;
    let column = start;
    for (const { glyph, width } of clustersOf(text)) {
      const [from, to] = [origin + Math.max(column, clip.left), origin + Math.min(column + width, clip.right)];
      column += width;
      if (from >= to) continue;
      const isWhole = to - from === width;
      this.cutWideCharacters(from, to);
      this.styles.fill(style, from, to);
      this.glyphs.fill(isWhole ? WIDE_TAIL : SPACE, from, to);
      if (isWhole) this.glyphs[from] = this.codes.glyphCode(glyph);
    }
    return column;
  }

  /** Blanks the other half of any wide character that writing these cells would cut. */
  private cutWideCharacters(start: number, end: number): void {
    if (this.glyphs[start] === WIDE_TAIL) this.glyphs[start - 1] = SPACE;
    if (this.glyphs[end] === WIDE_TAIL) this.glyphs[end] = SPACE;
  }

  /** One run for each cell. The text is empty in a cell that a wide character spills into. */
  cells(row: number): StyledRun[] {
    return Array.from({ length: this.width }, (_, column) => {
      const index = row * this.width + column;
      const { pen, link } = this.codes.style(this.styles[index] ?? PLAIN);
      return { text: this.codes.glyph(this.glyphs[index] ?? SPACE), pen, link };
    });
  }

  /** Lets `change` alter the text of a row's cells. */
  changeGlyphs(row: number, change: (texts: string[]) => void): void {
    const glyphs = this.glyphs.subarray(row * this.width, (row + 1) * this.width);
    const texts = Array.from(glyphs, (code) => this.codes.glyph(code));
    change(texts);
    glyphs.set(texts.map((text) => this.codes.glyphCode(text)));
  }

  runs(row: number): StyledRun[] {
    const runs: { text: string; pen: Pen; link: string }[] = [];
    for (const { text, pen, link } of this.cells(row)) {
      const last = runs.at(-1);
      if (last?.pen === pen && last.link === link) last.text += text;
      else runs.push({ text, pen, link });
    }
    return runs;
  }
}

interface Cluster {
  readonly glyph: string;
  readonly width: number;
}

const clustersOf = remember((text): Cluster[] =>
  graphemes(safeText(text))
    .map((glyph) => ({ glyph, width: textWidth(glyph) }))
    .filter(({ width }) => width > 0),
);
