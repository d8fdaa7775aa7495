// The props of the feature's views, and the times that they open at.
import type { LogEvent, LogSearch } from '../../cloudwatch/logs/event.ts';
import type { LogPattern } from '../../cloudwatch/logs/patterns.ts';
import type { ProfileRegion } from '../../cloudwatch/place.ts';
import type { LogPatternsRead } from '../../data/logs/patterns.ts';
import type { LogSource } from '../../data/logs/sources.ts';
import { MINUTE } from '../../lib/time/clock.ts';
import type { Span, TimeRange } from '../../lib/time/range.ts';

export const AROUND_A_MOMENT = 15 * MINUTE;
export const RECENT: TimeRange = { last: 15 * MINUTE };

export function around(at: number): { readonly at: number; readonly range: Span } {
  return { at, range: { start: at - AROUND_A_MOMENT, end: at + AROUND_A_MOMENT } };
}

/** The alarm or resource whose logs are shown, for which a choice of groups is remembered. */
export interface LogSubject {
  readonly name: string;
  readonly key: string;
  /** The groups that seem to fit it. */
  readonly sources: readonly LogSource[];
}

/** Lines that have been read already: those of a pattern, or of a snapshot. */
interface GivenLines {
  readonly events: readonly LogEvent[];
  readonly covered: Span;
  readonly title?: string;
  /** Some lines of a millisecond that had too many are missing. */
  readonly isCut?: boolean;
}

export interface ShownPatterns extends Pick<LogPatternsRead, 'covered' | 'complete' | 'before' | 'trendSpan'> {
  readonly patterns: readonly (LogPattern & { readonly events: readonly LogEvent[] })[];
}

export interface LogEventsProps {
  /** The groups to merge, each with its own pattern if a metric filter gave one. */
  readonly searches: readonly LogSearch[];
  readonly place?: ProfileRegion;
  /** Defaults to the last 15 minutes. A range that is live, or ends in the future, is followed. */
  readonly range?: TimeRange;
  /** The moment to open at, and which of its events. */
  readonly at?: number;
  readonly eventId?: string;
  readonly patterns?: boolean;
  readonly subject?: LogSubject;
  /** Plain text to search the loaded lines for. */
  readonly search?: string;
  readonly givenLines?: GivenLines;
  readonly givenPatterns?: ShownPatterns;
}

export interface LogGroupsProps {
  /** Makes the list a question: which groups should this view show? */
  readonly chooseFor?: Omit<LogEventsProps, 'searches'>;
  /** The filter and the streams that were asked for before the groups were known. */
  readonly narrowTo?: Pick<LogSearch, 'filter' | 'streamPrefix'>;
}

export interface LogEventProps {
  readonly event: LogEvent;
}
