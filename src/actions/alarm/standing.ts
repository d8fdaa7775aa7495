import type { Connection } from '../../aws/connection.ts';
import { readNamedAlarms } from '../../aws/read/alarms.ts';
import { type Alarm, type AlarmState, alarmFromDefinition } from '../../core/alarm/alarm.ts';
import { childNames, ruleValue } from '../../core/alarm/composite/reach.ts';
import type { SavedAlarm } from '../../core/change.ts';
import type { Clock } from '../../core/clock.ts';
import { Failure } from '../../core/failure.ts';
import { checkDataBriefly, type DataCheck } from './data-check.ts';
import { statesOf } from './survey.ts';

/** An alarm whose state cwtop has set. */
export interface Forced {
  readonly before: SavedAlarm;
  /** Tells the reason of that state from one that CloudWatch, or someone else, has given since. */
  isOwnReason(reason: string | undefined): boolean;
}

/** Where it stands now. `untouched`: it shows no trace of having been forced. */
export type Standing =
  | { readonly kind: 'forced'; readonly alarm: Alarm; readonly real: AlarmState; readonly check: DataCheck }
  | { readonly kind: 'deleted' | 'firing' | 'real' | 'untouched'; readonly words: string };

/** The alarm, with the state that it ought to have: a composite's rule may have a new value by now. */
async function readWithRealState(connection: Connection, first: Alarm): Promise<{ alarm?: Alarm; real?: AlarmState }> {
  const found = await readNamedAlarms(connection, [...new Set([first.name, ...childNames(first)])]);
  const alarm = found.find(({ name }) => name === first.name);
  if (alarm?.kind !== 'composite') return { alarm, real: first.state };
  const isSameRule = alarm.definition.AlarmRule === first.definition.AlarmRule;
  return {
    alarm,
    real: ruleValue(alarm, statesOf(isSameRule ? found : await readNamedAlarms(connection, childNames(alarm)))),
  };
}

/** `signal` only hurries it: this is what has to be done after an interruption. */
export async function readStanding(
  connection: Connection,
  clock: Clock,
  { before, isOwnReason }: Forced,
  signal: AbortSignal,
): Promise<Standing> {
  const first = alarmFromDefinition(before.definition, before.listedIn, {});
  const { name } = first;
  const check = await checkDataBriefly(connection, clock, first, signal);
  const { alarm, real } = await readWithRealState(connection, first);
  if (!alarm) return { kind: 'deleted', words: `${name} has been deleted` };
  const reason = alarm.definition.StateReason;
  const isOwn = isOwnReason(reason);
  if (alarm.state === 'ALARM' && (!isOwn || check === true || real === 'ALARM')) {
    return { kind: 'firing', words: `${name} is really firing` };
  }
  if (!isOwn || alarm.state === real) {
    const isUntouched = !isOwn && alarm.since === first.since && reason === first.definition.StateReason;
    return { kind: isUntouched ? 'untouched' : 'real', words: `${name} is in its real state, ${alarm.state}` };
  }
  // Only leaving ALARM can hide an incident.
  if (real) return { kind: 'forced', alarm, real, check: alarm.state === 'ALARM' && check };
  throw new Failure('refused', `The real state of ${name} is not known, since its rule or a child cannot be read`);
}

export function nothingToPutBack({ words }: { readonly words: string }): Failure {
  return new Failure('refused', `There is nothing to put back: ${words}`);
}
