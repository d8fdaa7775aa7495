import { consentForAll, someOf } from '../../../changes/consent.ts';
import type { Plan } from '../../../changes/plan.ts';
import type { ChangeContext } from '../../../changes/record.ts';
import { savedAlarm } from '../../../changes/record.ts';
import { type AlarmAction, actionsOn, repeatedActions } from '../../../cloudwatch/alarm/action.ts';
import { ALARM_STATES, type Alarm, type AlarmRef } from '../../../cloudwatch/alarm/alarm.ts';
import { hasFiringContributors } from '../../../cloudwatch/alarm/queries.ts';
import { isJustSaved, readComingStates } from '../recent-saves.ts';
import { type BulkPlanParts, inBatches, planBulk, type Write } from './bulk-plan.ts';
import { actionLine, describeSilencing, everyAction } from './silencing.ts';
import { allAlarms, type Group, nameOrCount, type Targets, targetLines } from './targets.ts';

const SWITCHES = {
  enable: { verb: 'Enable', operation: 'EnableAlarmActions', position: 'on', describe: describeEnabling },
  disable: { verb: 'Disable', operation: 'DisableAlarmActions', position: 'off', describe: describeDisabling },
} as const;

const isOn = ({ definition }: Alarm): boolean => definition.ActionsEnabled !== false;

/** Turns alarms' actions on or off. */
export function planSwitch(
  context: ChangeContext,
  refs: readonly AlarmRef[],
  kind: keyof typeof SWITCHES,
  signal?: AbortSignal,
  reason?: string,
): Promise<Plan> {
  const { verb, operation, position, describe } = SWITCHES[kind];
  const isDone = (alarm: Alarm): boolean => isOn(alarm) === (kind === 'enable');
  const titleOf = (alarms: readonly Alarm[]): string => `${verb} the actions of ${nameOrCount(alarms)}`;
  const write = (group: Group, alarms: readonly Alarm[]): Write => {
    const targets = alarms.map(({ name }) => name);
    return {
      group,
      request: { operation, input: { AlarmNames: targets } },
      change: { kind, summary: titleOf(alarms), targets, reason, before: alarms.map((alarm) => savedAlarm(alarm)) },
      done: `has its actions ${position}`,
    };
  };
  return planBulk(context, refs, signal, async (targets, signal) => ({
    ...(await describe(targets, context, signal)),
    title: titleOf(allAlarms(targets)),
    writes: targets.groups.flatMap((group) =>
      inBatches(
        group.alarms.filter((alarm) => !isDone(alarm)),
        (batch) => write(group, batch),
      ),
    ),
    unchanged: allAlarms(targets)
      .filter(isDone)
      .map(({ name }) => `${name} already has its actions ${position}`),
  }));
}

function describeDisabling(targets: Targets): Pick<BulkPlanParts, 'details' | 'warnings'> {
  const { details, warnings } = describeSilencing(targets);
  const reminder = 'They stay off until someone enables them. A mute would end by itself.';
  return { warnings, details: [...details, [{ text: reminder, role: 'muted' }]] };
}

/** What the alarms would run soon because they, or alarms below them, were only just saved, or a suppression is ending. */
async function readComingActions(
  { connection, alarms }: Group,
  { source }: ChangeContext,
  signal?: AbortSignal,
): Promise<[Alarm, AlarmAction[]][]> {
  const acting = alarms.filter((alarm) => !isOn(alarm) && everyAction(alarm).some(({ notifies }) => !notifies));
  const coming = await readComingStates(connection, source, acting, new Map(), { place: connection.place, signal });
  return acting.map((alarm) => {
    // Contributors move without moving their alarm.
    const mayMoveWithin = hasFiringContributors(alarm) && isJustSaved(alarm, connection.now());
    const states = mayMoveWithin ? ALARM_STATES : (coming.get(alarm.name)?.acting ?? []);
    return [alarm, states.flatMap((state) => actionsOn(alarm.definition, state))];
  });
}

async function describeEnabling(
  targets: Targets,
  context: ChangeContext,
  signal?: AbortSignal,
): Promise<Pick<BulkPlanParts, 'details' | 'warnings' | 'consent' | 'preconditions'>> {
  const off = allAlarms(targets).filter((alarm) => !isOn(alarm));
  const resumed = ({ definition, state }: Alarm): AlarmAction[] => repeatedActions(definition, state);
  const coming = new Map(
    (await Promise.all(targets.groups.map((group) => readComingActions(group, context, signal)))).flat(),
  );
  const wordsOf = (actions: readonly AlarmAction[]): string[] => [...new Set(actions.map(({ words }) => words))];
  const [scaling, soon] = [wordsOf(off.flatMap(resumed)), wordsOf([...coming.values()].flat())];
  const firing = off.filter(({ state }) => state === 'ALARM').map(({ name }) => name);
  const warnings = [
    scaling.length > 0 && `Within a minute this will ${someOf(scaling)}.`,
    soon.length > 0 && `After a recent save, or as a suppression ends, this may soon ${someOf(soon)}.`,
    firing.length > 0 && `Firing already, so nobody is notified until the state changes again: ${someOf(firing)}.`,
  ];
  return {
    consent: consentForAll(off, (alarm) => [...resumed(alarm), ...(coming.get(alarm) ?? [])]),
    warnings: warnings.filter((warning) => warning !== false),
    details: targetLines(targets, (alarm) => everyAction(alarm).map((action) => actionLine('can', action))),
    preconditions: { 'what would run at the next evaluation': soon },
  };
}
