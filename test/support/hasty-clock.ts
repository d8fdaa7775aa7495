import { SECOND, systemClock } from '../../src/lib/time/clock.ts';

const LONGEST_PAUSE = 2 * SECOND;
const SPEED = 20;

/**
 * A Clock for commands that pause between requests. A short wait takes a twentieth of its time, and the clock then
 * catches up. Longer ones are time limits, which a busy machine must not reach, so they take all of theirs.
 */
export function hastyClock() {
  let ahead = 0;
  const now = () => Date.now() + ahead;
  return {
    now,
    after(ms, run) {
      if (ms >= LONGEST_PAUSE) return systemClock.after(ms, run);
      const due = now() + ms;
      return systemClock.after(ms / SPEED, () => {
        ahead += Math.max(0, Math.ceil(due - now()));
        run();
      });
    },
  };
}
