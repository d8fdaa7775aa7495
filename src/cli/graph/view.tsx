import type { Graph } from '../../core/graph.ts';
import { GraphPane } from '../../ui/graph/graph-pane.tsx';
import type { Context } from '../frame/context.ts';
import { openApp } from '../frame/open-app.tsx';
import { printFrame } from '../frame/print-frame.tsx';

export function openGraph(context: Context, graph: Graph): Promise<void> {
  return openApp(context, { pane: 'graph', show: <GraphPane initial={graph} /> });
}

export async function printGraph(context: Context, graph: Graph): Promise<void> {
  // The shell's prompt needs a line, or the heading would scroll away.
  const height = context.flags.height ?? Math.max(1, context.size.height - 2);
  await printFrame(context, <GraphPane initial={graph} />, { size: { ...context.size, height } });
}
