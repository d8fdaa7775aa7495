import { withPeriod } from '../graph/subject.ts';
import { type AxisOptions, CHART_STYLES, type Graph, type GraphRow } from '../graph.ts';
import { metricKey } from '../metric.ts';
import { asChoice, asNumber, asObject, asText, type JsonObject, unlessEmpty, withoutUndefined } from './loose.ts';

/**
 * What cwtop can say about a graph and CloudWatch cannot, kept beside the body. It is keyed by what the graph shows,
 * so it follows its widget through any reordering, including one made in the console.
 */
export type Looks = JsonObject;

function keyOf({ rows }: Graph): string {
  // Without the periods, which the dashboard's own may have replaced.
  const shown = rows.map((row) => withPeriod(row, undefined));
  return shown
    .map((row) => (row.kind === 'metric' ? `${metricKey(row.metric)} ${row.stat}` : row.expression))
    .join(' ');
}

export function rememberLook(looks: Looks, graph: Graph): Looks {
  const units = graph.rows.map((row) => [
    row.id,
    unlessEmpty({ shown: row.displayUnit, filter: row.kind === 'metric' ? row.unit : undefined }),
  ]);
  const look = unlessEmpty({
    style: graph.style === 'stacked' ? undefined : graph.style,
    logLeft: graph.left?.log || undefined,
    logRight: graph.right?.log || undefined,
    compareWith: graph.compareWith,
    units: unlessEmpty(Object.fromEntries(units)),
  });
  return withoutUndefined({ ...looks, [keyOf(graph)]: look });
}

export function withLook(graph: Graph, looks: Looks): Graph {
  const look = asObject(looks[keyOf(graph)]);
  const axis = (options: AxisOptions | undefined, log: unknown): AxisOptions | undefined =>
    log === true ? { ...options, log } : options;
  const rows = graph.rows.map((row): GraphRow => {
    const { shown, filter } = asObject(asObject(look.units)[row.id]);
    return { ...row, ...withoutUndefined({ displayUnit: asText(shown), unit: asText(filter) }) };
  });
  return withoutUndefined({
    ...graph,
    rows,
    style: graph.style ?? asChoice(look.style, CHART_STYLES),
    left: axis(graph.left, look.logLeft),
    right: axis(graph.right, look.logRight),
    compareWith: asNumber(look.compareWith),
  });
}
