import { parseJson } from '../../lib/json.ts';
import { type AxisOptions, CHART_STYLES, type Graph, type GraphRow } from '../graph/graph.ts';
import { type Body, canonicalJson, widgetsOf } from './body.ts';
import type { Layout, Preferences } from './layout.ts';
import { asChoice, asNumber, asObject, asText, type JsonObject, unlessEmpty, withoutUndefined } from './loose.ts';
import { matchWidgets } from './match-widgets.ts';
import type { MetricContent } from './widget.ts';

/**
 * What cwtop can say about a graph and CloudWatch cannot, kept beside the body. A widget has no id, so the key is the
 * whole widget as it is written, and `withBody` moves the style when the widget changes.
 */
export type WidgetStyles = JsonObject;

export function styleKey(widget: unknown): string {
  return canonicalJson(widget);
}

function styleOf(graph: Graph): JsonObject | undefined {
  const units = graph.rows.map((row) => [
    row.id,
    unlessEmpty({ shown: row.displayUnit, filter: row.kind === 'metric' ? row.unit : undefined }),
  ]);
  return unlessEmpty({
    style: graph.style === 'stacked' ? undefined : graph.style,
    logLeft: graph.left?.log || undefined,
    logRight: graph.right?.log || undefined,
    compareWith: graph.compareWith,
    units: unlessEmpty(Object.fromEntries(units)),
  });
}

/** Stores the graph's style for a widget of `body`. */
export function rememberStyle(
  preferences: Preferences,
  body: Body,
  index: number | undefined,
  graph: Graph,
): Preferences {
  const widget = widgetsOf(body)[index ?? -1];
  if (widget === undefined) return preferences;
  return { ...preferences, looks: unlessEmpty({ ...preferences.looks, [styleKey(widget)]: styleOf(graph) }) };
}

/** The layout with another body, in which each widget keeps its style. A removed widget's style is kept for an undo. */
export function withBody(layout: Layout, body: Body): Layout {
  const { looks } = layout.preferences;
  if (!looks || body === layout.body) return { ...layout, body };
  const [old, widgets] = [widgetsOf(layout.body), widgetsOf(body)];
  const moves = matchWidgets(old, widgets).flatMap((index, origin) =>
    index === undefined ? [] : [[styleKey(old[origin]), styleKey(widgets[index])] as const],
  );
  const left = Object.fromEntries(moves.map(([from]) => [from, undefined]));
  const arrived = Object.fromEntries(moves.map(([from, to]) => [to, looks[from]]));
  return {
    ...layout,
    body,
    preferences: { ...layout.preferences, looks: unlessEmpty({ ...looks, ...left, ...arrived }) },
  };
}

/** Shortens a style's key to a digest. */
type Fingerprint = (key: string) => string;

/** Stored beside the styles, to tell the widgets that were changed in the file from those that were not. */
export function widgetFingerprints({ body, preferences }: Layout, fingerprint: Fingerprint): string[] | undefined {
  return preferences.looks && widgetsOf(body).map((widget) => fingerprint(styleKey(widget)));
}

/** Moves each style to its widget where that was edited in the file. `saved` are the fingerprints at the last save. */
export function withStylesFollowed(
  layout: Layout,
  saved: readonly unknown[] | undefined,
  fingerprint: Fingerprint,
): Layout {
  const { looks } = layout.preferences;
  if (!looks) return layout;
  const widgets = widgetsOf(layout.body);
  const keys = widgets.map(styleKey);
  const [present, known] = [new Set(keys), new Set(saved)];
  const lost = Object.keys(looks).filter((key) => !present.has(key) && (!saved || known.has(fingerprint(key))));
  const changed = keys.flatMap((key, index) => (key in looks || known.has(fingerprint(key)) ? [] : [index]));
  const found = matchWidgets(
    lost.map(parseJson),
    changed.map((index) => widgets[index]),
  ).map((at) => changed[at ?? -1]);
  const moved = lost.flatMap((key, at) => {
    // Failing a match, the style goes to the changed widget at the same index, without the old metrics' units.
    const place = saved?.length === keys.length ? saved.indexOf(fingerprint(key)) : -1;
    const index = found[at] ?? (changed.includes(place) && !found.includes(place) ? place : -1);
    const style = found[at] === undefined ? unlessEmpty({ ...asObject(looks[key]), units: undefined }) : looks[key];
    return index < 0
      ? []
      : [
          [key, undefined],
          [keys[index], style],
        ];
  });
  if (moved.length === 0) return layout;
  return {
    ...layout,
    preferences: { ...layout.preferences, looks: unlessEmpty({ ...looks, ...Object.fromEntries(moved) }) },
  };
}

export function styledGraph({ graph, view, styleKey: key = '' }: MetricContent, styles: WidgetStyles): Graph {
  const { units, ...ofChart } = asObject(styles[key]);
  // Only a line graph takes the chart's style: in a pie or a bar, a compared series would pass for present data.
  const style = view === 'timeSeries' ? ofChart : {};
  const axis = (options: AxisOptions | undefined, log: unknown): AxisOptions | undefined =>
    log === true ? { ...options, log } : options;
  const rows = graph.rows.map((row): GraphRow => {
    const { shown, filter } = asObject(asObject(units)[row.id]);
    return { ...row, ...withoutUndefined({ displayUnit: asText(shown), unit: asText(filter) }) };
  });
  return withoutUndefined({
    ...graph,
    rows,
    style: graph.style ?? asChoice(style.style, CHART_STYLES),
    left: axis(graph.left, style.logLeft),
    right: axis(graph.right, style.logRight),
    compareWith: asNumber(style.compareWith),
  });
}
