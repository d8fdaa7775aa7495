import { SECOND } from '../clock.ts';
import type { Graph, GraphRow } from '../graph.ts';
import { autoPeriod } from '../period.ts';
import { DEFAULT_RANGE, isLive, lengthOf, spanOf, type TimeRange } from '../range.ts';
import type { Body } from './body.ts';
import { type Looks, withLook } from './looks.ts';
import { readRange } from './properties/time.ts';
import type { Values } from './template/placeholders.ts';
import type { MetricContent, Widget } from './widget.ts';

const DEFAULT_PERIOD = 300;
const MOST_POINTS = 1500;
/** The newest complete period, the one still filling, and one more for data that comes late. */
const PERIODS_FOR_A_NUMBER = 3;

/** How a dashboard is being looked at. None of it changes the body. */
export interface Viewing {
  readonly range: TimeRange;
  /** `inherit` obeys each widget, `auto` also coarsens it for a long range, and seconds override it. */
  readonly period: 'auto' | 'inherit' | number;
  /** By index, the widgets that were unlinked from `range`, or linked to it in spite of their own. */
  readonly ranges?: Readonly<Record<number, TimeRange | 'linked'>>;
}

/** Everything that decides what a dashboard fetches and draws, whatever it was opened from. */
export interface ShownDashboard {
  readonly name: string;
  readonly body: Body;
  readonly values: Values;
  readonly looks: Looks;
  readonly viewing: Viewing;
}

export function viewingOf(body: Body, now: number): Viewing {
  return {
    range: readRange(body, now) ?? DEFAULT_RANGE,
    period: body.periodOverride === 'inherit' ? 'inherit' : 'auto',
  };
}

/** Nothing if the widget follows the dashboard's range. */
export function ownRangeOf({ ranges }: Viewing, index: number, { content }: Widget): TimeRange | undefined {
  const chosen = ranges?.[index];
  if (chosen) return chosen === 'linked' ? undefined : chosen;
  return content.kind === 'metric' && content.ownRange ? content.graph.range : undefined;
}

function withPeriods(graph: Graph, setting: Viewing['period'], now: number): Graph {
  const span = spanOf(graph.range, now);
  const adjusted = (period: number): number => {
    if (typeof setting === 'number') return setting;
    const tooFine = setting === 'auto' && lengthOf(span) / SECOND / period > MOST_POINTS;
    return tooFine ? autoPeriod(span, now, MOST_POINTS, period) : period;
  };
  const rows = graph.rows.map((row): GraphRow => (row.period ? { ...row, period: adjusted(row.period) } : row));
  return { ...graph, rows, period: adjusted(graph.period ?? DEFAULT_PERIOD) };
}

/** A daily total has no complete point in the last three hours. */
function rangeForNewest({ rows, range, period = DEFAULT_PERIOD }: Graph): TimeRange {
  const longest = rows.reduce((most, row) => Math.max(most, row.period ?? period), 0);
  const needed = PERIODS_FOR_A_NUMBER * longest * SECOND;
  if (lengthOf(range) >= needed) return range;
  return isLive(range) ? { last: needed } : { start: range.end - needed, end: range.end };
}

function showsNumbers({ view }: MetricContent): boolean {
  return view !== 'timeSeries' && view !== 'table';
}

/** The graph that a widget fetches and draws. `range` is its own, when it has been unlinked from the dashboard. */
export function widgetGraph(
  content: MetricContent,
  viewing: Viewing,
  looks: Looks,
  now: number,
  range?: TimeRange,
): Graph {
  const shown = range ?? (content.ownRange ? content.graph.range : viewing.range);
  const graph = withPeriods({ ...withLook(content.graph, looks), range: shown }, viewing.period, now);
  if (content.wholeRange) return { ...graph, wholeRange: true };
  return showsNumbers(content) ? { ...graph, range: rangeForNewest(graph) } : graph;
}
