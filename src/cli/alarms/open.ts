import { parseTarget } from '../../text/alarm/target.ts';
import { placesFor } from '../../ui/alarms/locate.ts';
import type { ExitCode } from '../frame/command.ts';
import type { Context } from '../frame/context.ts';
import { rangeFromFlags } from '../frame/range.ts';
import { movedTo, showTarget } from './show.ts';

export async function openTarget(context: Context, [text = '']: readonly string[]): Promise<ExitCode> {
  const target = parseTarget(text, context.clock.now());
  if (target.kind !== 'graph') return showTarget(context, target);
  const [place] = await placesFor((await context.connect()).source, target);
  const { showGraph } = await import('../graph/graph.ts');
  const range = (await rangeFromFlags(context)) ?? target.graph.range;
  return showGraph(await movedTo(context, place), { ...place, ...target.graph, range });
}
