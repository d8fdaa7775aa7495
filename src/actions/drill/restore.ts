import type { Connection } from '../../aws/connection.ts';
import { readNamedAlarms } from '../../aws/read/alarms.ts';
import { childNames, type Family, follow } from '../../core/alarm/composite/reach.ts';
import type { ChangeOf } from '../../core/change.ts';
import { type Clock, sleep } from '../../core/clock.ts';
import { Failure } from '../../core/failure.ts';
import { uncheckedWarnings } from '../alarm/data-check.ts';
import { signed, stateInput } from '../alarm/forcing.ts';
import { type Forced, readStanding } from '../alarm/standing.ts';
import { statesOf } from '../alarm/survey.ts';
import type { Step } from '../plan.ts';

const MOST_LOOKS = 5;
const WAIT_FOR_WRITE = 200;

export type Drill = Pick<ChangeOf<'drill'>, 'id' | 'before' | 'who'>;

/** Every state that a drill sets carries its id, which is how it is told from one that CloudWatch has set. */
export function drillReason({ id, who }: Pick<Drill, 'id' | 'who'>, words: string): string {
  return signed(`Drill ${id}: ${words}`, who);
}

export function isSetBy({ id }: Pick<Drill, 'id'>, reason: string | undefined): boolean {
  return reason?.startsWith(`Drill ${id}: `) ?? false;
}

export const restoreReason = (drill: Drill): string => drillReason(drill, 'over, and back to the real state');

export function forcedBy(drill: Drill): Forced {
  return { before: drill.before, isOwnReason: (reason) => isSetBy(drill, reason) };
}

/** How it ended, and then anything that could not be checked. */
export type Restoring = readonly [outcome: Step, ...doubts: Step[]];

/** Writes only over a state that the drill itself set. Throws if the alarm may still be in one. */
export async function restore(
  connection: Connection,
  clock: Clock,
  drill: Drill,
  signal: AbortSignal,
): Promise<Restoring> {
  let restored: Restoring | undefined;
  for (let looks = 0; looks < MOST_LOOKS; looks++) {
    const standing = await readStanding(connection, clock, forcedBy(drill), signal);
    // The read has overtaken the write.
    if (standing.kind === 'untouched') {
      await sleep(clock, WAIT_FOR_WRITE);
      continue;
    }
    if (standing.kind === 'firing') return [reallyFiring(drill.before.definition.AlarmName ?? '')];
    if (standing.kind === 'deleted') return [{ ok: false, text: standing.words }];
    if (standing.kind !== 'forced') return restored ?? [{ ok: true, text: standing.words }];
    const { alarm, real, check } = standing;
    await connection.call('SetAlarmState', stateInput(alarm, real, restoreReason(drill)));
    // A kind of alarm that can never be checked would otherwise fail every drill.
    const ok = check instanceof Failure && check.kind === 'unsupported';
    const doubts = uncheckedWarnings(alarm.name, check).map((text) => ({ ok, text }));
    restored = [{ ok: true, text: `Put ${alarm.name} back to ${real}` }, ...doubts];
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
