import { flatGroup, groups, sum } from 'd3-array';
import {
  CONTEXT_POINTS,
  DAY,
  FOLLOWS_CLOSELY,
  HABIT_DAYS,
  LEAD_PERIODS,
  LEVEL_POINTS,
  type Movement,
  movementMeasurer,
} from './movement.ts';
import type { Onset } from './onset.ts';
import { BASELINE_PERIODS, type SampledSeries } from './samples.ts';

export interface CandidateSeries extends SampledSeries {
  /** Any text that is the same for all the series of one resource. */
  readonly resource: string;
  /** The metric's name. Of several statistics of one metric, the one that moved most stands for it. */
  readonly metric: string;
  /** An alarm on this metric fired shortly before the one in question. */
  readonly hasAlarmed?: boolean;
}

export interface MovedMetric<S extends CandidateSeries> extends Movement {
  readonly series: S;
  readonly score: number;
  readonly strong: boolean;
}

export interface RankedResource<S extends CandidateSeries> {
  readonly resource: string;
  readonly score: number;
  readonly strong: boolean;
  /** The metrics that moved, likeliest first, or else the one that came closest. */
  readonly metrics: readonly MovedMetric<S>[];
}

export interface ResourceRanking<S extends CandidateSeries> {
  /** Likeliest first. Resources in which nothing changed at all are left out. */
  readonly resources: readonly RankedResource<S>[];
  /** No resource is strong. */
  readonly nothingClear: boolean;
}

/** A move is strong when it goes this many times further than the series went in its recent past. */
const STRONG_NOVELTY = 3;
/** Coincidences are likelier when the alarm's series shows no onset, or only a single point, so more is asked. */
const STRONG_NOVELTY_IN_DOUBT = 5;
/** What explains a flapping alarm must have moved on the earlier occasions too. */
export const FLAPPING_CORRELATION = 0.5;
/** A size or novelty below this is ordinary variation. */
const NOTICEABLE = 1.5;
/** The share of its score that a move keeps when most other resources made it too. */
const WIDESPREAD_SHARE = 0.5;
/** A fall to less than one part in this many counts no further. */
const DEEPEST_FALL = 10;
/** The share of its score that a move keeps when its timing has nothing in common with the alarm's. */
const UNTIMED_SHARE = 0.2;
/** Each further metric of a resource counts this much of the one before, so that having many metrics is not enough. */
const FURTHER_METRIC_SHARE = 0.7;

/** This many resources make a move widespread. */
const SEVERAL = 3;
/** Two ratios that differ by less than this share are the same. */
const SAME_RATIO = 0.1;
/** Somebody chose a threshold for a metric with an alarm, so crossing it first counts this much more. */
const ALARMED_WEIGHT = 2;

/** Prepares to judge metrics a batch at a time, as they arrive. A batch must hold all the statistics of its metrics. */
export function metricJudge(alarm: CandidateSeries, onset: Onset, now: number) {
  const { measure, isFlapping } = movementMeasurer(alarm, onset, now);
  return <S extends CandidateSeries>(candidates: readonly S[]): MovedMetric<S>[] =>
    byMetric(candidates, (series) => series).flatMap((statistics) =>
      statistics.some((series) => restates(series, alarm))
        ? []
        : statistics.flatMap((series) => judge(series, measure(series), onset, isFlapping) ?? []),
    );
}

function byMetric<T>(items: readonly T[], seriesOf: (item: T) => CandidateSeries): T[][] {
  return flatGroup(
    items,
    (item) => seriesOf(item).resource,
    (item) => seriesOf(item).metric,
  ).map(([, , alike]) => alike);
}

/** Ranks resources by how their metrics moved when the alarm's series did. */
export function rankResources<S extends CandidateSeries>(
  judged: readonly MovedMetric<S>[],
  order: ResourceOrder = byScore,
): ResourceRanking<S> {
  const moved = byMetric(judged, ({ series }) => series).map(bestStatistic);
  const resources = groups(discountWidespread(moved), ({ series }) => series.resource).flatMap(([resource, all]) => {
    const metrics = all.filter(({ change }) => change !== 'none').sort((a, b) => b.score - a.score);
    if (metrics.length === 0) return [];
    const listed = metrics.filter(hasMoved).sort(strongFirst);
    return {
      resource,
      score: sum(separateFacts(metrics), ({ score }, i) => score * FURTHER_METRIC_SHARE ** i),
      strong: metrics.some(({ strong }) => strong),
      metrics: listed.length > 0 ? listed : metrics.slice(0, 1),
    };
  });
  resources.sort((a, b) => Number(b.metrics.some(hasMoved)) - Number(a.metrics.some(hasMoved)) || order(a, b));
  return { resources, nothingClear: !resources.some(({ strong }) => strong) };
}

/** A gauge's Sum is its Average times the number of samples, so the move is given by the Average where that shows it. */
function bestStatistic<S extends CandidateSeries>(statistics: MovedMetric<S>[]): MovedMetric<S> {
  const best = statistics.sort(strongFirst)[0] as MovedMetric<S>;
  const average = statistics.find(({ series }) => series.stat === 'Average');
  if (best.series.stat !== 'Sum' || average?.change !== best.change) return best;
  const { series, before, after } = average;
  const showsIt = hasSameRatio(best, average) && (hasMoved(average) || !hasMoved(best));
  return showsIt ? { ...best, series, before, after } : best;
}

type Scored = Pick<MovedMetric<CandidateSeries>, 'strong' | 'score'>;

export type ResourceOrder = (a: Scored, b: Scored) => number;

const byScore: ResourceOrder = (a, b) => b.score - a.score;
const strongFirst: ResourceOrder = (a, b) => Number(b.strong) - Number(a.strong) || byScore(a, b);

/**
 * In a climb or in flapping, a move at the wrong time is not strong, yet can be large enough to outscore any other.
 * At a sudden onset, several lesser moves of one resource are as good a lead as one strong move.
 */
export function orderFor({ isSlow }: Onset, isFlapping: boolean): ResourceOrder {
  return isSlow || isFlapping ? strongFirst : byScore;
}

export function hasMoved({ novelty }: Movement): boolean {
  return novelty >= NOTICEABLE;
}

function judge<S extends CandidateSeries>(
  series: S,
  movement: Movement | undefined,
  onset: Onset,
  isFlapping: boolean,
): MovedMetric<S> | undefined {
  if (!movement) return undefined;
  const { size, novelty, shareAtOnset, correlation } = movement;
  // Correlation with a series that did nothing unusual is chance.
  const sudden = shareAtOnset * (onset.isClear ? correlation ** 2 : shareAtOnset);
  // A climb is explained by what climbed with it, or by what stepped as it began. A step on the way is chance.
  const timing = onset.isSlow ? Math.max(correlation, shareAtOnset) ** 4 : sudden;
  const isTimely = !onset.isSlow || correlation >= FOLLOWS_CLOSELY || shareAtOnset >= 0.5;
  const weight =
    series.hasAlarmed && hasMoved(movement) ? ALARMED_WEIGHT : UNTIMED_SHARE + (1 - UNTIMED_SHARE) * timing;
  // Size alone favours a series that often spikes, and novelty alone hides a cause that spiked once before.
  const score = Math.log1p(Math.sqrt(size * novelty * depthOfFall(movement))) * weight;
  const isBrief = onset.until - onset.began <= onset.period * 1000;
  const standsOut =
    onset.isClear && !isBrief ? novelty >= STRONG_NOVELTY : novelty * shareAtOnset >= STRONG_NOVELTY_IN_DOUBT;
  return {
    ...movement,
    series,
    score,
    strong: standsOut && isTimely && (!isFlapping || correlation >= FLAPPING_CORRELATION),
  };
}

/** Metrics that start or stop together, or change in the same proportion as traffic does, are one fact and count once. */
function separateFacts<M extends Movement>(metrics: readonly M[]): M[] {
  const isOnOrOff = ({ change, before, after }: M) =>
    change === 'started' || change === 'stopped' || before === 0 || after === 0;
  const first = metrics.find(isOnOrOff);
  const repeatsEarlier = (metric: M, index: number) =>
    metrics.slice(0, index).some((earlier) => hasSameRatio(earlier, metric));
  return metrics.filter((metric, index) => (isOnOrOff(metric) ? metric === first : !repeatsEarlier(metric, index)));
}

/** A fall cannot go below zero, so it is also measured by ratio, or a tenfold fall would be little more than a halving. */
function depthOfFall({ change, before, after }: Movement): number {
  return change === 'fell' && before && after && after > 0 ? Math.min(DEEPEST_FALL, before / after) : 1;
}

/**
 * A move that most resources with that metric made points at none of them. Nor does a fall that several resources made
 * in the same proportion, whatever their metrics are called, since that is a general loss of traffic.
 */
function discountWidespread<S extends CandidateSeries>(metrics: readonly MovedMetric<S>[]): MovedMetric<S>[] {
  const common = groups(metrics, ({ series }) => series.metric).flatMap(([, peers]) =>
    groups(peers, ({ change, size }) => size >= NOTICEABLE && change).flatMap(([change, alike]) =>
      change && alike.length >= Math.max(SEVERAL, peers.length / 2) ? alike : [],
    ),
  );
  const falls = metrics.filter((metric) => metric.change === 'fell' && hasMoved(metric));
  const shared = falls.filter((fall) => {
    const resources = new Set<string>();
    return falls.some((other) => hasSameRatio(fall, other) && resources.add(other.series.resource).size >= SEVERAL);
  });
  const widespread = new Set([...common, ...shared]);
  return metrics.map((metric) =>
    widespread.has(metric) ? { ...metric, score: metric.score * WIDESPREAD_SHARE } : metric,
  );
}

function hasSameRatio(a: Movement, b: Movement): boolean {
  return Math.abs((Number(a.after) * Number(b.before)) / (Number(a.before) * Number(b.after)) - 1) < SAME_RATIO;
}

/** The alarm's own metric, under its name or another, moves with the alarm by definition and is no evidence. */
function restates(series: CandidateSeries, alarm: CandidateSeries): boolean {
  if (series.resource !== alarm.resource) return false;
  if (series.metric === alarm.metric) return true;
  const alarmValues = new Map(alarm.times.map((time, i) => [time, alarm.values[i]]));
  const shared = series.times.flatMap((time, i) =>
    alarmValues.has(time) ? [[series.values[i], alarmValues.get(time)]] : [],
  );
  // Two counts that are mostly zero can agree by chance, so a copy must agree on many different values.
  return shared.every(([a, b]) => a === b) && new Set(shared.map(([a]) => a)).size > 10;
}

/** The stretches of time, in epoch milliseconds, that the ranking reads. */
export function rangesToCompare({ began, until, period }: Onset, now: number) {
  const step = period * 1000;
  // Some metrics have a point only every five minutes.
  const slowest = Math.max(step, 300_000);
  const end = until + CONTEXT_POINTS * slowest;
  const levelStart = began - LEAD_PERIODS * step - (LEVEL_POINTS + 1) * slowest;
  return {
    /** For every candidate. */
    recent: { start: began - BASELINE_PERIODS * step, end: Math.min(end, now) },
    /** Only for the series that moved, to tell a daily habit. */
    earlierDays: HABIT_DAYS.map((days) => ({ start: levelStart - days * DAY, end: end - days * DAY })),
  };
}
