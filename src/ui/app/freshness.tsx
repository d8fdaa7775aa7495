import { Box } from 'ink';
import { type ReactNode, useCallback, useSyncExternalStore } from 'react';
import { Timer } from '../../data/timers.ts';
import { describeFailure } from '../../lib/failure.ts';
import { joinLines, lineWidth } from '../../lib/text/fit.ts';
import { type Line, lineText } from '../../lib/text/line.ts';
import { type Cancel, SECOND } from '../../lib/time/clock.ts';
import { formatAge } from '../../lib/time/duration.ts';
import { useSize } from '../../terminal/hooks.ts';
import { Lines } from '../../terminal/lines.tsx';
import { useAppContext, useViewport } from '../shell/app-context.ts';
import { useShell } from '../shell/shell.ts';
import type { Freshness, Notice } from '../shell/slots.ts';
import { useShownError, useSlot } from '../shell/slots.ts';

const STALE = { role: 'warning', bold: true, inverse: true } as const;
/** The least height for a first notice, and for a second. */
const HEIGHTS_FOR_NOTICES = [9, 18];
/** An age that counted every second would draw the eye, and keep the processor and an SSH link awake. */
const AGE_STEP = 5 * SECOND;
/** Alarms are read again within this time, so their age stands still while all is well. */
const FIRST_AGE_STEP = 15 * SECOND;

/** The error behind data that is still on screen. With no data, the view shows the error in its place. */
function useErrorNotice(): Notice | undefined {
  const error = useShownError(({ fetchedAt }) => fetchedAt !== undefined);
  return error && { text: describeFailure(error), role: 'error' };
}

/** The notices that get a row at this height, and the short forms of those that do not. */
export function useNotices(): { readonly shown: readonly Notice[]; readonly brief: readonly Notice[] } {
  const { height } = useSize();
  const rows = HEIGHTS_FOR_NOTICES.filter((needed) => height >= needed).length;
  const error = useErrorNotice();
  const all = [...(error ? [error] : []), ...useSlot('notice')];
  return {
    shown: all.slice(0, rows),
    brief: all.slice(rows).flatMap(({ brief, role }) => (brief ? { text: brief, role } : [])),
  };
}

/** Data from the future was read before the clock was set back, so its age is not known. */
const isUnknown = (age: number): boolean => age < -AGE_STEP;

function hasStale(sources: readonly Freshness[], now: number): boolean {
  if (isUnknown(now - (shownSince(sources) ?? now))) return true;
  return sources.some(
    ({ fetchedAt, error, staleAt = Infinity }) => fetchedAt !== undefined && (error !== undefined || now >= staleAt),
  );
}

/** When the oldest data on screen was fetched. */
function shownSince(sources: readonly Freshness[]): number | undefined {
  const times = sources.flatMap(({ fetchedAt }) => fetchedAt ?? []);
  return times.length > 0 ? Math.min(...times) : undefined;
}

function steppedAge(ms: number): string {
  if (isUnknown(ms)) return '?';
  return ms < FIRST_AGE_STEP ? `<${formatAge(FIRST_AGE_STEP)}` : formatAge(ms - (ms % AGE_STEP));
}

export function ageLine(sources: readonly Freshness[], now: number): Line {
  const since = shownSince(sources);
  if (since === undefined) return [];
  const age = steppedAge(now - since);
  const isStale = hasStale(sources, now);
  return [isStale ? { text: ` STALE ${age} `, ...STALE } : { text: `${age.padStart(4)} ago`, role: 'muted' }];
}

/** How long until the age takes its next step, or some data goes stale. */
function untilAgeChanges(sources: readonly Freshness[], now: number): number {
  const since = shownSince(sources);
  if (since === undefined) return Number.POSITIVE_INFINITY;
  if (isUnknown(now - since)) return AGE_STEP;
  const nextStep = Math.max(since + FIRST_AGE_STEP, now + AGE_STEP - (Math.max(0, now - since) % AGE_STEP));
  const goingStale = sources.flatMap(({ staleAt = now }) => (staleAt > now ? staleAt : []));
  return Math.max(1, Math.min(nextStep, ...goingStale) - now);
}

/** The freshness of what is on screen. The component renders again only when its age would read differently. */
export function useFreshnessNow(): readonly [sources: readonly Freshness[], now: number] {
  const { source, clock } = useAppContext();
  const { freshness } = useShell().slots;
  const subscribe = useCallback(
    (listener: () => void): Cancel => {
      // A plain timer would stand still while a laptop sleeps.
      const timer = new Timer(clock);
      const check = (): void => {
        timer.set(untilAgeChanges(freshness.get(), source.now()), check);
        listener();
      };
      const unsubscribe = freshness.subscribe(check);
      check();
      return () => {
        unsubscribe();
        timer.clear();
      };
    },
    [clock, freshness, source],
  );
  useSyncExternalStore(subscribe, () => lineText(ageLine(freshness.get(), source.now())));
  return [freshness.get(), source.now()];
}

/** For a pane too low for the header: marks old data, and shows the notices' short forms. */
export function CornerTag(): ReactNode {
  const { width } = useViewport();
  const [sources, now] = useFreshnessNow();
  const isRecording = useAppContext().source.recordedAt !== undefined;
  const text = isRecording ? 'RECORDING' : `STALE ${steppedAge(now - (shownSince(sources) ?? now))}`;
  const age: Line = isRecording || hasStale(sources, now) ? [{ text, ...STALE }] : [];
  const notices = useNotices().brief.map(({ text, role }): Line => [{ text: ` ${text}`, role }]);
  const tag = joinLines([...notices, age], ' ');
  if (tag.length === 0) return null;
  return (
    <Box position="absolute" marginLeft={Math.max(0, width - lineWidth(tag))}>
      <Lines lines={[tag]} />
    </Box>
  );
}
