import type { Alarm, AlarmRef } from '../../../core/alarm/alarm.ts';
import { eventOf } from '../../../core/alarm/event.ts';
import type { HistoryItem, HistoryQuery } from '../../../core/alarm/history-item.ts';
import { coveredSpan, type StateSpan, stateSpans } from '../../../core/alarm/ribbon.ts';
import { DAY } from '../../../core/clock.ts';
import type { Line } from '../../../core/line.ts';
import type { Watched } from '../../../core/watched.ts';
import { eventLine } from '../../../text/alarm/history.ts';
import { cutLine, fitText } from '../../../text/fit.ts';
import { wrapText } from '../../../text/wrap.ts';

export type AlarmHistory = Watched<readonly HistoryItem[]>;

const ONE_PAGE = 100;
const KEPT_FOR = 30 * DAY;

export function latestHistory({ name, place }: AlarmRef): HistoryQuery {
  return { alarmName: name, place, limit: ONE_PAGE };
}

export function pastStates(alarm: Alarm, items: readonly HistoryItem[] = [], now: number): StateSpan[] {
  return stateSpans(items, coveredSpan(items, { start: now - KEPT_FOR, end: now }, ONE_PAGE), alarm);
}

export interface HistoryLook {
  readonly width: number;
  readonly height: number;
  readonly unit: string | undefined;
  writeTime(time: number): string;
}

/** The newest events, one to a line, or why there are none. */
export function historyLines(
  { value, error, loading }: AlarmHistory,
  { width, height, unit, writeTime }: HistoryLook,
): Line[] {
  const events = (value ?? []).slice(0, height).map(eventOf);
  const times = events.map(({ time }) => writeTime(time));
  const timeWidth = Math.max(0, ...times.map((time) => time.length)) + 2;
  const lines = events.map((event, index) =>
    cutLine(
      [{ text: fitText(times[index] ?? '', timeWidth), role: 'muted' }, ...eventLine(event, unit, width - timeWidth)],
      width,
    ),
  );
  if (error) return [...wrapText(`No history: ${error.message}`, width, { role: 'error' }), ...lines].slice(0, height);
  return lines.length > 0
    ? lines
    : wrapText(loading ? 'Loading…' : 'Nothing in the last 30 days.', width, { role: 'muted' });
}
