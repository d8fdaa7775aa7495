import { useCallback, useEffect, useReducer } from 'react';
import { onEveryStep } from '../../data/timers.ts';
import { MINUTE, SECOND } from '../../lib/time/clock.ts';
import { formatAge } from '../../lib/time/duration.ts';
import { formatTime } from '../../lib/time/format.ts';
import { useAppContext, useViewport } from './app-context.ts';

/**
 * The time by the server's clock. While it is on screen, the component renders again at every `step`, or at
 * those at which `hasChanged`, so keep it small.
 */
export function useNow(step = SECOND, hasChanged?: () => boolean): number {
  useTicks(step, hasChanged);
  return useAppContext().source.now();
}

/** Renders the component at each step, or only at those at which `hasChanged`. */
function useTicks(step: number, hasChanged: (() => boolean) | undefined): void {
  const { clock } = useAppContext();
  const { visible } = useViewport();
  const [, tick] = useReducer((ticks: number) => ticks + 1, 0);
  useEffect(() => {
    if (!visible) return;
    return onEveryStep(clock, step, () => {
      if (hasChanged?.() ?? true) tick();
    });
  }, [clock, step, visible, hasChanged]);
}

/** How long ago, ticking every second only while seconds are shown. */
export function useAge(since: number | undefined): string {
  const { source } = useAppContext();
  const ageNow = useCallback(() => (since === undefined ? '' : formatAge(source.now() - since)), [source, since]);
  const age = ageNow();
  const hasChanged = useCallback(() => ageNow() !== age, [ageNow, age]);
  useTicks(source.now() - (since ?? 0) < MINUTE ? SECOND : 10 * SECOND, hasChanged);
  return age;
}

export function useWriteTime(seconds = false): (time: number) => string {
  const { source, utc } = useAppContext();
  return useCallback((time) => formatTime(time, { utc, now: source.now(), seconds }), [source, utc, seconds]);
}
