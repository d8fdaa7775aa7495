import type { Deliveries } from '../../../aws/read/deliveries.ts';
import { type Alarm, type AlarmRef, alarmKey, alarmsFromReply } from '../../../cloudwatch/alarm/alarm.ts';
import {
  type FailedDelivery,
  failedDeliveries,
  firingWithActionsByPlace,
  latestOutcomes,
} from '../../../cloudwatch/alarm/history/failed-actions.ts';
import { type Account, type ProfileRegion, partitionOf, placeKey } from '../../../cloudwatch/place.ts';
import { NO_NAMES } from '../../../cloudwatch/resource-names.ts';
import { DELIVERIES_KEY } from '../../../data/alarm-context.ts';
import { fillPlace } from '../../../data/context.ts';
import type { AlarmList, DataSource, Poll } from '../../../data/source.ts';
import type { Watch } from '../../../data/watch.ts';
import { Failure, notRecorded } from '../../../lib/failure.ts';
import type { Watched } from '../../../lib/watched.ts';
import { restoredAnswer } from '../lookups.ts';
import { rangeOf, type Snapshot } from '../snapshot.ts';
import { replayHistory } from './history.ts';
import { seriesReplayer, type WriteSpan } from './series.ts';

type Answer<T> = Pick<Watched<T>, 'value' | 'error'>;

/** A watch with a fixed answer. It is computed on first read, as views make watches on every render and drop most. */
function unchanging<T>(key: readonly unknown[], fetchedAt: number, answer: () => Answer<T>): Watch<T> {
  let watched: Watched<T> | undefined;
  const settle = ({ value, error }: Answer<T>): Watched<T> => ({
    ...{ value, error, loading: false },
    fetchedAt: value === undefined ? undefined : fetchedAt,
  });
  return { key: JSON.stringify(key), get: () => (watched ??= settle(answer())), subscribe: () => () => {} };
}

const elsewhere = ({ region }: ProfileRegion): Failure => notRecorded(`the snapshot has no alarms of ${region}`);

/** Answers from a snapshot alone, at the time that it was made. */
export function recordedSource(snapshot: Snapshot, write: WriteSpan): DataSource {
  const { recordedAt, missing, omitted } = snapshot;
  const places = snapshot.places.map(({ place }) => place);
  const at = (place?: ProfileRegion): ProfileRegion => fillPlace(places[0] ?? {}, place);
  const recorded = new Map(
    snapshot.places.map((one) => [placeKey(one.place), { ...one, list: alarmsFromReply(one.alarms, one.place) }]),
  );
  const lookups = new Map(snapshot.lookups.map((lookup) => [`${placeKey(lookup.place)} ${lookup.key}`, lookup]));
  const replaySeries = seriesReplayer(snapshot, write);
  const watch = <T>(key: readonly unknown[], answer: () => Answer<T>): Watch<T> => unchanging(key, recordedAt, answer);

  function accountAt(place: ProfileRegion): Account {
    const { profile, region = '' } = place;
    const known = recorded.get(placeKey(place)) ?? snapshot.places.find((one) => one.place.profile === profile);
    return { profile, partition: partitionOf(region), ...known?.account, region, readOnly: false };
  }

  function alarmsOf(wanted: readonly ProfileRegion[]): Answer<AlarmList> {
    const failures = wanted.flatMap((place) => {
      const found = recorded.get(placeKey(place));
      if (!found) return [{ place, failure: elsewhere(place) }];
      return found.problem === undefined ? [] : [{ place, failure: notRecorded(found.problem) }];
    });
    const alarms = wanted.flatMap((place) => recorded.get(placeKey(place))?.list ?? []);
    if (alarms.length === 0 && failures.length === wanted.length) return { error: failures[0]?.failure };
    const withoutLogAlarms = wanted.filter((place) => recorded.get(placeKey(place))?.withoutLogAlarms);
    return { value: { alarms, failures, withoutLogAlarms } };
  }

  function alarmOf({ name }: AlarmRef, place: ProfileRegion): Answer<Alarm> {
    const { value, error } = alarmsOf([place]);
    const ofWidgets = snapshot.lookups
      .filter((lookup) => placeKey(lookup.place) === placeKey(place))
      .flatMap(({ alarms = {} }) => alarmsFromReply(alarms, place));
    const alarm = [...(value?.alarms ?? []), ...ofWidgets].find((one) => one.name === name);
    if (alarm) return { value: alarm };
    const unread = error ?? value?.failures[0]?.failure;
    return { error: unread ?? new Failure('not-found', `There was no alarm named "${name}" in ${place.region}`) };
  }

  function deliveriesAt(place: ProfileRegion): Deliveries {
    const found = recorded.get(placeKey(place));
    const [firing = []] = firingWithActionsByPlace(found?.list ?? []);
    const failed = new Map<string, readonly FailedDelivery[]>();
    let unchecked = found?.uncheckedActions ?? 0;
    for (const alarm of firing) {
      let own: readonly FailedDelivery[] | undefined = found?.failedActions?.filter(
        ({ alarmName }) => alarmName === alarm.name,
      );
      if (found && !own) {
        const { value = [], error } = replayHistory(found, { alarmName: alarm.name }, recordedAt, write);
        const outcomes = latestOutcomes(alarm, value);
        if (error && outcomes.length === 0) unchecked += 1;
        own = failedDeliveries(alarm, outcomes);
      }
      if (own?.length) failed.set(alarmKey(alarm), own);
    }
    return { failed, unchecked };
  }

  function answerPoll<T>({ key, place }: Pick<Poll<T>, 'key' | 'place'>): Answer<T> {
    if (key.startsWith(DELIVERIES_KEY)) return { value: deliveriesAt(at(place)) as T };
    const lookup = lookups.get(`${placeKey(at(place))} ${key}`);
    const value = lookup && (restoredAnswer(lookup) as T | undefined);
    return value ? { value } : { error: notRecorded(lookup?.problem ?? 'the snapshot does not have this') };
  }

  return {
    recordedAt,
    recordedRange: rangeOf(snapshot.scene),
    recordedGaps: { missing, omitted },
    places,
    now: () => recordedAt,
    account: (place) => watch(['account', at(place)], () => ({ value: accountAt(at(place)) })),
    alarms: (place) => watch(['alarms', place], () => alarmsOf(place ? [at(place)] : places)),
    alarm: (ref) => watch(['alarm', ref.name, ref.place], () => alarmOf(ref, at(ref.place))),
    history: (query) =>
      watch(['history', query], () => {
        const found = recorded.get(placeKey(at(query.place)));
        return found ? replayHistory(found, query, recordedAt, write) : { error: elsewhere(at(query.place)) };
      }),
    series: (request) =>
      watch(['series', request], () => ({ value: replaySeries({ ...request, place: at(request.place) }) })),
    bulkSeries: () => watch(['bulk'], () => ({ error: notRecorded('a snapshot has only the series on its screen') })),
    names: () => watch(['names'], () => ({ value: NO_NAMES })),
    poll: (poll) => watch(['poll', poll.key, poll.place], () => answerPoll(poll)),
    connection() {
      throw new Failure('unsupported', 'This is a recording, so there is no account to ask');
    },
    refresh() {},
  };
}
