import type { Connection } from '../../aws/connection.ts';
import { ALARMS_PER_PAGE } from '../../aws/read/alarms.ts';
import { type Cancel, type Clock, MINUTE, SECOND } from '../../lib/time/clock.ts';
import { Timer } from '../timers.ts';
import { followHistory } from './history-cursor.ts';
import { MOST_FIRING } from './poll.ts';
import type { PollState } from './sync.ts';

/** A change must show within this time, even if the history is late with it. */
const SHOWN_WITHIN = 15 * SECOND;
/** For reading a recovered alarm by name after the firing ones, and for a full listing that is in the way. */
const RESERVE = 2 * SECOND;
/** Up to this many firing alarms, putting a poll off saves hardly more calls than it costs. */
const FEW_FIRING = 3 * ALARMS_PER_PAGE;

/** What has made a poll slow, such as throttling, tends to come back. */
const HELD_OFF_FOR = 5 * MINUTE;

/**
 * Puts off the next read of many firing alarms for as long as the 15 s allow. The history is still asked at the usual
 * time, and the delay ends if it has news or is slow to answer. Only the process that made the last poll waits, so any
 * other polls on time.
 */
export class PollDelay {
  private delay?: { readonly afterPollAt: number; ms: number; readonly asking: AbortController };
  private heldOffAt = Number.NEGATIVE_INFINITY;
  private cancelLimit?: Cancel;
  private readonly timer: Timer;

  constructor(
    private readonly clock: Clock,
    private readonly connection: Connection,
    private readonly endedEarly: () => void,
  ) {
    this.timer = new Timer(clock);
  }

  /** Milliseconds to add to the usual wait after the poll that began at this time. */
  after(polledAt: number): number {
    return this.delay?.afterPollAt === polledAt ? this.delay.ms : 0;
  }

  /** Called when a poll of this process has ended. */
  begin({ at, trail }: PollState, firing: number, usualWait: number): void {
    this.end();
    const { clock, connection } = this;
    const took = clock.now() - at;
    const ms = SHOWN_WITHIN - RESERVE - took - usualWait;
    if (!trail.works || firing <= FEW_FIRING || firing > MOST_FIRING || took < 0) return;
    if (ms < SECOND) this.holdOff();
    if (Math.abs(clock.now() - this.heldOffAt) < HELD_OFF_FOR) return;
    const asking = new AbortController();
    const delay = { afterPollAt: at, ms, asking };
    this.delay = delay;
    const endEarly = (): void => {
      if (asking.signal.aborted) return;
      this.end();
      this.endedEarly();
    };
    // Setting the clock back makes the poll due later, but does not move this timer.
    this.cancelLimit = clock.after(usualWait + ms - took, () => {
      if (clock.now() >= at + usualWait + ms) return;
      delay.ms = Number.NEGATIVE_INFINITY;
      this.endedEarly();
    });
    // The next poll is in time only if each page, and one read by name, takes no longer than this.
    const timePerCall = (took + RESERVE) / (Math.ceil(firing / ALARMS_PER_PAGE) + 1);
    this.timer.set(usualWait - took, async () => {
      this.timer.set(timePerCall, endEarly);
      const options = { signal: asking.signal, priority: 'follow' } as const;
      const { works } = await followHistory(connection, clock, trail, options, (news) => news.length > 0 && endEarly());
      if (!works) endEarly();
      else if (!asking.signal.aborted) this.timer.clear();
    });
  }

  /** Keeps to the usual wait for a while. */
  holdOff(): void {
    this.end();
    this.heldOffAt = this.clock.now();
  }

  end(): void {
    this.timer.clear();
    this.cancelLimit?.();
    this.delay?.asking.abort();
    this.delay = undefined;
  }
}
