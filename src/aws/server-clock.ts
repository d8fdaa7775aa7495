import { type Clock, SECOND } from '../lib/time/clock.ts';
import type { Connection } from './connection.ts';

/** The `Date` header counts whole seconds, and servers cache it for about as long. */
const TOLERANCE = 2 * SECOND;
export const SKEW_THAT_MATTERS = 10 * SECOND;

export interface ServerClock {
  now(): number;
  /** Corrects the clock from a reply's `Date` header. `sentAt` is when the request left, by the local clock. */
  observe(date: number, sentAt: number): void;
}

/**
 * Makes a ServerClock for each connection. The offset from the local clock changes only when a reply proves it wrong,
 * so that time does not jitter with latency. A connection with no reply yet uses the last offset that any has learned.
 */
export function serverClocks(clock: Clock): () => ServerClock {
  let lastLearned = 0;
  return () => {
    let offset: number | undefined;
    return {
      now: () => clock.now() + (offset ?? lastLearned),
      observe(date, sentAt) {
        const least = date - clock.now();
        const most = date + SECOND - sentAt;
        if (Number.isNaN(date) || least > most) return;
        const isPossible = (guess: number): boolean => guess >= least - TOLERANCE && guess <= most + TOLERANCE;
        // A reply is dated just before it is sent, so the truth is near the lower bound.
        offset = [offset ?? lastLearned, 0].find(isPossible) ?? least + SECOND / 2;
        lastLearned = offset;
      },
    };
  };
}

/** Milliseconds by which the server's clock is ahead of the local one. */
export function skewOf(connection: Connection, clock: Clock): number {
  return connection.now() - clock.now();
}

/** The skew in whole seconds, so that jitter in its estimate changes no request and redraws no view. */
export function roundedSkewOf(connection: Connection, clock: Clock): number {
  return Math.round(skewOf(connection, clock) / SECOND) * SECOND;
}

/** Runs `read` at the server's time, and again if its reply shows that the local clock is wrong. */
export async function atServerTime<T>(
  connection: Connection,
  clock: Clock,
  read: (now: number) => Promise<T>,
): Promise<T> {
  const before = skewOf(connection, clock);
  const result = await read(connection.now());
  return Math.abs(skewOf(connection, clock) - before) > SKEW_THAT_MATTERS ? read(connection.now()) : result;
}
