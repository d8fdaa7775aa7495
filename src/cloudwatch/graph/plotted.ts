import { type Role, seriesRole } from '../../lib/text/line.ts';
import { zoneOffset } from '../../lib/time/calendar.ts';
import { SECOND } from '../../lib/time/clock.ts';
import { formatDuration } from '../../lib/time/duration.ts';
import type { Span } from '../../lib/time/range.ts';
import { expandFigures, labelNeedsWholeRange, withoutDynamicParts } from '../dynamic-label.ts';
import { languageOf, type MetricQuery, type Series, type SeriesSet } from '../series.ts';
import { displayUnitOf } from '../unit.ts';
import { movedForward } from './compare.ts';
import { type Counted, figuresOf } from './figures.ts';
import { rowFillings } from './filling.ts';
import type { AxisSide, Graph, GraphRow } from './graph.ts';
import { metricKindOf } from './metric-kind.ts';
import { type LearnedUnits, rowUnits } from './row-unit.ts';

type Part = (row: MetricQuery) => string | undefined;

const resourceOf = (row: MetricQuery): string => row.metric.dimensions.map(({ value }) => value).join(' ');

/** Each row's name, by id: its own label, or its resource and metric plus whatever tells it from similar rows. */
export function rowLabels({ rows, region }: Graph): Map<string, string> {
  const plain = (row: MetricQuery): string => `${resourceOf(row)} ${row.metric.name}`.trim();
  const similar = new Map<string, MetricQuery[]>();
  for (const row of rows) if (row.kind === 'metric') similar.set(plain(row), [...(similar.get(plain(row)) ?? []), row]);
  const parts: readonly Part[] = [
    (row) => row.metric.namespace,
    (row) => row.stat,
    (row) => (row.period ? `${row.period}s` : undefined),
    (row) => row.metric.accountId,
  ];
  const labelOf = (row: GraphRow): string => {
    const elsewhere = row.region === region ? undefined : row.region;
    if (row.kind === 'expression') return row.label ?? [row.expression, elsewhere].filter(Boolean).join(' ');
    const differing = parts.filter((part) => similar.get(plain(row))?.some((other) => part(other) !== part(row)));
    return row.label ?? [plain(row), ...differing.map((part) => part(row)), elsewhere].filter(Boolean).join(' ');
  };
  return new Map(rows.map((row) => [row.id, labelOf(row)]));
}

/** The graph's title, or else the names of the metrics that it shows. */
export function titleOf({ title, rows }: Graph): string {
  const nameOf = (row: GraphRow): string => {
    if (row.kind === 'metric') return row.metric.name;
    // A label with dynamic parts describes one series, and would show here unfilled.
    const { label = '' } = row;
    if (label && withoutDynamicParts(label) === label) return label;
    return metricKindOf(row)?.name || /^[^$([]*/.exec(label)?.[0].trim() || row.expression;
  };
  return title ?? [...new Set(rows.filter((row) => !row.hidden).map(nameOf))].join(', ');
}

/** A series as it is shown: with its name, unit, colour and axis. */
export interface Plotted extends Counted {
  /** Unique in its graph, and the same from one poll to the next. */
  readonly key: string;
  readonly row: GraphRow;
  readonly role: Role;
  readonly color?: string;
  readonly axis?: AxisSide;
  /** True for a series from the earlier hours that the graph is compared with, moved forward onto its range. */
  readonly faint?: boolean;
}

export interface PlotInputs {
  readonly set: SeriesSet;
  readonly earlier?: SeriesSet;
  readonly learned?: LearnedUnits;
  /** Which clock `earlier` is lined up by. */
  readonly utc?: boolean;
  readonly now?: number;
  /** The span that the figures in a label cover. */
  readonly shown?: Span;
}

/** Only the points whose buckets reach into the span. */
export function within<S extends Series>(series: S, { start, end }: Span): S {
  const { times, values, period } = series;
  const from = times.findIndex((time) => time + period * SECOND > start);
  const to = from < 0 ? 0 : times.findLastIndex((time) => time < end) + 1;
  if (from <= 0 && to === times.length) return series;
  const unsettled = Math.max(0, to - Math.max(from, times.length - series.unsettled));
  return { ...series, times: times.slice(from, to), values: values.slice(from, to), unsettled };
}

/** The different units of the series that have points and a unit, in the order of the series. */
export function unitsOf(series: readonly Series[]): string[] {
  return [...new Set(series.flatMap(({ unit, times }) => (unit && unit !== 'None' && times.length > 0 ? unit : [])))];
}

function byQuery({ series }: SeriesSet): Map<string, Series[]> {
  const groups = new Map<string, Series[]>();
  for (const one of series) groups.get(one.queryId)?.push(one) ?? groups.set(one.queryId, [one]);
  return groups;
}

function ownUnit({ unit }: Series, row: GraphRow): string | undefined {
  return row.kind !== 'metric' || unit !== displayUnitOf(row) ? unit : undefined;
}

/** A hidden row still uses up a colour, so that hiding one line does not repaint the others. */
function plotSet(graph: Graph, set: SeriesSet, learned: LearnedUnits, now: number): Plotted[] {
  const [labels, units, groups] = [rowLabels(graph), rowUnits(graph.rows, learned), byQuery(set)];
  const fillings = rowFillings(graph.rows);
  const repeats = new Map<string, number>();
  let nextColor = 0;
  return graph.rows.flatMap((row) => {
    const group = row.hidden ? [] : (groups.get(row.id) ?? []);
    const levels = graph.levels?.flatMap(({ value, axis = 'left' }) => (axis === (row.axis ?? 'left') ? value : []));
    // An explorer's lines are named by their resources, which is enough only while it has one metric.
    const suffix = languageOf(row) === 'explorer' && graph.rows.length > 1 ? ` ${labels.get(row.id)}` : '';
    const first = nextColor;
    nextColor += Math.max(1, group.length);
    return group.map((series, index): Plotted => {
      // CloudWatch names an unlabelled metric by its name alone, and unlabelled math by its id.
      const isNamed = series.label !== row.id && series.label !== '' && (row.label || row.kind === 'expression');
      const name = group.length > 1 ? `${row.id}\n${series.label}` : row.id;
      repeats.set(name, (repeats.get(name) ?? 0) + 1);
      return {
        ...series,
        key: `${name}\n${repeats.get(name)}`,
        row,
        label: isNamed ? series.label + suffix : (labels.get(row.id) ?? ''),
        stat: series.stat ?? metricKindOf(row)?.stat,
        // A series that was read through GetMetricStatistics comes with the unit that it was published in.
        unit: row.displayUnit ?? ownUnit(series, row) ?? units.get(row.id),
        role: seriesRole(first + index),
        color: group.length === 1 ? row.color : undefined,
        axis: row.axis,
        filling: fillings.get(row.id),
        instant: languageOf(row) === 'promql',
        liveData: graph.liveData,
        levels,
        now,
      };
    });
  });
}

/** Fills in a label's figures from the same points as the legend's. `origins` are an earlier series' real times. */
function withFigures(series: Plotted, shown: Span, now: number, utc: boolean, origins?: readonly number[]): Plotted {
  if (!labelNeedsWholeRange(series.label)) return series;
  const figures = figuresOf(within(series, shown));
  const [first, last, min, max] = [figures.first, figures.last, figures.min, figures.max].map(
    (point) => point && { ...point, time: origins?.[series.times.indexOf(point.time)] ?? point.time },
  );
  const zone = (time: number): number => zoneOffset(time, utc);
  return { ...series, label: expandFigures(series.label, { ...figures, first, last, min, max }, { now, zone }) };
}

/** The first of an earlier series' times at which the present series is still filling, or has not arrived. */
function firstUnmatched(
  times: readonly number[],
  period: number,
  present: Series | undefined,
  now: number,
): number | undefined {
  const filling = present?.times[present.times.length - present.unsettled] ?? Number.POSITIVE_INFINITY;
  return times.find((time) => time >= filling || time + period * SECOND > now);
}

/** The graph's own series, then the earlier ones that it is compared with, in matching colours. */
export function plotSeries(graph: Graph, inputs: PlotInputs): Plotted[] {
  const { set, earlier, learned = new Map(), utc = false, now = set.end, shown = set } = inputs;
  const own = plotSet(graph, set, learned, now).map((series) => withFigures(series, shown, now, utc));
  const shift = graph.compareWith;
  if (!earlier || !shift) return own;
  const past = plotSet(graph, earlier, learned, now).map((series): Plotted => {
    const present = own.find(({ key }) => key === series.key);
    const { times, values, origins } = movedForward(series, shift, utc);
    const moved = {
      ...series,
      times,
      values,
      key: `${series.key}\nearlier`,
      label: `${series.label} (${formatDuration(shift)} earlier)`,
      role: present?.role ?? series.role,
      faint: true,
      countedUntil: graph.wholeRange ? undefined : firstUnmatched(times, series.period, present, now),
    };
    return withFigures(moved, shown, now, utc, origins);
  });
  return [...own, ...past];
}

export function isBand({ row }: Plotted): boolean {
  return row.kind === 'expression' && /^\s*ANOMALY_DETECTION_BAND\s*\(/.test(row.expression);
}
