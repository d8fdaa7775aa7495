// A graph's "source" is a metric widget's properties, as the console's Source tab shows them.
import { graphFromProperties, graphToProperties } from '../dashboard/graph-properties.ts';
import { asObject, asText } from '../dashboard/loose.ts';
import { expandRows } from '../dashboard/properties/rows.ts';
import type { Graph } from '../graph.ts';

/** With one option that CloudWatch has no word for: the `unit` that a row filters on, as an alarm's may. */
export function graphToSource(graph: Graph): Record<string, unknown> {
  const properties = graphToProperties(graph);
  const metrics = (properties.metrics as unknown[][]).map((cells, index) => {
    const row = graph.rows[index];
    return row?.kind === 'metric' && row.unit ? cells.with(-1, { ...asObject(cells.at(-1)), unit: row.unit }) : cells;
  });
  return { ...properties, metrics };
}

export function graphFromSource(source: unknown, now: number, note: (text: string) => void): Graph {
  const graph = graphFromProperties(source, now, note);
  const written = expandRows(asObject(source).metrics);
  const rows = graph.rows.map((row, index) => {
    const unit = asText(written[index]?.options.unit);
    return unit && row.kind === 'metric' ? { ...row, unit } : row;
  });
  return { ...graph, rows };
}
