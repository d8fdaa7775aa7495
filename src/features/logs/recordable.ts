// What a snapshot keeps of each view: the lines that are loaded, around the selected one.
import type { LogEvent } from '../../cloudwatch/logs/event.ts';
import { MINUTE } from '../../lib/time/clock.ts';
import type { Span } from '../../lib/time/range.ts';
import type { RecordableView } from '../../ui/shell/slots.ts';
import { EventBuffer, indexOfEvent } from './events/buffer.ts';
import type { LoadedLogs } from './events/session.ts';
import { around, type LogEventsProps, type ShownPatterns } from './routes.ts';
import { groupsText } from './text.ts';

const MOST_KEPT = { events: 5000, characters: 4e6 };
const MOST_OF_A_PATTERN = 50;
const holds = 'log text, which may be private';

/** Wide enough for the alarms' graphs that are saved with the view. */
const rangeOf = ({ start, end }: Span): Span => ({ start: Math.min(start, end - 15 * MINUTE), end });

export function recordableLines(
  { searches, place, search, givenLines }: LogEventsProps,
  events: readonly LogEvent[],
  selected: LogEvent | undefined,
  { covered: { start, end }, isCut }: Pick<LoadedLogs, 'covered' | 'isCut'>,
  now: number,
): RecordableView | undefined {
  if (!selected) return undefined;
  // This runs on every move, so only the lines that might be kept are measured. One more marks where they stop.
  const [middle, reach] = [indexOfEvent(events, selected), MOST_KEPT.events + 1];
  const near = events.slice(Math.max(0, middle - reach), middle + reach);
  const buffer = new EventBuffer({ start, end: Math.min(end, now) }, near);
  buffer.trim(MOST_KEPT, selected);
  const lines = {
    events: buffer.events,
    covered: buffer.covered,
    title: givenLines?.title,
    isCut: isCut || buffer.isCut,
  };
  const { timestamp: at, eventId } = selected;
  const route = { view: 'log-events', searches, place, search, at, eventId, givenLines: lines } as const;
  return { route, name: groupsText(searches), range: rangeOf(buffer.covered), holds };
}

export function recordablePatterns({ searches, place }: LogEventsProps, shown: ShownPatterns): RecordableView {
  const share = {
    events: Math.min(MOST_OF_A_PATTERN, MOST_KEPT.events / shown.patterns.length),
    characters: MOST_KEPT.characters / shown.patterns.length,
  };
  const patterns = shown.patterns.map((pattern) => {
    const buffer = new EventBuffer(shown.covered, pattern.events);
    buffer.trim(share, undefined);
    return { ...pattern, events: buffer.events };
  });
  const route = { view: 'log-events', searches, place, patterns: true, givenPatterns: { ...shown, patterns } } as const;
  return { route, name: `${groupsText(searches)} patterns`, range: rangeOf(shown.covered), holds };
}

export function recordableEvent(event: LogEvent): RecordableView {
  const range = { start: around(event.timestamp).range.start, end: event.timestamp + MINUTE };
  return { route: { view: 'log-event', event }, name: event.logGroupName, range, holds };
}
