import type { CallOptions, Connection } from '../../../../aws/connection.ts';
import { readNamedAlarms } from '../../../../aws/read/alarms.ts';
import { someOf } from '../../../../changes/consent.ts';
import { ALARM_STATES, type Alarm, type AlarmState } from '../../../../cloudwatch/alarm/alarm.ts';
import type { DataSource } from '../../../../data/source.ts';
import { Failure, orFailure } from '../../../../lib/failure.ts';
import { statesOf } from '../../actions/survey.ts';
import { childNames, ruleValue, suppressorOf } from '../../ancestors.ts';
import { readComingStates } from '../../recent-saves.ts';
import { foretellStates, type ReadOptions } from '../../within-budget.ts';

export interface PossibleStates {
  /** The state that the alarm would take at its next evaluation, if that can be predicted. */
  readonly verdict: AlarmState | undefined;
  /** Why the data for a verdict was not read. */
  readonly failure?: Failure;
  /** Every state that it could take once it is saved. */
  readonly possible: readonly AlarmState[];
  /** The actions of its present state could run too: it could leave that and come back, or stop being suppressed. */
  readonly mayActAgain?: boolean;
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

export async function readPossibleStates(
  connection: Connection,
  wanted: Alarm,
  { backtested, source }: { readonly backtested?: AlarmState; readonly source: Pick<DataSource, 'poll'> },
  limits: ReadOptions,
): Promise<PossibleStates> {
  const isComposite = wanted.kind === 'composite';
  const read = isComposite
    ? await readRuleValue(connection, wanted, { signal: limits.signal })
    : await orFailure(foretellStates(source, [wanted.definition], limits).then(([first]) => first));
  const verdict = ALARM_STATES.find((state) => state === read);
  if (!verdict) return { verdict, failure: read instanceof Failure ? read : undefined, possible: ALARM_STATES };
  const coming = isComposite ? await readComingStates(connection, source, [wanted], new Map(), limits) : undefined;
  const acting = coming?.get(wanted.name)?.acting ?? [];
  const others = [...acting];
  // Whole periods and a sliding window can disagree, and either is reason enough to ask. But a backtest may be old, so
  // it rules nothing out.
  if (backtested === 'ALARM') others.push('ALARM');
  return {
    verdict,
    possible: ALARM_STATES.filter((state) => state === verdict || others.includes(state)),
    mayActAgain: acting.includes(wanted.state),
  };
}
