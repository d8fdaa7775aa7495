import { useCallback, useMemo, useRef, useState } from 'react';
import { sparkline } from '../../chart/sparkline.ts';
import { linesOfSplit } from '../../cloudwatch/explorer/explorer.ts';
import { latestOf, readingLine } from '../../cloudwatch/graph/figures.ts';
import type { Graph, GraphRow } from '../../cloudwatch/graph/graph.ts';
import { isBand, type Plotted } from '../../cloudwatch/graph/plotted.ts';
import { earlierRequest, graphRequest, seenCadence } from '../../cloudwatch/graph/request.ts';
import { rowUnits } from '../../cloudwatch/graph/row-unit.ts';
import { type GraphView, viewOf } from '../../cloudwatch/graph/view.ts';
import { placeKey } from '../../cloudwatch/place.ts';
import { NO_NAMES, resourceIdsIn, withNames } from '../../cloudwatch/resource-names.ts';
import { languageOf, type SeriesSet } from '../../cloudwatch/series.ts';
import { digitsToDiffer } from '../../cloudwatch/unit.ts';
import { placeOfRow, unitPolls } from '../../data/graph/facts.ts';
import { type SeriesInterest, WHILE_SCROLLING } from '../../data/source.ts';
import { isNotRecorded } from '../../lib/failure.ts';
import { groupBy } from '../../lib/group.ts';
import type { Line } from '../../lib/text/line.ts';
import { MINUTE, SECOND } from '../../lib/time/clock.ts';
import { DEFAULT_RANGE, lengthOf, spanOf } from '../../lib/time/range.ts';
import { isStale, type Watched } from '../../lib/watched.ts';
import { useAppContext } from '../shell/app-context.ts';
import { useNow } from '../shell/use-time.ts';
import { useWatch, useWatches } from '../shell/use-watch.ts';
import { type AxisMark, useAxisMarks } from './use-axis-marks.ts';

export interface LiveGraph extends GraphView {
  readonly watched: Watched<SeriesSet>;
  /** Seconds: what was asked for. Each series has the period that it really got. */
  readonly period: number;
  /** Set once the points have been seen to come too slowly for the usual period. */
  readonly cadence?: number;
  /** What happened in its range, while the user has asked for that to be marked. */
  readonly marks?: readonly AxisMark[];
  /** Moves in steps, so that what is drawn from it can be remembered. */
  readonly now: number;
}

/**
 * Watches a graph's data, and gives each series its name, unit and colour. `split` keeps only an explorer's lines for
 * that value of its `splitBy`.
 */
export function useGraph(graph: Graph, width: number, interest?: SeriesInterest, split?: string): LiveGraph {
  const live = useGraphData(graph, width, interest);
  const part = useMemo(
    () => (split === undefined ? live : { ...live, series: linesOfSplit(live.series, split) }),
    [live, split],
  );
  return useNameTags(graph, part);
}

/** Puts the Name tag of each instance and volume into the labels that have its id. */
function useNameTags(graph: Graph, live: LiveGraph): LiveGraph {
  const { source } = useAppContext();
  const lookups = useMemo(() => {
    const byPlace = groupBy(live.series, ({ row }) => placeKey(placeOfRow(graph, row)));
    return [...byPlace.values()].flatMap((series) => {
      const ids = resourceIdsIn(series.map(({ label }) => label));
      return series[0] && ids.length > 0 ? source.names(ids, placeOfRow(graph, series[0].row)) : [];
    });
  }, [source, graph, live.series]);
  const found = useWatches(lookups);
  const series = useMemo(() => {
    const known = found.map(({ value = NO_NAMES }) => value).filter(({ size }) => size > 0);
    if (known.length === 0) return live.series;
    return live.series.map((one) => ({ ...one, label: known.reduce(withNames, one.label) }));
  }, [live.series, found]);
  return useMemo(() => (series === live.series ? live : { ...live, series }), [live, series]);
}

function useGraphData(graph: Graph, width: number, interest?: SeriesInterest): LiveGraph {
  const { source, utc } = useAppContext();
  const step = lengthOf(graph.range) < 5 * MINUTE || (graph.period ?? 60) < 60 ? 5 * SECOND : MINUTE;
  // A trend in a list has no time axis. While polls keep drawing it, drawing it for the clock too would double the work.
  const drawn = useRef<Watched<SeriesSet>>(NOTHING);
  const isBehind = useCallback(() => {
    const { fetchedAt = 0, loading } = drawn.current;
    return loading || source.now() - fetchedAt > step || isStale(drawn.current, source.now());
  }, [source, step]);
  const now = Math.floor(useNow(step, width > 0 ? undefined : isBehind) / step) * step;
  const hasRows = graph.rows.some((row) => !row.hidden);
  const [seen, setSeen] = useState<{ readonly of: string; readonly cadence: number }>();
  const metrics = useMemo(() => JSON.stringify([graph.profile, graph.region, graph.rows.map(measureOf)]), [graph]);
  const cadence = seen?.of === metrics ? seen.cadence : undefined;
  const [request, before] = useMemo(() => {
    const paced = { ...graph, cadence };
    return [graphRequest(paced, now, width), earlierRequest(paced, now, width)] as const;
  }, [graph, cadence, now, width]);
  // The watches are memoised because their keys spell out every query, which is slow with hundreds.
  const [watch, pastWatch, focusWatches] = useMemo(() => {
    const requests = hasRows ? [request, before].filter((each) => each !== undefined) : [];
    const [present, earlier] = requests.map((each) => source.series(each, { ...interest, focus: false }));
    return [present, earlier, interest?.focus ? requests.map((each) => source.series(each, interest)) : []] as const;
  }, [source, request, before, interest, hasRows]);
  // Focus has its own watch, so that gaining or losing it does not change the data's identity and redraw the chart.
  useWatches(focusWatches);
  const queriesKey = useMemo(() => JSON.stringify([request.queries, request.place, graph.period]), [request, graph]);
  const watched = useWatch(watch);
  drawn.current = watched;
  const past = useWatch(pastWatch);
  const set = useWhileMoving(watched, [source, queriesKey]);
  const slower = useMemo(() => watched.value && seenCadence(graph, watched.value), [graph, watched.value]);
  if (slower && !cadence) setSeen({ of: metrics, cadence: slower });
  // The present bucket starts on the step, so the span reaches one step past it.
  const span = useMemo(() => spanOf(graph.range, now + step), [graph.range, now, step]);

  const plain = useMemo(
    () => viewOf(graph, span, { set, earlier: past.value, utc, now }),
    [graph, span, set, past.value, utc, now],
  );
  const polls = useMemo(() => unitPolls(graph, plain.series).map((poll) => source.poll(poll)), [source, graph, plain]);
  const units = useWatches(polls);
  // A trend in a list has no width, and no axis to mark.
  const marked = useAxisMarks(hasRows && width > 0 ? graph : undefined, now);
  return useMemo(() => {
    const learned = units.flatMap(({ value }) => value ?? []);
    const view = learned.length > 0 ? viewOf(graph, span, { set, earlier: past.value, utc, now, learned }) : plain;
    const uncompared = past.error ? [`Nothing to compare with: ${past.error.message}`] : [];
    const notes = past.error || marked ? [...view.notes, ...uncompared, ...(marked?.notes ?? [])] : view.notes;
    return {
      ...view,
      notes,
      marks: marked?.marks,
      watched: hasRows ? watched : NOTHING,
      period: request.period,
      cadence,
      now,
    };
  }, [graph, span, set, past, plain, units, marked, hasRows, watched, request.period, cadence, now, utc]);
}

const measureOf = (row: GraphRow): unknown => (row.kind === 'metric' ? row.metric : row.expression);

const NOTHING: Watched<SeriesSet> = { loading: false };

/** While a zoom or pan loads, the points already held stay up: they are still true of the same series. */
function useWhileMoving({ value, loading }: Watched<SeriesSet>, identity: readonly unknown[]): SeriesSet | undefined {
  const held = useRef<{ readonly identity: readonly unknown[]; readonly value?: SeriesSet }>({ identity });
  if (value || !loading || identity.some((part, index) => part !== held.current.identity[index])) {
    held.current = { identity, value };
  }
  return held.current.value;
}

export interface Trend {
  /** Exactly `width` characters. */
  readonly spark: string;
  /** With its unit, and its age when it is old. Empty while loading. */
  readonly latest: Line;
  readonly unit: string | undefined;
  readonly series: Plotted | undefined;
}

const NO_GRAPH: Graph = { rows: [], range: DEFAULT_RANGE };

/** For a row of a list: the first series of a graph. Memoise the graph. Nothing is fetched while the list scrolls. */
export function useTrend(graph: Graph | undefined, width: number): Trend {
  const live = useGraphData(graph ?? NO_GRAPH, 0, WHILE_SCROLLING);
  return useMemo(() => {
    const trend = trendOf(graph ?? NO_GRAPH, live, width);
    if (live.series.length < 2 || !graph?.rows.some(languageOf)) return trend;
    // One of a PromQL query's series would pass for all of them.
    const latest: Line = [{ text: `${live.series.length} series`, role: 'muted' }];
    return { ...trend, spark: ' '.repeat(Math.max(0, width)), latest, series: undefined };
  }, [graph, live, width]);
}

export function trendOf({ rows }: Graph, live: LiveGraph, width: number): Trend {
  const series = live.series.find((one) => !isBand(one));
  const shown = rows.find((row) => !row.hidden);
  return {
    spark: series && width > 0 ? sparkline(series, live.span, width) : ' '.repeat(Math.max(0, width)),
    latest: shown ? latestLine(series, live) : [],
    unit: series ? series.unit : shown && rowUnits(rows, new Map()).get(shown.id),
    series,
  };
}

function latestLine(series: Plotted | undefined, { watched, now }: LiveGraph): Line {
  const latest = series && latestOf(series, now);
  if (!latest && isNotRecorded(series?.error)) return [{ text: 'not kept', role: 'muted' }];
  if (!latest && (watched.error || series?.error)) return [{ text: 'error', role: 'error' }];
  if (!latest && watched.loading) return [];
  if (isStale(watched, now) && latest?.age === undefined) return [{ text: 'stale', role: 'warning' }];
  return readingLine(latest, series?.unit, latest && digitsToDiffer(latest.value, series?.levels ?? [], series?.unit));
}
