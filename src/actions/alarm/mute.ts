import type { Alarm, AlarmRef } from '../../core/alarm/alarm.ts';
import { muteSpan, oneTimeSchedule, ownRuleName, USUAL_MUTE } from '../../core/alarm/mute/own-mute.ts';
import type { Api } from '../../core/api.ts';
import { formatDuration } from '../../core/duration.ts';
import { newChangeId, whoIs } from '../changes/record.ts';
import type { Plan } from '../plan.ts';
import type { Actor } from './actor.ts';
import { inBatches, planBulk, type Write } from './bulk.ts';
import { withTidying } from './expired-rules.ts';
import { signed } from './forcing.ts';
import { describeSilencing } from './silencing.ts';
import { allAlarms, type Group, nameOrCount } from './targets.ts';

export interface MuteWish {
  /** Milliseconds. */
  readonly length?: number;
  readonly reason?: string;
}

/** Makes a mute rule, which ends by itself. If that is refused, nothing else is tried in its place. */
export async function planMute(
  actor: Actor,
  refs: readonly AlarmRef[],
  wish: MuteWish,
  signal?: AbortSignal,
): Promise<Plan> {
  const lasting = `for ${formatDuration(wish.length ?? USUAL_MUTE)}`;
  const reason = wish.reason?.trim() || undefined;
  const titleOf = (alarms: readonly Alarm[]): string => `Mute ${nameOrCount(alarms)} ${lasting}`;

  function write(group: Group, alarms: readonly Alarm[]): Write {
    const span = muteSpan(group.connection.now(), wish.length ?? USUAL_MUTE);
    const [rule, targets] = [ownRuleName(newChangeId()), alarms.map(({ name }) => name)];
    const input: Api.PutAlarmMuteRuleInput = {
      Name: rule,
      Description: signed(reason ?? 'No reason given', whoIs(actor, group.account)),
      Rule: { Schedule: oneTimeSchedule(span) },
      MuteTargets: { AlarmNames: targets },
      ExpireDate: new Date(span.end),
    };
    return {
      group,
      request: { operation: 'PutAlarmMuteRule', input },
      deed: { kind: 'mute', summary: titleOf(alarms), targets, reason, rule, until: span.end },
      done: `is muted ${lasting}`,
    };
  }

  const plan = await planBulk(actor, refs, signal, (targets) => ({
    ...describeSilencing(targets),
    title: titleOf(allAlarms(targets)),
    writes: targets.groups.flatMap((group) => inBatches(group.alarms, (batch) => write(group, batch))),
  }));
  return withTidying(actor, plan, signal);
}
