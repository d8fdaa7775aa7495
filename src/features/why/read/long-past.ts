// Reads weeks of a series, to find a climb that began before the day in which an onset is first looked for.
import { analyzeExpression, tryParse } from '../../../cloudwatch/expression/analyze.ts';
import { certainPoints } from '../../../cloudwatch/graph/filling.ts';
import type { Plotted } from '../../../cloudwatch/graph/plotted.ts';
import { bucketStart, RETENTION, raiseToRetention } from '../../../cloudwatch/period.ts';
import type { Query } from '../../../cloudwatch/series.ts';
import { Failure, orFailure } from '../../../lib/failure.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../../../lib/time/clock.ts';
import type { Span } from '../../../lib/time/range.ts';
import { type Climb, findClimb } from '../ranking/climb.ts';
import type { OnsetOptions } from '../ranking/onset.ts';
import { stepOf } from '../ranking/samples.ts';

/** Tried in turn. Each is a little less than CloudWatch keeps at one period. */
const REACHES = [14 * DAY, 62 * DAY];

type ReadSeries = (queries: readonly Query[], request: { range: Span; period: number }) => Promise<Plotted[]>;

/** Searches and queries are priced by what they match, and may match other series over a longer time. */
function isPlain(query: Query, queries: readonly Query[]): boolean {
  if (query.kind !== 'expression') return query.kind === 'metric';
  return tryParse((text) => analyzeExpression(text, queries), query.expression)?.kind === 'math';
}

/** The climb that led up to `options.at` in `plotted`, which is one of the series of `queries`. */
export async function readClimb(
  read: ReadSeries,
  queries: readonly Query[],
  plotted: Plotted,
  options: OnsetOptions & { readonly countedOver?: number },
): Promise<Climb | Failure | undefined> {
  const { at, now, countedOver } = options;
  if (!queries.every((query) => isPlain(query, queries))) return undefined;
  for (const reach of REACHES) {
    let start = Math.max(at - reach, now - RETENTION + DAY);
    let period = raiseToRetention(options.period, start - HOUR, now);
    // The periods of math can be part of its meaning, so it is read only as far back as they are kept.
    if (period !== options.period && plotted.row.kind !== 'metric') {
      [start, period] = [now - reach, options.period];
      if (start >= at || raiseToRetention(period, start - HOUR, now) !== period) continue;
    }
    const range = { start: bucketStart(start, period), end: Math.min(now, at + 30 * MINUTE) };
    const all = await orFailure(
      read(
        queries.map((query) => ({ ...query, period })),
        { range, period },
      ),
    );
    if (all instanceof Failure) return all;
    const long = all.length === 1 ? all[0] : all.find(({ label }) => label === plotted.label);
    if (!long) return undefined;
    const { times, values } = certainPoints(long);
    // A count is kept at the scale of its recent points.
    const scale = countedOver ? Math.min(1, (countedOver * SECOND) / stepOf({ times, values }, period)) : 1;
    const series = { times, values: values.map((value) => value * scale), stat: plotted.stat };
    const climb = findClimb(series, range.start, { ...options, period });
    if (climb !== 'earlier') return climb;
  }
  return undefined;
}
