import type { Line } from '../lib/text/line.ts';
import { Canvas, toAscii, withCell } from './canvas.ts';
import { visibleColumn } from './columns.ts';
import { layersOf } from './layers.ts';
import { cursorCell } from './marks.ts';
import { type Axes, drawPlot, highlightSeries } from './plot.ts';
import { drawRibbon } from './ribbon.ts';
import { sparkline } from './sparkline.ts';
import type { Chart, Ribbon } from './spec.ts';
import { prepareTimeAxis, type TimeTick, timeTicks } from './time-axis.ts';
import { drawGutter, valueAxis } from './value-axis.ts';

/** The parts of a chart that keys change without the series being drawn again. */
export interface ChartSelection {
  readonly cursor?: number;
  /** The index of a series to bring forward, with the others greyed. */
  readonly highlighted?: number;
}

/** Returns exactly `height` lines of exactly `width` cells. */
export type PreparedChart = (selection?: ChartSelection) => Line[];

const FEWEST_PLOT_ROWS = 2;
const FEWEST_PLOT_COLUMNS = 8;
const HEIGHT_FOR_TIME_LABELS = 4;
const HEIGHT_FOR_RULE = 14;

/**
 * Draws the series once, so that moving a cursor over them costs the same for 500 as for one.
 * As room runs out it drops the rule, the time labels, the ribbons and the axes.
 */
export function prepareChart(chart: Chart): PreparedChart {
  if (chart.width < 1 || chart.height < 1) return () => [];
  const draw = chart.height < FEWEST_PLOT_ROWS ? prepareOneRow(chart) : prepareRows(chart);
  return chart.ascii || chart.style === 'ascii' ? (selection) => draw(selection).map(toAscii) : draw;
}

export function drawChart(chart: Chart & ChartSelection): Line[] {
  return prepareChart(chart)(chart);
}

function prepareOneRow(chart: Chart): PreparedChart {
  const front = layersOf(chart).findLast((layer) => !layer.faint);
  const text = front ? sparkline(front, chart.span, chart.width) : ' '.repeat(chart.width);
  return () => [[{ ...front?.ink, text }]];
}

function prepareRows(chart: Chart): PreparedChart {
  const { height, span, utc = false } = chart;
  const ribbons = (chart.ribbons ?? []).slice(0, height - FEWEST_PLOT_ROWS);
  const room = height - ribbons.length;
  const [hasLabels, hasRule] = [room >= HEIGHT_FOR_TIME_LABELS, room >= HEIGHT_FOR_RULE];
  const rows = room - Number(hasLabels) - Number(hasRule);
  const layers = layersOf(chart);
  const axes = { left: valueAxis(chart, layers, 'left', rows), right: valueAxis(chart, layers, 'right', rows) };
  const { before, after } = guttersOf(chart.width, axes, ribbons);
  const width = chart.width - before - after;
  const plot = new Canvas(width, rows);
  drawPlot(plot, chart, layers, axes);

  const ticks = hasLabels ? timeTicks(span, width, utc) : [];
  const ribbonRow = ({ label = '', states }: Ribbon): Line => [
    { role: 'muted', text: before ? `${label}  `.padStart(before) : '' },
    ...drawRibbon(states, span, width),
    { text: ' '.repeat(after) },
  ];
  const beneath = [...ribbons.map(ribbonRow), ...(hasRule ? [drawRule(ticks, before, width, after)] : [])];

  const linesOf = (canvas: Canvas): Line[] =>
    Array.from({ length: rows }, (_, down) => [
      ...drawGutter(axes.left, 'left', rows - 1 - down, before),
      ...canvas.row(rows - 1 - down),
      ...drawGutter(axes.right, 'right', rows - 1 - down, after),
    ]);
  const plainLines = linesOf(plot);
  const timeAxis = hasLabels && prepareTimeAxis({ span, width, before, after, utc, marks: chart.axisMarks }, ticks);

  return ({ cursor, highlighted } = {}) => {
    const canvas = highlighted === undefined ? plot : plot.copy();
    if (highlighted !== undefined) highlightSeries(canvas, chart, layers, axes, highlighted);
    const lines = canvas === plot ? plainLines : linesOf(canvas);
    const x = cursor === undefined ? -1 : visibleColumn(cursor, span, width);
    const withCursor = (line: Line, down: number): Line =>
      x < 0 ? line : withCell(line, before + x, cursorCell(canvas, x, rows - 1 - down));
    return lines.map(withCursor).concat(beneath, timeAxis ? [timeAxis(cursor)] : []);
  };
}

/** The columns left and right of the plot: a label, a space and the axis. */
function guttersOf(width: number, axes: Axes, ribbons: readonly Ribbon[]): { before: number; after: number } {
  const gutter = (labelWidth: number, room: number): number =>
    labelWidth > 0 && room - labelWidth - 2 >= FEWEST_PLOT_COLUMNS ? labelWidth + 2 : 0;
  const before = gutter(Math.max(axes.left?.labelWidth ?? 0, ...ribbons.map(({ label = '' }) => label.length)), width);
  return { before, after: gutter(axes.right?.labelWidth ?? 0, width - before) };
}

function drawRule(ticks: readonly TimeTick[], before: number, width: number, after: number): Line {
  const rule = new Array<string>(width).fill('─');
  for (const { x } of ticks) rule[x] = '┬';
  return [
    { role: 'axis', text: (before ? '└'.padStart(before) : '') + rule.join('') + (after ? '┘'.padEnd(after) : '') },
  ];
}
