// Brings the resources of a ranking into one unit, as far as their units can be converted.

import { greatest } from 'd3-array';
import { compareText } from '../../cloudwatch/metric-index/metric-index.ts';
import { displayUnitOf, statisticFactor } from '../../cloudwatch/unit.ts';
import type { BulkReading } from '../../data/series/bulk.ts';
import { groupBy } from '../../lib/group.ts';
import type { TopColumn } from './resources.ts';

/** Resources whose values can be compared with each other. */
export interface UnitGroup {
  /** What their samples are converted to. */
  readonly published?: string;
  /** What their values are written in, which depends on the statistic too. */
  readonly unit?: string;
  /** By the resource's key. */
  readonly readings: ReadonlyMap<string, BulkReading>;
}

export function unitOfColumn({ metrics, stat }: TopColumn, published?: string): string | undefined {
  const [metric] = metrics.values();
  return metric && displayUnitOf({ metric, stat }, published);
}

// Figures are worked out once for each series, so a reading must convert to the same object each time.
const converted = new WeakMap<BulkReading, BulkReading>();

function convert(reading: BulkReading, factor: number, published: string, unit: string | undefined): BulkReading {
  const [{ series }, last] = [reading, converted.get(reading)];
  if (!series || factor === 1) return reading;
  if (last?.published === published) return last;
  const values = series.values.map((value) => Number((value * factor).toPrecision(15)));
  const result = { ...reading, published, series: { ...series, values, unit } };
  converted.set(reading, result);
  return result;
}

/** The largest group comes first, and also has the readings without points. Each is in its commonest unit. */
export function unitGroups(column: TopColumn, readings: ReadonlyMap<string, BulkReading> = new Map()): UnitGroup[] {
  const { metrics, stat } = column;
  const [metric] = metrics.values();
  const own = [...readings].filter(([key]) => metrics.has(key));
  const byUnit = groupBy(own, ([, { series, published }]) =>
    // The catalogue may know what a metric that names no unit is in.
    metric && published && series?.times.length ? (displayUnitOf({ metric, stat: 'Average' }, published) ?? '') : '',
  );
  const countOf = (unit: string): number => byUnit.get(unit)?.length ?? 0;
  const units = [...byUnit.keys()].filter(Boolean).sort(compareText);
  const kinds = groupBy(units, (unit) => units.find((other) => statisticFactor(stat, unit, other)) ?? unit);
  const groups = [...kinds.values()].map((alike) => {
    const published = greatest(alike, countOf) ?? '';
    const unit = unitOfColumn(column, published);
    const entries = alike.flatMap((from) => {
      const factor = statisticFactor(stat, from, published) ?? 1;
      return (byUnit.get(from) ?? []).map(([key, one]) => [key, convert(one, factor, published, unit)] as const);
    });
    return { published, unit, readings: new Map(entries) };
  });
  const [first, ...others] = groups.sort((a, b) => b.readings.size - a.readings.size);
  const main = new Map([...(first?.readings ?? []), ...(byUnit.get('') ?? [])]);
  return [{ published: first?.published, unit: unitOfColumn(column, first?.published), readings: main }, ...others];
}
