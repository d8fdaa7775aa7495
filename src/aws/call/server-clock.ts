import { type Clock, SECOND } from '../../core/clock.ts';

/** The `Date` header counts whole seconds, and servers cache it for about as long. */
const TOLERANCE = 2 * SECOND;

export interface ServerClock {
  now(): number;
  /** `date` is from the reply, just received, to a request that left at `sentAt` by the local clock. */
  observe(date: number, sentAt: number): void;
}

/** The local clock, moved only when a reply proves it wrong, so that time does not jitter with latency. */
export function serverClock(clock: Clock): ServerClock {
  let offset = 0;
  return {
    now: () => clock.now() + offset,
    observe(date, sentAt) {
      const least = date - clock.now();
      const most = date + SECOND - sentAt;
      if (Number.isNaN(date) || least > most) return;
      const isPossible = (guess: number): boolean => guess >= least - TOLERANCE && guess <= most + TOLERANCE;
      // A reply is dated just before it is sent, so the truth is near the lower bound.
      if (!isPossible(offset)) offset = isPossible(0) ? 0 : least + SECOND / 2;
    },
  };
}
