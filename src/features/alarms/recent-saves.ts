// An alarm keeps its old state until its next evaluation, so a script that saves one and then changes its parent, its
// sibling or its actions would set something off that neither plan saw coming.
import type { Connection } from '../../aws/connection.ts';
import { readNamedAlarms } from '../../aws/read/alarms.ts';
import { ALARM_STATES, type Alarm, type AlarmState } from '../../cloudwatch/alarm/alarm.ts';
import { evaluationInterval } from '../../cloudwatch/alarm/evaluation/window.ts';
import type { DataSource } from '../../data/source.ts';
import { Failure, orFailure } from '../../lib/failure.ts';
import { MINUTE } from '../../lib/time/clock.ts';
import { verdictRequest } from './alarm-series.ts';
import { childNames, ruleValues, suppressorOf } from './ancestors.ts';
import { foretellStates, type ReadOptions } from './within-budget.ts';

/** An evaluation can come some minutes late. */
const LEEWAY = 4 * MINUTE;

type StatesByName = ReadonlyMap<string, readonly AlarmState[]>;

export interface ComingStates {
  /** The states that the alarm could enter. Its present one is among them if it could leave that and come back. */
  readonly entered: readonly AlarmState[];
  /** The states whose actions could run: those, and its present one if its suppressor is about to let go. */
  readonly acting: readonly AlarmState[];
}

export function isJustSaved({ definition }: Alarm, now: number): boolean {
  const savedAt = definition.AlarmConfigurationUpdatedTimestamp?.getTime() ?? 0;
  const criteria = verdictRequest(definition, now)?.criteria;
  return now - savedAt < (criteria ? evaluationInterval(criteria) : MINUTE) + LEEWAY;
}

/** The alarms and all that is below them, suppressors included, by name, without what is `given`. */
async function readTree(
  connection: Connection,
  alarms: readonly Alarm[],
  given: StatesByName,
  { signal }: ReadOptions,
): Promise<Map<string, Alarm>> {
  const tree = new Map(alarms.map((alarm) => [alarm.name, alarm]));
  for (let level = alarms; level.length > 0; ) {
    const children = level.flatMap((alarm) =>
      alarm.kind === 'composite' ? [childNames(alarm), suppressorOf(alarm) ?? []].flat() : [],
    );
    const names = [...new Set(children)].filter((name) => !tree.has(name) && !given.has(name));
    level = await readNamedAlarms(connection, names, { signal });
    for (const alarm of level) tree.set(alarm.name, alarm);
  }
  return tree;
}

/**
 * What could come of the alarms while those that were just saved, among them or below them, catch up with their data.
 * `given` holds the states that an alarm which is being saved could be in. They count only if another would move too.
 */
export async function readComingStates(
  connection: Connection,
  source: Pick<DataSource, 'poll'>,
  alarms: readonly Alarm[],
  given: StatesByName,
  options: ReadOptions,
): Promise<ReadonlyMap<string, ComingStates>> {
  const tree = await readTree(connection, alarms, given, options);
  const saved = [...tree.values()].filter(
    (alarm) => alarm.kind !== 'composite' && isJustSaved(alarm, connection.now()),
  );
  const definitions = saved.map(({ definition }) => definition);
  const verdicts = await orFailure(foretellStates(source, definitions, options));
  const moving = saved.flatMap(({ name, state }, index) => {
    const verdict = verdicts instanceof Failure ? undefined : ALARM_STATES.find((one) => one === verdicts[index]);
    return verdict === state ? [] : [[name, verdict ? [state, verdict] : ALARM_STATES] as const];
  });

  const known = new Map([...moving, ...given]);
  function statesOf(name: string): readonly AlarmState[] {
    const alarm = tree.get(name);
    if (alarm && !known.has(name)) {
      // It is set first because rules can form a cycle.
      known.set(name, [alarm.state]);
      const mayMove = alarm.kind === 'composite' && childNames(alarm).some((child) => statesOf(child).length > 1);
      if (mayMove) known.set(name, [...new Set([alarm.state, ...ruleValues(alarm, statesOf)])]);
    }
    return known.get(name) ?? ALARM_STATES;
  }
  const mayLeave = (name: string): boolean => moving.length > 0 && statesOf(name).length > 1;

  function isLetGo(alarm: Alarm): boolean {
    const suppressor = suppressorOf(alarm);
    if (suppressor === undefined) return false;
    if (tree.get(suppressor)?.state === 'ALARM') return mayLeave(suppressor);
    // Only its wait or extension period can still be holding it.
    return alarm.definition.ActionsSuppressedBy !== undefined;
  }
  function comingOf(alarm: Alarm): ComingStates {
    const { name, kind, state } = alarm;
    // A composite's children move one by one, so it can come back. Any other alarm moves once.
    const entered = mayLeave(name) ? statesOf(name).filter((one) => one !== state || kind === 'composite') : [];
    return { entered, acting: isLetGo(alarm) ? [...new Set([...entered, state])] : entered };
  }
  return new Map(alarms.map((alarm) => [alarm.name, comingOf(alarm)]));
}
