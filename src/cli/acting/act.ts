import type { Actor } from '../../actions/alarm/actor.ts';
import { findUnfinished } from '../../actions/drill/unfinished.ts';
import type { Plan } from '../../actions/plan.ts';
import { carryOut } from '../frame/carry-out.ts';
import type { ExitCode } from '../frame/command.ts';
import type { Context } from '../frame/context.ts';

export async function actorOf(context: Context): Promise<Actor> {
  const { folders, clock, env } = context;
  return { folders, clock, env, source: (await context.connect()).source };
}

/** Says how to restore an alarm that a killed drill left forced. It never fails the command that calls it. */
export async function offerRestore(context: Context): Promise<void> {
  const { source } = await context.connect();
  const found = await findUnfinished(await actorOf(context), source.places, context.runtime.jobs.signal);
  for (const { drill, place } of found) {
    const command = `cwtop changes undo ${drill.id}${place.profile ? ` --profile ${place.profile}` : ''}`;
    context.output.note(
      `cwtop: an unfinished drill left ${drill.targets.join()} in a forced state. To restore it: ${command}`,
    );
  }
}

export async function act(
  context: Context,
  makePlan: (actor: Actor, signal: AbortSignal) => Promise<Plan>,
): Promise<ExitCode> {
  await offerRestore(context);
  return carryOut(context, await makePlan(await actorOf(context), context.runtime.jobs.signal));
}
