import type { Alarm } from '../../core/alarm/alarm.ts';
import { isScalingAlarm } from '../../core/alarm/list/row.ts';
import { SECOND } from '../../core/clock.ts';
import { formatAge } from '../../core/duration.ts';
import type { Line } from '../../core/line.ts';
import type { Watched } from '../../core/watched.ts';
import { stateLabel } from './state.ts';

const STALE_AFTER = 90 * SECOND;

export type Status =
  | { readonly kind: 'unknown' }
  | { readonly kind: 'current' | 'stale'; readonly firing: readonly Alarm[]; readonly fetchedAt: number };

export function statusOf({ value, fetchedAt }: Watched<readonly Alarm[]>, now: number): Status {
  if (!value || fetchedAt === undefined) return { kind: 'unknown' };
  const firing = value.filter((alarm) => !isScalingAlarm(alarm));
  return { kind: now - fetchedAt > STALE_AFTER ? 'stale' : 'current', firing, fetchedAt };
}

/** An old count is given only when it is bad news. `#`, `%` and `$` mean something to tmux or a prompt, so none is printed. */
export function statusLine(account: string, status: Status, now: number): Line {
  const name = { text: `${account.replace(/[^\p{L}\p{N} ._@+/-]/gu, '_')} ` };
  if (status.kind === 'unknown') return [name, { text: 'unknown', role: 'warning' }];
  const { firing, fetchedAt } = status;
  const count = firing.length > 0 ? stateLabel('ALARM', firing.length) : ({ text: '○ 0 ALARM', role: 'ok' } as const);
  if (status.kind === 'current') return [name, count];
  const stale = { text: `stale ${formatAge(now - fetchedAt)}`, role: 'warning' } as const;
  return firing.length > 0 ? [name, stale, { text: ', was ' }, count] : [name, stale];
}
