import stringWidth from 'string-width';
import { remember } from '../remember.ts';

// Latin, common punctuation, arrows, box drawing, blocks and braille: one cell each and never part of a cluster.
const ONE_CELL_EACH =
  /^[\x20-\x7e\xa0-\xac\xaf-\u02ff\u2010-\u2027\u2190-\u2193\u2200-\u22ff\u2500-\u25fc\u2800-\u28ff]*$/;

/** The segmenter's time grows with the square of the length, so longer text is given to it in parts. */
const LONGEST_PART = 500;
const MOST_WIDTHS_KEPT = 10_000;

/** Telling whether a character is an emoji is slow, and the same few come again and again. */
const graphemeWidth = remember(stringWidth, MOST_WIDTHS_KEPT);
let segmenter: Intl.Segmenter | undefined;

/** Whether text can be measured by its length. Measuring by grapheme is slow, and little text needs it. */
export function isOneCellEach(text: string): boolean {
  return ONE_CELL_EACH.test(text);
}

/** The cells that safe text takes in a terminal. */
export function textWidth(text: string): number {
  if (isOneCellEach(text)) return text.length;
  return graphemes(text).reduce((sum, one) => sum + graphemeWidth(one), 0);
}

/** Splits text into what a reader sees as single characters. */
export function graphemes(text: string): string[] {
  if (isOneCellEach(text)) return text.split('');
  segmenter ??= new Intl.Segmenter();
  const found: string[] = [];
  for (let from = 0; from < text.length; ) {
    // The last one may go on in this part.
    const open = found.pop() ?? '';
    const to = from + LONGEST_PART + Number((text.codePointAt(from + LONGEST_PART - 1) ?? 0) > 0xffff);
    for (const { segment } of segmenter.segment(open + text.slice(from, to))) found.push(segment);
    from = to;
  }
  return found;
}
