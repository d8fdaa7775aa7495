import type { Connection } from '../../aws/connection.ts';
import { deniedTypes, retryAllTypes, type UnreadType, unreadTypes } from '../../aws/read/alarm-types.ts';
import { ALARMS_PER_PAGE, placeOf } from '../../aws/read/alarms.ts';
import { roundedSkewOf } from '../../aws/server-clock.ts';
import type { Alarm } from '../../cloudwatch/alarm/alarm.ts';
import type { ProfileRegion } from '../../cloudwatch/place.ts';
import { toFailure } from '../../lib/failure.ts';
import { type Cancel, MINUTE, SECOND } from '../../lib/time/clock.ts';
import type { LiveContext } from '../context.ts';
import { NO_SHARED_CACHE, type SharedCache } from '../shared-cache.ts';
import { Timer } from '../timers.ts';
import { WatchProducer } from '../watch.ts';
import { AlarmCache, type AlarmChange } from './cache.ts';
import type { HistoryCursor } from './history-cursor.ts';
import { isSmall, type PollContext, pollChanges, readFullListing } from './poll.ts';
import { SharedTask } from './shared-task.ts';
import { AlarmSync, type PollState, START_TOLERANCE, TOPIC } from './sync.ts';

/**
 * A change must show within 15 s. This leaves time for six pages of firing alarms, and for a dead process's lock to
 * expire.
 */
const POLL_EVERY = 7 * SECOND;
const STALE_AFTER = 30 * SECOND;
/** For a region without alarms that nobody named. It is short of the lapse after which a full listing is needed. */
const POLL_EMPTY_EVERY = 90 * SECOND;
const LIST_EVERY = 15 * MINUTE;
const LIST_EVERY_PER_PAGE_WITHOUT_HISTORY = 6 * SECOND;
const LISTING_TAKES_PER_PAGE = SECOND;
const RECHECK_AFTER = 500;

/**
 * Keeps the alarms of one profile and region current, by frequent polls for changes and rare full listings. One process
 * at a time does each of these, and the others read its result.
 */
export class AlarmFeed extends WatchProducer<readonly Alarm[]> {
  private parts?: { readonly cache: AlarmCache; readonly sync: AlarmSync };
  private readonly poll: SharedTask;
  private readonly listing: SharedTask;
  private readonly timer: Timer;
  private readonly asked = new Set<string>();
  private readonly vanished = new Set<string>();
  private readonly lists = { ofAll: 0, ofNamed: 0 };
  private startedAt = 0;
  private tickedAt = 0;
  private loading = true;

  constructor(
    private readonly context: LiveContext,
    readonly connection: Connection,
    private readonly changed: (feed: AlarmFeed, changes: readonly AlarmChange[]) => void,
  ) {
    super();
    this.poll = new SharedTask('round', context.clock, 'progress', () => void this.tick());
    this.listing = new SharedTask('sweep', context.clock, 'heartbeat', () => void this.tick());
    this.timer = new Timer(context.clock);
  }

  /** The profile and region. A default region is filled in once it is known. */
  get place(): ProfileRegion {
    return this.parts?.cache.place ?? this.connection.place;
  }

  /** Whether the value holds every alarm, and not only the firing ones or the first pages. */
  get isComplete(): boolean {
    return !this.loading && deniedTypes(this.unread).length === 0;
  }

  /** The alarm types that the value lacks. */
  get unread(): readonly UnreadType[] {
    return this.parts?.sync.lastPoll?.unread ?? unreadTypes(this.connection);
  }

  /** Polls succeed, so the firing alarms are current, but other changes may be missing until the next full listing. */
  get isBehind(): boolean {
    return !this.poll.error && this.allCurrentAt() !== this.polledAt();
  }

  /** Subscribes for a list. While only lists of all regions follow it, a feed without alarms polls rarely. */
  follow(listener: () => void, isOfAll: boolean): Cancel {
    const [kind, wasEvery] = [isOfAll ? 'ofAll' : 'ofNamed', this.pollEvery()] as const;
    this.lists[kind] += 1;
    if (this.active && this.pollEvery() < wasEvery) void this.tick();
    const cancel = this.subscribe(listener);
    return () => {
      this.lists[kind] -= 1;
      cancel();
    };
  }

  /** Reads the named alarms again now. Without names, it lists them all. */
  recheck(names?: readonly string[]): void {
    for (const name of names ?? []) this.asked.add(name);
    if (!names) retryAllTypes(this.connection);
    this.poll.forced = true;
    this.listing.forced ||= !names && !this.listing.running && !(this.parts && isSmall(this.parts.cache));
    if (this.active) void this.tick();
  }

  /** Starts again from nothing. */
  forget(): void {
    this.stop();
    this.parts = undefined;
    if (this.active) this.start();
  }

  protected start(): void {
    if (!this.context.interactive || !this.parts?.sync.recentPoll) this.parts = undefined;
    this.startedAt = this.context.clock.now();
    this.loading = true;
    this.poll.clearFailure();
    this.listing.clearFailure();
    this.show();
    void this.tick();
  }

  protected stop(): void {
    this.timer.clear();
    this.poll.cancel();
    this.listing.cancel();
  }

  private async tick(): Promise<void> {
    const { clock, interactive } = this.context;
    let shared = NO_SHARED_CACHE;
    try {
      const cache = new AlarmCache(clock, await placeOf(this.connection));
      this.parts ??= { cache, sync: new AlarmSync(clock, cache) };
      if (interactive) shared = await this.context.sharedCache(this.connection, TOPIC);
    } catch (error) {
      this.poll.fail(toFailure(error));
    }
    if (!this.active) return;
    // Setting the clock back must not put the next poll off.
    if (clock.now() < this.tickedAt && !this.poll.error) this.poll.forced = true;
    this.tickedAt = clock.now();
    if (this.parts) this.work(shared, this.parts.cache, this.parts.sync);
    const wait = Math.min(
      this.poll.waitFor(this.pollDue()),
      this.parts ? this.listing.waitFor(this.listingDue()) : MINUTE,
    );
    this.timer.set(Math.max(RECHECK_AFTER, Math.min(wait, this.pollEvery())), () => void this.tick());
    this.show();
  }

  private work(shared: SharedCache, cache: AlarmCache, sync: AlarmSync): void {
    const { clock, interactive } = this.context;
    const [lastPoll, listedAt] = [sync.lastPoll?.at, cache.listedAt];
    sync.readShared(shared);
    if (sync.lastPoll?.at !== lastPoll) this.poll.clearFailure();
    if (cache.listedAt !== listedAt) this.listing.clearFailure();
    const pollContext = (options: PollContext['options'], renew: () => unknown): PollContext => ({
      connection: this.connection,
      clock,
      cache,
      options,
      vanished: this.vanished,
      progress: () => {
        if (options.signal?.aborted) return;
        renew();
        this.show();
      },
    });

    if (this.poll.waitFor(this.pollDue()) <= 0) {
      // A retry does not get `user` priority, which would prompt again for an MFA code that was declined.
      const priority = this.poll.forced || (this.loading && !this.poll.error) ? 'user' : 'follow';
      void this.poll.try(shared, async (signal, renew) => {
        const [at, asked] = [clock.now(), [...this.asked]];
        const since = sync.recentPoll?.since ?? (interactive ? at : Math.min(at, cache.listedAt ?? at));
        const before = sync.lastPoll?.trail ?? { from: since - START_TOLERANCE, seen: [], works: false };
        this.asked.clear();
        const trail = await pollChanges(pollContext({ signal, priority }, renew), before, asked).catch(
          (error: unknown) => {
            for (const name of asked) this.asked.add(name);
            throw error;
          },
        );
        sync.sharePoll(await this.unlessRenewed(shared), this.pollStateAfter(at, since, trail));
      });
    }
    if (this.listing.waitFor(this.listingDue()) <= 0) {
      const priority = interactive || !this.loading ? 'background' : 'user';
      void this.listing.try(shared, async (signal, renew) => {
        const startedAt = cache.stamp();
        const sharing = sync.shareListing(shared, startedAt);
        await readFullListing(pollContext({ signal, priority }, renew), startedAt, sharing.add);
        if ((await this.unlessRenewed(shared)) === shared) sharing.finish();
      });
    }
  }

  private pollStateAfter(at: number, since: number, read: HistoryCursor): PollState {
    const { cache, sync } = this.parts ?? {};
    const [last, listedAt, unread] = [sync?.lastPoll, cache?.listedAt ?? 0, unreadTypes(this.connection)];
    const hasGainedType = unread.length < (last?.unread?.length ?? 0);
    const trail = hasGainedType ? { ...read, lostUntil: at } : read;
    const awaitsListing = (hasGainedType || last?.behindSince !== undefined) && listedAt < (trail.lostUntil ?? 0);
    const behindSince = !trail.works || awaitsListing ? (last?.behindSince ?? last?.at ?? since) : undefined;
    return { at, since, trail, behindSince, unread };
  }

  /** If the identity changed during a read, the result must not be shared with processes that have the old one. */
  private async unlessRenewed(shared: SharedCache): Promise<SharedCache> {
    return shared !== NO_SHARED_CACHE && shared === (await this.context.sharedCache(this.connection, TOPIC))
      ? shared
      : NO_SHARED_CACHE;
  }

  /** When the firing alarms were last known to be current, by the local clock. */
  private polledAt(): number | undefined {
    const { cache, sync } = this.parts ?? {};
    return sync?.lastPoll?.at ?? (cache?.listedAt && Math.floor(cache.listedAt));
  }

  /** When every alarm was last known to be current, by the local clock. */
  private allCurrentAt(): number | undefined {
    const { cache, sync } = this.parts ?? {};
    const [polledAt, lastPoll] = [this.polledAt(), sync?.lastPoll];
    if (!lastPoll || cache?.listedAt === undefined || isSmall(cache)) return polledAt;
    const listedAt = Math.floor(cache.listedAt);
    if (listedAt < lastPoll.since - START_TOLERANCE) return listedAt;
    const hasCaughtUp = lastPoll.trail.works && listedAt >= (lastPoll.trail.lostUntil ?? 0);
    return hasCaughtUp ? polledAt : Math.min(lastPoll.at, Math.max(listedAt, lastPoll.behindSince ?? lastPoll.at));
  }

  /**
   * How long until the list is stale. Without history, alarms that are not firing are only as new as the last full
   * listing, which is expected until the next one is overdue.
   */
  private freshFor(allCurrentAt: number): number {
    const cache = this.parts?.cache;
    if (cache?.listedAt === undefined || allCurrentAt === this.polledAt()) return this.staleAfter();
    if (this.hasMissedChanges()) return 0;
    return this.listingEvery(cache) + (cache.alarms.length / ALARMS_PER_PAGE) * LISTING_TAKES_PER_PAGE + STALE_AFTER;
  }

  private hasMissedChanges(): boolean {
    const { cache, sync } = this.parts ?? {};
    const { since = 0, trail } = sync?.lastPoll ?? {};
    return (cache?.listedAt ?? 0) < Math.max(since - START_TOLERANCE, trail?.lostUntil ?? 0);
  }

  private pollEvery(): number {
    const isEmpty = !this.loading && !this.poll.error && this.parts?.cache.alarms.length === 0;
    return isEmpty && this.lists.ofAll > 0 && this.lists.ofNamed === 0 ? POLL_EMPTY_EVERY : POLL_EVERY;
  }

  private staleAfter(): number {
    return STALE_AFTER + this.pollEvery() - POLL_EVERY;
  }

  private pollDue(): number {
    const polledAt = this.polledAt();
    // A one-shot command waits for the full listing anyway, and has no use for the firing alarms first.
    if (polledAt === undefined) return this.context.interactive || !this.parts ? 0 : Number.POSITIVE_INFINITY;
    const setBack = this.parts?.sync.lastPoll && polledAt > this.context.clock.now() + START_TOLERANCE;
    return setBack ? 0 : polledAt + this.pollEvery();
  }

  private listingDue(): number {
    const cache = this.parts?.cache;
    if (cache?.listedAt === undefined || this.listing.error || this.hasMissedChanges()) return 0;
    return cache.listedAt + this.listingEvery(cache);
  }

  private listingEvery(cache: AlarmCache): number {
    const trail = this.parts?.sync.lastPoll?.trail;
    if (!trail || trail.works || isSmall(cache)) return LIST_EVERY;
    return Math.max(MINUTE, (cache.alarms.length / ALARMS_PER_PAGE) * LIST_EVERY_PER_PAGE_WITHOUT_HISTORY);
  }

  private show(): void {
    const { clock } = this.context;
    const cache = this.parts?.cache;
    const [polledAt, listed, wasLoading] = [this.polledAt(), cache?.listedAt !== undefined, this.loading];
    if (listed && (polledAt ?? 0) > this.startedAt - POLL_EVERY) this.loading = false;
    // In a small account every poll reads all the alarms, so a failed full listing loses nothing.
    const error = this.poll.error ?? (cache && isSmall(cache) ? undefined : this.listing.error);
    const hasValue = cache && (polledAt !== undefined || cache.alarms.length > 0);
    const value = hasValue ? cache.alarms : undefined;
    const loading = this.loading && !error;
    const skew = roundedSkewOf(this.connection, clock);
    const allCurrentAt = this.allCurrentAt() ?? this.startedAt;
    const fetchedAt = hasValue ? allCurrentAt + skew : undefined;
    // The firing alarms go stale on their own schedule, however long the rest may wait for a full listing.
    const staleAt =
      Math.min(allCurrentAt + this.freshFor(allCurrentAt), (polledAt ?? allCurrentAt) + this.staleAfter()) + skew;
    this.publish({ value, fetchedAt, staleAt: fetchedAt && staleAt, error, loading });
    const changes = cache?.takeChanges() ?? [];
    const announced = wasLoading ? changes.filter(({ before }) => before) : changes;
    if (announced.length > 0) this.changed(this, announced);
  }
}
