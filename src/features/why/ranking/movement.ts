import { max, range } from 'd3-array';
import { fitLine } from './line-fit.ts';
import type { Onset } from './onset.ts';
import {
  BASELINE_PERIODS,
  type BucketGrid,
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

/** What one series did at the onset. */
export interface Movement {
  readonly change: 'rose' | 'fell' | 'started' | 'stopped' | 'none';
  /** The medians before and during the trouble, or at the end of a slow one. Null where there were no points. */
  readonly before: number | null;
  readonly after: number | null;
  /** The move as a multiple of the series' usual spread. */
  readonly size: number;
  /** The move as a multiple of the furthest that the series went that way while the alarm's series was calm. */
  readonly novelty: number;
  /** From 0 to 1: the share of the move that came at the onset, and not before it. */
  readonly shareAtOnset: number;
  /** From 0 to 1: how closely the series follows or mirrors the alarm's: around the onset, or all along if that flaps. */
  readonly correlation: number;
  /** Set when the series made much the same move at this time in earlier hours or days. */
  readonly repeats?: 'hourly' | 'daily';
}

const HOUR = 3_600_000;
export const DAY = 24 * HOUR;
/** How many days earlier a daily habit is looked for. */
export const HABIT_DAYS = [1, 2, 7];
/** A cause can move before the alarm's series does, so this many periods before the onset are not taken as normal. */
export const LEAD_PERIODS = 15;
/** The level that a series moved from is its median over this many points before those. */
export const LEVEL_POINTS = 20;
/** How many points before and after the trouble the correlation takes in. */
export const CONTEXT_POINTS = 5;
/** The level that a series had reached by the onset is its median over this many points. */
const LAST_POINTS = 2;
/** Starting, stopping and leaving zero have no spread to be measured by, so they are given this size. */
const SIZE_FROM_NOTHING = 6;
/** A count that leaves zero is measured against chance. It may be of bytes and not of events, so its size is capped. */
const COUNT_SIZE_FROM_ZERO = 30;
/** The alarm's series had the same trouble before where it made this share of its present move. */
const SAME_TROUBLE = 0.75;
/** An alarm is flapping when its baseline holds the same trouble this many times. */
const FLAPPING_OCCASIONS = 3;
/** The level at either end of a slow trouble is the median of this many points. */
const END_POINTS = 3;
/** Over hours much drifts the same way by chance, so a series must correlate this closely to count as following. */
export const FOLLOWS_CLOSELY = 0.9;

/** Buckets around the onset. Those before `lead` are the baseline, and `first` up to `end` are the trouble. */
interface OnsetGrid extends BucketGrid {
  readonly lead: number;
  readonly first: number;
  readonly end: number;
  readonly due: number;
  /** The alarm's series in the same buckets. */
  readonly alarm: Float64Array;
  /** Marks the baseline's buckets in which the alarm's series had the same trouble before. */
  readonly troubled: Uint8Array;
  readonly isFlapping: boolean;
  readonly isSlow: boolean;
}

type GapReader = (values: Float64Array, due: number) => Float64Array;
const withGaps: GapReader = (values) => values;

/** Prepares to measure many series against one onset. `measure` gives undefined where there is too little data. */
export function movementMeasurer(alarm: SampledSeries, onset: Onset, now: number) {
  const grids = new Map<string, OnsetGrid>();
  function gridFor(series: SampledSeries): OnsetGrid {
    const step = stepOf(series, onset.period);
    const began = bucketStart(series, step, onset.began);
    const key = `${step} ${began}`;
    const grid = grids.get(key) ?? gridAround(alarm, onset, began, step, now);
    grids.set(key, grid);
    return grid;
  }
  return {
    measure: (series: SampledSeries) => measure(series, gridFor(series)),
    isFlapping: gridFor(alarm).isFlapping,
  };
}

function gridAround(series: SampledSeries, onset: Onset, began: number, step: number, now: number): OnsetGrid {
  const bucketsIn = (periods: number) => Math.ceil((periods * onset.period * 1000) / step);
  const first = bucketsIn(BASELINE_PERIODS);
  const lead = first - bucketsIn(LEAD_PERIODS);
  const end = first + Math.ceil((onset.until - began) / step);
  const { isSlow = false } = onset;
  // What follows a slow trouble is hours of its repair.
  const grid = { start: began - first * step, step, length: end + (isSlow ? 0 : CONTEXT_POINTS) };
  const due = dueBuckets(grid, now);
  const alarm = (isCount(series) ? withZeros : withGaps)(valuesOn(series, grid), due);
  const troubled = new Uint8Array(lead);
  if (onset.isClear && !isSlow) {
    const { before, after } = levelsOf(alarm, { lead, first, end, isSlow });
    for (let i = 0; i < lead && after !== before; i++) {
      if (((alarm[i] as number) - before) / (after - before) >= SAME_TROUBLE)
        troubled.fill(1, Math.max(0, i - 1), i + 2);
    }
  }
  const occasions = troubled.filter((mark, i) => mark && !troubled[i - 1]).length;
  return { ...grid, lead, first, end, due, alarm, troubled, isSlow, isFlapping: occasions >= FLAPPING_OCCASIONS };
}

function measure(series: SampledSeries, grid: OnsetGrid): Movement | undefined {
  const raw = valuesOn(series, grid);
  const born = raw.findIndex((value) => !Number.isNaN(value));
  if (born < 0) return undefined;
  const past = sortedPart(raw, 0, grid.lead);
  const isSparse = past.length < Math.max(MIN_BASELINE_POINTS, 0.9 * (grid.lead - born));
  // A steady series that is younger than the baseline was not silent before: it did not exist.
  const from = isSparse ? 0 : born;
  if (isSparse && isCount(series)) return compare(series, grid, withZeros, raw, from);

  const level = compare(series, grid, withGaps, raw, from);
  // One missing point is no stop, so presence is judged over two buckets at least.
  const wide = { ...grid, end: Math.max(grid.end, grid.first + 2) };
  const during = sortedPart(raw, wide.first, wide.end);
  const expected = Math.min(wide.end, grid.due) - grid.first;
  const hasStopped = expected >= 2 && during.length < expected / 2;
  const hasStarted = isSparse && during.length >= 2;
  const presence = hasStopped || hasStarted ? compare(series, wide, presenceOf, raw, from) : undefined;
  if (!presence || presence.change !== (hasStopped ? 'fell' : 'rose') || presence.novelty <= (level?.novelty ?? 0))
    return level;
  return hasStopped
    ? { ...presence, change: 'stopped', before: past.length > 0 ? medianOf(past) : null, after: null }
    : {
        ...presence,
        change: 'started',
        before: null,
        after: grid.isSlow ? levelsOf(raw, grid).after : medianOf(during),
      };
}

function compare(
  series: SampledSeries,
  grid: OnsetGrid,
  read: GapReader,
  raw: Float64Array,
  from: number,
): Movement | undefined {
  const values = read(raw, grid.due).fill(Number.NaN, 0, from);
  const baseline = sortedPart(values, 0, grid.lead);
  const { before, after } = levelsOf(values, grid);
  if (baseline.length < MIN_BASELINE_POINTS || Number.isNaN(after)) return undefined;
  const inStep = grid.isSlow ? climbInStep(values, grid, before, after) : undefined;
  if (inStep) return inStep;
  if (after === before) return { change: 'none', before, after, size: 0, novelty: 0, shareAtOnset: 0, correlation: 0 };

  const [move, sign] = [Math.abs(after - before), Math.sign(after - before)];
  let spread = read === presenceOf ? move / SIZE_FROM_NOTHING : spreadFor(series, baseline, before, after);
  const habit = move > spread ? habitOf(series, grid, read, sign) : undefined;
  spread = Math.max(spread, habit?.move ?? 0);
  const reached = medianOf(sortedPart(values, grid.first - LAST_POINTS, grid.first));
  const early = grid.isSlow ? levelAtStart(values, grid) : after;
  return {
    change: sign > 0 ? 'rose' : 'fell',
    before,
    after,
    size: move / spread,
    novelty: move / Math.max(spread, furthestStray(values, grid, before, sign)),
    shareAtOnset: shareOf(early - (grid.isSlow || Number.isNaN(reached) ? before : reached), after - before),
    correlation: (grid.isSlow ? climbCorrelation : correlation)(
      values,
      grid.alarm,
      grid.isFlapping ? 0 : grid.first - CONTEXT_POINTS,
    ),
    ...(habit && habit.move > move / 2 && { repeats: habit.repeats }),
  };
}

const shareOf = (part: number, whole: number): number => Math.max(0, Math.min(1, part / whole)) || 0;

function levelAtStart(values: Float64Array, { first }: OnsetGrid): number {
  return medianOf(sortedPart(values, first, first + 2 * END_POINTS));
}

/**
 * The move of a series that has kept step with the alarm's through its past as well as its climb. That past may hold
 * earlier rounds of the same leak, so the move is measured against what the alarm's series does not account for.
 */
function climbInStep(values: Float64Array, grid: OnsetGrid, level: number, after: number): Movement | undefined {
  const { alarm, first, end } = grid;
  const { slope, explained, count } = fitLine((i) => alarm[i] as number, values, 0, end);
  const during = climbCorrelation(values, alarm, first);
  // With little past, anything that always grows would seem to keep step.
  if (count < 3 * (end - first) || Math.min(Math.sqrt(explained), during) < FOLLOWS_CLOSELY) return undefined;
  const restarted = medianOf(sortedPart(values, first, first + END_POINTS));
  const before = Math.abs(after - restarted) > Math.abs(after - level) ? restarted : level;
  const rest = sortedPart(
    values.map((value, i) => value - slope * (alarm[i] as number)),
    0,
    end,
  );
  const shift = before - medianOf(rest);
  const move = Math.abs(after - before);
  const size = move / Math.max(spreadOf(rest.map((value) => value + shift)), move / COUNT_SIZE_FROM_ZERO);
  if (!size) return undefined;
  const change = after > before ? 'rose' : 'fell';
  return { change, before, after, size, novelty: size, shareAtOnset: 0, correlation: during };
}

function spreadFor(series: SampledSeries, baseline: Float64Array, before: number, after: number): number {
  const [usual, move] = [spreadOf(baseline), Math.abs(after - before)];
  if (!isCount(series) || !series.values.every(Number.isInteger)) return usual || move / SIZE_FROM_NOTHING;
  // A count of events varies by about its square root through chance alone.
  return Math.max(usual || move / COUNT_SIZE_FROM_ZERO, Math.sqrt(Math.abs(before + after) / 2));
}

function levelsOf(
  values: Float64Array,
  { lead, first, end, isSlow }: Pick<OnsetGrid, 'lead' | 'first' | 'end' | 'isSlow'>,
) {
  const recent = sortedPart(values, lead - LEVEL_POINTS, lead);
  return {
    before: medianOf(recent.length >= MIN_BASELINE_POINTS ? recent : sortedPart(values, 0, lead)),
    after: medianOf(sortedPart(values, isSlow ? end - END_POINTS : first, end)),
  };
}

/** How far from `level` the baseline went. Trouble that lasts is compared only with what was held for two points. */
function furthestStray(values: Float64Array, grid: OnsetGrid, level: number, sign: number): number {
  const next = sortedPart(values, grid.first, grid.end).length > 1 ? 1 : 0;
  let furthest = 0;
  for (let i = 0; i + next < grid.lead; i++) {
    const held = Math.min(sign * ((values[i] as number) - level), sign * ((values[i + next] as number) - level));
    if (held > furthest && !grid.troubled[i]) furthest = held;
  }
  return furthest;
}

/** The move that the series made at the same time in both of the last two hours, or on two of the earlier days. */
function habitOf(series: SampledSeries, grid: OnsetGrid, read: GapReader, sign: number) {
  const movesAt = (offsets: number[]) =>
    offsets
      .filter((offset) => offset > (grid.length - grid.first) * grid.step)
      .flatMap((offset) => earlierMove(series, grid, read, sign, offset) ?? [])
      .sort((a, b) => b - a);
  const hourly = movesAt([HOUR, 2 * HOUR])[1] ?? 0;
  const days = movesAt(HABIT_DAYS.map((count) => count * DAY));
  // A series with only one earlier day on record is judged by that day.
  const daily = days[1] ?? days[0] ?? 0;
  return hourly > daily / 2
    ? ({ repeats: 'hourly', move: Math.max(hourly, daily) } as const)
    : ({ repeats: 'daily', move: daily } as const);
}

function earlierMove(
  series: SampledSeries,
  grid: OnsetGrid,
  read: GapReader,
  sign: number,
  offset: number,
): number | undefined {
  if ((series.times[0] ?? Infinity) >= grid.start - offset + grid.length * grid.step) return undefined;
  const raw = valuesOn(series, { ...grid, start: grid.start - offset });
  if (raw.subarray(Math.max(0, grid.lead - LEVEL_POINTS)).every(Number.isNaN)) return undefined;
  const values = read(raw, grid.length);
  // Scheduled jobs do not start on the very same minute each time.
  return max([-2, -1, 0, 1, 2], (shift) => {
    const { before, after } = levelsOf(values, { ...grid, first: grid.first + shift, end: grid.end + shift });
    return sign * (after - before);
  });
}

/** Zero for a series that is more like one step than like the climb. A late step correlates well with a steep end. */
function climbCorrelation(values: Float64Array, climb: Float64Array, from: number): number {
  const along = correlation(values, climb, from);
  const asStepAt = (at: number): number => fitLine((i) => Number(i >= at), values, from, values.length).explained;
  return range(from + 1, values.length).some((at) => asStepAt(at) > along ** 2) ? 0 : along;
}

/** The size of Pearson's correlation from index `from` on, over the buckets that both have. Zero where it cannot be told. */
function correlation(a: Float64Array, b: Float64Array, from: number): number {
  const { explained, count } = fitLine((i) => b[i] as number, a, from, a.length);
  return count < 3 ? 0 : Math.sqrt(explained);
}
