// A series that moves at random, such as a queue's depth, often makes a fairly straight climb by chance.
import { mean, median, range } from 'd3-array';

/** Turns a median distance from the middle into a standard deviation. */
const DEVIATIONS_PER_MEDIAN = 1.48;
/** A move is measured between means this many times shorter than itself, so that noise does not pass for wandering. */
const MEANS_PER_MOVE = 4;

/**
 * How far chance would typically take the series in the time from `foot` to its end. A random walk goes twice as far
 * in four times as long, so this is told from its moves over another length of time.
 */
export function wanderOf(values: Float64Array, foot: number, day: number): number {
  const length = values.length - foot;
  const over = (lag: number): number => {
    const moves = [values.subarray(0, foot), values.subarray(foot)].flatMap((part) => unevenness(part, lag));
    return DEVIATIONS_PER_MEDIAN * (median(moves) ?? 0) * Math.sqrt(length / lag);
  };
  // A daily swing inflates the estimate from any moves but those of a whole day.
  return Math.min(over(Math.ceil(length / 4)), foot >= 4 * day ? over(day) : Number.POSITIVE_INFINITY);
}

/** How far each move over `lag` points is from the usual one. Medians keep a trend, a step or a restart out of it. */
function unevenness(values: Float64Array, lag: number): number[] {
  const width = Math.ceil(lag / MEANS_PER_MOVE);
  const levelAt = (i: number): number => mean(values.subarray(i, i + width)) ?? Number.NaN;
  const moves = range(0, values.length - lag - width + 1, width).map((i) => levelAt(i + lag) - levelAt(i));
  const usual = median(moves) ?? 0;
  return moves.map((move) => Math.abs(move - usual));
}
