import { type Alarm, alarmsToReply } from '../../core/alarm/alarm.ts';
import { Failure } from '../../core/failure.ts';
import { parseTarget } from '../../text/alarm/target.ts';
import type { ConsoleTarget } from '../../text/console-link.ts';
import { locateAlarm } from '../../ui/alarms/locate.ts';
import { EXIT, type ExitCode } from '../frame/command.ts';
import type { Context } from '../frame/context.ts';
import { rangeFromFlags } from '../frame/range.ts';

type AlarmTarget = ConsoleTarget & { readonly name: string };

/** A name is taken as it is, spaces at its ends included. */
export function alarmTarget(text: string, now: number): AlarmTarget {
  const isName = text !== '' && !/^\s*(arn:|<?https?:\/\/)/.test(text);
  if (isName) return { kind: 'alarm', name: text, region: undefined, accountId: undefined };
  const target = parseTarget(text, now);
  if (target.kind === 'alarm') return target;
  throw new Failure('usage', `That is a ${target.kind}, not an alarm`, { hint: 'cwtop open takes it.' });
}

export async function findAlarm(context: Context, target: AlarmTarget): Promise<Alarm> {
  return locateAlarm((await context.connect()).source, context.clock, target);
}

export async function showTarget(context: Context, target: AlarmTarget): Promise<ExitCode> {
  const range = await rangeFromFlags(context);
  const alarm = await findAlarm(context, target);
  if (context.mode !== 'json') return (await import('./views.tsx')).showAlarmView(context, alarm, range);
  context.output.json(alarmsToReply([alarm]));
  return EXIT.done;
}

export function showAlarm(context: Context, [name = '']: readonly string[]): Promise<ExitCode> {
  return showTarget(context, alarmTarget(name, context.clock.now()));
}
