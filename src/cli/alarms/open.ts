import { parseTarget } from '../../text/alarm/target.ts';
import { placesFor } from '../../ui/alarms/locate.ts';
import type { ExitCode } from '../frame/command.ts';
import type { Context } from '../frame/context.ts';
import { rangeFromFlags } from '../frame/range.ts';
import { showTarget } from './show.ts';

export async function openTarget(context: Context, [text = '']: readonly string[]): Promise<ExitCode> {
  const target = parseTarget(text, context.clock.now());
  if (target.kind === 'alarm') return showTarget(context, target);
  const connected = await context.connect();
  const source = connected.live.source(await placesFor(connected.source, target));
  const moved: Context = { ...context, connect: async () => ({ ...connected, source }) };
  if (target.kind !== 'graph')
    return (await import('../layouts/dash.ts')).runDash(moved, [target.name], { remote: true });
  const range = (await rangeFromFlags(context)) ?? target.graph.range;
  return (await import('../graph/graph.ts')).showGraph(moved, { ...target.graph, range });
}
