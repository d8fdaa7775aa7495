import type { AlarmDefinition } from '../../../core/alarm/alarm.ts';
import type { Criteria } from '../../../core/alarm/evaluation/criteria.ts';
import { namedZoneOffset } from '../../../core/calendar.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../../../core/clock.ts';
import { bucketStart } from '../../../core/period.ts';

export function evaluationInterval({ period, evaluationPeriods }: Criteria): number {
  if (period < 60) return 10 * SECOND;
  return period * evaluationPeriods * SECOND > DAY ? HOUR : MINUTE;
}

/** Where the newest bucket ends. A window slides with each evaluation, unless it is tied to the wall clock. */
export function windowEnd({ EvaluationWindow }: AlarmDefinition, criteria: Criteria, now: number): number {
  const wallClock = EvaluationWindow?.WallClockWindow;
  if (!wallClock) return bucketStart(now, evaluationInterval(criteria) / SECOND);
  const offset = namedZoneOffset(wallClock.Timezone ?? 'UTC', now) ?? 0;
  return bucketStart(now + offset, criteria.period) - offset;
}
