import type { GraphView } from '../../core/graph/view.ts';
import type { Graph } from '../../core/graph.ts';
import type { Source } from '../../live/source.ts';
import { heightToList } from '../../ui/graph/graph-editor.tsx';
import { GraphPane } from '../../ui/graph/graph-pane.tsx';
import type { Context } from '../frame/context.ts';
import { openApp } from '../frame/open-app.tsx';
import { printFrame } from '../frame/print-frame.tsx';

export function openGraph(context: Context, graph: Graph): Promise<void> {
  return openApp(context, { pane: 'graph', show: <GraphPane initial={graph} /> });
}

export async function printGraph(
  context: Context,
  graph: Graph,
  { series }: GraphView,
  source?: Source,
): Promise<void> {
  const listed = series.length + graph.rows.filter((row) => !series.some((one) => one.row === row)).length;
  // The shell's prompt needs a line, or the heading would scroll away.
  const height = context.flags.height ?? heightToList(listed, Math.max(1, context.size.height - 2));
  await printFrame(context, <GraphPane initial={graph} />, { source, size: { ...context.size, height } });
}
