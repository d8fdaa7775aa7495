// Much grows for weeks and does no harm. What sets off its alarm is then often a jump that is small beside the growth.
import { max, mean, range } from 'd3-array';
import { SECOND } from '../../../lib/time/clock.ts';
import type { Climb } from './climb.ts';
import { findOnset, type Onset, type OnsetOptions } from './onset.ts';
import { type SampledSeries, valuesOn } from './samples.ts';

/** A jump is this many times larger than any move of the same length during the climb. */
const STANDS_OUT = 2;

/** The onset of a move near `options.at` that neither the climb nor its noise accounts for. A stop is one too. */
export function findJump(series: SampledSeries, climb: Climb, options: OnsetOptions): Onset | undefined {
  const foot = climb.onset.began;
  const beyond = (value: number, i: number): number => value - climb.gainBy(series.times[i] as number);
  const levelled = { ...series, values: series.values.map(beyond) };
  const onset = findOnset(levelled, options);
  if (!onset.isClear) return undefined;

  const step = onset.period * SECOND;
  const before = Math.floor((onset.began - Math.max(foot, series.times[0] ?? foot)) / step);
  const length = Math.round((onset.until - onset.began) / step);
  // With less of the climb before it, there is nothing to compare it with.
  if (before < 2 * length) return undefined;
  const values = valuesOn(levelled, { start: onset.began - before * step, step, length: before + length });
  const levelFrom = (i: number): number => mean(values.subarray(i, i + length)) ?? Number.NaN;
  const moveAt = (i: number): number => Math.abs(levelFrom(i) - levelFrom(i - length));
  const hasStopped = Number.isNaN(levelFrom(before));
  const usual = max(range(length, before - length + 1), moveAt) ?? 0;
  return hasStopped || moveAt(before) > STANDS_OUT * usual ? onset : undefined;
}
