import { SECOND } from '../../core/clock.ts';
import type { Failure } from '../../core/failure.ts';
import { retryDelay } from '../timing.ts';
import type { Held } from './held.ts';
import { type Refresh, type Rhythm, rhythmOf } from './rhythm.ts';
import type { Strand } from './strand.ts';

const GRACE = 45 * SECOND;

export interface Watcher {
  readonly focus: boolean;
  changed(): void;
}

/** A strand's place in the cache: what is held, who watches it, and what it is waiting for. */
export class Entry {
  readonly watchers = new Set<Watcher>();
  held?: Held;
  rhythm?: Rhythm;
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
  ) {}

  /** In focus in some view. */
  get focus(): boolean {
    return [...this.watchers].some(({ focus }) => focus);
  }

  /** Counted from when a poll would normally be due, so data that is paused or slowed does get marked. */
  get staleAt(): number | undefined {
    return this.rhythm && Number.isFinite(this.rhythm.due) ? this.rhythm.due + GRACE : undefined;
  }

  /** No new point can have come since it was fetched. */
  isCurrent(now: number): boolean {
    return !!this.held && !!this.rhythm && now < this.rhythm.due && this.held.fetchedAt <= now + GRACE;
  }

  /** `finished` is false while its unit is still being asked for. */
  succeed(held: Held, finished = true): void {
    this.held = held;
    this.rhythm = rhythmOf(this.strand, held, this.refresh);
    this.error = undefined;
    this.failures = 0;
    this.notBefore = 0;
    if (finished) this.awaited = false;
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
