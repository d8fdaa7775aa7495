import { usualCadence } from '../catalog/catalog.ts';
import type { Graph, GraphRow } from '../graph.ts';
import { autoPeriod } from '../period.ts';
import { spanOf } from '../range.ts';
import type { Query, SeriesRequest } from '../series.ts';

// Several points to a column, since squeezing keeps a spike that a longer period would average away.
const POINTS_PER_COLUMN = 4;
// Narrow views all get the same period, so they share a fetch and a Sum reads the same in each.
const FEWEST_POINTS = 360;

/** The usual seconds between a row's points. For a SEARCH or a query, by the namespace and metric it names. */
export function cadenceOf(row: GraphRow): number {
  if (row.kind === 'metric') return usualCadence(row.metric);
  const namespace = /AWS\/[\w/]+/.exec(row.expression)?.[0] ?? '';
  const name = /MetricName="([^"]*)"/.exec(row.expression)?.[1] ?? '';
  return usualCadence({ namespace, name });
}

export function slowestCadence(rows: readonly GraphRow[]): number {
  return rows.reduce((slowest, row) => Math.max(slowest, cadenceOf(row)), 60);
}

function queryOf({ color: _color, axis: _axis, displayUnit: _displayUnit, ...query }: GraphRow): Query {
  return query;
}

/** What to fetch for a graph that is `width` columns wide. How it looks is left out, so restyling fetches nothing. */
export function graphRequest(graph: Graph, now: number, width: number): SeriesRequest {
  const { rows, range, profile, region } = graph;
  const maxPoints = Math.max(FEWEST_POINTS, width * POINTS_PER_COLUMN);
  const cadence = slowestCadence(rows.filter((row) => row.period === undefined));
  return {
    queries: rows.map(queryOf),
    range,
    period: graph.period ?? autoPeriod(spanOf(range, now), now, maxPoints, cadence),
    ...(profile || region ? { place: { ...(profile ? { profile } : {}), ...(region ? { region } : {}) } } : {}),
  };
}
