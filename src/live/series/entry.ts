import { SECOND } from '../../core/clock.ts';
import type { Failure } from '../../core/failure.ts';
import { retryDelay } from '../timing.ts';
import type { Held } from './held.ts';
import { type Refresh, type Rhythm, rhythmOf } from './rhythm.ts';
import type { Strand } from './strand.ts';

const GRACE = 45 * SECOND;

export interface Watcher {
  readonly focus: boolean;
  readonly every?: number | 'off';
  changed(): void;
}

/** A strand's place in the cache: what is held, who watches it, and what it is waiting for. */
export class Entry {
  readonly watchers = new Set<Watcher>();
  held?: Held;
  rhythm?: Rhythm;
  /** Milliseconds: the shortest refresh that its views ask for. */
  every: number;
  error?: Failure;
  /** A view has just opened on it, so it is fetched whatever the pace. */
  awaited = true;
  /** The user asked for it again: it is fetched whole, and not taken from another pane. */
  forced = false;
  busy = false;
  /** By the server's clock: backing off, or waiting for another pane's reply. */
  notBefore = 0;
  private failures = 0;

  constructor(
    readonly strand: Strand,
    private readonly refresh: Refresh,
  ) {
    this.every = refresh.every;
  }

  /** In focus in some view. */
  get focus(): boolean {
    return [...this.watchers].some(({ focus }) => focus);
  }

  /** Some view wants it polled. */
  get repeats(): boolean {
    return [...this.watchers].some(({ every }) => every !== 'off');
  }

  /** Counted from when a poll would normally be due, so data that is paused or slowed does get marked. */
  get staleAt(): number | undefined {
    return this.rhythm && Number.isFinite(this.rhythm.due) ? this.rhythm.due + GRACE : undefined;
  }

  /** No new point can have come since it was fetched. */
  isCurrent(now: number): boolean {
    return !!this.held && !!this.rhythm && now < this.rhythm.due && this.held.fetchedAt <= now + GRACE;
  }

  /** `mayReuse` is false for a one-shot command, which never settles for what is held. */
  addWatcher(watcher: Watcher, mayReuse: boolean): void {
    const wasUnwatched = this.watchers.size === 0;
    this.watchers.add(watcher);
    this.retime();
    if (!wasUnwatched) return;
    this.forced ||= !mayReuse && !this.busy;
    this.awaited = !mayReuse || !!this.error || !this.isCurrent(this.strand.connection.now());
    this.error = undefined;
    this.notBefore = 0;
  }

  /** After its watchers have changed. */
  retime(): void {
    const wanted = [...this.watchers].map(({ every }) => (typeof every === 'number' ? every : this.refresh.every));
    if (wanted.length > 0) this.every = Math.min(...wanted);
    this.rhythm = this.held && rhythmOf(this.strand, this.held, { ...this.refresh, every: this.every });
  }

  /** Another pane's reply. One that is already due is better than nothing, but is not what a new view waits for. */
  adopt(held: Held, now: number): void {
    const { awaited } = this;
    this.succeed(held);
    this.awaited = awaited && !this.isCurrent(now);
  }

  succeed(held: Held): void {
    this.held = held;
    this.retime();
    this.error = undefined;
    this.failures = 0;
    this.notBefore = 0;
    this.awaited = false;
    this.tell();
  }

  fail(error: Failure): void {
    this.error = error;
    this.notBefore = this.strand.connection.now() + retryDelay(error, ++this.failures);
    this.awaited = false;
    this.tell();
  }

  private tell(): void {
    for (const watcher of this.watchers) watcher.changed();
  }
}
