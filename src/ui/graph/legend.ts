import { fillsOf } from '../../chart/layers.ts';
import { GLYPHS } from '../../chart/marks.ts';
import { AXIS_MARK } from '../../chart/time-axis.ts';
import { levelInk } from '../../chart/value-axis.ts';
import { figuresOf, latestOf, NO_VALUE, readingAt, readingLine } from '../../cloudwatch/graph/figures.ts';
import type { Graph } from '../../cloudwatch/graph/graph.ts';
import { isBand, type Plotted, titleOf } from '../../cloudwatch/graph/plotted.ts';
import { formatValue } from '../../cloudwatch/unit.ts';
import { cutLabel } from '../../lib/text/cut-label.ts';
import { cutLine, fitLine, joinLines, lineWidth, spread } from '../../lib/text/fit.ts';
import type { Line, Segment } from '../../lib/text/line.ts';
import { chartSeriesOf } from './chart-lines.ts';
import type { LiveGraph } from './use-graph.ts';

export interface LegendEntry {
  readonly swatch: Segment;
  readonly label: string;
  /** The last value, or the one under the cursor. */
  readonly value: Line;
  /** The minimum, maximum and average. */
  readonly figures: readonly Line[];
}

const CURSOR_DIGITS = 5;
export const FIGURE_NAMES = ['min', 'max', 'avg'];
const SHORTEST_LABEL = 10;
const GAP = '  ';

/** Its numbers are worked out when read, since a legend has room for few of many series and often for no figures. */
class SeriesEntry implements LegendEntry {
  constructor(
    readonly swatch: Segment,
    readonly label: string,
    private readonly series: Plotted,
    private readonly live: LiveGraph,
    private readonly cursor?: number,
  ) {}

  at(cursor: number | undefined): SeriesEntry {
    return new SeriesEntry(this.swatch, this.label, this.series, this.live, cursor);
  }

  get value(): Line {
    const { series, live, cursor } = this;
    if (series.error) return [{ text: 'error', role: 'error' }];
    if (cursor !== undefined) return cursorLine(series, cursor);
    return readingLine(latestOf(series, live.now, live.span.end), series.unit);
  }

  get figures(): Line[] {
    const { min, max, average } = figuresOf(this.series);
    const { unit } = this.series;
    // An earlier series' figures stop short of the present bucket, so one that does not must say so.
    const isCompared = this.live.series.some(({ faint }) => faint);
    const extremes = [min, max].map((one) => readingLine(one && { ...one, partial: one.partial && isCompared }, unit));
    return [...extremes, average === undefined ? NO_VALUE : [{ text: formatValue(average, unit) }]];
  }
}

/** Copies an entry with its numbers computed, for when they are read many times. */
export function computedEntry({ swatch, label, value, figures }: LegendEntry): LegendEntry {
  return { swatch, label, value, figures };
}

/** Describes the series that are drawn, in the order that they are drawn. */
export function seriesEntries(graph: Graph, live: LiveGraph): SeriesEntry[] {
  const title = titleOf(graph);
  const series = chartSeriesOf(live);
  // A lone series needs no texture to tell it from others.
  const fills = series.length > 1 || graph.style === 'stacked' ? fillsOf({ ...graph, series }) : [];
  let drawn = 0;
  return live.series.map((one) => {
    const { role, color, faint } = one;
    const glyph = (!isBand(one) && fills[drawn++]) || (faint ? '┅' : '━');
    const swatch: Segment = isBand(one) ? { text: '░', role: 'muted' } : { text: glyph, role, color, dim: faint };
    return new SeriesEntry(swatch, shortLabel(one, title) + (one.axis === 'right' ? ' (right)' : ''), one, live);
  });
}

/** Without the metric's name where the title gives it, which leaves room for what differs. */
function shortLabel({ label, row }: Plotted, title: string): string {
  return row.kind === 'metric' && !row.label && row.metric.name === title ? label.replace(` ${title}`, '') : label;
}

export function cursorLine(series: Plotted, cursor: number): Line {
  return readingLine(readingAt(series, cursor), series.unit, CURSOR_DIGITS);
}

/** The labelled levels and moments. */
export function markEntries({ levels = [], moments = [], left, right }: Graph): LegendEntry[] {
  const entry = (swatch: Segment, label = ''): LegendEntry[] =>
    label ? [{ swatch, label, value: [], figures: [] }] : [];
  return [
    ...levels.flatMap((level) => entry({ ...levelInk(level), text: GLYPHS.level }, level.label)),
    ...moments.flatMap((moment) => entry({ ...levelInk(moment), text: GLYPHS.moment }, moment.label)),
    ...entry({ text: '┤', role: 'axis' }, left?.label),
    ...entry({ text: '├', role: 'axis' }, right?.label),
  ];
}

/** The marks on the time axis: the nearest to the cursor first, or else the newest. */
export function axisMarkEntries({ marks = [] }: LiveGraph, cursor?: number): LegendEntry[] {
  const distance = ({ time }: { readonly time: number }): number =>
    cursor === undefined ? -time : Math.abs(time - cursor);
  return marks
    .toSorted((a, b) => distance(a) - distance(b))
    .map(({ label }) => ({ swatch: AXIS_MARK, label, value: [], figures: [] }));
}

function named({ swatch, label }: LegendEntry, width: number, all: readonly LegendEntry[]): Line {
  return [swatch, { text: ` ${cutLabel(label, width - 2, all)}` }];
}

const more = (count: number): Line => [{ text: `+${count}`, role: 'muted' }];

/** One entry a line, with as many of its figures as leave room for its name. */
export function stackedLegend(entries: readonly LegendEntry[], width: number, height: number, first: string): Line[] {
  const shown = entries.slice(0, entries.length > height ? height - 1 : height).map(computedEntry);
  const names = [first, ...FIGURE_NAMES];
  const cellsOf = ({ value, figures }: LegendEntry): Line[] => (figures.length > 0 ? [value, ...figures] : []);
  const widths = names.map((_, index) => Math.max(0, ...shown.map((entry) => lineWidth(cellsOf(entry)[index] ?? []))));
  const all = (entry: LegendEntry): Line =>
    cellsOf(entry).flatMap(
      (cell, index): Line => [
        { text: `  ${names[index]} `, role: 'muted' },
        ...fitLine(cell, widths[index] ?? 0, 'right'),
      ],
    );
  const fits = shown.every((entry) => lineWidth(all(entry)) + 2 * SHORTEST_LABEL <= width);
  const lines = shown.map((entry) => {
    const figures = fits ? all(entry) : entry.value;
    return spread(named(entry, width - lineWidth(figures) - 1, shown), figures, width);
  });
  return shown.length < entries.length ? [...lines, more(entries.length - shown.length)] : lines;
}

/** Several entries a line, each with one value. Those left over are counted. */
export function flowingLegend(entries: readonly LegendEntry[], width: number, height: number): Line[] {
  const share = Math.floor((width + GAP.length) / Math.max(1, Math.ceil(entries.length / height))) - GAP.length;
  const item = (entry: LegendEntry): Line => {
    const { value } = entry;
    const labelRoom = Math.max(share - lineWidth(value) - 1, SHORTEST_LABEL + 2);
    return joinLines([named(entry, Math.min(labelRoom, width - lineWidth(value) - 1), entries), value], ' ');
  };
  const rows: Line[][] = [];
  let room = 0;
  for (const entry of entries) {
    if (rows.length > height) break;
    const next = item(entry);
    const wanted = GAP.length + lineWidth(next);
    if (wanted > room) {
      rows.push([]);
      room = GAP.length + width;
    }
    rows.at(-1)?.push(next);
    room -= wanted;
  }
  const shown = rows.slice(0, height);
  const last = shown.at(-1) ?? [];
  const leftOver = (): Line => more(entries.length - shown.flat().length);
  if (rows.length <= height) return shown.map((row) => cutLine(joinLines(row, GAP), width));
  while (last.length > 1 && lineWidth(joinLines([...last, leftOver()], ' ')) + last.length > width) last.pop();
  return shown.map((row) => spread(joinLines(row, GAP), row === last ? leftOver() : [], width));
}
