import type { Connection } from '../../aws/connection.ts';
import { deniedTypes, deniedTypesFailure, type UnreadType, unreadTypes } from '../../aws/read/alarm-types.ts';
import { alarmPages, placeOf } from '../../aws/read/alarms.ts';
import { skewOf } from '../../aws/server-clock.ts';
import type { Alarm } from '../../cloudwatch/alarm/alarm.ts';
import type { ProfileRegion } from '../../cloudwatch/place.ts';
import { Failure, toFailure } from '../../lib/failure.ts';
import type { Folders } from '../../lib/files/folders.ts';
import { type Clock, SECOND } from '../../lib/time/clock.ts';
import { within } from '../../lib/waiting.ts';
import type { Watched } from '../../lib/watched.ts';
import type { LiveContext } from '../context.ts';
import { openSharedCache, type SharedCache, scopeOf } from '../shared-cache.ts';
import { type AlarmRead, alarmOf, alarmReadOf } from './cache.ts';
import { ITEMS, type SharedPoll, START_TOLERANCE, TOPIC } from './sync.ts';

const OWN_ITEM = 'firing';

export interface FiringLimits {
  /** Milliseconds. An older answer is fetched again. */
  readonly maxAge: number;
  /** If set, it replaces `maxAge` for a region that has no alarm in any state. */
  readonly maxAgeIfEmpty?: number;
  /** The time limit in milliseconds. After it, the partial or cached answer is returned with an error. */
  readonly deadline: number;
}

interface FiringRead {
  /** By the local clock. */
  readonly at: number;
  readonly sightings: readonly AlarmRead[];
  readonly unread?: readonly UnreadType[];
  /** The read ended before the last page. */
  readonly isCut?: boolean;
  /** Whether there is an alarm in any state, where that was looked into. */
  readonly hasAlarms?: boolean;
}

/** The newer of two shared results: a running feed's last poll, and an earlier status read. */
function newestShared(shared: SharedCache, now: number): FiringRead | undefined {
  const lastPoll = shared.read<SharedPoll>(ITEMS.lastPoll)?.value;
  const changed = lastPoll && shared.read<AlarmRead[]>(ITEMS.changed);
  const sightings = changed?.revision === lastPoll?.changed ? changed?.value : undefined;
  return [
    lastPoll && sightings && { at: lastPoll.at, sightings, unread: lastPoll.unread },
    shared.read<FiringRead>(OWN_ITEM)?.value,
  ]
    .flatMap((read) => (read && read.at < now + START_TOLERANCE ? [read] : []))
    .sort((a, b) => b.at - a.at)[0];
}

function watchedOf(
  { at, sightings, unread = [], isCut = false }: FiringRead,
  place: ProfileRegion,
  skew: number,
): Watched<readonly Alarm[]> {
  const value = sightings.flatMap((it) => alarmOf(it, place) ?? []).filter(({ state }) => state === 'ALARM');
  const denied = deniedTypes(unread);
  const cut = isCut ? new Failure('timeout', 'There was no time to read every firing alarm') : undefined;
  const error = denied.length > 0 ? deniedTypesFailure(denied) : cut;
  return { value, fetchedAt: at + skew, loading: error !== undefined, error };
}

/** What `readFiring` would give without a request. It has no value if the shared one is too old. */
export function sharedFiring(
  folders: Folders,
  clock: Clock,
  identity: string,
  place: ProfileRegion,
  maxAge: number,
): Watched<readonly Alarm[]> {
  const read = newestShared(openSharedCache(folders, clock, scopeOf(TOPIC, identity)), clock.now());
  return read && clock.now() - read.at < maxAge ? watchedOf(read, place, 0) : { loading: false };
}

async function hasAnyAlarm(connection: Connection, signal: AbortSignal): Promise<boolean> {
  for await (const page of alarmPages(connection, {}, { signal })) if (page.length > 0) return true;
  return false;
}

/**
 * The firing alarms for a status bar, which asks every few seconds and so mostly gets them without a request.
 * `loading` means that more may be firing than it holds, and `error` then says why.
 */
export async function readFiring(
  context: LiveContext,
  connection: Connection,
  { maxAge, maxAgeIfEmpty, deadline }: FiringLimits,
): Promise<Watched<readonly Alarm[]>> {
  const { clock } = context;
  const over = new AbortController();
  let known: Watched<readonly Alarm[]> = { loading: false };
  let fresh: FiringRead | undefined;

  async function load(): Promise<void> {
    const place = await placeOf(connection);
    const take = (read: FiringRead): void => {
      known = watchedOf(read, place, skewOf(connection, clock));
    };
    const shared = await context.sharedCache(connection, TOPIC);
    const old = newestShared(shared, clock.now());
    if (old) take(old);
    const at = clock.now();
    let hasAlarms = shared.read<FiringRead>(OWN_ITEM)?.value.hasAlarms;
    const isEmpty = hasAlarms === false && old?.sightings.length === 0;
    if (old && at - old.at < ((isEmpty && maxAgeIfEmpty) || maxAge)) return;
    const sightings: AlarmRead[] = [];
    const keep = (isCut: boolean): void => {
      fresh = { at, sightings, unread: unreadTypes(connection), isCut, hasAlarms };
      take(fresh);
    };
    // Where there may be no alarm at all, asking for every state finds that out in the same one call.
    if (!hasAlarms) hasAlarms = maxAgeIfEmpty ? await hasAnyAlarm(connection, over.signal) : undefined;
    if (hasAlarms === false) return keep(false);
    for await (const page of alarmPages(connection, { StateValue: 'ALARM' }, { signal: over.signal })) {
      sightings.push(...page.map((alarm) => alarmReadOf(alarm, at)));
      keep(true);
    }
    keep(false);
  }

  const outcome = load().then(
    () => ({ error: undefined }),
    (error: unknown) => ({ error: toFailure(error) }),
  );
  const { error } = (await within(clock, deadline, outcome)) ?? {
    error: new Failure('timeout', `CloudWatch did not answer within ${deadline / SECOND} s`),
  };
  if (error) over.abort();
  // A partial read is shared too. Otherwise, in a storm, a status bar would use up the quota that open views need.
  if (fresh) (await context.sharedCache(connection, TOPIC)).write(OWN_ITEM, fresh);
  return { ...known, error: fresh && error?.kind === 'timeout' ? known.error : (error ?? known.error) };
}
