import type { Trace } from '../../aws/read-series.ts';
import { metricFacts } from '../../core/catalog/catalog.ts';
import { SECOND } from '../../core/clock.ts';
import { expandLabel } from '../../core/dynamic-label.ts';
import type { Failure } from '../../core/failure.ts';
import { isLive, type Span, spanOf, type TimeRange } from '../../core/range.ts';
import type { MetricQuery, Series, SeriesSet } from '../../core/series.ts';
import { parseStatistic } from '../../core/statistic.ts';
import { traceFailure } from './batch.ts';
import type { Held } from './held.ts';
import type { SeriesPlan } from './plan.ts';
import type { Strand } from './strand.ts';

const NOTHING: Trace = { label: '', status: 'Complete', times: [], values: [], notes: [] };
const CUT_SHORT = 'CloudWatch returned only part of this series';

/** What there is to show of one strand. */
export interface Part {
  readonly strand: Strand;
  readonly held?: Held;
  readonly error?: Failure;
}

/** The metric's name, with whatever tells it from the others of its graph. CloudWatch's own would depend on the batch. */
function usualLabels(strands: readonly Strand[]): (query: MetricQuery) => string {
  const queries = strands.flatMap(({ query }) => (query.kind === 'metric' ? [query] : []));
  const differs = (part: (query: MetricQuery) => unknown): boolean => new Set(queries.map(part)).size > 1;
  const names = new Set(queries.flatMap(({ metric }) => metric.dimensions.map(({ name }) => name)));
  const telling = [...names].filter((name) =>
    differs(({ metric }) => metric.dimensions.find((dimension) => dimension.name === name)?.value),
  );
  const [byRegion, byAccount] = [differs(({ region }) => region), differs(({ metric }) => metric.accountId)];
  return ({ metric, region }) => {
    const values = metric.dimensions.filter(({ name }) => telling.includes(name)).map(({ value }) => value);
    return [byAccount && metric.accountId, byRegion && region, ...values, metric.name].filter(Boolean).join(' ');
  };
}

function unitOf({ metric, stat, unit }: MetricQuery, trace: Trace): string | undefined {
  const statistic = parseStatistic(stat);
  const form = statistic?.kind === 'trimmed' ? statistic.form : undefined;
  if (stat === 'SampleCount' || form === 'TC') return 'Count';
  return form === 'PR' ? 'Percent' : (unit ?? metricFacts(metric)?.unit ?? trace.unit);
}

function labelOf(query: MetricQuery, usual: string, { strand, held }: Part, { times, values }: Trace): string {
  if (!query.label) return usual;
  const { namespace, name, dimensions, accountId } = query.metric;
  const properties = {
    MetricName: name,
    Namespace: namespace,
    Period: String(strand.period),
    Region: strand.connection.place.region,
    Stat: query.stat,
    AccountId: accountId,
  };
  return expandLabel(query.label, { label: usual, times, values, now: held?.fetchedAt ?? 0, properties, dimensions });
}

function seriesOf(part: Part, usualLabel: (query: MetricQuery) => string): Series[] {
  const { strand, held, error } = part;
  const { query, period } = strand;
  if (!held && !error) return [];
  // A search may find nothing, but a metric is a series even with no points, and an error needs one to carry it.
  const traces = held?.traces.length ? held.traces : query.kind === 'metric' || error ? [NOTHING] : [];
  return traces.map((trace) => {
    const last = trace.times.at(-1);
    const failure = error ?? traceFailure(trace);
    return {
      queryId: query.id,
      ...(query.kind === 'metric'
        ? { label: labelOf(query, usualLabel(query), part, trace), stat: query.stat, unit: unitOf(query, trace) }
        : { label: trace.label || query.label || query.id }),
      period,
      times: trace.times,
      values: trace.values,
      partial: last !== undefined && last + period * SECOND > (held?.fetchedAt ?? 0),
      notes: trace.status === 'PartialData' ? [...trace.notes, CUT_SHORT] : trace.notes,
      ...(failure ? { error: failure } : {}),
    };
  });
}

/** A live range ends at the latest fetch. The start moves back to where the first bucket begins. */
function spanShown(range: TimeRange, held: readonly Held[], now: number): Span {
  const at = isLive(range) && held.length ? Math.max(...held.map(({ fetchedAt }) => fetchedAt)) : now;
  const { start, end } = spanOf(range, at);
  return { start: Math.min(start, ...held.map((each) => each.start)), end };
}

export function composeSeries(plan: SeriesPlan, parts: readonly Part[], range: TimeRange, now: number): SeriesSet {
  const held = parts.flatMap((part) => part.held ?? []);
  const usualLabel = usualLabels(plan.strands);
  return {
    ...spanShown(range, held, now),
    series: parts.flatMap((part) => seriesOf(part, usualLabel)),
    notes: [...new Set([...plan.notes, ...held.flatMap(({ notes }) => notes)])],
  };
}
