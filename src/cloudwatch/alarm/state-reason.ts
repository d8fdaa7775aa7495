// What an alarm's reason tells of how it came to its state. CloudWatch writes the reason only when the state changes.
import type { Alarm } from './alarm.ts';

/** Whether the alarm has been in INSUFFICIENT_DATA ever since it was created. */
export function hasNeverHadData({ state, definition: { StateReason = '' } }: Alarm): boolean {
  return state === 'INSUFFICIENT_DATA' && StateReason.startsWith('Unchecked');
}

/** Whether the alarm went to OK only because it treats missing data as good. The data may have come back since. */
export function wentOkWithoutData({ state, definition: { StateReason = '' } }: Alarm): boolean {
  return state === 'OK' && /no datapoints were received .*\[NonBreaching\]/.test(StateReason);
}
