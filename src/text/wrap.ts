import type { Line, Segment } from '../core/line.ts';
import { lineWidth } from './fit.ts';
import { safeLines, safeText } from './safe.ts';
import { graphemes, textWidth } from './width.ts';

/** Breaks at spaces, and inside a word only when it is longer than a whole line. Styles are kept. */
export function wrapLine(line: Line, width: number): Line[] {
  if (lineWidth(line) <= width) return [line];
  let row: Segment[] = [];
  const rows = [row];
  let used = 0;
  let open: { readonly source: Segment; readonly piece: { text: string } } | undefined;
  const breakLine = (): void => {
    row = [];
    rows.push(row);
    [used, open] = [0, undefined];
  };
  const add = (source: Segment, text: string): void => {
    if (open?.source !== source) {
      open = { source, piece: { ...source, text: '' } };
      row.push(open.piece);
    }
    open.piece.text += text;
    used += textWidth(text);
  };
  for (const segment of line) {
    for (const word of safeText(segment.text).match(/ +|[^ ]+/g) ?? []) {
      const wordWidth = textWidth(word);
      if (used + wordWidth <= width) add(segment, word);
      else if (word.startsWith(' ')) used = width;
      else if (wordWidth <= width) {
        breakLine();
        add(segment, word);
      } else {
        for (const character of graphemes(word)) {
          if (used > 0 && used + textWidth(character) > width) breakLine();
          add(segment, character);
        }
      }
    }
  }
  return rows;
}

export function wrapText(text: string, width: number, style: Omit<Segment, 'text'> = {}): Line[] {
  return safeLines(text).flatMap((line) => wrapLine([{ ...style, text: line }], width));
}

/** Breaks safe text at the edge and nowhere else, keeping every space, as a terminal would. */
export function breakText(text: string, width: number): string[] {
  const rows: string[] = [];
  let [row, used] = ['', 0];
  for (const character of graphemes(text)) {
    const cells = textWidth(character);
    if (used > 0 && used + cells > width) {
      rows.push(row);
      [row, used] = ['', 0];
    }
    row += character;
    used += cells;
  }
  return [...rows, row];
}
