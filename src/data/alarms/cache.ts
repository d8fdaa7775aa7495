import { isDeepStrictEqual } from 'node:util';
import { type Alarm, type AlarmDefinition, alarmFromDefinition } from '../../cloudwatch/alarm/alarm.ts';
import type { ProfileRegion } from '../../cloudwatch/place.ts';
import type { Clock } from '../../lib/time/clock.ts';

/** One alarm as one request read it. Processes share these, so the field names must not change. */
export interface AlarmRead {
  readonly name: string;
  /** When the request began. */
  readonly at: number;
  /** Absent when the alarm no longer exists. */
  readonly found?: { readonly listedIn: string; readonly definition: AlarmDefinition };
}

/** The result of listing every alarm. Processes share these, so the field names must not change. */
export interface FullListing {
  readonly startedAt: number;
  readonly sightings: readonly AlarmRead[];
}

export interface AlarmChange {
  readonly name: string;
  readonly before?: Alarm;
  readonly after?: Alarm;
}

interface CachedAlarm {
  at: number;
  readonly alarm?: Alarm;
  /** The alarm may differ from the last full listing. */
  isChanged: boolean;
  /** An equal definition from the last poll. The next poll often brings this very object, which saves comparing. */
  polled?: AlarmDefinition;
}

export function alarmReadOf({ name, listedIn, definition }: Alarm, at: number): AlarmRead {
  return { name, at, found: { listedIn, definition } };
}

export function alarmOf({ found }: AlarmRead, place: ProfileRegion): Alarm | undefined {
  return found && alarmFromDefinition(found.definition, found.listedIn, place);
}

/** The alarms of one profile and region. Replies overlap and come from any process, so the latest request wins. */
export class AlarmCache {
  /** When the last full listing began. */
  listedAt?: number;
  private readonly byName = new Map<string, CachedAlarm>();
  private lists?: { readonly all: readonly Alarm[]; readonly firing: readonly Alarm[] };
  private changes: AlarmChange[] = [];
  private latest = 0;

  constructor(
    private readonly clock: Clock,
    readonly place: ProfileRegion,
  ) {}

  /** The same array until something changes. */
  get alarms(): readonly Alarm[] {
    return this.listed().all;
  }

  get firing(): readonly Alarm[] {
    return this.listed().firing;
  }

  private listed(): NonNullable<AlarmCache['lists']> {
    if (this.lists) return this.lists;
    const all = [...this.byName.values()].flatMap(({ alarm }) => alarm ?? []);
    this.lists = { all, firing: all.filter(({ state }) => state === 'ALARM') };
    return this.lists;
  }

  find(name: string): Alarm | undefined {
    return this.byName.get(name)?.alarm;
  }

  /** The names of those that no request since this time has told of. */
  notReadSince(time: number, alarms: readonly Alarm[]): string[] {
    return alarms.filter(({ name }) => (this.byName.get(name)?.at ?? 0) < time).map(({ name }) => name);
  }

  /** A timestamp later than every read so far, so that two reads in one millisecond still have an order. */
  stamp(): number {
    this.latest = Math.max(this.clock.now(), this.latest + 0.001);
    return this.latest;
  }

  merge(sightings: readonly AlarmRead[], from: 'poll' | 'listing'): void {
    for (const read of sightings) {
      const { name, at, found } = read;
      const entry = this.byName.get(name);
      this.latest = Math.max(this.latest, at);
      if (at < (entry?.at ?? this.listedAt ?? 0)) continue;
      if (entry && isDeepStrictEqual(entry.polled ?? entry.alarm?.definition, found?.definition)) {
        entry.at = at;
        if (from === 'poll') entry.polled = found?.definition;
        continue;
      }
      const alarm = alarmOf(read, this.place);
      this.byName.set(name, { at, alarm, isChanged: from === 'poll' || !!entry || this.listedAt !== undefined });
      if (alarm === entry?.alarm) continue;
      this.changes.push({ name, before: entry?.alarm, after: alarm });
      this.lists = undefined;
    }
  }

  /** Completes a full listing. An alarm that it lacks, and that no later read has seen, has been deleted. */
  finishListing({ startedAt, sightings }: FullListing): void {
    if (startedAt <= (this.listedAt ?? 0)) return;
    const listed = new Map(sightings.map((read) => [read.name, read.found?.definition]));
    const unseen = [...this.byName].filter(([name, { at }]) => at < startedAt && !listed.has(name));
    this.merge(
      unseen.map(([name]) => ({ name, at: startedAt })),
      'listing',
    );
    for (const [name] of unseen) this.byName.delete(name);
    for (const [name, entry] of this.byName) {
      entry.isChanged = !entry.alarm || !isDeepStrictEqual(entry.alarm.definition, listed.get(name));
    }
    this.listedAt = startedAt;
    this.latest = Math.max(this.latest, startedAt);
  }

  /**
   * The firing alarms, and those that changed since the last full listing. Other processes need only these besides it.
   */
  firingOrChanged(): AlarmRead[] {
    return [...this.byName]
      .filter(([, { alarm, isChanged }]) => isChanged || alarm?.state === 'ALARM')
      .map(([name, { alarm, at }]) => (alarm ? alarmReadOf(alarm, at) : { name, at }));
  }

  takeChanges(): AlarmChange[] {
    const { changes } = this;
    this.changes = [];
    return changes;
  }
}
