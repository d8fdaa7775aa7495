import { readNamedAlarms } from '../../aws/read/alarms.ts';
import { readMutes } from '../../aws/read/mutes.ts';
import { heldBack } from '../../core/alarm/action.ts';
import type { Alarm, AlarmRef } from '../../core/alarm/alarm.ts';
import { isOwnRule } from '../../core/alarm/mute/own-mute.ts';
import type { Api } from '../../core/api.ts';
import type { Line } from '../../core/line.ts';
import { readTags } from '../changes/record.ts';
import type { Plan, Request } from '../plan.ts';
import type { Actor } from './actor.ts';
import { planBulk, type Write } from './bulk.ts';
import { consentForAll, overruling, someOf } from './consent.ts';
import { allAlarms, type Group, nameOrCount, targetLines } from './targets.ts';

export interface UnmuteWish {
  /** Change rules that cwtop did not make. */
  readonly force?: boolean;
  /** Free the alarms from this rule alone. */
  readonly rule?: string;
}

/** A rule, and the alarms that it is to let go. */
interface Hold {
  readonly group: Group;
  readonly rule: Api.PutAlarmMuteRuleInput;
  readonly freed: readonly Alarm[];
}

export const mutedBy = (rule: Api.PutAlarmMuteRuleInput): string[] => rule.MuteTargets?.AlarmNames ?? [];

export function ruleInput({
  Name,
  Description,
  Rule,
  MuteTargets,
  StartDate,
  ExpireDate,
}: Api.GetAlarmMuteRuleOutput): Api.PutAlarmMuteRuleInput {
  return { Name, Description: Description || undefined, Rule, MuteTargets, StartDate, ExpireDate };
}

async function readHolds(group: Group, wish: UnmuteWish, signal?: AbortSignal): Promise<Hold[]> {
  const mutes = await readMutes(group.connection, { signal });
  const holds = mutes.map(async ({ rule, alarmNames }): Promise<Hold[]> => {
    const freed = group.alarms.filter(({ name }) => alarmNames.includes(name));
    if (freed.length === 0 || (wish.rule ?? rule.Name) !== rule.Name) return [];
    const tags = await readTags(group.connection, rule.AlarmMuteRuleArn, { signal });
    return [{ group, freed, rule: { ...ruleInput(rule), Tags: tags?.length ? tags : undefined } }];
  });
  return (await Promise.all(holds)).flat();
}

export function planUnmute(
  actor: Actor,
  refs: readonly AlarmRef[],
  wish: UnmuteWish,
  signal?: AbortSignal,
): Promise<Plan> {
  return planBulk(actor, refs, signal, async (targets, signal) => {
    const holds = (await Promise.all(targets.groups.map((group) => readHolds(group, wish, signal)))).flat();
    const holdsOn = (alarm: Alarm): Hold[] => holds.filter(({ freed }) => freed.includes(alarm));
    const foreign = holds.filter(({ rule }) => !isOwnRule(rule)).map(({ rule }) => rule.Name ?? '');
    const objection =
      foreign[0] === undefined
        ? undefined
        : { name: foreign[0], why: `cwtop did not make ${someOf(foreign)}, which this changes for good.` };
    const alarms = allAlarms(targets);
    const freed = alarms.filter((alarm) => holdsOn(alarm).length > 0);
    const { consent, warnings } = overruling(objection, wish.force, consentForAll(freed, heldBack));
    return {
      title: `Unmute ${nameOrCount(alarms)}`,
      details: targetLines(targets, (alarm) => holdLines(holdsOn(alarm))),
      consent,
      warnings: [...warnings, ...releaseWarnings(freed)],
      writes: holds.map((hold) => release(hold, othersOf(hold))),
      needless: alarms
        .filter((alarm) => holdsOn(alarm).length === 0)
        .map(({ name }) => `${name} is not muted${wish.rule ? ` by ${wish.rule}` : ''}`),
      premises: { 'a mute rule': holds.map(({ rule }) => rule) },
    };
  });
}

function othersOf({ rule, freed }: Hold): string[] {
  return mutedBy(rule).filter((name) => !freed.some((alarm) => alarm.name === name));
}

function holdLines(holds: readonly Hold[]): Line[] {
  if (holds.length === 0) return [[{ text: 'is not muted', role: 'muted' }]];
  return holds.flatMap((hold): Line[] => {
    const others = othersOf(hold);
    const fate = others.length > 0 ? `goes on muting ${someOf(others)}` : 'is then deleted';
    const { Name, Description } = hold.rule;
    return [
      [{ text: `leaves the rule ${Name}, which ${fate}` }],
      ...(Description ? [[{ text: Description, role: 'muted' as const }]] : []),
    ];
  });
}

function releaseWarnings(freed: readonly Alarm[]): string[] {
  const warn = (start: string, isFiring: boolean): string[] => {
    const actions = freed.filter(({ state }) => (state === 'ALARM') === isFiring).flatMap(heldBack);
    return actions.length > 0 ? [`${start} at once ${someOf(actions.map(({ words }) => words))}.`] : [];
  };
  return [...warn('What is firing may', true), ...warn('What changed state during the mute may', false)];
}

function release(hold: Hold, others: readonly string[]): Write {
  const { group, rule, freed } = hold;
  const request: Request =
    others.length > 0
      ? { operation: 'PutAlarmMuteRule', input: { ...rule, Tags: undefined, MuteTargets: { AlarmNames: others } } }
      : { operation: 'DeleteAlarmMuteRule', input: { AlarmMuteRuleName: rule.Name } };
  return {
    group,
    request,
    deed: {
      kind: 'unmute',
      summary: `Unmute ${nameOrCount(freed)}`,
      targets: freed.map(({ name }) => name),
      before: rule,
    },
    done: `is no longer muted by ${rule.Name}`,
    // CloudWatch refuses a rule that names an alarm which has since been deleted.
    async instead() {
      if (!isOwnRule(rule)) return [];
      const alive = (await readNamedAlarms(group.connection, others)).map(({ name }) => name);
      return alive.length < others.length ? [release(hold, alive)] : [];
    },
  };
}
