import type { Line, Segment } from './line.ts';
import { safeText } from './safe.ts';
import { graphemes, isOneCellEach, textWidth } from './width.ts';

// Everything here makes its text safe first, since that changes its width.

export type Align = 'left' | 'right';

function takeCells(text: string, width: number, from: 'start' | 'end'): string {
  if (width <= 0) return '';
  if (isOneCellEach(text)) return from === 'start' ? text.slice(0, width) : text.slice(-width);
  const characters = from === 'start' ? graphemes(text) : graphemes(text).reverse();
  const taken: string[] = [];
  let room = width;
  for (const character of characters) {
    room -= textWidth(character);
    if (room < 0) break;
    taken.push(character);
  }
  return (from === 'start' ? taken : taken.reverse()).join('');
}

export function cutEnd(raw: string, width: number): string {
  const text = safeText(raw);
  if (textWidth(text) <= width) return text;
  return width <= 0 ? '' : `${takeCells(text, width - 1, 'start')}…`;
}

export function cutStart(raw: string, width: number): string {
  const text = safeText(raw);
  if (textWidth(text) <= width) return text;
  return width <= 0 ? '' : `…${takeCells(text, width - 1, 'end')}`;
}

/** Shortens text in the middle. This suits names, which often differ only at the end. */
export function cutMiddle(raw: string, width: number): string {
  if (width > 2 && raw.length > width && isOneCellEach(raw)) {
    return `${raw.slice(0, Math.floor((width - 1) / 2))}…${raw.slice(-Math.ceil((width - 1) / 2))}`;
  }
  const text = safeText(raw);
  if (textWidth(text) <= width) return text;
  if (width <= 0) return '';
  const head = takeCells(text, Math.floor((width - 1) / 2), 'start');
  return `${head}…${takeCells(text, width - 1 - textWidth(head), 'end')}`;
}

/** Cuts or pads text to exactly `width` cells. */
export function fitText(raw: string, width: number, align: Align = 'left'): string {
  const text = cutEnd(raw, width);
  const padding = ' '.repeat(Math.max(0, width - textWidth(text)));
  return align === 'left' ? text + padding : padding + text;
}

export function lineWidth(line: Line): number {
  return line.reduce((sum, { text }) => sum + (isOneCellEach(text) ? text.length : textWidth(safeText(text))), 0);
}

export function cutLine(line: Line, width: number): Line {
  if (lineWidth(line) <= width) return line;
  const kept: Segment[] = [];
  let room = width - 1;
  for (const segment of room < 0 ? [] : line) {
    const text = safeText(segment.text);
    if (textWidth(text) > room) return [...kept, { ...segment, text: `${takeCells(text, room, 'start')}…` }];
    kept.push(segment);
    room -= textWidth(text);
  }
  return kept;
}

/** Cuts or pads a line to exactly `width` cells. */
export function fitLine(line: Line, width: number, align: Align = 'left'): Line {
  const cut = cutLine(line, width);
  const room = width - lineWidth(cut);
  if (room <= 0) return cut;
  const padding = { text: ' '.repeat(room) };
  return align === 'left' ? [...cut, padding] : [padding, ...cut];
}

/** Puts one part at each edge of a row. The left part is cut first. */
export function spread(left: Line, right: Line, width: number): Line {
  const kept = cutLine(right, width);
  const room = width - lineWidth(kept);
  return [...fitLine(cutLine(left, kept.length > 0 ? room - 1 : room), room), ...kept];
}

export function joinLines(parts: readonly Line[], separator: string | Segment): Line {
  const between = typeof separator === 'string' ? { text: separator } : separator;
  const joined: Segment[] = [];
  for (const part of parts) {
    if (part.length > 0 && joined.length > 0) joined.push(between);
    for (const segment of part) joined.push(segment);
  }
  return joined;
}
