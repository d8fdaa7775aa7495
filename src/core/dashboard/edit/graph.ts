import type { Graph, GraphRow } from '../../graph.ts';
import { isObject } from '../../json.ts';
import { type Body, sameJson } from '../body.ts';
import { graphToProperties } from '../graph-properties.ts';
import { asList, asObject, type JsonObject, withoutUndefined } from '../loose.ts';
import { expandRows, writeRow } from '../properties/rows.ts';
import { type NewWidget, propertiesAt, setProperties } from './widgets.ts';

/** A widget follows its dashboard's time range, so the graph's own is left out. */
function widgetProperties(graph: Graph): JsonObject {
  return withoutUndefined({ ...graphToProperties(graph), start: undefined, end: undefined });
}

export function graphWidget(graph: Graph): NewWidget {
  return { type: 'metric', width: 12, height: 6, properties: widgetProperties(graph) };
}

/** Makes to `written` only the changes that lie between `before` and `after`. */
function patched(written: unknown, before: unknown, after: unknown): unknown {
  if (sameJson(before, after)) return written;
  if (!isObject(written) || !(isObject(before) || isObject(after))) return after;
  const [old, wanted] = [asObject(before), asObject(after)];
  const keys = Object.keys({ ...old, ...wanted });
  return withoutUndefined({
    ...written,
    ...Object.fromEntries(keys.map((key) => [key, patched(written[key], old[key], wanted[key])])),
  });
}

function split(row: GraphRow): { names: unknown[]; options: unknown } {
  const cells = writeRow(row);
  return { names: cells.slice(0, -1), options: cells.at(-1) };
}

/** A row keeps its shorthand, its placeholders and its unknown options, unless the edit has changed their meaning. */
function patchedRows(metrics: unknown, before: readonly GraphRow[], after: readonly GraphRow[]): unknown[] {
  const writtenRows = Array.isArray(metrics) ? expandRows(metrics) : [];
  const sameOrder = after.every((row, position) => position >= before.length || before[position]?.id === row.id);
  const sameMetrics =
    sameOrder &&
    after
      .slice(0, before.length)
      .every((row, position) => sameJson(split(row).names, split(before[position] ?? row).names));
  const used = new Set(after.flatMap((row) => (row.kind === 'expression' ? (row.expression.match(/\w+/g) ?? []) : [])));
  return after.map((row) => {
    const position = before.findIndex(({ id }) => id === row.id);
    const [old, written] = [before[position], writtenRows[position]];
    if (!old || !written) return writeRow(row);
    const raw = asList(metrics)[written.index];
    const [was, now] = [split(old), split(row)];
    const options = {
      ...asObject(patched(written.options, was.options, now.options)),
      ...(used.has(row.id) ? { id: row.id } : {}),
    };
    if (sameMetrics && sameJson(options, written.options)) return raw;
    const fullNames = sameJson(was.names, now.names) ? written.names : now.names;
    const names = sameMetrics ? asList(raw).filter((cell) => !isObject(cell)) : fullNames;
    return Object.keys(options).length > 0 ? [...names, options] : names;
  });
}

/** `before` is the widget's graph as it was shown, with its variables applied; `after` is what the user made of it. */
export function editGraph(body: Body, index: number, before: Graph, after: Graph): Body {
  const written = propertiesAt(body, index);
  const withoutRows = (graph: Graph): JsonObject => widgetProperties({ ...graph, rows: [] });
  const properties = asObject(patched(written, withoutRows(before), withoutRows(after)));
  const removed = Object.fromEntries(Object.keys(written).map((key) => [key, undefined]));
  const metrics = sameJson(before.rows, after.rows)
    ? written.metrics
    : patchedRows(written.metrics, before.rows, after.rows);
  return setProperties(body, index, { ...removed, ...properties, metrics });
}
