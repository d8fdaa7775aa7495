// What saving a definition would set off.
import type { CallOptions, Connection } from '../../aws/connection.ts';
import { readNamedAlarms } from '../../aws/read/alarms.ts';
import { readVerdict } from '../../aws/read/verdict.ts';
import { type AlarmAction, actionsOn } from '../../core/alarm/action.ts';
import { ALARM_STATES, type Alarm, type AlarmState } from '../../core/alarm/alarm.ts';
import { childNames, effectsOf, ruleValue, suppressorOf } from '../../core/alarm/composite/reach.ts';
import { Failure } from '../../core/failure.ts';
import { someOf } from '../alarm/consent.ts';
import { doubtAbout, silencedBy } from '../alarm/forcing.ts';
import { orFailure, statesOf, surveyAlarm } from '../alarm/survey.ts';

export interface Prospect {
  /** The state that it would take at its next evaluation, if that can be told. */
  readonly verdict: AlarmState | undefined;
  /** Its own, and those of the composites above it. */
  readonly actions: readonly AlarmAction[];
  /** Why there may be more actions. */
  readonly doubt: string | undefined;
  /** The alarms that are firing and would stop. */
  readonly silenced: readonly string[];
}

async function readRuleValue(
  connection: Connection,
  wanted: Alarm,
  options: CallOptions,
): Promise<AlarmState | undefined> {
  const names = [...childNames(wanted), suppressorOf(wanted) ?? []].flat();
  const states = statesOf(await readNamedAlarms(connection, [...new Set(names)], options));
  const missing = names.filter((name) => !states.has(name));
  if (missing.length > 0)
    throw new Failure('invalid', `The composite names alarms that do not exist: ${someOf(missing)}`);
  return ruleValue(wanted, states);
}

/** `wanted` is the new definition in the alarm's present state. `backtested` is where a backtest ended. */
export async function readProspect(
  connection: Connection,
  wanted: Alarm,
  { exists, backtested }: { readonly exists: boolean; readonly backtested?: AlarmState },
  options: CallOptions,
): Promise<Prospect> {
  const read =
    wanted.kind === 'composite'
      ? await readRuleValue(connection, wanted, options)
      : await orFailure(readVerdict(connection, wanted.definition, options));
  // Whole periods and a sliding window can disagree, and either is reason enough to ask.
  const verdict = backtested === 'ALARM' ? backtested : read instanceof Failure ? undefined : read;
  const possible = verdict ? [verdict] : ALARM_STATES;
  // An alarm that is firing already counts too: scaling repeats every minute, and the next lapse would run the rest.
  const entered = possible.filter((state) => state === 'ALARM' || state !== wanted.state);
  const own =
    wanted.definition.ActionsEnabled === false ? [] : entered.flatMap((state) => actionsOn(wanted.definition, state));
  const moves = exists ? possible.filter((state) => state !== wanted.state) : [];
  const family = moves.length > 0 ? await surveyAlarm(connection, wanted.name, options.signal) : undefined;
  const effects = moves.flatMap((state) => (family ? effectsOf(family, [state]) : []));
  const theirs = effects.filter(({ alarm, when }) => when === 'now' && alarm.name !== wanted.name);
  const actions = [...own, ...theirs.flatMap((effect) => effect.actions)];
  return {
    verdict,
    actions: [...new Map(actions.map((action) => [action.words, action])).values()],
    doubt: family && doubtAbout(family),
    silenced: verdict === 'OK' ? silencedBy(effects) : [],
  };
}
