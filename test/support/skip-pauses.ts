import { QUIET_BEFORE_ANSWER } from '../../src/changes/plan.ts';
import { systemClock } from '../../src/lib/time/clock.ts';
import { waitForText } from './wait-for-text.ts';

const QUESTION = /go ahead|Replace it\?/i;
/** The pause after scrolling or typing, before what is then on screen is fetched. */
const DEBOUNCE = 250;

/**
 * Gives `base` with a `sees` that does not sit out two pauses: a debounce, while what it wants is missing, and the
 * quiet period, if what it wants is the question. Keys that are sent before `sees` still fall within the pause. A clock
 * that the test steps is left alone.
 */
export function skipPauses(emulator, base = systemClock) {
  if (base.advance) return { clock: base, sees: emulator.sees };
  const pauses = new Set();

  function after(ms, run) {
    if (ms !== DEBOUNCE && ms !== QUIET_BEFORE_ANSWER) return base.after(ms, run);
    const pause = { ms, end: () => cancel() && run() };
    const cancelTimer = base.after(ms, pause.end);
    function cancel() {
      cancelTimer();
      return pauses.delete(pause);
    }
    pauses.add(pause);
    return () => void cancel();
  }

  function sees(wanted) {
    const length = QUESTION.test(wanted) ? QUIET_BEFORE_ANSWER : DEBOUNCE;
    let looks = 0;
    async function read() {
      if (looks++ > 0) {
        // Keys that are on their way must arrive within the pause.
        await emulator.settle();
        for (const pause of [...pauses]) if (pause.ms === length) pause.end();
        await emulator.settle();
      }
      return emulator.text();
    }
    return waitForText(read, wanted, true);
  }

  return { clock: { now: () => base.now(), after }, sees };
}
