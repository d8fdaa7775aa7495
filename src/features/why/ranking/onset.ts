import {
  BASELINE_PERIODS,
  bucketStart,
  dueBuckets,
  isCount,
  MIN_BASELINE_POINTS,
  medianOf,
  presenceOf,
  type SampledSeries,
  sortedPart,
  spreadOf,
  stepOf,
  valuesOn,
  withZeros,
} from './samples.ts';

export interface OnsetOptions {
  /** When the alarm fired, or where the cursor is. */
  readonly at: number;
  readonly now: number;
  /** Seconds: the period that the series was read at. */
  readonly period: number;
  /** How many periods before `at` the alarm looked at. */
  readonly evaluationPeriods?: number;
  /** The side of its threshold on which the alarm fires. Without it, either counts. */
  readonly direction?: 'up' | 'down';
}

/** The stretch of time in which an alarm's series was away from its normal level. */
export interface Onset {
  readonly began: number;
  /** Exclusive: when the series recovered, or as far as it was followed. */
  readonly until: number;
  /** Seconds between the series' points, which is the period to read other metrics at. */
  readonly period: number;
  /** False when the series did nothing unusual. `began` is then only a little before `at`. */
  readonly isClear: boolean;
  /** The series climbed or fell steadily for hours or days, so `began` is an estimate. */
  readonly isSlow?: boolean;
}

/** The worst point must lie this many spreads from the median for the onset to be clear. */
export const CLEAR_SPREADS = 2;
/** Against only the last few points, a move must be larger to be clear. */
const SHORT_BASELINE = { periods: 24, spreads: 5 } as const;
/** Beside a large move, a wobble of less than this share of it is not part of the trouble. */
const LEAST_SHARE = 0.1;
/** The trouble is followed across a lull of up to this many periods. */
const LONGEST_LULL = 3;
/** How many periods an alarm is taken to be late by, at least. */
const USUAL_DELAY = 2;
/** How many periods past `at` the trouble is followed. Later moves are more likely its effects or its repair. */
export const FOLLOWED_PERIODS = 5;
/** How many periods of the alarm's series are searched for the onset. */
export const SEARCHED_PERIODS = 1440;

/**
 * Finds where the trouble around `at` began, by walking back from its worst point for as long as the series was mostly
 * unusual. A series that only stopped or started there began to be in trouble when it did so.
 */
export function findOnset(series: SampledSeries, options: OnsetOptions): Onset {
  const step = stepOf(series, options.period);
  const [first = 0] = series.times;
  const at = SEARCHED_PERIODS;
  const grid = { start: bucketStart(series, step, options.at) - at * step, step, length: at + 1 + FOLLOWED_PERIODS };
  const due = dueBuckets(grid, options.now);
  const values = valuesOn(series, grid);
  const evaluated = Math.ceil(((options.evaluationPeriods ?? 0) * options.period * 1000) / step);
  const from = at - Math.min(Math.max(USUAL_DELAY, evaluated), at / 2);
  const signs = options.direction ? [options.direction === 'up' ? 1 : -1] : [1, -1];

  // The time before a series existed says nothing about its level, unless it has only just appeared.
  const born = Math.floor((first - grid.start) / step);
  const known = (all: Float64Array) =>
    born < from - BASELINE_PERIODS / 6 ? all.fill(Number.NaN, 0, Math.max(0, born)) : all;
  const run =
    unusualRun(isCount(series) ? known(withZeros(values, due)) : values, from, at, signs) ??
    unusualRun(known(presenceOf(values, due)), from, at, [1, -1]);
  const [began, until] = run ?? [from, at + 1];
  return { began: grid.start + began * step, until: grid.start + until * step, period: step / 1000, isClear: !!run };
}

/** The first index of the unusual stretch that touches `from`..`at`, and the index after its last. */
function unusualRun(values: Float64Array, from: number, at: number, signs: number[]): [number, number] | undefined {
  // Trouble that built up over hours fills the recent past, and stands out only against a longer one.
  for (const periods of [BASELINE_PERIODS, SEARCHED_PERIODS]) {
    const rough = runAgainst(sortedPart(values, from - periods, from));
    if (rough) return runAgainst(sortedPart(values, rough[0] - BASELINE_PERIODS, rough[0])) ?? rough;
  }
  // A long past holds the day's rise and fall, beside which a sudden drop is ordinary.
  return runAgainst(sortedPart(values, from - SHORT_BASELINE.periods, from), SHORT_BASELINE.spreads);

  function runAgainst(baseline: Float64Array, spreads = CLEAR_SPREADS): [number, number] | undefined {
    if (baseline.length < MIN_BASELINE_POINTS) return undefined;
    const [median, spread] = [medianOf(baseline), spreadOf(baseline)];
    let [worst, sign, peak] = [at, 1, 0];
    for (let i = from; i <= at; i++) {
      for (const side of signs) {
        const distance = side * ((values[i] as number) - median);
        if (distance > peak) [worst, sign, peak] = [i, side, distance];
      }
    }
    if (peak <= spreads * spread) return undefined;
    const limit = Math.max(spread, LEAST_SHARE * peak);
    const votes = values.map((value) => Math.sign(sign * (value - median) - limit));
    return [edgeOfRun(votes, worst, -1), edgeOfRun(votes, worst, 1) + 1];
  }
}

/** Walks from `start` to where unusual points (1) most outnumber normal ones (-1), so that a short lull is crossed. */
function edgeOfRun(votes: Float64Array, start: number, stride: number): number {
  let [edge, best, total] = [start, 0, 0];
  for (let i = start + stride; i >= 0 && i < votes.length && best - total <= LONGEST_LULL; i += stride) {
    // A gap counts a little against the run, or one old point could draw it across hours of silence.
    total += Number.isNaN(votes[i]) ? -0.25 : (votes[i] as number);
    if (total > best) [edge, best] = [i, total];
  }
  return edge;
}
