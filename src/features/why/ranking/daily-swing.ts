import { mean, median, range } from 'd3-array';
import { DAY } from '../../../lib/time/clock.ts';

/** With fewer days than this, the trouble itself would pass for the usual swing. */
const FEWEST_DAYS = 5;

/** The values, `step` milliseconds apart, less what is usual for each one's time of day. */
export function withoutDailySwing(values: Float64Array, step: number): Float64Array {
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
