import type { Connection } from '../../aws/connection.ts';
import { readNamedAlarms } from '../../aws/read-alarms.ts';
import { readVerdict } from '../../aws/read-verdict.ts';
import { within } from '../../aws/waiting.ts';
import { type Alarm, type AlarmState, alarmFromDefinition } from '../../core/alarm/alarm.ts';
import { childNames, type Family, follow, ruleValue } from '../../core/alarm/reach.ts';
import type { ChangeOf } from '../../core/change.ts';
import { type Clock, SECOND, sleep } from '../../core/clock.ts';
import { Failure } from '../../core/failure.ts';
import { signed, stateInput } from '../alarm/forcing.ts';
import { statesOf } from '../alarm/survey.ts';
import type { Step } from '../plan.ts';
import { withGrace } from './grace.ts';

const WAIT_FOR_DATA = 3 * SECOND;
const MOST_LOOKS = 5;
const WAIT_FOR_WRITE = 200;

export type Drill = Pick<ChangeOf<'drill'>, 'id' | 'before' | 'who'>;

/** Where the alarm stands. It has a `target` only if the drill still has to move it. */
export type Standing =
  | { readonly alarm: Alarm; readonly target: AlarmState }
  | { readonly target?: undefined; readonly verdict: Step; readonly untouched?: boolean };

/** Every state that a drill sets carries its id, which is how it is told from one that CloudWatch has set. */
export function drillReason({ id, who }: Pick<Drill, 'id' | 'who'>, words: string): string {
  return signed(`Drill ${id}: ${words}`, who);
}

export function isSetBy({ id }: Pick<Drill, 'id'>, reason: string | undefined): boolean {
  return reason?.startsWith(`Drill ${id}: `) ?? false;
}

export const restoreReason = (drill: Drill): string => drillReason(drill, 'over, and back to the real state');

export const drilledAlarm = ({ before }: Drill): Alarm => alarmFromDefinition(before.definition, before.listedIn, {});

/** An alarm that is forced to ALARM shows no change when it begins to fire for real. Only its data does. */
export function dataSaysFiring(
  connection: Connection,
  clock: Clock,
  alarm: Alarm,
  signal: AbortSignal,
): Promise<boolean> {
  return withGrace(clock, signal, async (late) => {
    const reading = readVerdict(connection, alarm.definition, { signal: late }).catch(() => undefined);
    return (await within(clock, WAIT_FOR_DATA, reading)) === 'ALARM';
  });
}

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
  drill: Drill,
  signal: AbortSignal,
): Promise<Standing> {
  const first = drilledAlarm(drill);
  const { name } = first;
  const breaching = await dataSaysFiring(connection, clock, first, signal);
  const { alarm, real } = await readWithRealState(connection, first);
  if (!alarm) return { verdict: { ok: false, text: `${name} has been deleted` } };
  const isOurs = isSetBy(drill, alarm.definition.StateReason);
  if (alarm.state === 'ALARM' && (!isOurs || breaching || real === 'ALARM')) {
    return { verdict: reallyFiring(name) };
  }
  if (!isOurs || alarm.state === real) {
    const untouched =
      !isOurs && alarm.since === first.since && alarm.definition.StateReason === first.definition.StateReason;
    return { verdict: { ok: true, text: `${name} is in its real state, ${alarm.state}` }, untouched };
  }
  if (real) return { alarm, target: real };
  throw new Failure('refused', `The real state of ${name} is not known, since its rule or a child cannot be read`);
}

/** Writes only over a state that the drill itself set. Throws if the alarm may still be in one. */
export async function restore(connection: Connection, clock: Clock, drill: Drill, signal: AbortSignal): Promise<Step> {
  let restored: Step | undefined;
  for (let looks = 0; looks < MOST_LOOKS; looks++) {
    const standing = await readStanding(connection, clock, drill, signal);
    // It shows no trace of the drill at all: the read has overtaken the write.
    if (!standing.target && standing.untouched) {
      await sleep(clock, WAIT_FOR_WRITE);
      continue;
    }
    if (!standing.target) return standing.verdict.ok && restored ? restored : standing.verdict;
    const { alarm, target } = standing;
    await connection.call('SetAlarmState', stateInput(alarm, target, restoreReason(drill)));
    restored = { ok: true, text: `Put ${alarm.name} back to ${target}` };
    // If it fired between the read and the write, its next evaluation mends that. A composite gets none, so look again.
    if (alarm.kind !== 'composite') return restored;
  }
  throw new Failure(
    'refused',
    restored ? 'Its children keep changing state' : "It does not show the drill's write yet",
  );
}

/** A parent that the drill put in ALARM sends no second page when another child really fires, and stays there. */
export async function checkParents(connection: Connection, { alarm, ancestors }: Family): Promise<Step[]> {
  const quiet = ancestors.filter(({ state }) => state !== 'ALARM');
  if (quiet.length === 0) return [];
  const names = new Set(ancestors.flatMap((ancestor) => [ancestor.name, ...childNames(ancestor)]));
  const states = follow(ancestors, statesOf(await readNamedAlarms(connection, [...names])), alarm.name);
  return quiet.filter(({ name }) => states.get(name) === 'ALARM').map(({ name }) => reallyFiring(name));
}

function reallyFiring(name: string): Step {
  const text = `${name} is REALLY FIRING, and was left in ALARM. Whoever was paged may take it for the drill: tell them.`;
  return { ok: false, text };
}
