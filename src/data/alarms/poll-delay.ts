import type { Connection } from '../../aws/connection.ts';
import { ALARMS_PER_PAGE } from '../../aws/read/alarms.ts';
import { type Clock, SECOND } from '../../lib/time/clock.ts';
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

/**
 * Puts off the next read of many firing alarms for as long as the 15 s allow. The history is still asked at the usual
 * time, and the delay ends if it has news. Only the process that made the last poll waits, so any other polls on time,
 * and a dead process's lock never adds to the delay.
 */
export class PollDelay {
  private delay?: { readonly afterPollAt: number; readonly ms: number; readonly asking: AbortController };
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
    if (!trail.works || firing <= FEW_FIRING || firing > MOST_FIRING || took < 0 || ms < SECOND) return;
    const asking = new AbortController();
    this.delay = { afterPollAt: at, ms, asking };
    const endEarly = (): void => {
      if (asking.signal.aborted) return;
      this.end();
      this.endedEarly();
    };
    this.timer.set(usualWait - took, async () => {
      const options = { signal: asking.signal, priority: 'follow' } as const;
      const { works } = await followHistory(connection, clock, trail, options, (news) => news.length > 0 && endEarly());
      if (!works) endEarly();
    });
  }

  end(): void {
    this.timer.clear();
    this.delay?.asking.abort();
    this.delay = undefined;
  }
}
