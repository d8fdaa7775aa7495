import { useMemo } from 'react';
import { type Alarm, alarmKey } from '../../core/alarm/alarm.ts';
import { recentActivity } from '../../core/alarm/history/activity.ts';
import type { RowContext } from '../../core/alarm/list/row.ts';
import { mutesByAlarm } from '../../core/alarm/mute/mute.ts';
import { MINUTE } from '../../core/clock.ts';
import type { Failure } from '../../core/failure.ts';
import type { Place } from '../../core/place.ts';
import type { Watched } from '../../core/watched.ts';
import { watchMutes, watchRecentChanges } from '../../live/alarm-context.ts';
import { useSession } from '../shell/session.ts';
import { useNow } from '../shell/use-now.ts';
import { useWatches } from '../shell/use-watch.ts';

export const NO_ALARMS: readonly Alarm[] = [];

export interface KnownContext extends RowContext {
  /** Why a muted alarm might not be marked. */
  readonly mutesFailure: Failure | undefined;
  /** Why a flapping alarm might not be marked. */
  readonly historyFailure: Failure | undefined;
}

/** What turns alarms into rows. It is the same object until a mute, history or the minute changes. */
export function useRowContext(places: readonly Place[]): KnownContext {
  const { source } = useSession();
  const minute = Math.floor(useNow(MINUTE) / MINUTE);
  const mutes = useWatches(places.map((place) => watchMutes(source, place)));
  const changes = useWatches(places.map((place) => watchRecentChanges(source, place)));
  // biome-ignore lint/correctness/useExhaustiveDependencies: mutes and recoveries run out as the minutes pass
  return useMemo(() => {
    const now = source.now();
    return {
      now,
      mutes: mutesByAlarm(valuesOf(mutes), now),
      activity: recentActivity(valuesOf(changes), now),
      mutesFailure: mutes.find(({ error }) => error)?.error,
      historyFailure: changes.find(({ error }) => error)?.error,
    };
  }, [source, mutes, changes, minute]);
}

function valuesOf<T>(watched: readonly Watched<readonly T[]>[]): T[] {
  return watched.flatMap(({ value }) => value ?? []);
}

const indexes = new WeakMap<readonly Alarm[], ReadonlyMap<string, Alarm>>();

export function indexAlarms(alarms: readonly Alarm[]): ReadonlyMap<string, Alarm> {
  const index = indexes.get(alarms) ?? new Map(alarms.map((alarm) => [alarmKey(alarm), alarm]));
  indexes.set(alarms, index);
  return index;
}
