import type { Points } from '../../series.ts';
import type { AlarmDefinition } from '../alarm.ts';
import { breaches, type Condition } from '../condition.ts';

export const MISSING_DATA_MODES = ['breaching', 'notBreaching', 'ignore', 'missing'] as const;
export type MissingDataMode = (typeof MISSING_DATA_MODES)[number];

/** What an evaluation needs of an alarm, with CloudWatch's defaults filled in. */
export interface Criteria {
  /** Seconds. */
  readonly period: number;
  readonly evaluationPeriods: number;
  readonly datapointsToAlarm: number;
  readonly treatMissingData: MissingDataMode;
}

export type BreachTest = (value: number, time: number) => boolean;

/** An anomaly band's limits by time. */
export type Band = ReadonlyMap<number, { readonly lower: number; readonly upper: number }>;

/** What CloudWatch does when an alarm does not say. */
export function usualMissingData({ Namespace }: AlarmDefinition): MissingDataMode {
  return Namespace === 'AWS/DynamoDB' ? 'ignore' : 'missing';
}

/** The period is that of `alarmQueries`. */
export function criteriaOf(alarm: AlarmDefinition, period: number): Criteria {
  const evaluationPeriods = alarm.EvaluationPeriods ?? 1;
  return {
    period,
    evaluationPeriods,
    datapointsToAlarm: alarm.DatapointsToAlarm ?? evaluationPeriods,
    treatMissingData: MISSING_DATA_MODES.find((mode) => mode === alarm.TreatMissingData) ?? usualMissingData(alarm),
  };
}

/** From the two series of ANOMALY_DETECTION_BAND, in either order. */
export function bandOf(edges: readonly Points[]): Band {
  const band = new Map<number, { lower: number; upper: number }>();
  for (const { times, values } of edges) {
    times.forEach((time, index) => {
      const value = values[index] ?? 0;
      const { lower = value, upper = value } = band.get(time) ?? {};
      band.set(time, { lower: Math.min(lower, value), upper: Math.max(upper, value) });
    });
  }
  return band;
}

export function breachTest(condition: Condition, band?: Band): BreachTest {
  if (condition.kind === 'threshold') return (value) => breaches(value, condition.comparison, condition.threshold);
  if (condition.kind !== 'band') return () => false;
  return (value, time) => {
    const { lower = -Infinity, upper = Infinity } = band?.get(time) ?? {};
    return (condition.side !== 'above' && value < lower) || (condition.side !== 'below' && value > upper);
  };
}
