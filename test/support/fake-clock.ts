/** A Clock that moves only when told to. */
export function fakeClock(start = Date.parse('2026-03-02T12:00:00Z')) {
  let now = start;
  const timers = new Set();
  const nextDue = (limit) => {
    let first = null;
    for (const timer of timers) if (timer.at <= limit && (!first || timer.at < first.at)) first = timer;
    return first;
  };
  const letPromisesRun = () => new Promise((resolve) => setImmediate(resolve));

  return {
    now: () => now,
    after(ms, run) {
      const timer = { at: now + Math.max(0, ms), run };
      timers.add(timer);
      return () => void timers.delete(timer);
    },
    /** Runs each timer on the way, in order. `settle` is awaited after each, to let real requests finish. */
    async advance(ms, settle = letPromisesRun) {
      const end = now + ms;
      await settle();
      for (let timer = nextDue(end); timer; timer = nextDue(end)) {
        timers.delete(timer);
        now = Math.max(now, timer.at);
        timer.run();
        await settle();
      }
      now = Math.max(now, end);
    },
    /** Moves the time without running timers or bringing them nearer, as a laptop's sleep does. */
    jump(ms) {
      now += ms;
      for (const timer of timers) timer.at += ms;
    },
  };
}
