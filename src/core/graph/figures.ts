import { HOUR, MINUTE, SECOND } from '../clock.ts';
import { completePoints, type Series } from '../series.ts';

export interface Figures {
  readonly last: number;
  readonly min: number;
  readonly max: number;
  /** Of the points, not of the samples behind them. */
  readonly average: number;
}

/** Of the complete points only. Undefined when there are none. */
export function figuresOf(series: Series): Figures | undefined {
  const { values } = completePoints(series);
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
export function latestOf(series: Series, now: number, end = now): Latest | undefined {
  const index = series.times.length - (series.partial && series.times.length > 1 ? 2 : 1);
  const reading = readingOf(series, index);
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
