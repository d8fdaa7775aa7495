// What top reads, for the live view and the command alike.

import { readAlarms } from '../../aws/read/alarms.ts';
import { metricPages } from '../../aws/read/metrics.ts';
import type { Alarm } from '../../cloudwatch/alarm/alarm.ts';
import { alarmMetrics } from '../../cloudwatch/alarm/queries.ts';
import { usualCadence } from '../../cloudwatch/catalog/catalog.ts';
import { defaultRange } from '../../cloudwatch/graph/edit.ts';
import type { GraphRow } from '../../cloudwatch/graph/graph.ts';
import type { Metric } from '../../cloudwatch/metric.ts';
import { autoPeriod, raiseToRetention } from '../../cloudwatch/period.ts';
import type { BulkSeries } from '../../data/series/bulk.ts';
import type { DataSource } from '../../data/source.ts';
import type { Watch } from '../../data/watch.ts';
import { groupBy } from '../../lib/group.ts';
import { HOUR, MINUTE, SECOND } from '../../lib/time/clock.ts';
import { isLive, spanOf, type TimeRange } from '../../lib/time/range.ts';
import { fixedDimensions, metricNamesOf, type TopColumn, type TopResource } from './resources.ts';
import type { TopTarget } from './target.ts';

export const LISTING_KEY = 'top metrics ';
export const FIRING_KEY = 'top firing';

/** A new metric takes this long to be listed. */
const LIST_EVERY = 15 * MINUTE;
const ALARMS_EVERY = 30 * SECOND;
export const MOST_LISTED = 100_000;
const MOST_POINTS = 180;

export interface TopWindow {
  readonly range: TimeRange;
  /** Seconds. */
  readonly period: number;
}

/** The period depends on neither the width nor the number of resources, so a Sum reads the same everywhere. */
export function windowOf(target: TopTarget, now: number): TopWindow {
  const metrics = metricNamesOf(target).map((name) => ({ namespace: target.namespace, name, dimensions: [] }));
  const rows = metrics.map((metric): GraphRow => ({ kind: 'metric', id: 'm1', metric, stat: 'Average' }));
  const range = target.range ?? defaultRange(rows);
  const span = spanOf(range, now);
  const usual = autoPeriod(span, now, MOST_POINTS, Math.max(60, ...metrics.map(usualCadence)));
  return { range, period: raiseToRetention(target.period ?? usual, span.start, now) };
}

/** Whether only recently active metrics are listed, which spares paying for two weeks of terminated instances. */
export function listsRecentOnly({ range }: Pick<TopWindow, 'range'>): boolean {
  return isLive(range) && range.last <= 3 * HOUR;
}

/** One listing for each metric. Listing is free, and finds every resource, where a SEARCH stops at 500. */
export function watchListings(source: DataSource, target: TopTarget, window: TopWindow): Watch<readonly Metric[]>[] {
  const { namespace, accountId, place } = target;
  const fixed = fixedDimensions(target);
  return metricNamesOf(target).map((name) => {
    const input = {
      Namespace: namespace,
      MetricName: name,
      // ListMetrics takes ten filters at most.
      Dimensions:
        fixed.length > 0 ? fixed.slice(0, 10).map((one) => ({ Name: one.name, Value: one.value })) : undefined,
      RecentlyActive: listsRecentOnly(window) ? ('PT3H' as const) : undefined,
      ...(accountId ? { IncludeLinkedAccounts: true, OwningAccount: accountId } : {}),
    };
    const fits = ({ dimensions }: Metric): boolean =>
      fixed.every((one) => dimensions.some((other) => other.name === one.name && other.value === one.value));
    return source.poll({
      key: `${LISTING_KEY}${JSON.stringify([input, fixed])}`,
      place,
      every: LIST_EVERY,
      async fetch(connection, options): Promise<readonly Metric[]> {
        const listed: Metric[] = [];
        for await (const { metrics } of metricPages(connection, input, options)) {
          if (listed.push(...metrics.filter(fits)) >= MOST_LISTED) break;
        }
        return listed;
      },
    });
  });
}

/** `only` limits it to the rows on screen. */
export function watchColumn(
  source: DataSource,
  { namespace, accountId, place }: TopTarget,
  window: TopWindow,
  column: TopColumn,
  only?: readonly TopResource[],
): Watch<BulkSeries> {
  const some = only?.flatMap(({ key }) => {
    const metric = column.metrics.get(key);
    return metric ? [[key, metric] as const] : [];
  });
  return source.bulkSeries({
    ...{ ...window, place, stat: column.stat },
    name: JSON.stringify([accountId, namespace, column.name]),
    metrics: some ? new Map(some) : column.metrics,
    passing: some !== undefined,
  });
}

export function watchFiring(source: DataSource, { place }: TopTarget): Watch<readonly Alarm[]> {
  return source.poll<readonly Alarm[]>({
    key: FIRING_KEY,
    place,
    every: ALARMS_EVERY,
    aboutAlarms: true,
    fromAlarms: (alarms, isComplete) => (isComplete ? alarms.filter(({ state }) => state === 'ALARM') : undefined),
    fetch: (connection, options) => readAlarms(connection, { StateValue: 'ALARM' }, options),
  });
}

const NO_ALARMS: readonly Alarm[] = [];

/**
 * Finds the alarms on a resource, whatever the metric: those that name all its dimensions in its namespace, or its
 * instance in any, as the agent's metrics do. Those on the ranking metric come first.
 */
export function alarmFinder(
  { namespace, accountId }: TopTarget,
  column: TopColumn | undefined,
  firing: readonly Alarm[],
): (resource: TopResource) => readonly Alarm[] {
  const watched = firing
    .flatMap((alarm) => alarmMetrics(alarm.definition).map(({ metric }) => ({ alarm, metric })))
    .filter(({ metric }) => metric.accountId === accountId)
    .sort((a, b) => Number(b.metric.name === column?.name) - Number(a.metric.name === column?.name));
  const byValue = groupBy(watched, ({ metric }) => metric.dimensions.map(({ value }) => value));
  return ({ dimensions }) => {
    const isInstance = dimensions.some(({ name }) => name === 'InstanceId');
    const found = byValue
      .get(dimensions[0]?.value ?? '')
      ?.filter(({ metric }) => isInstance || metric.namespace === namespace)
      .filter(({ metric }) =>
        dimensions.every(({ name, value }) =>
          metric.dimensions.some((one) => one.name === name && one.value === value),
        ),
      );
    return found?.length ? [...new Set(found.map(({ alarm }) => alarm))] : NO_ALARMS;
  };
}
