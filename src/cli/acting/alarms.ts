import type { Actor } from '../../actions/alarm/actor.ts';
import { planSetState } from '../../actions/alarm/set-state.ts';
import { type AlarmRef, parseState } from '../../core/alarm/alarm.ts';
import { Failure } from '../../core/failure.ts';
import { alarmTarget, findAlarm } from '../alarms/show.ts';
import { carryOut } from '../frame/carry-out.ts';
import type { ExitCode } from '../frame/command.ts';
import type { Context } from '../frame/context.ts';

async function actorOf(context: Context): Promise<Actor> {
  const { folders, clock, env } = context;
  return { folders, clock, env, source: (await context.connect()).source };
}

function find(context: Context, text: string): Promise<AlarmRef> {
  return findAlarm(context, alarmTarget(text, context.clock.now()));
}

export async function setState(
  context: Context,
  [name = '', typed = '']: readonly string[],
  { reason }: { readonly reason?: string },
): Promise<ExitCode> {
  const state = parseState(typed);
  if (!state) throw new Failure('usage', `"${typed}" is not one of ALARM, OK, INSUFFICIENT_DATA`);
  const alarm = await find(context, name);
  const plan = await planSetState(await actorOf(context), alarm, { state, reason }, context.runtime.jobs.signal);
  return carryOut(context, plan);
}
