import { plot } from 'asciichart';
import type { Canvas, Ink } from './canvas.ts';
import { type Columns, extentOf, runsOf, standouts, widenGaps } from './columns.ts';
import { rowOf, type Scale } from './scale.ts';

const LONE_POINT = '•';
/** Several points with a gap among them. A row of dots would read as breaching points. */
const BROKEN_LINE = '╌';
// What a glyph becomes when a stroke leaves it upwards or downwards as well.
const JOINED_UP: Readonly<Record<string, string>> = {
  '─': '┴',
  '╭': '├',
  '╮': '┤',
  '┬': '┼',
  '╷': '│',
  '•': '╵',
  '╌': '╵',
};
const JOINED_DOWN: Readonly<Record<string, string>> = {
  '─': '┬',
  '╰': '├',
  '╯': '┤',
  '┴': '┼',
  '╵': '│',
  '•': '╷',
  '╌': '╷',
};

// The columns that asciichart gives to its label and axis.
const MARGIN = 2;

/** asciichart gets whole rows with no gaps: it draws a gap as zero, and hangs on a flat line of large values. */
function drawRun(canvas: Canvas, from: number, rows: readonly number[], ink: Ink): void {
  const [min, max] = [Math.min(...rows), Math.max(...rows)];
  // Each cell shows the step from one value to the next, so the first is given twice.
  const plotted = plot([rows[0] ?? 0, ...rows], {
    min,
    max,
    height: max - min,
    offset: MARGIN,
    format: () => '  ',
  });
  plotted.split('\n').forEach((text, down) => {
    const start = text.length - rows.length - 1;
    for (let x = 0; x < rows.length; x++) {
      const glyph = text.charAt(start + x);
      if (glyph !== ' ') canvas.put(from + x, max - down, glyph, ink);
    }
  });
}

function drawWhisker(canvas: Canvas, x: number, from: number, to: number, ink: Ink): void {
  const [joined, direction, tip] = to > from ? [JOINED_UP, 1, '╷'] : [JOINED_DOWN, -1, '╵'];
  canvas.put(x, from, joined[canvas.glyphAt(x, from)] ?? '│', ink);
  for (let y = from + direction; y !== to; y += direction) canvas.put(x, y, '│', ink);
  canvas.put(x, to, tip, ink);
}

const isBroken = (column: Columns[number]): boolean => column !== undefined && column.gaps > 0 && column.count > 1;

/** Steps from bucket to bucket. Where a column holds both a spike and a dip, a whisker reaches the one left over. */
export function drawLine(canvas: Canvas, squeezed: Columns, scale: Scale, ink: Ink): void {
  const columns = widenGaps(squeezed, (value) => rowOf(scale, value));
  const rows = standouts(columns).map((value) => (value === undefined ? undefined : rowOf(scale, value)));
  for (const [from, to] of runsOf(columns)) {
    if (from === to) canvas.put(from, rows[from] ?? 0, isBroken(columns[from]) ? BROKEN_LINE : LONE_POINT, ink);
    else drawRun(canvas, from, rows.slice(from, to + 1) as number[], ink);
  }
  const whole = extentOf(columns);
  columns.forEach((column, x) => {
    const row = rows[x];
    if (!column || row === undefined || column.count === 1) return;
    const joined = (to: number): number => (column.gaps === 0 && columns[to]?.gaps === 0 ? (rows[to] ?? row) : row);
    const [before, after] = [joined(x - 1), joined(x + 1)];
    // One row of noise is left undrawn, or every busy line would be furred with whiskers.
    const [top, bottom] = [rowOf(scale, column.max), rowOf(scale, column.min)];
    if (top > Math.max(before, row, after) + (column.max === whole.max ? 0 : 1)) {
      drawWhisker(canvas, x, Math.max(before, row), top, ink);
    }
    if (bottom < Math.min(before, row, after) - (column.min === whole.min ? 0 : 1)) {
      drawWhisker(canvas, x, Math.min(before, row), bottom, ink);
    }
  });
}
