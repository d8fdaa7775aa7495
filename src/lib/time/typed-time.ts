import { Failure } from '../failure.ts';
import { HOUR, SECOND } from './clock.ts';
import { parseDuration } from './duration.ts';

const EXAMPLES = 'Write it like 2026-03-02T14:05Z, 14:05, "yesterday 9am" or "2h ago".';
const ISO_WITH_ZONE = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)$/;
/** It cannot follow a bare number, as in `3 Oct`, and `Sat` is no zone. */
const ZONE = String.raw`(?<=:\d\d|m)\s*(?:Z|UTC|(?!Sat)[A-Z]{1,3}T)?(?:[+-]\d\d?(?::?\d\d)?)?`;
const CLOCK_TIME = new RegExp(String.raw`^\d\d?(?::\d\d){0,2}(?:\s*[ap]m)?(${ZONE})?$`, 'i');
const DAY_OR_MONTH_FIRST = /(?<![\d:./-])(\d{1,2})[/.](\d{1,2})(?![\d:])/;

/** Reads ISO 8601, epoch seconds or what people type. A time with no zone is local, or UTC when `utc` is set. */
export async function parseTypedTime(typed: string, now: number, utc: boolean): Promise<number> {
  const text = typed.trim();
  if (/^\d{9,10}(\.\d+)?$/.test(text)) return Number(text) * SECOND;
  if (/^\d{13}$/.test(text)) return Number(text);
  const ago = /^-(.+)$|^(.+) ago$/.exec(text);
  const age = ago ? parseDuration(ago[1] ?? ago[2] ?? '') : undefined;
  if (age !== undefined) return now - age;
  if (ISO_WITH_ZONE.test(text) && isRealDate(text.slice(0, 10)) && Date.parse(text) >= 0) return Date.parse(text);
  refuseAmbiguousDate(text);
  return parseWords(text, now, utc);
}

/** A time of day, with no date. It may name its zone. */
export const isClockTime = (text: string): boolean => CLOCK_TIME.test(text.trim());

/** Midnight, in the zone that a time of day names. */
export const midnightFor = (clockTime: string): string => clockTime.trim().replace(CLOCK_TIME, '00:00$1');

/** The first time from `start` on at which the clock reads so. A day has 23 to 25 hours. */
export async function nextClockTime(text: string, start: number, utc: boolean): Promise<number> {
  const times = await Promise.all([12, 26].map((hours) => parseTypedTime(text, start + hours * HOUR, utc)));
  return times.find((time) => time >= start) ?? start;
}

function isRealDate(date: string): boolean {
  return new Date(date).toJSON()?.startsWith(date) ?? false;
}

function refuseAmbiguousDate(text: string): void {
  const [, first, second] = (DAY_OR_MONTH_FIRST.exec(text) ?? []).map(Number);
  if (first && second && first <= 12 && second <= 12 && first !== second) {
    throw new Failure('invalid', `"${text}" could be day first or month first`, { hint: EXAMPLES });
  }
}

async function parseWords(text: string, now: number, utc: boolean): Promise<number> {
  const { casual } = await import('chrono-node/en');
  const instant = new Date(now);
  const usual = utc ? 0 : undefined;
  const named = casual.parse(text, { instant, timezone: usual })[0]?.start;
  // chrono takes today's date from the reference's zone, even where the text names another.
  const timezone = (named?.isCertain('timezoneOffset') ? named.get('timezoneOffset') : null) ?? usual;
  const [result] = casual.parse(text, { instant, timezone });
  // chrono finds a date inside any sentence, so a partial match would silently ignore the rest.
  if (result?.text !== text || result.end) throw new Failure('invalid', `"${text}" is not a time`, { hint: EXAMPLES });
  const { start } = result;
  if (!start.isCertain('hour') && !/\b(now|noon|morning|afternoon|evening|night|tonight)\b/i.test(text)) {
    for (const part of ['hour', 'minute', 'second', 'millisecond'] as const) imply(start, part, 0);
  }
  const time = start.date().getTime();
  if (time <= now || start.isCertain('year')) return time;
  // Metrics lie in the past: at 00:30, "23:50" means yesterday.
  const date = new Date(time);
  const daysBack = start.isCertain('weekday') ? 7 : 1;
  const isFixed = timezone !== undefined;
  if (start.isCertain('day'))
    return isFixed ? date.setUTCFullYear(date.getUTCFullYear() - 1) : date.setFullYear(date.getFullYear() - 1);
  return isFixed ? date.setUTCDate(date.getUTCDate() - daysBack) : date.setDate(date.getDate() - daysBack);
}

function imply(components: object, part: string, value: number): void {
  (components as { imply(part: string, value: number): void }).imply(part, value);
}
