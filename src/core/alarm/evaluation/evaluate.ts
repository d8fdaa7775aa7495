import { SECOND } from '../../clock.ts';
import type { Span } from '../../range.ts';
import type { Points } from '../../series.ts';
import type { AlarmState } from '../alarm.ts';
import type { BreachTest, Criteria } from './criteria.ts';

export interface Evaluation {
  readonly state: AlarmState;
  /** The points that were judged are those from this index up to, but not including, `to`. */
  readonly from: number;
  readonly to: number;
}

export interface StateChange {
  readonly time: number;
  readonly state: AlarmState;
}

/** How far back an evaluation looks, in milliseconds: further than N periods, to find real points behind gaps. */
export function evaluationRange({ period, evaluationPeriods }: Criteria): number {
  const extra = Math.min(5, Math.max(2, Math.ceil(300 / period)));
  return (evaluationPeriods + extra) * period * SECOND;
}

/** One evaluation, whose newest bucket ends at `end`. */
export function evaluateAlarm(
  points: Points,
  criteria: Criteria,
  breaches: BreachTest,
  end: number,
  previous: AlarmState,
): Evaluation {
  return createEvaluator(points, criteria, breaches)(end, previous);
}

/**
 * Evaluates as each bucket of the span closes, and lists the changes of state. The points should begin one
 * `evaluationRange` before the span. The cost does not depend on N.
 */
export function replayAlarm(
  points: Points,
  criteria: Criteria,
  breaches: BreachTest,
  span: Span,
  initial: AlarmState = 'INSUFFICIENT_DATA',
): StateChange[] {
  const evaluate = createEvaluator(points, criteria, breaches);
  const step = criteria.period * SECOND;
  const changes: StateChange[] = [];
  let previous = initial;
  for (let time = span.start + step; time <= span.end; time += step) {
    const { state } = evaluate(time, previous);
    if (state !== previous) changes.push({ time, state });
    previous = state;
  }
  return changes;
}

/** The function returned must be given ends that never go back. */
function createEvaluator(
  { times, values }: Points,
  criteria: Criteria,
  breaches: BreachTest,
): (end: number, previous: AlarmState) => Evaluation {
  const range = evaluationRange(criteria);
  const breachesBefore = new Uint32Array(times.length + 1);
  times.forEach((time, index) => {
    breachesBefore[index + 1] = (breachesBefore[index] ?? 0) + Number(breaches(values[index] ?? 0, time));
  });
  let oldest = 0;
  let to = 0;
  return (end, previous) => {
    while ((times[to] ?? Infinity) < end) to++;
    while ((times[oldest] ?? Infinity) < end - range) oldest++;
    const from = Math.max(oldest, to - criteria.evaluationPeriods);
    const breaching = (breachesBefore[to] ?? 0) - (breachesBefore[from] ?? 0);
    const periodsBack = (end - (times[from] ?? end)) / SECOND / criteria.period;
    return { state: decide(criteria, to - from, breaching, periodsBack) ?? previous, from, to };
  };
}

/** Undefined keeps the state. `periodsBack` is the age of the oldest real point, where the newest bucket is 1. */
function decide(criteria: Criteria, real: number, breaching: number, periodsBack: number): AlarmState | undefined {
  const { evaluationPeriods, datapointsToAlarm, treatMissingData } = criteria;
  const missing = evaluationPeriods - real;
  if (breaching + (treatMissingData === 'breaching' ? missing : 0) >= datapointsToAlarm) return 'ALARM';
  if (breaching < real || treatMissingData === 'breaching' || treatMissingData === 'notBreaching') return 'OK';
  if (treatMissingData === 'ignore') return undefined;
  if (real === 0) return 'INSUFFICIENT_DATA';
  // A lone recent breach may yet be followed by good points, so it is not enough.
  return periodsBack >= datapointsToAlarm ? 'ALARM' : undefined;
}
