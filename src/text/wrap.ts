import type { Line, Segment } from '../core/line.ts';
import { safeLines, safeText } from './safe.ts';
import { graphemes, textWidth } from './width.ts';

/** Breaks at spaces, and inside a word only when it is longer than a whole line. Styles are kept. */
export function wrapLine(line: Line, width: number): Line[] {
  const lines: Segment[][] = [[]];
  let used = 0;
  const breakLine = (): void => {
    lines.push([]);
    used = 0;
  };
  const add = (style: Segment, text: string): void => {
    lines.at(-1)?.push({ ...style, text });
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
  return lines.map(mergeSegments);
}

function mergeSegments(pieces: readonly Segment[]): Line {
  const merged: Segment[] = [];
  const styleOf = (segment: Segment): string => JSON.stringify({ ...segment, text: '' });
  for (const piece of pieces) {
    const last = merged.at(-1);
    if (last && styleOf(last) === styleOf(piece)) merged[merged.length - 1] = { ...last, text: last.text + piece.text };
    else merged.push(piece);
  }
  return merged;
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
