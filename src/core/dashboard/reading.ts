import { MINUTE, SECOND } from '../clock.ts';
import { completePoints, type Series } from '../series.ts';

/** How late CloudWatch can be with a period that has ended. */
const USUAL_DELAY = 2 * MINUTE;

/** The one number that stands for a series. */
export interface Reading {
  readonly value: number;
  /** There is no complete period, so this one is still filling. */
  readonly filling: boolean;
  /** How long before the range's end its period ended. Set only when newer periods have passed without data. */
  readonly age: number | undefined;
}

/** The newest complete point. `end` is where the time range ends. */
export function newestReading(series: Series, end: number): Reading | undefined {
  const complete = completePoints(series);
  const filling = complete.values.length === 0;
  const { times, values } = filling ? series : complete;
  const [time, value] = [times.at(-1), values.at(-1)];
  if (time === undefined || value === undefined) return undefined;
  const period = series.period * SECOND;
  const age = end - (time + period);
  return { value, filling, age: age > period + USUAL_DELAY ? age : undefined };
}
