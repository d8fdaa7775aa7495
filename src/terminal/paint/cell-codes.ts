import { isOneCellEach } from '../../lib/text/width.ts';
import { type Pen, penOnSpace } from '../theme/pens.ts';

export const SPACE = 0x20;
/** The glyph of the cell that a wide character spills into. */
export const WIDE_TAIL = 0;
/** A glyph below this is its own character code, and every terminal gives it one cell. */
export const FIRST_CLUSTER = 0x10000;
/** The terminal's own pen, with no link. */
export const PLAIN = 0;

export interface CellStyle {
  readonly pen: Pen;
  readonly link: string;
  /** The style that keeps only what is visible on a space. */
  readonly onSpace: number;
}

const PLAIN_STYLE: CellStyle = { pen: '', link: '', onSpace: PLAIN };

/** Numbers for glyphs and styles, so that rows can be compared and copied as memory. */
export class CellCodes {
  private readonly clusters: string[] = [];
  private readonly clusterCodes = new Map<string, number>();
  private readonly styles = [PLAIN_STYLE];
  private readonly styleCodes = new Map([['', PLAIN]]);

  /** How many have been given out. None is ever taken back. */
  get size(): number {
    return this.clusters.length + this.styles.length;
  }

  glyphCode(text: string): number {
    if (text === '') return WIDE_TAIL;
    if (text.length === 1 && isOneCellEach(text)) return text.charCodeAt(0);
    const code = this.clusterCodes.get(text) ?? FIRST_CLUSTER + this.clusters.push(text) - 1;
    this.clusterCodes.set(text, code);
    return code;
  }

  glyph(code: number): string {
    if (code >= FIRST_CLUSTER) return this.clusters[code - FIRST_CLUSTER] ?? ' ';
    return code === WIDE_TAIL ? '' : String.fromCharCode(code);
  }

  styleCode(pen: Pen, link: string): number {
    const key = link ? `${pen} ${link}` : pen;
    const known = this.styleCodes.get(key);
    if (known !== undefined) return known;
    const onSpace = penOnSpace(pen) === pen ? this.styles.length : this.styleCode(penOnSpace(pen), link);
    this.styleCodes.set(key, this.styles.length);
    return this.styles.push({ pen, link, onSpace }) - 1;
  }

  style(code: number): CellStyle {
    return this.styles[code] ?? PLAIN_STYLE;
  }
}
