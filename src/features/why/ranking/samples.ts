import { quantileSorted } from 'd3-array';

/** One statistic of one metric, oldest point first. Times are epoch milliseconds. */
export interface SampledSeries {
  readonly times: readonly number[];
  readonly values: readonly number[];
  readonly stat?: string;
}

/** How many periods of a series' past count as its normal behaviour. */
export const BASELINE_PERIODS = 180;
/** With fewer earlier points than this, nothing can be called unusual. */
export const MIN_BASELINE_POINTS = 8;
/** CloudWatch can deliver a point this late, so a newer gap does not mean that a series has stopped. */
const DELIVERY_LAG = 180_000;
const FIVE_MINUTES = 300_000;
/** The least spread that a series is given, as a share of its level, so that a flat one does not win on a trifle. */
const SPREAD_FLOOR = 0.05;
/** The same for a success rate, where losing a few percent is an outage. */
const SUCCESS_RATE_FLOOR = 0.005;
/** The share of a series' past that lies within its spread of the median. */
const USUAL_SHARE = 0.8;

/** Milliseconds between points: five minutes for a metric that is only sent that often, otherwise the period. */
export function stepOf({ times }: SampledSeries, period: number): number {
  const [first = 0] = times;
  const isSlow = times.length >= MIN_BASELINE_POINTS && times.every((time) => (time - first) % FIVE_MINUTES === 0);
  return Math.max(period * 1000, isSlow ? FIVE_MINUTES : 0);
}

/** The start of the series' own bucket that holds `time`. */
export function bucketStart({ times }: SampledSeries, step: number, time: number): number {
  const [first = 0] = times;
  return first + Math.floor((time - first) / step) * step;
}

/** `length` equal buckets of time, each `step` milliseconds long. */
export interface BucketGrid {
  readonly start: number;
  readonly step: number;
  readonly length: number;
}

/** The series' value in each bucket, or NaN. Points that share a bucket are averaged. */
export function valuesOn({ times, values }: SampledSeries, { start, step, length }: BucketGrid): Float64Array {
  const buckets = new Float64Array(length).fill(Number.NaN);
  let [previous, count, total] = [-1, 0, 0];
  for (let i = 0; i < times.length; i++) {
    const bucket = Math.floor(((times[i] as number) - start) / step);
    const value = values[i] as number;
    if (bucket < 0 || bucket >= length || !Number.isFinite(value)) continue;
    if (bucket !== previous) [previous, count, total] = [bucket, 0, 0];
    total += value;
    buckets[bucket] = total / ++count;
  }
  return buckets;
}

/** How many buckets ended so long before `now` that an empty one will stay empty. */
export function dueBuckets({ start, step, length }: BucketGrid, now: number): number {
  return Math.max(0, Math.min(length, Math.floor((now - DELIVERY_LAG - start) / step)));
}

/** 1 for each bucket that has a point, 0 for each that will stay empty, and NaN where a point may still come. */
export function presenceOf(values: Float64Array, due: number): Float64Array {
  return values.map((value, i) => (Number.isNaN(value) ? (i < due ? 0 : Number.NaN) : 1));
}

/** Many counts are sent only when something happened, so their gaps are zeros. */
export function withZeros(values: Float64Array, due: number): Float64Array {
  return values.map((value, i) => (Number.isNaN(value) && i < due ? 0 : value));
}

export function isCount({ stat }: Pick<SampledSeries, 'stat'>): boolean {
  return stat === 'Sum' || stat === 'SampleCount';
}

/** The values from index `from` up to `to`, without gaps, in ascending order. */
export function sortedPart(values: Float64Array, from: number, to: number): Float64Array {
  const part = values.slice(Math.max(0, from), Math.max(0, to)).sort();
  let length = part.length;
  while (length > 0 && Number.isNaN(part[length - 1])) length--;
  return part.subarray(0, length);
}

// d3 reads typed arrays too, though its types name only plain ones.
const quantileOf = (sorted: Float64Array, share: number) =>
  quantileSorted(sorted as unknown as number[], share) ?? Number.NaN;

/** NaN when there are no values. */
export function medianOf(sorted: Float64Array): number {
  return quantileOf(sorted, 0.5);
}

/** How far a series usually strays from its median. Zero only for a series that is nearly always zero. */
export function spreadOf(sorted: Float64Array): number {
  const median = medianOf(sorted);
  const usual = quantileOf(sorted.map((value) => Math.abs(value - median)).sort(), USUAL_SHARE);
  return Math.max(usual, (isSuccessRate(sorted) ? SUCCESS_RATE_FLOOR : SPREAD_FLOOR) * Math.abs(median));
}

/** Whether the values stay at a ceiling of 100 or of 1, as an availability does. */
function isSuccessRate(sorted: Float64Array): boolean {
  const top = sorted.at(-1);
  return (top === 100 || top === 1) && medianOf(sorted) >= 0.99 * top;
}
