import type { CallOptions, Connection } from '../../aws/connection.ts';
import { ALARMS_PER_PAGE, type AlarmQuery, alarmPages, readAlarms } from '../../aws/read/alarms.ts';
import type { HistoryItem } from '../../cloudwatch/alarm/history/event.ts';
import { eventOf } from '../../cloudwatch/alarm/history/event.ts';
import { spreadOver } from '../../lib/group.ts';
import type { Clock } from '../../lib/time/clock.ts';
import { type AlarmCache, type AlarmRead, alarmReadOf } from './cache.ts';
import { followHistory, type HistoryCursor } from './history-cursor.ts';
import { createdAgain, deletedIn } from './silent-loss.ts';

/** Up to this size, listing all alarms takes no more calls than reading the firing ones and the history. */
const SMALL_ACCOUNT = 2 * ALARMS_PER_PAGE;
/** Reading more firing alarms than this would outlast a poll, so the history is used instead if it works. */
const MOST_FIRING = 10 * ALARMS_PER_PAGE;

export interface PollContext {
  readonly connection: Connection;
  readonly clock: Clock;
  readonly cache: AlarmCache;
  readonly options: CallOptions;
  /** The alarms that were found to have gone, until a poll has accounted for them. It outlasts a poll that fails. */
  readonly vanished: Set<string>;
  /** Called after each reply has been merged into the cache. */
  progress(): void;
}

export function isSmall(cache: AlarmCache): boolean {
  return cache.listedAt !== undefined && cache.alarms.length <= SMALL_ACCOUNT;
}

async function readList(
  context: PollContext,
  filter: AlarmQuery,
  from: 'poll' | 'listing',
  onPage?: (page: readonly AlarmRead[]) => void,
): Promise<void> {
  const { connection, cache, options, progress } = context;
  let at = cache.stamp();
  for await (const alarms of alarmPages(connection, filter, options)) {
    const page = alarms.map((alarm) => alarmReadOf(alarm, at));
    cache.merge(page, from);
    onPage?.(page);
    progress();
    at = cache.stamp();
  }
}

async function readNamed(
  { connection, cache, options, vanished, progress }: PollContext,
  wanted: Iterable<string>,
): Promise<void> {
  const names = [...new Set(wanted)];
  while (names.length > 0) {
    const [some, at] = [names.splice(0, ALARMS_PER_PAGE), cache.stamp()];
    const found = new Map(
      (await readAlarms(connection, { AlarmNames: some }, options)).map((alarm) => [alarm.name, alarm]),
    );
    const reads = some.map((name) => {
      const alarm = found.get(name);
      return alarm ? alarmReadOf(alarm, at) : { name, at };
    });
    for (const name of some) if (cache.find(name) && !found.has(name)) vanished.add(name);
    cache.merge(reads, 'poll');
    progress();
  }
}

/** Reads a list, then asks by name about those that were expected in it and are not: they recovered, or are gone. */
async function readAgain(context: PollContext, filter: AlarmQuery): Promise<void> {
  const { cache } = context;
  const startedAt = cache.stamp();
  await readList(context, filter, 'poll');
  await readNamed(context, cache.notReadSince(startedAt, filter.StateValue ? cache.firing : cache.alarms));
}

function isCached(cache: AlarmCache, item: HistoryItem): boolean {
  const [alarm, event] = [cache.find(item.alarmName), eventOf(item)];
  const updated = alarm?.definition.StateUpdatedTimestamp?.getTime() ?? 0;
  return event.kind === 'state' && event.to === alarm?.state && updated >= item.time;
}

/**
 * Reads the alarms that the history names, while its later pages are still coming. These reads wait for `firingRead`,
 * which in a storm returns most of those alarms anyway.
 */
async function readChanged(
  context: PollContext,
  cursor: HistoryCursor,
  firingRead: Promise<void>,
  onChanges: (changes: readonly HistoryItem[]) => void,
): Promise<HistoryCursor> {
  const { connection, clock, cache, options, progress } = context;
  const reported: HistoryItem[] = [];
  const catchUp = (): Promise<void> => {
    const names = reported.splice(0).flatMap((item) => (isCached(cache, item) ? [] : item.alarmName));
    return readNamed(context, names);
  };
  let caughtUp = firingRead;
  const next = await followHistory(connection, clock, cursor, options, (changes) => {
    reported.push(...changes);
    onChanges(changes);
    caughtUp = caughtUp.then(catchUp);
    // A failure is thrown below, once the history has ended.
    caughtUp.catch(() => {});
    progress();
  });
  await caughtUp;
  return next;
}

/**
 * Whether many alarms have gone that the history did not tell of. It may only be late with one deletion, and a listing
 * for each of those could use up the quota, so one page of calm alarms decides.
 */
async function hasLostAlarms(context: PollContext, deleted: ReadonlySet<string>): Promise<boolean> {
  const { cache, vanished } = context;
  if ([...vanished].every((name) => deleted.has(name))) return false;
  const calm = cache.alarms.filter(({ state }) => state !== 'ALARM');
  const sample = spreadOver(calm, ALARMS_PER_PAGE).map(({ name }) => name);
  await readNamed(context, sample);
  return sample.some((name) => !cache.find(name));
}

/** Polls once for changes. `asked` names alarms that are known to have changed. */
export async function pollChanges(
  context: PollContext,
  cursor: HistoryCursor,
  asked: Iterable<string>,
): Promise<HistoryCursor> {
  const { clock, cache, vanished } = context;
  if (isSmall(cache)) {
    const from = clock.now();
    await readAgain(context, {});
    vanished.clear();
    return { ...cursor, from, seen: [] };
  }
  const trustHistory = cursor.works && cache.firing.length > MOST_FIRING;
  const firing = { StateValue: 'ALARM' } as const;
  const known = cache.alarms;
  const told: HistoryItem[] = [];
  const askedRead = readNamed(context, asked);
  const firingRead = trustHistory ? Promise.resolve() : readAgain(context, firing);
  const changedRead = readChanged(context, cursor, firingRead, (changes) => told.push(...changes));
  const [next] = await Promise.all([changedRead, askedRead, firingRead]);
  if (trustHistory && !next.works) await readAgain(context, firing);
  for (const name of createdAgain(known, told)) vanished.add(name);
  const isLost = await hasLostAlarms(context, new Set(deletedIn(told)));
  vanished.clear();
  return isLost ? { ...next, works: false, lostUntil: clock.now() } : next;
}

export async function readFullListing(
  context: PollContext,
  startedAt: number,
  onPage: (page: readonly AlarmRead[]) => void,
): Promise<void> {
  const sightings: AlarmRead[] = [];
  await readList(context, {}, 'listing', (page) => {
    sightings.push(...page);
    onPage(page);
  });
  context.cache.finishListing({ startedAt, sightings });
}
