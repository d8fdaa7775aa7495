import type { Alarm, AlarmRef } from '../../../core/alarm/alarm.ts';
import type { HistoryItem, HistoryQuery } from '../../../core/alarm/history-item.ts';
import { coveredSpan, type StateSpan, stateSpans } from '../../../core/alarm/ribbon.ts';
import { DAY } from '../../../core/clock.ts';
import type { Watched } from '../../../core/watched.ts';

export type AlarmHistory = Watched<readonly HistoryItem[]>;

const ONE_PAGE = 100;
const KEPT_FOR = 30 * DAY;

export function latestHistory({ name, place }: AlarmRef): HistoryQuery {
  return { alarmName: name, place, limit: ONE_PAGE };
}

export function pastStates(alarm: Alarm, items: readonly HistoryItem[] = [], now: number): StateSpan[] {
  return stateSpans(items, coveredSpan(items, { start: now - KEPT_FOR, end: now }, ONE_PAGE), alarm);
}
