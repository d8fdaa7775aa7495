import type { AlarmDefinition } from '../../../core/alarm/alarm.ts';
import type { Criteria } from '../../../core/alarm/criteria.ts';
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
  const offset = zoneOffset(wallClock.Timezone ?? 'UTC', now) ?? 0;
  return bucketStart(now + offset, criteria.period) - offset;
}

/** For `Asia/Tokyo`, `+05:30` or `UTC+05:30`. */
export function zoneOffset(zone: string, time: number): number | undefined {
  const fixed = /^(?:UTC|GMT)?(?:([+-])(\d\d):(\d[05]))?$/.exec(zone);
  if (fixed) return (fixed[1] === '-' ? -1 : 1) * (Number(fixed[2] ?? 0) * HOUR + Number(fixed[3] ?? 0) * MINUTE);
  try {
    const named = new Date(time).toLocaleString('en-US', { timeZone: zone, timeZoneName: 'longOffset' });
    return zoneOffset(named.slice(named.indexOf('GMT')), time);
  } catch {
    return undefined;
  }
}
