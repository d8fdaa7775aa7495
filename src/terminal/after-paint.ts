// A frame can leave out what is slow to draw. The rest follows straight after it, and before the next key is handled.
import { useCallback, useLayoutEffect, useRef, useState, useSyncExternalStore } from 'react';
import type { Cancel } from '../lib/time/clock.ts';
import { useScreenState } from './hooks.ts';

/** What `value` was in the last frame that was painted, or `initial` before the first. */
export function useLastPainted<T extends string | number | boolean>(value: T, initial = value): T {
  const { afterPaint } = useScreenState();
  const [painted, setPainted] = useState(initial);
  useLayoutEffect(() => {
    if (value === painted) return;
    const catchUp = (): void => setPainted(value);
    afterPaint?.add(catchUp);
    return () => void afterPaint?.delete(catchUp);
  }, [afterPaint, value, painted]);
  return afterPaint ? painted : value;
}

/** False until a frame has been painted while `isReady`, for a view that is slow to render for the first time. */
export function useHasPainted(isReady = true): boolean {
  const { afterPaint } = useScreenState();
  const wasReady = useRef(!afterPaint);
  wasReady.current ||= isReady;
  return useLastPainted(wasReady.current, false);
}

/** Like `useSyncExternalStore`, for a component that draws nothing, and so need not hold a frame back. */
export function useStoreAfterPaint<T>(subscribe: (listener: () => void) => Cancel, get: () => T): T {
  const { afterPaint } = useScreenState();
  const subscribeLate = useCallback(
    (listener: () => void) => subscribe(afterPaint ? () => afterPaint.add(listener) : listener),
    [afterPaint, subscribe],
  );
  return useSyncExternalStore(subscribeLate, get);
}
