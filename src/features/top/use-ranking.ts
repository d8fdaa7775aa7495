import { useMemo, useRef } from 'react';
import type { Alarm } from '../../cloudwatch/alarm/alarm.ts';
import type { BulkSeries } from '../../data/series/bulk.ts';
import type { Failure } from '../../lib/failure.ts';
import { MINUTE } from '../../lib/time/clock.ts';
import type { Watched } from '../../lib/watched.ts';
import { useAppContext } from '../../ui/shell/app-context.ts';
import { useNow } from '../../ui/shell/use-time.ts';
import { useWatch, useWatches } from '../../ui/shell/use-watch.ts';
import { type HeatScale, heatScale } from './heat-strip.ts';
import { rowsOf, sortRows, type TopRow } from './ranking.ts';
import { wasListingCut } from './recorded-ranking.ts';
import { rankingColumn, resourcesOf, type TopColumn, type TopResource, type TopResources } from './resources.ts';
import { sortOf, type TopTarget } from './target.ts';
import { unitGroups } from './units.ts';
import { alarmFinder, type TopWindow, watchColumn, watchFiring, watchListings, windowOf } from './watches.ts';
import { rankingGaps } from './wording.ts';

export interface LiveRanking {
  readonly window: TopWindow;
  /** Absent until every metric has been listed. */
  readonly listed?: TopResources;
  readonly listing: Watched<unknown>;
  readonly ranking?: TopColumn;
  readonly watched: Watched<BulkSeries>;
  readonly unit?: string;
  /** Sorted. */
  readonly rows: readonly TopRow[];
  readonly scale: HeatScale;
  readonly gaps: readonly string[];
  readonly isListingCut: boolean;
  alarmsOn(resource: TopResource): readonly Alarm[];
  /** Why the firing alarms are unknown or old. */
  readonly alarmsError?: Failure;
  /** Moves by the minute. */
  readonly now: number;
}

const NO_ALARMS: readonly Alarm[] = [];

/** Lists the target's resources, reads the metric that ranks them, and keeps both current. */
export function useRanking(target: TopTarget): LiveRanking {
  const { source } = useAppContext();
  const now = Math.floor(useNow(MINUTE) / MINUTE) * MINUTE;
  const { namespace, metric, dimensions, accountId, stat, range, period, place, reverse } = target;
  // Sorting changes the target too, and must not list or read anything again.
  const subject = useMemo(
    () => ({ namespace, metric, dimensions, accountId, stat, range, period, place }),
    [namespace, metric, dimensions, accountId, stat, range, period, place],
  );
  const window = useMemo(() => windowOf(subject, source.now()), [subject, source]);
  const listings = useWatches(useMemo(() => watchListings(source, subject, window), [source, subject, window]));
  const found = useStable(listings.map(({ value }) => value));
  const listed = useMemo(
    () =>
      found.every(Boolean)
        ? resourcesOf(
            subject,
            found.flatMap((metrics) => metrics ?? []),
          )
        : undefined,
    [subject, found],
  );
  const ranking = listed && rankingColumn(listed, target);
  const watched = useWatch(
    useMemo(() => ranking && watchColumn(source, subject, window, ranking), [source, subject, window, ranking]),
  );
  const read = watched.value;
  const readings = read?.readings;
  const groups = useMemo(() => (ranking ? unitGroups(ranking, readings) : []), [ranking, readings]);
  const unit = groups[0]?.unit;
  const unsorted = useMemo(
    () => (listed && ranking ? rowsOf(listed.resources, { column: ranking, groups, range: window.range }) : []),
    [listed, ranking, groups, window],
  );
  const sort = sortOf(target);
  const rows = useMemo(() => sortRows(unsorted, sort, reverse), [unsorted, sort, reverse]);
  const scale = useMemo(() => heatScale(unsorted, unit), [unsorted, unit]);
  const isListingCut = wasListingCut(target, found);
  const gaps = useMemo(() => rankingGaps(unsorted, read, isListingCut, groups), [unsorted, read, isListingCut, groups]);

  const firing = useWatch(useMemo(() => watchFiring(source, subject), [source, subject]));
  const alarms = firing.error ? NO_ALARMS : (firing.value ?? NO_ALARMS);
  const alarmsOn = useMemo(() => alarmFinder(subject, ranking, alarms), [subject, ranking, alarms]);
  const listing = { loading: !listed, error: listings.find(({ error }) => error)?.error };
  return {
    window,
    listed,
    listing,
    ranking,
    watched,
    unit,
    rows,
    scale,
    gaps,
    isListingCut,
    alarmsOn,
    alarmsError: firing.error,
    now,
  };
}

/** The same array for as long as its items are the same. */
export function useStable<T>(items: readonly T[]): readonly T[] {
  const last = useRef(items);
  if (items.length !== last.current.length || items.some((item, index) => item !== last.current[index])) {
    last.current = items;
  }
  return last.current;
}
