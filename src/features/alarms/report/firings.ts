// Turns one alarm's history into its firings, and those into the figures of a review.
import { readAction, type TopicReach, whyUnheard } from '../../../cloudwatch/alarm/action.ts';
import type { Alarm } from '../../../cloudwatch/alarm/alarm.ts';
import {
  type ActionOutcome,
  type AlarmEvent,
  eventOf,
  type HistoryItem,
} from '../../../cloudwatch/alarm/history/event.ts';
import { failureWords } from '../../../cloudwatch/alarm/history/failed-actions.ts';
import { wallTime } from '../../../lib/time/calendar.ts';
import { SECOND } from '../../../lib/time/clock.ts';
import type { Span } from '../../../lib/time/range.ts';
import { deletedAlarm } from '../deleted.ts';

/** Hours of the day, in the zone that times are shown in. */
const NIGHT = { from: 22, until: 7 } as const;

/** A stretch in ALARM. It starts at minus infinity if it began before the history, and ends at infinity while it lasts. */
export type Firing = Span;

/** `items` are the alarm's changes of state and configuration, oldest first. `present` is absent if it is gone. */
export function firingsOf(items: readonly HistoryItem[], present: Alarm | undefined): Firing[] {
  const firings: Firing[] = [];
  let began: number | undefined;
  let lastChange: number | undefined;
  const close = (end: number): void => {
    if (began !== undefined) firings.push({ start: began, end });
    began = undefined;
  };
  for (const event of items.map(eventOf)) {
    if (event.kind !== 'state' && (event.kind !== 'configuration' || event.change === 'updated')) continue;
    const [from, to] = event.kind === 'state' ? [event.from, event.to] : [deletedAlarm(event).state, undefined];
    if (lastChange === undefined && from === 'ALARM') began = Number.NEGATIVE_INFINITY;
    lastChange = event.time;
    // A grouped alarm also logs a change when only its reason changes.
    if (from === 'ALARM' && to === 'ALARM') continue;
    close(event.time);
    if (to === 'ALARM') began = event.time;
  }
  // History can be a little behind the alarm, and the alarm behind a history that was read later.
  const since = present?.since ?? Number.NEGATIVE_INFINITY;
  if (present && (lastChange === undefined || since > lastChange)) {
    if (present.state === 'ALARM') began ??= since;
    else close(since);
  }
  close(Number.POSITIVE_INFINITY);
  return firings;
}

export interface FiringFigures {
  /** The firings that began in the span. */
  readonly count: number;
  /** Milliseconds in ALARM within the span, whenever the firing began. */
  readonly total: number;
  /** The median and the longest of the firings that began in the span, each taken whole. */
  readonly typical: number | undefined;
  readonly longest: number | undefined;
  readonly atNight: number;
  readonly wasFiringAtStart: boolean;
}

export function firingsIn(firings: readonly Firing[], { start, end }: Span): Firing[] {
  return firings.filter((firing) => firing.start <= end && (firing.end > start || firing.start >= start));
}

export function figuresOf(firings: readonly Firing[], span: Span, now: number, utc: boolean): FiringFigures {
  // A span that reaches the present holds what happened at this very moment, and any other ends just before its end.
  const within = firingsIn(firings, span).filter(({ start }) => start < span.end || span.end >= now);
  const begun = within.filter(({ start }) => start >= span.start);
  const lengths = begun.map(({ start, end }) => Math.max(0, Math.min(end, now) - start)).sort((a, b) => a - b);
  const middle = (lengths.length - 1) / 2;
  const isAtNight = ({ start }: Firing): boolean => {
    const hour = new Date(wallTime(start, utc)).getUTCHours();
    return hour >= NIGHT.from || hour < NIGHT.until;
  };
  return {
    count: begun.length,
    total: within.reduce((sum, { start, end }) => sum + Math.min(end, span.end) - Math.max(start, span.start), 0),
    typical:
      begun.length > 0 ? ((lengths[Math.floor(middle)] ?? 0) + (lengths[Math.ceil(middle)] ?? 0)) / 2 : undefined,
    longest: lengths.at(-1),
    atNight: begun.filter(isAtNight).length,
    wasFiringAtStart: begun.length < within.length,
  };
}

export interface PageCounts {
  /** Sent and failed are what the history says. */
  readonly sent: number;
  readonly failed: number;
  /** Why they failed, with each reason once. */
  readonly reasons: readonly string[];
  /** Those of the sent whose topic has no confirmed subscriber now. Nothing tells who was subscribed then. */
  readonly doubtful: number;
  /** What is wrong with each of those topics. */
  readonly doubts: readonly string[];
}

/** Whether the action tells a person: a topic, or an incident's response plan. */
function isPage(arn: string): boolean {
  const { notifies, kind } = readAction(arn);
  return notifies || kind === 'incident';
}

/** An item does not name the state that it acted on, but its message does, and so does the time of the change. */
function isForFiring({ raw: { HistoryData = '' }, time }: AlarmEvent, firings: readonly Firing[]): boolean {
  const state = /NewStateValue\\*":\s*\\*"(\w+)/.exec(HistoryData)?.[1];
  if (state) return state === 'ALARM';
  const changed = Number(/"stateUpdateTimestamp":\s*(\d+)/.exec(HistoryData)?.[1] ?? time);
  return firings.some(({ start, end }) => changed >= start - SECOND && changed < Math.max(start + 1, end - SECOND));
}

/** The notifications of firings, and not those of recoveries. */
export function pagesOf(actions: readonly HistoryItem[], firings: readonly Firing[]): ActionOutcome[] {
  return actions
    .map(eventOf)
    .filter((event) => event.kind === 'action')
    .filter((event) => isPage(event.arn) && isForFiring(event, firings));
}

export function countPages(
  pages: readonly ActionOutcome[],
  reaches: ReadonlyMap<string, TopicReach | undefined>,
): PageCounts {
  const failures = pages.flatMap((page) => (page.succeeded ? [] : failureWords(page)));
  const doubts = pages.flatMap(({ succeeded, arn }) => (succeeded && whyUnheard(arn, reaches.get(arn))) || []);
  return {
    sent: pages.length - failures.length,
    failed: failures.length,
    reasons: [...new Set(failures)],
    doubtful: doubts.length,
    doubts: [...new Set(doubts)],
  };
}
