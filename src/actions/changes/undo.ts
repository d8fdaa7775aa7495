import { pinnedTo } from '../../aws/connection.ts';
import { putChanges, putOf } from '../../core/alarm/put-input.ts';
import type { Change, ChangeOf } from '../../core/change.ts';
import { Failure } from '../../core/failure.ts';
import type { Place } from '../../core/place.ts';
import type { Actor } from '../alarm/actor.ts';
import { planBulk } from '../alarm/bulk.ts';
import { overruling } from '../alarm/consent.ts';
import { draftDeletion } from '../alarm/delete.ts';
import { planSwitch } from '../alarm/switch.ts';
import { allAlarms } from '../alarm/targets.ts';
import { planUnmute } from '../alarm/unmute.ts';
import { planRestore } from '../drill/unfinished.ts';
import type { Plan } from '../plan.ts';
import { planAlarmBack } from './undo-alarm.ts';
import { planDashboardBack } from './undo-dashboard.ts';
import { planStateBack } from './undo-state.ts';
import { planMuteBack } from './undo-unmute.ts';
import type { Undo } from './undoing.ts';

export interface UndoWish {
  readonly profile?: string;
  /** Go over what has been changed since. */
  readonly force?: boolean;
}

/** An undo is a change like any other: worked out from what is there now, agreed to, and recorded. */
export async function planUndo(
  actor: Actor,
  change: Change,
  { profile, force }: UndoWish,
  signal: AbortSignal,
): Promise<Plan> {
  if (change.undoneBy) throw new Failure('refused', `${change.id} has already been undone, by ${change.undoneBy}`);
  const place: Place = { profile, region: change.where.region };
  const source = { connection: () => pinnedTo(actor.source.connection(place), change.where) };
  const undo: Undo = { actor: { ...actor, source, undoes: change.id }, place, force, signal };
  const refs = change.targets.map((name) => ({ name, place }));
  switch (change.kind) {
    case 'set-state':
      return planStateBack(undo, change);
    case 'drill':
      return planRestore(actor, { drill: change, place }, signal);
    case 'enable':
    case 'disable':
      return planSwitch(undo.actor, refs, change.kind === 'enable' ? 'disable' : 'enable', signal);
    case 'mute':
      return planUnmute(undo.actor, refs, { rule: change.rule, force }, signal);
    case 'unmute':
      return planMuteBack(undo, change);
    case 'create':
      return planUncreate(undo, change);
    case 'edit':
    case 'delete':
      return planAlarmBack(undo, change);
    case 'dashboard':
      return planDashboardBack(undo, change);
    default:
      throw new Failure('refused', `"${change.summary}" cannot be undone`);
  }
}

function planUncreate({ actor, place, force, signal }: Undo, { after }: ChangeOf<'create'>): Promise<Plan> {
  const name = after.input.AlarmName ?? '';
  return planBulk(actor, [{ name, place }], signal, async (targets, signal) => {
    const draft = await draftDeletion(targets, signal);
    const isEdited = allAlarms(targets).some((alarm) => putChanges(after, putOf(alarm)).length > 0);
    const { consent, warnings } = overruling(
      isEdited ? { name, why: `${name} has been changed since it was created.` } : undefined,
      force,
      draft.consent,
    );
    return { ...draft, consent, warnings: [...warnings, ...draft.warnings] };
  });
}
