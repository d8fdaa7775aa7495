import type { Canvas, Ink } from './canvas.ts';
import { type Columns, runsOf, widenGaps } from './columns.ts';
import type { Scale } from './scale.ts';

export const DOTS_ACROSS = 2;
const DOTS_UP = 4;
const BLANK = 0x2800;
// The bit of each dot in a cell: the left column from the bottom up, then the right.
const BITS = [0x40, 0x04, 0x02, 0x01, 0x80, 0x20, 0x10, 0x08];

function drawDots(canvas: Canvas, x: number, from: number, to: number, ink: Ink): void {
  const cellX = Math.floor(x / DOTS_ACROSS);
  for (let y = Math.min(from, to); y <= Math.max(from, to); y++) {
    const cellY = Math.floor(y / DOTS_UP);
    const code = canvas.glyphAt(cellX, cellY).charCodeAt(0);
    const dots = code >= BLANK && code <= BLANK + 0xff ? code : BLANK;
    const bit = BITS[(x % DOTS_ACROSS) * DOTS_UP + (y % DOTS_UP)] ?? 0;
    canvas.put(cellX, cellY, String.fromCharCode(dots | bit), ink);
  }
}

/** Joins the points with slopes, at twice the columns and four times the rows. `squeezed` has one entry a dot. */
export function drawBraille(canvas: Canvas, squeezed: Columns, scale: Scale, ink: Ink): void {
  const dotOf = (value: number): number => Math.floor((scale.position(value) + 0.5) * DOTS_UP);
  const columns = widenGaps(squeezed, dotOf);
  for (const [from, to] of runsOf(columns)) {
    let last: { x: number; y: number } | undefined;
    for (let x = from; x <= to; x++) {
      const column = columns[x];
      if (!column || (column.held && x < to)) continue;
      if (last) drawSlope(canvas, last.x, last.y, x, dotOf(column.first), ink);
      drawDots(canvas, x, dotOf(column.min), dotOf(column.max), ink);
      last = { x, y: dotOf(column.last) };
    }
  }
}

function drawSlope(canvas: Canvas, fromX: number, fromY: number, toX: number, toY: number, ink: Ink): void {
  const steps = Math.max(toX - fromX, Math.abs(toY - fromY));
  for (let step = 1; step < steps; step++) {
    const y = Math.round(fromY + ((toY - fromY) * step) / steps);
    drawDots(canvas, Math.round(fromX + ((toX - fromX) * step) / steps), y, y, ink);
  }
}
