// Finds the start of a steady climb or fall, such as a leak. It never stands out from the hours just before it, since
// those are part of it, so `findOnset` cannot see it.
import { least, mean, median, range } from 'd3-array';
import { DAY, HOUR, SECOND } from '../../../lib/time/clock.ts';
import { findCurve, type Rise } from './curve.ts';
import { fitLine } from './line-fit.ts';
import { CLEAR_SPREADS, type Onset, type OnsetOptions } from './onset.ts';
import {
  type BucketGrid,
  isCount,
  MIN_BASELINE_POINTS,
  medianOf,
  type SampledSeries,
  sortedPart,
  spreadOf,
  stepOf,
  valuesOn,
  withZeros,
} from './samples.ts';
import { wanderOf } from './wander.ts';

/** Seconds. A climb is looked for in averages this long, which take out most of the noise. */
export const SMOOTHED = 900;
const SHORTEST = 6 * HOUR;
/** A straight line must account for this share of a climb's variance. For a single step it accounts for 0.75 at most. */
const STRAIGHT = 0.8;
/** From each quarter of a climb to the next, it must gain this share of the whole. */
const QUARTER_GAIN = 0.08;
/** A sudden loss of this share of the climb is a restart, from which it began again. */
const RESTART = 0.3;
/** A restart that lost this share of the climb shows that it has happened before. */
const RESET = 0.5;
/** The level on either side of a restart is the median of this many points. */
const HELD_POINTS = 5;
/** A climb is a habit if the series made this share of it a day or a week earlier. */
const HABIT = 2 / 3;
/** A climb goes this many times further than chance would take the series. */
const BEYOND_CHANCE = 5;
/** With fewer days than this, the trouble itself would pass for the usual daily swing. */
const FEWEST_DAYS = 5;
/** Other metrics are read at the first of these periods that covers the climb in `MOST_PERIODS`. */
const PERIODS = [900, 1800, 3600, 7200, 10_800, 21_600, 43_200];
const MOST_PERIODS = 60;

export interface Climb {
  readonly onset: Onset;
  /** How far the climb had taken the series by a time. Negative for a fall. */
  readonly gainBy: (time: number) => number;
  /** Its last short average. Those over the onset's periods lag far behind a steep end. */
  readonly reached: number | undefined;
  /** The series' averages over the onset's periods. */
  readonly series: SampledSeries;
  /** The shorter averages that it was found in. */
  readonly smoothed: SampledSeries;
}

/**
 * The climb that led up to `at`, in a series that was read from `start`. `earlier` means that there is one, but that too
 * little of the time before it was read to tell where it began.
 */
export function findClimb(series: SampledSeries, start: number, options: OnsetOptions): Climb | 'earlier' | undefined {
  const { at, direction } = options;
  const own = stepOf(series, options.period);
  const step = Math.ceil((SMOOTHED * SECOND) / own) * own;
  const filled = isCount(series) ? withQuietTimes(series, own) : series;
  const grid = gridOver(start, at, step);
  const smoothed = valuesOn(filled, grid);
  const found = (direction ? [direction === 'up' ? 1 : -1] : [1, -1]).flatMap((sign) => {
    const values = smoothed.map((value) => sign * value);
    const beneath = risingPart(withoutDailySwing(values, step), step);
    // An evening that falls less than usual is no climb.
    const isReal = typeof beneath !== 'object' || fitLine((i) => i, values, beneath.foot, values.length).slope > 0;
    // Restarts that come about once a day distort the swing, so the values are also tried as they are.
    return [isReal ? beneath : undefined, risingPart(values, step)].map((one) =>
      typeof one === 'object' ? { ...one, sign } : one,
    );
  });
  const rise = found.find((one) => typeof one === 'object');
  if (!rise) return found.includes('earlier') ? 'earlier' : undefined;

  const foot = grid.start + rise.foot * step;
  const round = PERIODS.find((seconds) => at - foot <= MOST_PERIODS * seconds * SECOND) ?? DAY / SECOND;
  const period = (Math.ceil((round * SECOND) / own) * own) / SECOND;
  const coarse = gridOver(start, at, period * SECOND);
  const until = coarse.start + coarse.length * coarse.step;
  const began = Math.round(foot / coarse.step) * coarse.step;
  return {
    onset: { began, until, period, isClear: true, isSlow: true },
    // An average stands for the middle of its bucket.
    gainBy: (time) => rise.sign * rise.gainAt((time - grid.start) / step - 0.5),
    reached: smoothed.findLast((value) => !Number.isNaN(value)),
    series: averaged(filled, { ...coarse, length: coarse.length + 1 }),
    smoothed: averaged(filled, { ...grid, length: grid.length + 1 }),
  };
}

/** The whole buckets between two times. */
function gridOver(start: number, end: number, step: number): BucketGrid {
  const first = Math.ceil(start / step);
  return { start: first * step, step, length: Math.max(0, Math.floor(end / step) - first) };
}

/** A count's gaps are zeros, which an average must take in. */
function withQuietTimes(series: SampledSeries, step: number): SampledSeries {
  const [start = 0, last = 0] = [series.times[0], series.times.at(-1)];
  const length = series.times.length > 0 ? Math.floor((last - start) / step) + 1 : 0;
  const values = [...withZeros(valuesOn(series, { start, step, length }), length)];
  return { ...series, values, times: values.map((_, index) => start + index * step) };
}

function averaged(series: SampledSeries, grid: BucketGrid): SampledSeries {
  const values = valuesOn(series, grid);
  const known = range(grid.length).filter((index) => !Number.isNaN(values[index]));
  return {
    stat: series.stat,
    times: known.map((index) => grid.start + index * grid.step),
    values: known.map((index) => values[index] as number),
  };
}

/** The values, `step` milliseconds apart, less what is usual for each one's time of day. */
function withoutDailySwing(values: Float64Array, step: number): Float64Array {
  const day = DAY / step;
  if (!Number.isInteger(day) || day < 4) return values;
  const half = Math.floor(day / 2);
  // Measured from the mean of the day around it, a point shows the swing and not the trend.
  const swings = values.map((value, i) =>
    i < half || i - half + day > values.length
      ? Number.NaN
      : value - (mean(values.subarray(i - half, i - half + day)) ?? Number.NaN),
  );
  const usual = range(day).map((time) => {
    const known = range(time, values.length, day)
      .map((i) => swings[i] as number)
      .filter(Number.isFinite);
    return known.length >= FEWEST_DAYS ? (median(known) ?? 0) : 0;
  });
  return values.map((value, i) => value - (usual[i % day] as number));
}

const levelOf = (values: Float64Array, from: number, to: number): number => medianOf(sortedPart(values, from, to));

function risingPart(values: Float64Array, step: number): Rise | 'earlier' | undefined {
  const end = values.length;
  const shortest = Math.max(MIN_BASELINE_POINTS, Math.ceil(SHORTEST / step));
  const rough = longestRise(values, shortest);
  if (!rough) return undefined;
  const reach = Math.ceil((end - rough.foot) / 2);
  const born = values.findIndex((value) => !Number.isNaN(value));
  const near = range(Math.max(born, rough.foot - reach), Math.min(end - shortest, rough.foot + reach) + 1);
  const isRestart = (i: number): boolean => dropAt(values, i) > RESTART * rough.distance;
  const restart = near.findLast(isRestart);
  const foot = restart === undefined ? bend(values, near) : restart - 1;

  const length = end - foot;
  const { slope, explained } = fitLine((i) => i, values, foot, end);
  const distance = slope * length;
  if (explained < STRAIGHT || !isSteady(values, foot, distance) || isHabit(values, foot, step)) return undefined;
  if (foot < length / 4) return 'earlier';
  const since = range(born, foot + 2).findLast(isRestart) ?? born;
  // Earlier rounds of a leak would pass for wandering, but chance does not take a whole climb back at once.
  const wasReset = dropAt(values, since) > RESET * distance;
  if (!wasReset && distance < BEYOND_CHANCE * wanderOf(values, foot, Math.ceil(DAY / step))) return undefined;
  const curve = restart === undefined ? findCurve(values, Math.max(born, since - 1), foot) : undefined;
  if (curve && curve.foot < (end - curve.foot) / 4) return 'earlier';
  // After a restart the past holds earlier climbs, and a new series has no past, so those are judged by their own start.
  const past = sortedPart(values, Math.max(curve ? since : 0, foot - Math.max(length, Math.ceil(DAY / step))), foot);
  const hasPast = restart === undefined && past.length >= MIN_BASELINE_POINTS;
  const normal = hasPast ? past : sortedPart(values, foot, foot + Math.ceil(length / 8));
  const reached = levelOf(values, end - Math.ceil(length / 16), end);
  const hasLeftNormal = reached - medianOf(normal) > CLEAR_SPREADS * spreadOf(normal);
  return hasLeftNormal ? (curve ?? { foot, gainAt: (i) => slope * Math.max(0, i - foot) }) : undefined;
}

/** How far the values fell just before index `i`. Noise falls too, but does not stay down. */
function dropAt(values: Float64Array, i: number): number {
  const sudden = (values[i - 2] as number) - (values[i] as number);
  return Math.min(sudden, levelOf(values, i - 1 - HELD_POINTS, i - 1) - levelOf(values, i, i + HELD_POINTS));
}

/** Of the stretches up to the end that are nearly straight, the one that rises furthest. */
function longestRise(values: Float64Array, shortest: number): { foot: number; distance: number } | undefined {
  let best: { foot: number; distance: number; merit: number } | undefined;
  for (let length = shortest; length <= values.length; length = Math.ceil(length * 1.03)) {
    const foot = values.length - length;
    const { slope, explained, count } = fitLine((i) => i, values, foot, values.length);
    const distance = slope * count;
    const merit = distance * explained;
    if (explained >= STRAIGHT && count >= shortest && merit > (best?.merit ?? 0)) best = { foot, distance, merit };
  }
  return best;
}

/** Where a level line that bends into a slope fits best. `feet` are the indexes to try, in order. */
function bend(values: Float64Array, feet: readonly number[]): number {
  const [from = 0] = feet;
  const stride = Math.ceil(feet.length / 200);
  const tried = feet.filter((_, index) => index % stride === 0);
  return least(tried, (foot) => -fitLine((i) => Math.max(0, i - foot), values, from, values.length).explained) ?? from;
}

function isSteady(values: Float64Array, foot: number, distance: number): boolean {
  const edge = (quarter: number): number => Math.round(foot + (quarter * (values.length - foot)) / 4);
  const level = (quarter: number): number => levelOf(values, edge(quarter), edge(quarter + 1));
  return distance > 0 && [1, 2, 3].every((quarter) => level(quarter) - level(quarter - 1) >= QUARTER_GAIN * distance);
}

function isHabit(values: Float64Array, foot: number, step: number): boolean {
  const length = values.length - foot;
  const offsets = [DAY, 7 * DAY].map((time) => Math.round(time / step)).filter((one) => one >= length && one <= foot);
  const fitAt = (offset: number) => fitLine((i) => i, values, foot - offset, values.length - offset);
  const { slope } = fitAt(0);
  return offsets.map(fitAt).some((earlier) => earlier.explained >= STRAIGHT && earlier.slope >= HABIT * slope);
}
