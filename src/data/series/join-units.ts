// One series from a metric that was published in several units, which CloudWatch aggregates separately.

import { greatest, rollup, sum } from 'd3-array';
import { pointsOf, type Trace } from '../../aws/read/series.ts';
import type { Points } from '../../cloudwatch/series.ts';
import { statisticFactor } from '../../cloudwatch/unit.ts';
import { Failure } from '../../lib/failure.ts';

export interface UnitPart {
  readonly unit: string;
  readonly trace: Trace;
  /** The sample counts, which an average needs. */
  readonly counts?: Points;
}

interface Share {
  readonly value: number;
  readonly count: number;
}

/** One bucket's value from its value in each unit. A percentile of all the samples cannot be told from those of some. */
function combine(stat: string, shares: readonly Share[]): number | undefined {
  const values = shares.map(({ value }) => value);
  if (shares.length === 1) return values[0];
  if (stat === 'Sum' || stat === 'SampleCount') return sum(values);
  if (stat === 'Maximum') return Math.max(...values);
  if (stat === 'Minimum') return Math.min(...values);
  if (stat !== 'Average' || shares.some(({ count }) => !count)) return undefined;
  return sum(shares, ({ value, count }) => value * count) / sum(shares, ({ count }) => count);
}

/** The series is in the unit of its newest point. Points that cannot be converted to that are left out. */
export function joinUnits(stat: string, parts: readonly UnitPart[]): Trace | Failure | undefined {
  const newest = greatest(parts, ({ trace }) => trace.times.at(-1));
  if (!newest) return undefined;
  const shares = parts.flatMap(({ unit, trace, counts }) => {
    const factor = statisticFactor(stat, unit, newest.unit);
    if (factor === undefined) return [];
    const countAt = new Map(counts?.times.map((time, at) => [time, counts.values[at]]));
    return trace.times.map((time, at) => ({
      time,
      value: (trace.values[at] ?? 0) * factor,
      count: countAt.get(time) ?? 0,
    }));
  });
  const byTime = rollup(
    shares,
    (own) => combine(stat, own),
    ({ time }) => time,
  );
  const { times, values } = pointsOf(byTime, { start: -Infinity, end: Infinity });
  const units = parts.map(({ unit }) => unit);
  // Without its newest point it would pass for silent.
  if (times.at(-1) !== newest.trace.times.at(-1)) {
    return new Failure('unsupported', `It comes in ${units.join(' and ')} at once, whose ${stat} cannot be combined`);
  }
  return { ...newest.trace, times, values, unit: newest.unit, units };
}
