import { type Failure, toFailure } from '../../lib/failure.ts';
import { type Clock, SECOND } from '../../lib/time/clock.ts';
import { retryDelay } from '../retry.ts';
import type { SharedCache } from '../shared-cache.ts';
import { Timer } from '../timers.ts';

/** A process that is killed or stopped loses the lock within this time. */
const CLAIM_LASTS = 4 * SECOND;
const RENEW_AFTER = SECOND / 2;

/** A job that one process at a time does for all of them, and that backs off while it fails. */
export class SharedTask {
  error?: Failure;
  /** The user asked for it, so the task neither backs off nor waits for another process. */
  forced = false;
  private pending?: { readonly controller: AbortController; readonly shared: SharedCache };
  private notBefore = 0;
  private failures = 0;
  private readonly heartbeat: Timer;

  constructor(
    private readonly name: string,
    private readonly clock: Clock,
    /**
     * How the lock is renewed: a poll after each page, and a full listing on a timer, since it queues behind other
     * calls.
     */
    private readonly keptBy: 'progress' | 'heartbeat',
    private readonly ended: () => void,
  ) {
    this.heartbeat = new Timer(clock);
  }

  get running(): boolean {
    return this.pending !== undefined;
  }

  /** Milliseconds until the task should run: at `due`, unless it is running, forced or backing off. */
  waitFor(due: number): number {
    if (this.running) return Number.POSITIVE_INFINITY;
    return this.forced ? 0 : Math.max(due, this.notBefore) - this.clock.now();
  }

  /** Does nothing while another process holds the lock. */
  async try(shared: SharedCache, work: (signal: AbortSignal, renew: () => void) => Promise<void>): Promise<void> {
    let claimedAt = this.clock.now();
    if (!shared.claim(this.name, CLAIM_LASTS) && !this.forced) return;
    const renew = (): void => {
      if (Math.abs(this.clock.now() - claimedAt) < RENEW_AFTER) return;
      claimedAt = this.clock.now();
      shared.claim(this.name, CLAIM_LASTS);
    };
    const controller = new AbortController();
    this.forced = false;
    this.pending = { controller, shared };
    const beat = (): void => {
      renew();
      this.heartbeat.set(SECOND, beat);
    };
    if (this.keptBy === 'heartbeat') this.heartbeat.set(SECOND, beat);
    const failure = await work(controller.signal, renew).then(() => undefined, toFailure);
    if (controller.signal.aborted) return;
    this.cancel();
    if (failure) this.fail(failure);
    else this.clearFailure();
    this.ended();
  }

  fail(failure: Failure): void {
    this.error = failure;
    this.forced = false;
    this.notBefore = this.clock.now() + retryDelay(failure, ++this.failures);
  }

  clearFailure(): void {
    this.error = undefined;
    this.failures = 0;
    this.notBefore = 0;
  }

  cancel(): void {
    this.heartbeat.clear();
    this.pending?.controller.abort();
    this.pending?.shared.release(this.name);
    this.pending = undefined;
  }
}
