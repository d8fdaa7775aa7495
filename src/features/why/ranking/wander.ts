// A series that moves at random, such as a queue's depth, often makes a fairly straight climb by chance.
import { range } from 'd3-array';
import { medianOf, sortedPart } from './samples.ts';

/** Turns a median distance from the middle into a standard deviation. */
const DEVIATIONS_PER_MEDIAN = 1.48;

/**
 * How far chance would typically take the series in the time from `foot` to its end. A random walk goes twice as far
 * in four times as long, so this is told from its moves over another length of time.
 */
export function wanderOf(values: Float64Array, foot: number, day: number): number {
  const length = values.length - foot;
  const over = (lag: number): number => {
    const moves = Float64Array.from([
      ...unevenness(values, 0, foot, lag),
      ...unevenness(values, foot, values.length, lag),
    ]);
    return DEVIATIONS_PER_MEDIAN * medianOf(sortedPart(moves, 0, moves.length)) * Math.sqrt(length / lag);
  };
  // Noise inflates the estimate from short moves, and a daily swing any but that from whole days.
  const lags = [Math.ceil(length / 4), ...(foot >= 4 * day ? [day] : [])];
  return Math.min(...lags.map(over)) || 0;
}

/** How far each move over `lag` points is from the usual one. Medians keep a trend, a step or a restart out of it. */
function unevenness(values: Float64Array, from: number, to: number, lag: number): Float64Array {
  const moves = Float64Array.from(range(from + lag, to), (i) => (values[i] as number) - (values[i - lag] as number));
  const usual = medianOf(sortedPart(moves, 0, moves.length));
  return moves.map((move) => Math.abs(move - usual));
}
