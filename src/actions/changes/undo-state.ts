import type { AlarmState } from '../../core/alarm/alarm.ts';
import type { ChangeOf } from '../../core/change.ts';
import { requireUnchanged } from '../alarm/consent.ts';
import { uncheckedWarnings } from '../alarm/data-check.ts';
import { planSetState } from '../alarm/set-state.ts';
import { type Forced, nothingToPutBack, readStanding } from '../alarm/standing.ts';
import type { Execution, Plan } from '../plan.ts';
import type { Undo } from './undoing.ts';

/** Writes only over the state that was forced, and never over an incident that has begun since. */
export async function planStateBack({ actor, place, signal }: Undo, change: ChangeOf<'set-state'>): Promise<Plan> {
  const [name = ''] = change.targets;
  const forced: Forced = { before: change.before, isOwnReason: (reason) => reason === change.stateReason };
  async function readForced(signal: AbortSignal): Promise<{ state: AlarmState; doubts: string[] }> {
    const standing = await readStanding(actor.source.connection(place), actor.clock, forced, signal);
    if (standing.kind !== 'forced') throw nothingToPutBack(standing);
    return { state: standing.real, doubts: uncheckedWarnings(name, standing.check) };
  }
  const { state, doubts } = await readForced(signal);
  const plan = await planSetState(actor, { name, place }, { state, reason: `Undoing ${change.id}` }, signal);

  async function execute(execution: Execution): Promise<void> {
    const part = `the real state of ${name}`;
    const present = await readForced(execution.signal);
    requireUnchanged({ [part]: state }, { [part]: present.state });
    await plan.execute(execution);
    if (doubts.length === 0) for (const text of present.doubts) execution.report({ ok: false, text });
  }
  return { ...plan, warnings: [...doubts, ...plan.warnings], execute };
}
