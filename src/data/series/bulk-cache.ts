import type { Connection } from '../../aws/connection.ts';
import { placeKey } from '../../cloudwatch/place.ts';
import type { Cancel } from '../../lib/time/clock.ts';
import type { Watched } from '../../lib/watched.ts';
import type { Demand } from '../usage/budget.ts';
import type { Watch } from '../watch.ts';
import { BulkGroup, type BulkParts, type BulkRequest, type BulkSeries } from './bulk.ts';

const UNWATCHED_POINTS = 2_000_000;
const UNWATCHED_GROUPS = 24;

/** Holds every bulk request that is or lately was on screen, so that going back to one costs nothing. */
export class BulkCache {
  private readonly groups = new Map<string, BulkGroup>();
  private readonly serials = new WeakMap<object, number>();
  private made = 0;

  constructor(private readonly parts: BulkParts) {}

  get isWatched(): boolean {
    return this.watched.length > 0;
  }

  get demands(): Demand[] {
    return this.watched.flatMap(({ demand }) => demand);
  }

  get waiting(): number {
    return this.watched.reduce((sum, { waiting }) => sum + waiting, 0);
  }

  watch(connection: Connection, { metrics, ...request }: BulkRequest): Watch<BulkSeries> {
    const { context, reconsider } = this.parts;
    const { name, stat, range, period, passing } = request;
    const key = JSON.stringify([placeKey(connection.place), name, stat, range, period]);
    const groupNow = (): BulkGroup => {
      const group = this.groups.get(key) ?? new BulkGroup(this.parts, connection, request, key);
      this.groups.set(key, group);
      return group;
    };
    if (!this.serials.has(metrics)) this.serials.set(metrics, ++this.made);
    let last: { group: BulkGroup; version: number; state: Watched<BulkSeries> } | undefined;
    return {
      key: `${key} ${this.serials.get(metrics)}`,
      get() {
        const group = groupNow();
        const { version } = group;
        if (last?.group !== group || last.version !== version) last = { group, version, state: group.stateOf(metrics) };
        return last.state;
      },
      subscribe: (changed): Cancel => {
        const group = groupNow();
        const watcher = { metrics, changed, isWanted: false };
        const want = (): void => {
          watcher.isWanted = true;
          reconsider();
        };
        // The most recently watched are the last to be forgotten.
        this.groups.delete(key);
        this.groups.set(key, group);
        group.watchers.add(watcher);
        const stopWaiting = passing && context.interactive ? context.scrolling.after(want) : undefined;
        if (!stopWaiting) want();
        return () => {
          stopWaiting?.();
          group.watchers.delete(watcher);
          reconsider();
        };
      },
    };
  }

  tick(): void {
    let [count, points] = [0, 0];
    for (const [key, group] of [...this.groups].reverse()) {
      if (group.watchers.size > 0) group.tick();
      else if (++count > UNWATCHED_GROUPS || points > UNWATCHED_POINTS) this.groups.delete(key);
      else points += group.points;
    }
  }

  refresh(): void {
    for (const group of this.groups.values()) group.refresh();
  }

  forget(connection: Connection): void {
    for (const group of this.groups.values()) if (group.connection === connection) group.forget();
  }

  close(): void {
    for (const group of this.groups.values()) {
      group.watchers.clear();
      group.forget();
    }
  }

  private get watched(): BulkGroup[] {
    return [...this.groups.values()].filter(({ watchers }) => watchers.size > 0);
  }
}
