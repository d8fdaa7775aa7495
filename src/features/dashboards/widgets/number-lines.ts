import { drawBar, drawGauge, drawShares, shareTexture } from '../../../chart/meter.ts';
import { sparkline } from '../../../chart/sparkline.ts';
import type { MetricContent } from '../../../cloudwatch/dashboard/widget.ts';
import {
  countedPoints,
  figuresOf,
  latestOf,
  readingAt,
  readingLine,
  type TimedValue,
} from '../../../cloudwatch/graph/figures.ts';
import type { LevelMark } from '../../../cloudwatch/graph/graph.ts';
import { type Plotted, unitsOf, within } from '../../../cloudwatch/graph/plotted.ts';
import type { GraphView } from '../../../cloudwatch/graph/view.ts';
import { conversionFactor, formatValue } from '../../../cloudwatch/unit.ts';
import { cutLabel } from '../../../lib/text/cut-label.ts';
import { cutLine, fitLine, fitText, joinLines, lineWidth, spread } from '../../../lib/text/fit.ts';
import type { Line, Segment } from '../../../lib/text/line.ts';
import { textWidth } from '../../../lib/text/width.ts';
import { DAY, HOUR, SECOND } from '../../../lib/time/clock.ts';
import { formatAge } from '../../../lib/time/duration.ts';
import type { Span } from '../../../lib/time/range.ts';
import { largeNumbers, type NumberTile } from './large-numbers.ts';

/** More numbers than this read better as a list. */
const MOST_LARGE_NUMBERS = 12;

/** A series as one number. */
interface SeriesNumber {
  readonly series: Plotted;
  /** In the unit that all are compared in, which is its own times `factor`. */
  readonly value: number | undefined;
  readonly factor: number;
  readonly reading?: TimedValue;
  /** The value in words, marked if it is old or still filling. */
  readonly text: Line;
}

/** The times that decide which point of a series a number widget shows. */
export interface ReadingTime {
  readonly now: number;
  readonly cursor: number | undefined;
  /** Each series is one bucket over all of its range. */
  readonly wholeRange: boolean;
  /** The range, if it is fixed. More than that may have been fetched. */
  readonly fixed?: Span;
}

export interface NumberFrame extends ReadingTime {
  readonly width: number;
  readonly height: number;
  /** The terminal has only ASCII. */
  readonly ascii?: boolean;
  /** The last poll failed or is overdue. */
  readonly stale?: boolean;
}

/** A fixed range is about its own period, even one still filling. An earlier one stands in only if that has no point. */
export function inFixedRange(series: readonly Plotted[], fixed: Span | undefined): readonly Plotted[] {
  const inside = fixed ? series.map((one) => within(one, fixed)) : series;
  return inside.some((one) => countedPoints(one).times.length > 0) ? inside : series;
}

export function shownReading(
  series: Plotted,
  { span }: GraphView,
  { now, cursor, wholeRange, fixed }: ReadingTime,
): TimedValue | undefined {
  if (cursor !== undefined && !wholeRange) return readingAt(series, cursor);
  const [own = series] = inFixedRange([series], fixed);
  return latestOf(own, now, span.end);
}

function entriesOf(view: GraphView, frame: NumberFrame): SeriesNumber[] {
  const [unit] = unitsOf(view.series);
  return view.series.map((one) => {
    const reading = shownReading(one, view, frame);
    const text: Line = one.error ? [{ text: 'error', role: 'error' }] : readingLine(reading, one.unit, 4);
    const factor = conversionFactor(one.unit, unit) ?? 1;
    return { series: one, value: reading && reading.value * factor, factor, reading, text };
  });
}

/** The graph's notes, with a warning of its own where bars, gauges or shares compare what cannot be converted. */
export function numberNotes(view: GraphView, content: MetricContent): string[] {
  const notes = view.notes.filter((note) => !view.chartNotes?.includes(note));
  if (content.view === 'singleValue' || content.view === 'table') return notes;
  const units = unitsOf(view.series);
  const other = units.find((unit) => !conversionFactor(unit, units[0]));
  return other ? [...notes, `It compares ${units[0]} with ${other}`] : notes;
}

const inkOf = ({ series: { role, color } }: SeriesNumber): Pick<Segment, 'role' | 'color'> => ({ role, color });

const labelOf = ({ series }: SeriesNumber, all: readonly SeriesNumber[], width: number): string =>
  cutLabel(
    series.label,
    width,
    all.map((entry) => entry.series),
  );

/** A line for as many items as fit, and then a count of the rest. */
export function limited<T>(items: readonly T[], height: number, line: (item: T, index: number) => Line): Line[] {
  if (items.length <= height) return items.map(line);
  const shown = items.slice(0, Math.max(1, height - 1)).map(line);
  const more: Line = [{ text: `+${items.length - shown.length} more`, role: 'muted' }];
  return height > 1 ? [...shown, more] : shown.map((first) => joinLines([more, first], ' '));
}

/** A row for each entry: its label, what `middle` draws in the room that is left, and its value. */
function labelledRows(
  entries: readonly SeriesNumber[],
  { width, height }: NumberFrame,
  middle?: (entry: SeriesNumber, width: number) => Line,
): Line[] {
  const shown = entries.slice(0, height);
  const valueWidth = Math.max(...shown.map(({ text }) => lineWidth(text)));
  const room = width - valueWidth - 1;
  const longest = Math.max(...shown.map(({ series }) => textWidth(series.label)));
  const labelWidth = middle && room >= 14 ? Math.min(longest, Math.floor(room / 2)) : room;
  return limited(entries, height, (entry) => {
    const label: Line = [{ text: fitText(labelOf(entry, entries, labelWidth), labelWidth) }];
    const drawn =
      middle && labelWidth < room ? fitLine(middle(entry, room - labelWidth - 1), room - labelWidth - 1) : [];
    return spread(joinLines([label, drawn], ' '), entry.text, width);
  });
}

const strong = (line: Line): Line => line.map((segment) => (segment.role ? segment : { ...segment, bold: true }));

/** The difference from the first point of the range. A value that is old or still filling has none. */
function changeLine({ series, reading }: SeriesNumber): Line {
  const { first } = figuresOf(series);
  if (!first || !reading || reading.partial || 'age' in reading || reading.time <= first.time) return [];
  const change = reading.value - first.value;
  const elapsed = reading.time - first.time;
  const step = [DAY, HOUR].find((unit) => elapsed >= 2 * unit) ?? SECOND;
  const age = formatAge(Math.round(elapsed / step) * step);
  const moved = `${change > 0 ? '↑' : '↓'} ${formatValue(Math.abs(change), series.unit)} in ${age}`;
  return [{ text: change === 0 ? `same as ${age} before` : moved, role: 'muted' }];
}

function singleValues(
  entries: readonly SeriesNumber[],
  view: GraphView,
  content: MetricContent,
  frame: NumberFrame,
): Line[] {
  const { width, height } = frame;
  const spark = (entry: SeriesNumber, room: number): Line => [
    { ...inkOf(entry), text: sparkline(entry.series, view.span, room) },
  ];
  const withSpark = content.sparkline && !frame.wholeRange;
  const tileOf = (entry: SeriesNumber): NumberTile => ({
    text: entry.text,
    ink: { ...inkOf(entry), dim: frame.stale },
    change: frame.wholeRange ? [] : changeLine(entry),
    // The value is repeated in words, for whatever reads the screen as text.
    beneath(room, rows) {
      if (withSpark && rows === 1) return labelledRows([entry], { ...frame, width: room, height: 1 }, spark);
      const label = labelOf(entry, entries, room - lineWidth(entry.text) - 2);
      const words = joinLines([[{ text: label, role: 'muted' }], entry.text], '  ');
      return withSpark ? [words, spark(entry, room)] : [words];
    },
  });
  const options = { rowsBeneath: withSpark ? [2, 1] : [1], halfBlocks: !frame.ascii };
  const large = entries.length <= MOST_LARGE_NUMBERS && largeNumbers(entries.map(tileOf), frame, options);
  if (large) return large;
  const rowsEach = withSpark ? 3 : 2;
  // Without a gap between them, it would not be clear which label goes with which number.
  if (entries.length * (rowsEach + 1) - 1 > height) {
    return labelledRows(
      entries.map((entry) => ({ ...entry, text: strong(entry.text) })),
      frame,
      withSpark ? spark : undefined,
    );
  }
  const lines = entries.flatMap((entry): Line[] => [
    [],
    cutLine(strong(entry.text), width),
    [{ text: labelOf(entry, entries, width), role: 'muted' }],
    ...(withSpark ? [spark(entry, width)] : []),
  ]);
  return lines.slice(-height);
}

function reaches(value: number, { value: level, until, fill }: LevelMark): boolean {
  if (until !== undefined) return value >= Math.min(level, until) && value <= Math.max(level, until);
  return fill === 'above' ? value >= level : fill === 'below' && value <= level;
}

/** The end of a gauge that sets none: a round number with room above the marks and every point in the range. */
function gaugeEnd(entries: readonly SeriesNumber[], marks: readonly number[], min: number, unit?: string): number {
  const values = [
    ...marks,
    ...entries.flatMap(({ series, factor }) => series.values.map((value) => value * factor)),
  ].filter(Number.isFinite);
  const peak = values.reduce((most, value) => Math.max(most, value), Math.max(0, min));
  if (unit === 'Percent' && peak <= 100) return 100;
  if (peak === 0) return 1;
  const least = peak * 1.25;
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((step) => step * power >= least) ?? 10);
}

function gauges(entries: readonly SeriesNumber[], { graph }: MetricContent, frame: NumberFrame, unit?: string): Line[] {
  const { width, height } = frame;
  const { levels = [], left } = graph;
  const marks = levels.flatMap(({ value, until }) => [value, until ?? value]);
  const min = left?.min ?? 0;
  const scale = { min, max: left?.max ?? gaugeEnd(entries, marks, min, unit) };
  const track = (entry: SeriesNumber, room: number): Line => {
    const { value } = entry;
    const zone = levels.findLast((level) => level.color && value !== undefined && reaches(value, level));
    return drawGauge(value, scale, marks, room, zone ? { color: zone.color } : inkOf(entry));
  };
  const [least, most] = [formatValue(scale.min, unit), formatValue(scale.max, unit)];
  const gauge = (entry: SeriesNumber): Line => [
    { text: `${least} `, role: 'axis' },
    ...track(entry, width - least.length - most.length - 2),
    { text: ` ${most}`, role: 'axis' },
  ];
  if (entries.length * 2 > height) {
    const bound: Line = width >= 40 ? [{ text: ` of ${most}`, role: 'axis' }] : [];
    return labelledRows(
      entries.map((entry) => ({ ...entry, text: [...entry.text, ...bound] })),
      frame,
      track,
    );
  }
  const gap: Line[] = entries.length * 3 <= height ? [[]] : [];
  return entries.flatMap((entry) => [
    ...gap,
    spread([{ text: labelOf(entry, entries, width - lineWidth(entry.text) - 1) }], strong(entry.text), width),
    gauge(entry),
  ]);
}

function bars(entries: readonly SeriesNumber[], { graph: { left } }: MetricContent, frame: NumberFrame): Line[] {
  const values = entries.map(({ value = 0 }) => value);
  const scale = { min: Math.min(0, ...values), max: left?.max ?? Math.max(0, ...values) };
  return labelledRows(entries, frame, (entry, room) => drawBar(entry.value ?? 0, scale, room, inkOf(entry)));
}

/** Largest first. Only what is above zero has a share. */
function shares(entries: readonly SeriesNumber[], { width, height }: NumberFrame): Line[] {
  const sorted = entries.toSorted((a, b) => (b.value ?? -Infinity) - (a.value ?? -Infinity) || 0);
  const slices = sorted.map((entry) => ({ ...inkOf(entry), value: Math.max(0, entry.value ?? 0) }));
  const total = slices.reduce((sum, { value }) => sum + value, 0);
  const bar = height > 2 && total > 0 ? [drawShares(slices, width)] : [];
  const rows = limited(sorted, height - bar.length, (entry, index) => {
    const { value = -1, text } = entry;
    const share = value >= 0 && total > 0 ? formatValue((100 * value) / total, 'Percent') : '–';
    const figures: Line = [...text, { text: fitText(share, Math.max(7, share.length + 1), 'right'), bold: true }];
    const label = labelOf(entry, entries, width - lineWidth(figures) - 3);
    return spread([{ ...inkOf(entry), text: shareTexture(index) }, { text: ` ${label}` }], figures, width);
  });
  return [...bar, ...rows];
}

/** A single value, gauge, bar or pie widget, from series that have at least one point between them. */
export function numberLines(view: GraphView, content: MetricContent, frame: NumberFrame): Line[] {
  const entries = entriesOf(view, frame);
  if (content.view === 'gauge') return gauges(entries, content, frame, unitsOf(view.series)[0]);
  if (content.view === 'bar') return bars(entries, content, frame);
  return content.view === 'pie' ? shares(entries, frame) : singleValues(entries, view, content, frame);
}
