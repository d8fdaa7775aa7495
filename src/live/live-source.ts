import type { Connection } from '../aws/connection.ts';
import { type Place, placeKey } from '../core/place.ts';
import { accountSubject } from './account.ts';
import type { Feeds } from './alarms/feeds.ts';
import { historySubject } from './alarms/history.ts';
import { AlarmListSubject } from './alarms/list.ts';
import { AlarmSubject } from './alarms/one.ts';
import { fillPlace, type LiveContext } from './context.ts';
import { Poller } from './poller.ts';
import type { SeriesCache } from './series/cache.ts';
import { SeriesSubject } from './series/subject.ts';
import type { Source } from './source.ts';
import type { Subjects } from './subject.ts';

export interface LiveParts {
  readonly context: LiveContext;
  readonly subjects: Subjects;
  readonly feeds: Feeds;
  readonly cache: SeriesCache;
}

function refreshAll({ subjects, feeds, cache }: LiveParts): void {
  subjects.refresh();
  cache.refresh();
  feeds.recheck();
}

export function forgetAccount(parts: LiveParts, connection: Connection): void {
  parts.feeds.find(connection)?.forget();
  parts.cache.forget(connection);
  refreshAll(parts);
}

/** Every key holds its place, so a reply for a profile or region that was left can never reach the new one's view. */
export function liveSource(parts: LiveParts, given: readonly Place[]): Source {
  const { context, subjects, feeds, cache } = parts;
  const places = given.length ? given : [{}];
  const at = (place?: Place): Place => fillPlace(places[0] ?? {}, place);
  const connection = (place?: Place): Connection => context.connect(at(place));
  const keyOf = (kind: string, place: Place | undefined, ...rest: unknown[]): string =>
    JSON.stringify([kind, placeKey(at(place)), ...rest]);

  return {
    places,
    connection,
    now: () => connection().now(),
    account: (place) => subjects.watch(keyOf('account', place), () => accountSubject(context, connection(place))),
    alarms(place) {
      const wanted = (place ? [place] : places).map(at);
      const create = (): AlarmListSubject =>
        new AlarmListSubject([...new Set(wanted.map((each) => feeds.of(context.connect(each))))]);
      return subjects.watch(JSON.stringify(['alarms', ...wanted.map(placeKey)]), create);
    },
    alarm: ({ name, place }) =>
      subjects.watch(keyOf('alarm', place, name), () => new AlarmSubject(context, feeds, connection(place), name)),
    history(query, { passing = false } = {}) {
      const { place, alarmName, type, range, limit } = query;
      return subjects.watch(keyOf('history', place, alarmName, type, range, limit, passing), () =>
        historySubject(context, feeds, connection(place), query, passing),
      );
    },
    series(request, interest = {}) {
      const { place, queries, range, period, wholeRange } = request;
      return subjects.watch(
        keyOf(
          'series',
          place,
          queries,
          range,
          period,
          !!wholeRange,
          !!interest.focus,
          !!interest.passing,
          interest.every,
        ),
        () => new SeriesSubject(context, cache, { ...request, place: at(place) }, interest),
      );
    },
    poll: (poll) =>
      subjects.watch(keyOf('poll', poll.place, poll.key), () => {
        const own = connection(poll.place);
        return new Poller(context, {
          connection: own,
          every: poll.every,
          aboutAlarms: poll.aboutAlarms,
          async fetch(options, progress) {
            const alarms = feeds.current(own);
            return alarms && poll.fromAlarms ? poll.fromAlarms(alarms) : poll.fetch(own, options, progress);
          },
          onNews:
            poll.fromAlarms &&
            ((askWithin) => feeds.onChange(own, undefined, () => feeds.current(own) && askWithin(0))),
        });
      }),
    refresh(what, changed) {
      if (!what) return refreshAll(parts);
      subjects.refresh(what);
      feeds.recheck(changed?.map(({ name, place }) => ({ name, place: at(place) })));
    },
  };
}
