import { bandOf, breachTest } from '../../../core/alarm/evaluation/criteria.ts';
import { evaluateAlarm, evaluationRange } from '../../../core/alarm/evaluation/evaluate.ts';
import { MINUTE } from '../../../core/clock.ts';
import type { Span } from '../../../core/range.ts';
import type { Points } from '../../../core/series.ts';
import { parseStatistic } from '../../../core/statistic.ts';
import type { Region } from '../../account.ts';
import { evaluateQueries } from '../../math/evaluate.ts';
import { openReader } from '../../metrics/open-reader.ts';
import type { MetricReader } from '../../metrics/reader.ts';
import type { Status, StoredAlarm } from '../store.ts';
import { explain, type JudgedPoint } from './reason.ts';
import type { Watch } from './watch.ts';
import { windowEnd } from './window.ts';

const NO_POINTS: Points = { times: [], values: [] };

/** One evaluation of an alarm on metrics. Undefined when nothing changes. */
export function judge(region: Region, alarm: StoredAlarm, watch: Watch): Status | undefined {
  const { criteria } = watch;
  const reader = openReader(region);
  const end = windowEnd(alarm.config, criteria, reader.now);
  const span = { start: end - evaluationRange(criteria), end };
  const results = evaluateQueries(watch.queries, span, reader);
  const band = watch.band && bandOf(results.filter(({ id }) => id === watch.band?.id));
  const breaches = breachTest(watch.condition, band);
  const evaluate = (points: Points): ReturnType<typeof evaluateAlarm> =>
    evaluateAlarm(points, criteria, breaches, end, alarm.status.value);
  // A Metrics Insights query can give many series, and any one of them raises the alarm.
  const [first = NO_POINTS, ...others] = results.filter(({ id }) => id === watch.watched.id);
  const series = others.find((points) => evaluate(points).state === 'ALARM') ?? first;
  const { state, from, to } = evaluate(series);

  const unchanged = alarm.status.evaluationState
    ? isWarmingUp(alarm, to - from, reader.now)
    : state === alarm.status.value;
  if (unchanged) return undefined;
  const counts = sampleCounts(watch, reader, span);
  const points = series.times.slice(from, to).map((time, index): JudgedPoint => {
    const value = series.values[from + index] ?? 0;
    return { time, value, breaching: breaches(value, time), sampleCount: counts.get(time), ...band?.get(time) };
  });
  if (hasTooFewSamples(watch, points)) return undefined;
  return explain({ watch, state, points, end, now: reader.now });
}

function isWarmingUp({ config, createdAt }: StoredAlarm, realPoints: number, now: number): boolean {
  const { WarmUpPeriodDurationInMinutes: minutes = 0, OnlyStartEvaluatingAfterWarmUpPeriodEnds: waitsItOut } =
    config.WarmUpConfiguration ?? {};
  return now < createdAt + minutes * MINUTE && (waitsItOut || realPoints < (config.EvaluationPeriods ?? 1));
}

function sampleCounts({ watched, period }: Watch, reader: MetricReader, span: Span): Map<number, number | undefined> {
  if (watched.kind !== 'metric') return new Map();
  const { times, values } = reader.read({ ...watched, stat: 'SampleCount', period }, span);
  return new Map(times.map((time, index) => [time, values[index]]));
}

/** A percentile means little until ten samples lie beyond it. */
function hasTooFewSamples({ config }: Watch, points: readonly JudgedPoint[]): boolean {
  const statistic = parseStatistic(config.ExtendedStatistic ?? '');
  if (config.EvaluateLowSampleCountPercentile !== 'ignore' || statistic?.kind !== 'percentile') return false;
  const needed = 1000 / Math.min(statistic.percent, 100 - statistic.percent);
  return points.some(({ sampleCount = 0 }) => sampleCount < needed);
}
