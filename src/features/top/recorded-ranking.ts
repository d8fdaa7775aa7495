// A ranking as a snapshot keeps it: in the view's route, so that saving it reads and costs nothing.

import type { Dimension, Metric } from '../../cloudwatch/metric.ts';
import type { ResourceNames } from '../../cloudwatch/resource-names.ts';
import type { Series } from '../../cloudwatch/series.ts';
import type { BulkReading, BulkRequest, BulkSeries } from '../../data/series/bulk.ts';
import type { DataSource, Poll } from '../../data/source.ts';
import type { Watch } from '../../data/watch.ts';
import { notRecorded } from '../../lib/failure.ts';
import type { Watched } from '../../lib/watched.ts';
import { resourceKey, type TopColumn } from './resources.ts';
import { sortOf, type TopTarget } from './target.ts';
import { FIRING_KEY, LISTING_KEY, MOST_LISTED, type TopWindow } from './watches.ts';

interface KeptResource {
  readonly dimensions: readonly Dimension[];
  /** Absent if it had not been read. */
  readonly read?: Pick<Series, 'times' | 'values' | 'period' | 'unsettled'> & {
    readonly fetchedAt: number;
    readonly published?: string;
  };
}

export interface TopProps extends TopTarget {
  readonly kept?: {
    readonly resources: readonly KeptResource[];
    readonly names: readonly (readonly [id: string, name: string])[];
    readonly isListingCut?: boolean;
  };
}

/** Of a service's table, only the column that ranks is kept, since the others are read for a few rows only. */
export function recordedRanking(
  target: TopTarget,
  { range, period }: TopWindow,
  { name, stat, metrics }: TopColumn,
  {
    read,
    names,
    isListingCut,
  }: { readonly read: BulkSeries; readonly names: ResourceNames; readonly isListingCut: boolean },
): TopProps {
  const resources = [...metrics].map(([key, { dimensions }]): KeptResource => {
    const { series, fetchedAt, error, published } = read.readings.get(key) ?? {};
    if (!series || fetchedAt === undefined || error) return { dimensions };
    const { times, values, period, unsettled } = series;
    return { dimensions, read: { times, values, period, unsettled, fetchedAt, published } };
  });
  const own = new Set(resources.flatMap(({ dimensions }) => dimensions.map(({ value }) => value)));
  return {
    ...{ ...target, metric: name, column: undefined, stat, sort: sortOf(target), range, period },
    kept: { resources, names: [...names].filter(([id]) => own.has(id)), isListingCut },
  };
}

/** Whether there were more metrics than were listed. A recording holds too few of them to tell by their number. */
export function wasListingCut({ kept }: TopProps, listings: readonly (readonly Metric[] | undefined)[]): boolean {
  return kept?.isListingCut ?? listings.some((metrics = []) => metrics.length >= MOST_LISTED);
}

function answered<T>(key: string, answer: Partial<Watched<T>>): Watch<T> {
  const watched = { ...answer, loading: false };
  return { key: `kept ${key}`, get: () => watched, subscribe: () => () => {} };
}

/** A replay's source, which also answers what top asks. */
export function withRecordedRanking(source: DataSource, { kept, ...target }: TopProps): DataSource {
  if (!kept) return source;
  const { namespace, metric: name = '', accountId, stat } = target;
  const metrics = kept.resources.map(({ dimensions }): Metric => ({ namespace, name, dimensions, accountId }));
  function readingOf({ read }: KeptResource): BulkReading {
    if (!read) return { error: notRecorded('it had not been read') };
    const { fetchedAt, published, ...points } = read;
    return { fetchedAt, published, series: { ...points, stat, queryId: 'm1', label: name, notes: [] } };
  }
  const readings = new Map(kept.resources.map((resource) => [resourceKey(resource), readingOf(resource)]));
  const fetchedAt = kept.resources.reduce(
    (oldest, { read }) => Math.min(oldest, read?.fetchedAt ?? oldest),
    source.now(),
  );
  const names = answered<ResourceNames>('names', { value: new Map(kept.names) });
  const ranking = answered<BulkSeries>('ranking', { value: { readings }, fetchedAt });
  const windowKey = ({ stat, range, period }: Partial<BulkRequest>): string => JSON.stringify([stat, range, period]);
  function answerTo({ key, place }: Pick<Poll<unknown>, 'key' | 'place'>): Partial<Watched<unknown>> | undefined {
    if (key.startsWith(LISTING_KEY)) return { value: metrics };
    if (key !== FIRING_KEY) return undefined;
    const { value, error = value?.failures[0]?.failure } = source.alarms(place ?? {}).get();
    return error ? { error } : { value: value?.alarms.filter(({ state }) => state === 'ALARM') };
  }
  return {
    ...source,
    names: () => names,
    bulkSeries: (request) => (windowKey(request) === windowKey(target) ? ranking : source.bulkSeries(request)),
    poll<T>(poll: Poll<T>): Watch<T> {
      const answer = answerTo(poll);
      return answer ? answered(poll.key, answer as Partial<Watched<T>>) : source.poll(poll);
    },
  };
}
