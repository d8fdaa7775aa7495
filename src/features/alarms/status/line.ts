import type { Output } from '../../../cli/output.ts';
import type { Alarm } from '../../../cloudwatch/alarm/alarm.ts';
import { isScalingAlarm } from '../../../cloudwatch/alarm/row.ts';
import { stateLabel } from '../../../cloudwatch/alarm/text/state.ts';
import { groupBy } from '../../../lib/group.ts';
import { counted } from '../../../lib/text/count.ts';
import { joinLines } from '../../../lib/text/fit.ts';
import type { Line, Segment } from '../../../lib/text/line.ts';
import { SECOND } from '../../../lib/time/clock.ts';
import { formatAge } from '../../../lib/time/duration.ts';
import type { Watched } from '../../../lib/watched.ts';
import { formatStatus, inertText, type StatusPart, withTmuxColors } from './format.ts';

/** Firing alarms that were read longer ago than this are asked for again. */
export const MAX_AGE = 30 * SECOND;
const STALE_AFTER = 90 * SECOND;
const MOST_REGIONS_NAMED = 3;

export interface StatusReading extends StatusPart {
  readonly status: StatusSummary;
}

export interface StatusShape {
  readonly json?: boolean;
  readonly format?: string;
  readonly tmux?: boolean;
  /** The places come from the region `all`. */
  readonly isOfAll?: boolean;
}

type StatusSummary =
  | { readonly kind: 'unknown' }
  | {
      readonly kind: 'current' | 'partial' | 'stale';
      readonly firing: readonly Alarm[];
      readonly fetchedAt: number;
      /** Not every firing alarm was read, so there may be more. */
      readonly isPartial: boolean;
    };

export function statusOf(
  { value, fetchedAt, loading: isPartial }: Watched<readonly Alarm[]>,
  now: number,
): StatusSummary {
  if (!value || fetchedAt === undefined) return { kind: 'unknown' };
  const firing = value.filter((alarm) => !isScalingAlarm(alarm));
  const recent = isPartial ? 'partial' : 'current';
  return { kind: now - fetchedAt > STALE_AFTER ? 'stale' : recent, firing, fetchedAt, isPartial };
}

/** An old or partial count is given only when it is bad news. */
export function statusLine(account: string, status: StatusSummary, now: number): Line {
  const name = plainName(account);
  if (status.kind === 'unknown') return [name, { text: 'unknown', role: 'warning' }];
  const { kind, firing, fetchedAt, isPartial } = status;
  const count = stateLabel('ALARM', `${firing.length}${isPartial ? '+' : ''}`);
  if (kind !== 'stale' && firing.length > 0) return [name, count];
  if (kind === 'current') return [name, { text: '○ 0 ALARM', role: 'ok' }];
  if (kind === 'partial') return [name, { text: 'partly unknown', role: 'warning' }];
  const stale = { text: `stale ${formatAge(now - fetchedAt)}`, role: 'warning' } as const;
  return firing.length > 0 ? [name, stale, { text: ', was ' }, count] : [name, stale];
}

/** For all of a profile's regions: those that fire or are in doubt by name, and the calm ones as a count. */
function accountLine(readings: readonly StatusReading[]): Line {
  const { profile, accountId } = (readings.find(({ where }) => where.accountId) ?? readings[0])?.where ?? {};
  const firingIn = ({ status }: StatusReading): number => (status.kind === 'unknown' ? 0 : status.firing.length);
  const isCalm = (reading: StatusReading): boolean => reading.status.kind === 'current' && firingIn(reading) === 0;
  const lineOf = ({ where, status, now }: StatusReading): Line => statusLine(where.region ?? '', status, now);
  const together = (some: readonly StatusReading[], status: StatusSummary | undefined): Line[] =>
    status ? [statusLine(counted(some.length, 'region'), status, 0)] : [];
  const firing = readings.filter(firingIn);
  const doubtful = readings.filter((reading) => !firingIn(reading) && !isCalm(reading));
  const calm = readings.filter(isCalm);
  const parts = [
    ...firing.map(lineOf),
    ...(doubtful.length > MOST_REGIONS_NAMED ? together(doubtful, { kind: 'unknown' }) : doubtful.map(lineOf)),
    ...together(calm, calm[0]?.status),
  ];
  return [plainName([profile, accountId].filter(Boolean).join(' ') || 'AWS'), ...joinLines(parts, ', ')];
}

function plainName(name: string): Segment {
  return { text: `${inertText(name)} ` };
}

export function printReadings(
  output: Output,
  readings: readonly StatusReading[],
  { json, format, tmux, isOfAll }: StatusShape,
): void {
  const print = (line: Line): void => output.lines([tmux ? withTmuxColors(line) : line]);
  if (json) {
    const accounts = readings.map(({ where, status }) => ({
      ...where,
      status: status.kind,
      ...(status.kind === 'unknown'
        ? {}
        : { fetchedAt: new Date(status.fetchedAt), firing: status.firing.map(({ name }) => name) }),
    }));
    output.json({ accounts });
  } else if (format !== undefined) {
    print(formatStatus(format, readings));
  } else if (isOfAll) {
    const accounts = groupBy(readings, ({ where }) => where.profile ?? '');
    print(joinLines([...accounts.values()].map(accountLine), ' | '));
  } else {
    const lines = readings.map(({ where, status, now }) =>
      statusLine(Object.values(where).filter(Boolean).join(' ') || 'AWS', status, now),
    );
    print(joinLines(lines, ' | '));
  }
}
