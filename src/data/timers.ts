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

interface Ticker {
  readonly timer: Timer;
  readonly listeners: Set<() => void>;
}

const tickers = new WeakMap<Clock, Map<number, Ticker>>();

/**
 * Calls the listener on each boundary of the step, and soon after a laptop's sleep. All the listeners to one step share
 * a timer, and so one frame.
 */
export function onEveryStep(clock: Clock, step: number, listener: () => void): Cancel {
  const byStep = tickers.get(clock) ?? new Map<number, Ticker>();
  const { timer, listeners } = byStep.get(step) ?? { timer: new Timer(clock), listeners: new Set<() => void>() };
  tickers.set(clock, byStep.set(step, { timer, listeners }));
  const schedule = (): void =>
    timer.set(step - (clock.now() % step), () => {
      schedule();
      for (const each of [...listeners]) each();
    });
  if (listeners.size === 0) schedule();
  listeners.add(listener);
  return () => {
    listeners.delete(listener);
    if (listeners.size === 0) timer.clear();
  };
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
