import { describeFailure } from '../../lib/failure.ts';
import { type Span, spanOf } from '../../lib/time/range.ts';
import type { SeriesSet } from '../series.ts';
import type { Graph, GraphRow } from './graph.ts';
import { type PlotInputs, type Plotted, plotSeries, unitsOf, within } from './plotted.ts';
import type { LearnedUnits } from './row-unit.ts';

/** What CloudWatch said a metric is published in. */
export interface LearnedUnit {
  /** A `unitKey`, or a `metricKindKey` where one metric was asked about for all of its kind. */
  readonly key: string;
  readonly units: readonly string[];
}

interface ViewInputs extends Omit<PlotInputs, 'set' | 'learned' | 'shown'> {
  readonly set?: SeriesSet;
  readonly learned?: readonly LearnedUnit[];
}

/** A graph's data, ready to be drawn, tabled or exported. */
export interface GraphView {
  readonly span: Span;
  readonly series: readonly Plotted[];
  /** Warnings to show with the data. */
  readonly notes: readonly string[];
  /** Those of the notes that are about axes and stacking, and so mean nothing without a chart. */
  readonly chartNotes?: readonly string[];
}

export function viewOf(graph: Graph, span: Span, { set, earlier, learned = [], utc, now }: ViewInputs): GraphView {
  if (!set) return { span, series: [], notes: [] };
  const shown = graph.shownRange ? spanOf(graph.shownRange, span.end) : span;
  const series = plotSeries(graph, { set, earlier, utc, now, shown, learned: certainUnits(learned) }).map((one) =>
    within(one, span),
  );
  const chartNotes = drawingNotes(graph, series);
  const notes = [...seriesNotes(series), ...set.notes, ...(earlier?.notes ?? []), ...unitNotes(learned), ...chartNotes];
  return { span, series, notes: [...new Set(notes)], chartNotes };
}

const kindOf = (key: string): string => key.split('\n', 2).join('\n');

/** A metric that was not asked about takes the unit of its kind, if all that were asked agree. */
function certainUnits(learned: readonly LearnedUnit[]): LearnedUnits {
  const all = new Map<string, Set<string>>();
  for (const { key, units } of learned) {
    for (const each of units.length > 0 ? [key, kindOf(key)] : []) {
      all.set(each, new Set([...(all.get(each) ?? []), ...units]));
    }
  }
  return new Map([...all].map(([key, [unit, other]]) => [key, other ? undefined : unit]));
}

/** Failures first. What many series have to say is said once. */
function seriesNotes(series: readonly Plotted[]): string[] {
  const labels = new Map<string, string[]>();
  const add = (note: string, label: string): unknown => labels.get(note)?.push(label) ?? labels.set(note, [label]);
  for (const { error, label } of series) if (error) add(describeFailure(error), label);
  for (const { notes, label } of series) for (const note of notes) add(note, label);
  return [...labels].map(([note, [first, second]]) => (second || series.length === 1 ? note : `${first}: ${note}`));
}

function unitNotes(learned: readonly LearnedUnit[]): string[] {
  return learned
    .filter(({ units }) => units.length > 1)
    .map(
      ({ key, units }) =>
        `${kindOf(key).replace('\n', ' ')} is published in ${units.join(' and ')}, which CloudWatch never converts`,
    );
}

function drawingNotes({ style, ...axes }: Graph, series: readonly Plotted[]): string[] {
  return (['left', 'right'] as const).flatMap((side) => {
    const own = series.filter(({ axis = 'left', times }) => axis === side && times.length > 0);
    const units = unitsOf(own);
    const some = (test: (value: number) => boolean): boolean => own.some(({ values }) => values.some(test));
    return [
      units.length > 1 && `The ${side} axis mixes ${units.join(' and ')}, so it shows bare numbers`,
      side === 'left' && style === 'stacked' && some((value) => value < 0) && 'Negative values cannot be stacked',
      axes[side]?.log && some((value) => value <= 0) && 'A log scale has no zero: ▼ marks values at or below it',
    ].filter((note) => typeof note === 'string');
  });
}

export function hasPoints({ series }: GraphView): boolean {
  return series.some(({ times }) => times.length > 0);
}

/** The rows that were read without a fault, and have no points. */
export function emptyRows({ rows }: Graph, { series }: GraphView): GraphRow[] {
  const answered = new Set(
    series.flatMap(({ row, times, error, faint }) => (!faint && (times.length > 0 || error) ? [row.id] : [])),
  );
  return rows.filter(({ id, hidden }) => !hidden && !answered.has(id));
}
