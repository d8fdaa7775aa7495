import { HOUR, MINUTE, SECOND } from '../clock.ts';
import { completePoints, type Points, type Series } from '../series.ts';

export interface Figures {
  readonly last: number;
  readonly min: number;
  readonly max: number;
  /** Of the points, not of the samples behind them. */
  readonly average: number;
}

export interface Counted extends Series {
  /** In an earlier series: from here on its buckets are whole and their twins are not, so they cannot be compared. */
  readonly countedUntil?: number;
}

/** The points that figures are made of. */
export function countedPoints(series: Counted): Points {
  const { times, values } = completePoints(series);
  const { countedUntil = Number.POSITIVE_INFINITY } = series;
  const count = times.findLastIndex((time) => time < countedUntil) + 1;
  return count === times.length ? { times, values } : { times: times.slice(0, count), values: values.slice(0, count) };
}

/** Undefined when no point counts. */
export function figuresOf(series: Counted): Figures | undefined {
  const { values } = countedPoints(series);
  const last = values.at(-1);
  if (last === undefined) return undefined;
  let [min, max, sum] = [last, last, 0];
  for (const value of values) {
    min = Math.min(min, value);
    max = Math.max(max, value);
    sum += value;
  }
  return { last, min, max, average: sum / values.length };
}

export interface Reading {
  readonly value: number;
  readonly time: number;
  /** Its bucket is still filling. */
  readonly partial: boolean;
}

export interface Latest extends Reading {
  /** Milliseconds since its bucket closed, given only when that is too long for it to pass as current. */
  readonly age?: number;
}

// How late CloudWatch usually is with a point.
const USUAL_DELAY = 3 * MINUTE;

/**
 * The last complete point; or, where there is nothing else, the one still filling. It is old if it falls short of
 * the range's `end`, but its age counts from `now`.
 */
export function latestOf(series: Counted, now: number, end = now): Latest | undefined {
  const { times, partial, countedUntil = Number.POSITIVE_INFINITY } = series;
  const index = times.findLastIndex((time, at) => time < countedUntil && !(partial && at === times.length - 1));
  const reading = readingOf(series, Math.max(0, index));
  if (!reading) return undefined;
  const age = now - reading.time - series.period * SECOND;
  return age - Math.max(0, now - end) > Math.min(HOUR, 2 * series.period * SECOND + USUAL_DELAY)
    ? { ...reading, age }
    : reading;
}

/** The point whose bucket holds that time. A gap has none. */
export function readingAt(series: Series, time: number): Reading | undefined {
  const index = series.times.findLastIndex((start) => start <= time);
  const reading = readingOf(series, index);
  return reading && time < reading.time + series.period * SECOND ? reading : undefined;
}

function readingOf({ times, values, partial }: Series, index: number): Reading | undefined {
  const [time, value] = [times[index], values[index]];
  if (time === undefined || value === undefined) return undefined;
  return { time, value, partial: partial && index === times.length - 1 };
}

/** Every time at which some series has a point, oldest first. */
export function allTimes(series: readonly Series[]): number[] {
  return [...new Set(series.flatMap(({ times }) => times))].sort((a, b) => a - b);
}
