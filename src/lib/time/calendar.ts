import { remember } from '../remember.ts';
import { DAY, HOUR, MINUTE } from './clock.ts';

// A wall time is what a clock on the wall reads, held as if it were UTC. Intl would do, but takes tens of ms to load.

const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];

/** Milliseconds that the wall clock is ahead of UTC at that time. */
export function zoneOffset(time: number, utc: boolean): number {
  return utc ? 0 : -new Date(time).getTimezoneOffset() * MINUTE;
}

/** Making a format takes far longer than using one. */
const offsetFormat = remember(
  (timeZone) => new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' }),
  50,
);

/** The offset of a zone such as `Asia/Tokyo`, `+05:30` or `UTC+05:30`, or undefined if the zone is unknown. */
export function namedZoneOffset(zone: string, time: number): number | undefined {
  const fixed = /^(?:UTC|GMT)?(?:([+-])(\d\d):(\d[05]))?$/.exec(zone);
  if (fixed) return (fixed[1] === '-' ? -1 : 1) * (Number(fixed[2] ?? 0) * HOUR + Number(fixed[3] ?? 0) * MINUTE);
  try {
    const named = offsetFormat(zone).format(time);
    return namedZoneOffset(named.slice(named.indexOf('GMT')), time);
  } catch {
    return undefined;
  }
}

export function wallTime(time: number, utc: boolean): number {
  return time + zoneOffset(time, utc);
}

/** A time zone, as a function that gives the zone's offset from UTC at a time, in milliseconds. */
export type Zone = (time: number) => number;

/** The times at which a clock reads `wall`: none in the hour that spring skips, two in the one that autumn repeats. */
export function timesAtWallIn(zone: Zone, wall: number): number[] {
  const offsets = new Set([zone(wall - DAY), zone(wall + DAY)]);
  return [...offsets].map((offset) => wall - offset).filter((time) => time + zone(time) === wall);
}

export function timesAtWall(wall: number, utc: boolean): number[] {
  return timesAtWallIn((time) => zoneOffset(time, utc), wall);
}

export interface CalendarParts {
  readonly year: string;
  /** `Mar`. */
  readonly month: string;
  /** `Mar 2`. */
  readonly date: string;
  /** `14:05`. */
  readonly minute: string;
  /** `14:05:30`. */
  readonly second: string;
}

const twoDigits = (part: number): string => String(part).padStart(2, '0');

export function calendarParts(time: number, utc: boolean): CalendarParts {
  const wall = new Date(wallTime(time, utc));
  const month = MONTHS[wall.getUTCMonth()] ?? '';
  const minute = `${twoDigits(wall.getUTCHours())}:${twoDigits(wall.getUTCMinutes())}`;
  const second = `${minute}:${twoDigits(wall.getUTCSeconds())}`;
  const date = `${month} ${wall.getUTCDate()}`;
  return { year: String(wall.getUTCFullYear()), month, date, minute, second };
}
