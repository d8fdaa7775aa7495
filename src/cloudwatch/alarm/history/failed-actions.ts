import { groupBy } from '../../../lib/group.ts';
import { SECOND } from '../../../lib/time/clock.ts';
import { placeKey } from '../../place.ts';
import { enabledActions, readAction, type TopicReach, topicProblem, whyUnheard } from '../action.ts';
import type { Alarm } from '../alarm.ts';
import type { HistoryItem } from './event.ts';
import { type ActionOutcome, type AlarmEvent, eventOf } from './event.ts';

/** An action of a firing alarm that failed, or whose topic now reaches nobody. */
export interface FailedDelivery {
  readonly arn: string;
  readonly words: string;
  /** A page still went out: for other contributors of a grouped alarm, or to a topic that was removed since. */
  readonly isPartial?: boolean;
  /** No failure was logged: this is how the topic is now, which it may not have been when the alarm fired. */
  readonly isInferred?: boolean;
}

/** The actions that a firing alarm should have run. Scaling actions repeat each minute and tell nobody. */
export function expectedActions(alarm: Alarm): string[] {
  if (alarm.state !== 'ALARM') return [];
  return enabledActions(alarm.definition, 'ALARM').flatMap(({ kind, arn }) => (kind === 'scaling' ? [] : arn));
}

/** The firing alarms that should have run actions, in one list for each profile and region. */
export function firingWithActionsByPlace(alarms: readonly Alarm[]): Alarm[][] {
  return [...groupBy(alarms, (alarm) => (expectedActions(alarm).length > 0 ? [placeKey(alarm.place)] : [])).values()];
}

/** The time from which history items belong to the alarm's present state. */
export function firedAt({ since = 0 }: Alarm): number {
  return since - SECOND;
}

/** The newest outcome of each action of this firing, for each contributor. `items` are the alarm's own, newest first. */
export function latestOutcomes(alarm: Alarm, items: readonly HistoryItem[]): (AlarmEvent & ActionOutcome)[] {
  const outcomes = items
    .map(eventOf)
    .filter((event) => event.kind === 'action')
    .filter(({ time }) => time >= firedAt(alarm));
  return [...new Map(outcomes.reverse().map((one) => [`${one.arn} ${one.contributor}`, one])).values()];
}

export function failureWords({ arn, error }: ActionOutcome): string {
  return `${readAction(arn).label}${error ? `: ${error}` : ''}`;
}

/** `outcomes` are the alarm's latest, and `reaches` what is known of its topics. */
export function failedDeliveries(
  alarm: Alarm,
  outcomes: readonly ActionOutcome[],
  reaches: ReadonlyMap<string, TopicReach | undefined> = new Map(),
): FailedDelivery[] {
  const expected = expectedActions(alarm);
  // An edit since the firing may have replaced a topic that was told with one that was never tried.
  const former = outcomes.filter(
    ({ arn, succeeded }) => succeeded && !expected.includes(arn) && readAction(arn).notifies,
  );
  const hasToldAnother = former.some(({ arn }) => !whyUnheard(arn, reaches.get(arn)));
  return expected.flatMap((arn): FailedDelivery[] => {
    const own = outcomes.filter((outcome) => outcome.arn === arn);
    const wasTaken = own.some(({ succeeded }) => succeeded);
    const unheard = wasTaken && whyUnheard(arn, reaches.get(arn));
    if (unheard) return [{ arn, words: unheard, isInferred: true, ...(hasToldAnother && { isPartial: true }) }];
    const failure = own.findLast(({ succeeded }) => !succeeded);
    const isPartial = wasTaken || former.length > 0;
    if (failure) return [{ arn, words: failureWords(failure), ...(isPartial && { isPartial }) }];
    const problem = !wasTaken && !hasToldAnother && topicProblem(arn, reaches.get(arn));
    return problem ? [{ arn, words: problem, isInferred: true }] : [];
  });
}
