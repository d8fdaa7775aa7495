// One alarm's changes of state during a wait, and the reasons why they keep the wait from passing.

import type { Alarm, AlarmState } from '../../../cloudwatch/alarm/alarm.ts';
import { criteriaOf } from '../../../cloudwatch/alarm/evaluation/criteria.ts';
import { type AlarmEvent, parseObject } from '../../../cloudwatch/alarm/history/event.ts';
import { hasNeverHadData } from '../../../cloudwatch/alarm/state-reason.ts';
import { shortReason } from '../../../cloudwatch/alarm/text/condition.ts';
import { isObject } from '../../../lib/json.ts';
import { MINUTE, SECOND } from '../../../lib/time/clock.ts';

/** How far apart an alarm and its history may date the same change. */
export const SAME_CHANGE_WITHIN = 2 * SECOND;
/** A new alarm has no data until it is first evaluated, which is excused if it takes no longer than this. */
const FIRST_EVALUATION_WITHIN = 15 * MINUTE;

/** An alarm entering a state. */
export interface StateMark {
  readonly time: number;
  readonly state: AlarmState | 'deleted';
  readonly from?: AlarmState;
  /** When it entered the state `from`, if an evaluation put it there. */
  readonly fromSince?: number;
  readonly reason?: string;
  readonly isCreation?: boolean;
  /** Some change before this one is missing, so the alarm may have fired. */
  readonly followsGap?: boolean;
}

export interface AlarmEvidence {
  /** As last listed. */
  readonly alarm: Alarm;
  /** When the listing that last looked for it began. */
  readonly seenAt: number;
  /** When a listing last showed that CloudWatch could not evaluate it. */
  readonly unevaluatedAt?: number;
  /** Each state that a listing showed, oldest first. */
  readonly listed: readonly StateMark[];
  /** Oldest first. */
  readonly history: readonly StateMark[];
}

/** A reason why the time before `until` does not count as calm. */
export interface Setback {
  readonly kind: 'firing' | 'no-data' | 'no-evaluation' | 'deleted' | 'unexplained' | 'unread';
  readonly alarm?: Alarm;
  readonly began: number;
  /** Infinite while it lasts. */
  readonly until: number;
  /** The last moment at which it is known to have held. */
  readonly seenAt: number;
  readonly words: string;
}

export function isUnevaluated({ definition }: Alarm): boolean {
  return definition.EvaluationState?.startsWith('EVALUATION_') ?? false;
}

export function markOfAlarm(alarm: Alarm): StateMark {
  const { state, since = 0, definition } = alarm;
  return { time: since, state, reason: definition.StateReason, isCreation: hasNeverHadData(alarm) };
}

function oldStateSince({ raw }: AlarmEvent): number | undefined {
  const { oldState } = parseObject(raw.HistoryData);
  const data = isObject(oldState) ? oldState.stateReasonData : undefined;
  return (isObject(data) && Date.parse(String(data.queryDate))) || undefined;
}

export function markOfEvent(event: AlarmEvent): StateMark | undefined {
  const { time } = event;
  if (event.kind === 'state') {
    return { time, state: event.to, from: event.from, fromSince: oldStateSince(event), reason: event.reason };
  }
  if (event.kind !== 'configuration' || event.change === 'updated') return undefined;
  return event.change === 'created'
    ? { time, state: 'INSUFFICIENT_DATA', isCreation: true }
    : { time, state: 'deleted' };
}

const rank = ({ isCreation, state }: StateMark): number => (isCreation ? 0 : state === 'deleted' ? 2 : 1);

/**
 * A listing dates an alarm's last change, so it shows that something happened between two polls. Only history shows
 * what, and history can be late. Each change that it does not yet explain is marked as following a gap.
 */
function timelineOf({ alarm, listed, history, seenAt }: AlarmEvidence): StateMark[] {
  const unmatched = new Set(history);
  const isNear = (a: StateMark, b: StateMark): boolean => Math.abs(a.time - b.time) <= SAME_CHANGE_WITHIN;
  const onlyListed = listed.flatMap((seen, index): StateMark[] => {
    const match = [...unmatched].find((item) => item.state === seen.state && isNear(item, seen));
    if (match && unmatched.delete(match)) return [];
    // A PromQL alarm is created OK.
    const isNew =
      seen.isCreation || (alarm.kind === 'promql' && history.some((it) => it.isCreation && isNear(it, seen)));
    return [{ ...seen, followsGap: !(isNew && index === 0) }];
  });

  const marks: StateMark[] = [];
  for (const mark of [...onlyListed, ...history].sort((a, b) => a.time - b.time || rank(a) - rank(b))) {
    const before = marks.at(-1);
    if (mark.from && mark.from !== before?.state) {
      const followsGap = before && !(before.isCreation && alarm.kind === 'promql');
      marks.push({ time: mark.time, state: mark.from, followsGap });
    } else if (before && mark.state === 'INSUFFICIENT_DATA' && mark.fromSince !== undefined) {
      // The alarm left the state and came back to it, in history items that have not arrived yet.
      const time = Math.min(mark.fromSince, mark.time);
      if (time > before.time + SAME_CHANGE_WITHIN) marks.push({ time, state: before.state, followsGap: true });
    }
    marks.push(mark);
  }
  const [last, present] = [marks.at(-1), listed.at(-1)];
  const isContradicted = last && present && last.state !== present.state && last.time < seenAt;
  return isContradicted ? [...marks, { ...present, time: seenAt, followsGap: true }] : marks;
}

/** What INSUFFICIENT_DATA counts as, by the alarm's own treatment of missing data. */
export function noDataCountsAs({ definition }: Alarm, isMissingCalm: boolean): 'calm' | 'firing' | 'unknown' {
  const { treatMissingData } = criteriaOf(definition, 60);
  if (treatMissingData === 'breaching') return 'firing';
  return treatMissingData !== 'missing' || isMissingCalm ? 'calm' : 'unknown';
}

/** Every reason, from `start` on, why the alarm was not seen calm. */
export function setbacksOf(evidence: AlarmEvidence, start: number, isMissingCalm: boolean): Setback[] {
  const { alarm } = evidence;
  const marks = timelineOf(evidence);
  const found: Setback[] = [];
  // A change that the first listing did not show came during the wait, even if the server's clock dates it earlier.
  const firstChange = evidence.listed[1]?.time ?? Number.POSITIVE_INFINITY;
  const countsFrom = firstChange > start ? start : firstChange - SAME_CHANGE_WITHIN;
  const add = (kind: Setback['kind'], began: number, ended: number, words: string): void => {
    const until = Math.max(ended, start + 1);
    const seenAt = Number.isFinite(until) ? until : Math.max(began, evidence.seenAt);
    if (ended > countsFrom) found.push({ kind, alarm, began, until, seenAt, words });
  };

  for (const [index, { time, state, reason, isCreation, followsGap }] of marks.entries()) {
    const until = marks[index + 1]?.time ?? Number.POSITIVE_INFINITY;
    const isOver = Number.isFinite(until);
    if (state === 'deleted') add('deleted', time, until, 'was deleted');
    else if (state === 'ALARM') {
      const why = reason ? `: ${shortReason(reason)}` : '';
      add('firing', time, until, `${isOver ? 'fired and recovered' : 'is firing'}${why}`);
    } else if (followsGap) add('unexplained', time, time, 'changed state, and its history does not show how');
    if (state !== 'INSUFFICIENT_DATA' || (isCreation && until - time <= FIRST_EVALUATION_WITHIN)) continue;
    const counts = noDataCountsAs(alarm, isMissingCalm);
    const words = `${isOver ? 'had' : 'has'} no data`;
    if (counts === 'firing' && !isCreation) add('firing', time, until, `${words}, which it treats as breaching`);
    else if (counts !== 'calm') add('no-data', time, until, isCreation ? `${words} yet` : words);
  }
  if (evidence.unevaluatedAt !== undefined) {
    const until = isUnevaluated(alarm) ? Number.POSITIVE_INFINITY : evidence.unevaluatedAt + 1;
    add('no-evaluation', start, until, 'could not be evaluated by CloudWatch');
  }
  return found;
}
