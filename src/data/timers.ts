import { type Cancel, type Clock, SECOND } from '../lib/time/clock.ts';

const LONGEST_SLEEP = 5 * SECOND;
const SCROLL_DELAY = 250;

/**
 * A timer for one pending callback. Timers stand still while a laptop sleeps, so it wakes every few seconds to read the
 * clock.
 */
export class Timer {
  private cancel?: Cancel;

  constructor(private readonly clock: Clock) {}

  set(ms: number, run: () => void): void {
    this.clear();
    if (ms === Number.POSITIVE_INFINITY) return;
    const from = this.clock.now();
    // Timers that only read the clock all wake at the same moment.
    this.cancel = this.clock.after(ms <= LONGEST_SLEEP ? ms : LONGEST_SLEEP - (from % LONGEST_SLEEP), () => {
      const passed = this.clock.now() - from;
      if (ms <= LONGEST_SLEEP || passed >= ms || passed < 0) run();
      else this.set(ms - passed, run);
    });
  }

  clear(): void {
    this.cancel?.();
  }
}

/** Delays the fetches of a list's rows until scrolling stops. Each new row restarts the delay for all of them. */
export class ScrollDebounce {
  private readonly waiting = new Set<() => void>();
  private readonly timer: Timer;

  constructor(clock: Clock) {
    this.timer = new Timer(clock);
  }

  after(run: () => void): Cancel {
    this.waiting.add(run);
    this.timer.set(SCROLL_DELAY, () => {
      const ready = [...this.waiting];
      this.waiting.clear();
      for (const each of ready) each();
    });
    return () => {
      this.waiting.delete(run);
      if (this.waiting.size === 0) this.timer.clear();
    };
  }
}
