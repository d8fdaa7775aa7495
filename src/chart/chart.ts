import type { AxisSide } from '../core/graph.ts';
import type { Line } from '../core/line.ts';
import { DOTS_ACROSS, drawBraille } from './braille.ts';
import { Canvas, toAscii } from './canvas.ts';
import { toColumns } from './columns.ts';
import { type Layer, layersOf } from './layers.ts';
import { drawLine } from './line.ts';
import { drawClipping, drawCursor, drawEnvelope, drawLevel, drawMarker, drawMoment, drawPartial } from './marks.ts';
import { drawRibbon } from './ribbon.ts';
import type { Scale } from './scale.ts';
import { sparkline } from './sparkline.ts';
import { type Chart, type Ribbon, sideOf } from './spec.ts';
import { drawStack } from './stack.ts';
import { drawTimeAxis, type TimeTick, timeTicks } from './time-axis.ts';
import { drawGutter, type ValueAxis, valueAxis } from './value-axis.ts';

type Axes = Readonly<Record<AxisSide, ValueAxis | undefined>>;

const FEWEST_PLOT_ROWS = 2;
const FEWEST_LINE_ROWS = 5;
const FEWEST_PLOT_COLUMNS = 8;
const HEIGHT_FOR_TIME_LABELS = 4;
const HEIGHT_FOR_RULE = 14;

/** Exactly `height` lines of exactly `width` cells. As room runs out it drops the rule, time labels, ribbons, axes. */
export function drawChart(chart: Chart): Line[] {
  if (chart.width < 1 || chart.height < 1) return [];
  const lines = chart.height < FEWEST_PLOT_ROWS ? [drawOneRow(chart)] : drawRows(chart);
  return chart.ascii || chart.style === 'ascii' ? lines.map(toAscii) : lines;
}

function drawOneRow(chart: Chart): Line {
  const front = layersOf(chart).findLast((layer) => !layer.faint);
  return [{ ...front?.ink, text: front ? sparkline(front, chart.span, chart.width) : ' '.repeat(chart.width) }];
}

function drawRows(chart: Chart): Line[] {
  const { height, span, utc = false, cursor } = chart;
  const ribbons = (chart.ribbons ?? []).slice(0, height - FEWEST_PLOT_ROWS);
  const room = height - ribbons.length;
  const [hasLabels, hasRule] = [room >= HEIGHT_FOR_TIME_LABELS, room >= HEIGHT_FOR_RULE];
  const rows = room - Number(hasLabels) - Number(hasRule);
  const layers = layersOf(chart);
  const axes = { left: valueAxis(chart, layers, 'left', rows), right: valueAxis(chart, layers, 'right', rows) };
  const { before, after } = guttersOf(chart.width, axes, ribbons);
  const canvas = new Canvas(chart.width - before - after, rows);
  drawPlot(canvas, chart, layers, axes);

  const ticks = hasLabels ? timeTicks(span, canvas.width, utc) : [];
  const plotRow = (row: number): Line => [
    ...drawGutter(axes.left, 'left', row, before),
    ...canvas.row(row),
    ...drawGutter(axes.right, 'right', row, after),
  ];
  const ribbonRow = ({ label = '', states }: Ribbon): Line => [
    { role: 'muted', text: before ? `${label}  `.padStart(before) : '' },
    ...drawRibbon(states, span, canvas.width),
    { text: ' '.repeat(after) },
  ];
  return [
    ...Array.from({ length: rows }, (_, down) => plotRow(rows - 1 - down)),
    ...ribbons.map(ribbonRow),
    ...(hasRule ? [drawRule(ticks, before, canvas.width, after)] : []),
    ...(hasLabels ? [drawTimeAxis({ span, width: canvas.width, before, after, utc, cursor }, ticks)] : []),
  ];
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

function drawPlot(canvas: Canvas, chart: Chart, layers: readonly Layer[], axes: Axes): void {
  const { span, style, ascii, cursor } = chart;
  const each = <T extends { readonly axis?: AxisSide }>(
    all: readonly T[] = [],
    draw: (one: T, scale: Scale) => void,
  ) => {
    for (const one of all) {
      const scale = axes[sideOf(one)]?.scale;
      if (scale) draw(one, scale);
    }
  };
  const inBraille = !ascii && (style === 'braille' || (!style && canvas.height < FEWEST_LINE_ROWS));
  const drawn = layers.map((layer) => ({
    ...layer,
    columns: toColumns(layer, span, canvas.width * (inBraille ? DOTS_ACROSS : 1)),
  }));
  each(chart.envelopes, (envelope, scale) => drawEnvelope(canvas, envelope, span, scale));
  each(drawn, ({ stack }, scale) => stack && drawStack(canvas, stack, span, scale, stack.inks));
  for (const moment of chart.moments ?? []) drawMoment(canvas, moment, span);
  each(chart.levels, (level, scale) => drawLevel(canvas, level, scale));
  each(
    drawn,
    ({ stack, columns, ink }, scale) => stack || (inBraille ? drawBraille : drawLine)(canvas, columns, scale, ink),
  );
  each(drawn, (layer, scale) => drawPartial(canvas, layer, span, scale));
  each(drawn, ({ columns, ink }, scale) => drawClipping(canvas, columns, scale, ink));
  each(chart.markers, (marker, scale) => drawMarker(canvas, marker, span, scale));
  if (cursor !== undefined) drawCursor(canvas, cursor, span);
}
