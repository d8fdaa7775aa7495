import { type ReactNode, useId, useMemo, useRef, useState } from 'react';
import { type LogEvent, logGroupName } from '../../../cloudwatch/logs/event.ts';
import { NEEDS_QUERY } from '../../../data/logs/events.ts';
import { Failure } from '../../../lib/failure.ts';
import { SECOND } from '../../../lib/time/clock.ts';
import { formatRange } from '../../../lib/time/format.ts';
import { type Span, spanOf } from '../../../lib/time/range.ts';
import type { Watched } from '../../../lib/watched.ts';
import { HeadedList } from '../../../ui/controls/headed-list.tsx';
import { GUTTER } from '../../../ui/controls/use-list.ts';
import { COMMON_KEYS, LIST_KEYS } from '../../../ui/keys/groups.ts';
import { useKeyLabel, useKeys } from '../../../ui/keys/use-keys.ts';
import { useAppContext, useViewport } from '../../../ui/shell/app-context.ts';
import { useNavigation } from '../../../ui/shell/shell.ts';
import { useFreshness, useNotice, usePublishSelection } from '../../../ui/shell/slots.ts';
import { useNow } from '../../../ui/shell/use-time.ts';
import { useWatch } from '../../../ui/shell/use-watch.ts';
import { LATENESS_NOTE } from '../follow/follower.ts';
import { LOG_KEYS } from '../keys.ts';
import { recordableLines } from '../recordable.ts';
import { type LogEventsProps, RECENT } from '../routes.ts';
import { groupsOf } from '../text.ts';
import { eventRows, eventTime, messageOf } from './rows.ts';
import { type LoadedLogs, LogSession } from './session.ts';
import { figuresLine, headingLine, volumeStrip } from './status.ts';
import { useEventKeys } from './use-event-keys.ts';
import { useEventList } from './use-event-list.ts';
import { useSearch } from './use-search.ts';

const HEIGHT_FOR = { heading: 3, strip: 8 } as const;
const LATE_NOTICE_FOR = 60 * SECOND;
const NOTHING: LoadedLogs = { events: [], covered: { start: 0, end: 0 }, arrived: 0 };

function useLogs(view: LogEventsProps): { session?: LogSession; watched: Watched<LoadedLogs> } {
  const { searches, place, range = RECENT, at, givenLines } = view;
  const { source, clock } = useAppContext();
  const key = useId();
  const session = useMemo(
    () => (givenLines ? undefined : new LogSession(source.connection(place), clock, { searches, range, at })),
    [givenLines, source, place, clock, searches, range, at],
  );
  const watched = useWatch(
    session && { key, get: () => session.state, subscribe: (listener) => session.subscribe(listener) },
  );
  return { session, watched: givenLines ? { loading: false, value: { ...givenLines, arrived: 0 } } : watched };
}

/** Adds to a group's refusal what can be done about it here. */
export function useOffers<T>(watched: Watched<T>): Watched<T> {
  const [query, groups] = [useKeyLabel(LOG_KEYS, 'query'), useKeyLabel(LOG_KEYS, 'groups')];
  const { error } = watched;
  if (error?.code !== NEEDS_QUERY && error?.kind !== 'not-found') return watched;
  const hint =
    error.code === NEEDS_QUERY
      ? `Press ${query} to write one. Its price is shown before it runs.`
      : `Press ${groups} to choose other groups.`;
  return { ...watched, error: new Failure(error.kind, error.message, { hint }) };
}

function useEmptyText({ covered, events, follow }: LoadedLogs, view: LogEventsProps, now: number): string {
  const { utc } = useAppContext();
  const [up, range] = [useKeyLabel(LIST_KEYS, 'up'), useKeyLabel(LOG_KEYS, 'range')];
  const filter = useKeyLabel(COMMON_KEYS, 'filter');
  if (view.givenLines) return 'There are no such lines here.';
  if (events.length > 0) return `None of the loaded lines holds that text. ${filter} searches all of the range.`;
  const when = formatRange({ start: covered.start, end: Math.min(now, covered.end) }, { utc, now });
  const what = view.searches.some((search) => search.filter) ? 'No line matches' : 'There are no lines';
  return `${what} in ${when}. ${follow ? 'New ones will show here. ' : ''}${up} looks further back, and ${range} picks a range.`;
}

export function EventsView({ goLive, ...view }: LogEventsProps & { goLive(): void }): ReactNode {
  const { searches, place, range = RECENT, at, eventId, subject, givenLines } = view;
  const { utc, source } = useAppContext();
  const { width, height } = useViewport();
  const navigation = useNavigation();
  const now = useNow(5 * SECOND);
  const [wrap, setWrap] = useState(false);
  const [unfolded, setUnfolded] = useState<ReadonlySet<LogEvent>>(new Set());
  const { session, watched } = useLogs(view);
  const logs = watched.value ?? NOTHING;
  const { covered, follow, late, arrived } = logs;
  const isFollowing = covered.end === Infinity;
  const asked = givenLines?.covered ?? spanOf(range, now);
  const span: Span = {
    start: Math.min(asked.start, covered.start || asked.start),
    end: Math.min(now, Math.max(asked.end, covered.end)),
  };

  const above = Number(height >= HEIGHT_FOR.heading) + Number(height >= HEIGHT_FOR.strip);
  const rows = height - above;
  const groups = groupsOf(searches).map(logGroupName);
  const search = useSearch(logs.events, view.search, givenLines !== undefined);
  const style = { utc, now, width: width - GUTTER - 1, height: rows, groups, wrap, search: search.pattern };
  const list = useEventList({
    ...{ events: search.matches, width, height: rows, isFollowing, at, eventId },
    rowsOf: (event) => eventRows(event, unfolded.has(event), style),
    onEnd: (direction, isJump) =>
      direction === 'newer' && isJump && follow && !isFollowing ? goLive() : session?.more(direction),
  });
  const { selected, isAtTail } = list;
  if (session) session.held = isAtTail ? undefined : selected;
  const arrivedAtTail = useRef(0);
  if (isAtTail) arrivedAtTail.current = arrived;

  const lateEvent =
    late && now - late.cameAt < LATE_NOTICE_FOR && !list.visible.includes(late.event) ? late.event : undefined;
  const toggle = (event: LogEvent): void =>
    setUnfolded(new Set(unfolded.has(event) ? [...unfolded].filter((other) => other !== event) : [...unfolded, event]));
  const recorded = source.recordedAt === undefined ? undefined : givenLines;
  useEventKeys(view, search.typing ? undefined : selected, span);
  useKeys(LOG_KEYS, {
    live: session && !(isAtTail && isFollowing) && (isFollowing ? () => list.select('tail') : goLive),
    patterns:
      (session ?? recorded) &&
      (() => navigation.push({ view: 'log-events', searches, place, subject, range, at, patterns: true, givenLines })),
    unfold: selected &&
      messageOf(selected).rest.length > 0 && {
        run: () => toggle(selected),
        label: unfolded.has(selected) ? 'fold' : 'unfold',
      },
    wrap: () => setWrap(!wrap),
    late: lateEvent && (() => list.select(lateEvent)),
  });

  useFreshness(watched);
  useNotice(
    lateEvent &&
      `A line of ${eventTime(lateEvent.timestamp, style)} came late: ${messageOf(lateEvent).text.slice(0, width)}`,
    'accent',
    'late line',
  );
  useNotice(follow?.isLatenessCut ? LATENESS_NOTE : undefined, 'muted');
  // biome-ignore lint/correctness/useExhaustiveDependencies: the view's props do not change while it is mounted
  const recordable = useMemo(
    () => recordableLines({ ...view, search: search.text }, search.matches, selected, logs, source.now()),
    [search.matches, selected],
  );
  usePublishSelection({ recordable });

  const [offered, empty] = [useOffers(watched), useEmptyText(logs, view, now)];
  const figures = figuresLine(logs, search.matches.length, isAtTail ? undefined : arrived - arrivedAtTail.current, now);
  const typed = search.line(Math.floor(width / 3));
  const extra = typed.length > 0 || !givenLines?.title ? typed : [{ text: givenLines.title }];
  const header = [
    headingLine(searches, extra, figures, width),
    volumeStrip(search.matches, { span, covered, selected }, width, style),
  ];
  const waiting = { ...offered, loading: watched.loading || (logs.reading !== undefined && !watched.error) };
  return (
    <HeadedList
      header={header.slice(0, above)}
      list={list}
      lines={list.lines}
      watched={waiting}
      what="the lines"
      empty={empty}
    />
  );
}
