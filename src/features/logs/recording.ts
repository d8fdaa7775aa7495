// The log views in a snapshot's file. Their lines are in their routes, so nothing is read again.
import * as z from 'zod';
import { byEventTime, type LogEvent } from '../../cloudwatch/logs/event.ts';
import type { ViewRecording } from '../../ui/shell/feature.ts';
import { fenced, plain, schemas } from '../snapshots/public.ts';
import type { LogEventProps, LogEventsProps } from './routes.ts';
import { patternNotes } from './text.ts';

const { text, time, place, optionals } = schemas;
const LINES_IN_MARKDOWN = 30;

const span = z.object({ start: time, end: time });
const count = z.int().min(0);
const event = z.object({
  logGroupName: text,
  logStreamName: text,
  timestamp: time.int(),
  message: text,
  ingestionTime: time,
  eventId: text,
});
const events = z.array(event).transform((list) => list.sort(byEventTime));

const pattern = z
  .object({
    id: text,
    pattern: text,
    level: z.enum(['TRACE', 'DEBUG', 'INFO', 'WARN', 'ERROR', 'FATAL']).optional(),
    count,
    countBefore: count.nullable(),
    change: z.enum(['new', 'risen']).optional(),
    trend: z.array(count).max(1000),
    events,
  })
  .transform((one) => ({ ...one, level: one.level, change: one.change }));

const coverage = z.object({ covered: span, complete: z.boolean() });

const route = optionals({
  place,
  at: time,
  eventId: text,
  search: text,
  givenLines: z.object({ events, covered: span, title: text.optional(), isCut: z.boolean().optional() }),
  givenPatterns: coverage.extend({ patterns: z.array(pattern), before: coverage.optional(), trendSpan: span }),
})
  .extend({
    searches: z.array(optionals({ filter: text, stream: text, streamPrefix: text }).extend({ group: text })).min(1),
  })
  .refine(({ givenLines, givenPatterns }) => givenLines ?? givenPatterns, 'it has neither lines nor patterns')
  .transform((props) => ({ ...props, patterns: props.givenPatterns !== undefined }));

const asText = (shown: readonly LogEvent[]): string =>
  shown
    .map(({ timestamp, message }) => `${new Date(timestamp).toISOString()} ${message.trimEnd().slice(0, 2000)}`)
    .join('\n');

export const LINES_RECORDING: ViewRecording<LogEventsProps> = {
  route,
  async load(_source, { givenLines, givenPatterns }) {
    if (!givenPatterns) return { events: givenLines?.events ?? [], ...(givenLines?.isCut && { linesLeftOut: true }) };
    const { patterns, before, complete } = givenPatterns;
    return {
      sample: !complete,
      patterns: patterns.map(({ id, pattern, count, countBefore }) => ({
        ...{ id, pattern, count },
        countBefore: before?.complete ? countBefore : null,
      })),
      events: patterns.flatMap(({ id, events }) => events.map((one) => ({ ...one, pattern: id }))).sort(byEventTime),
    };
  },
  async markdown(source, { givenLines, givenPatterns, eventId }) {
    if (givenPatterns) {
      const rows = givenPatterns.patterns.map(
        ({ count, change = '', pattern }) => `${String(count).padStart(7)} ${change.padEnd(5)} ${pattern}`,
      );
      const total = givenPatterns.patterns.reduce((sum, { count }) => sum + count, 0);
      const notes = patternNotes(givenPatterns, total, { utc: true, now: source.now() });
      const remarks = notes.length > 0 ? [plain(`${notes.join('. ')}. Times are in UTC.`)] : [];
      return ['## Log patterns', ...remarks, fenced(rows.slice(0, LINES_IN_MARKDOWN).join('\n'))];
    }
    const all = givenLines?.events ?? [];
    const from = Math.max(0, all.findIndex((one) => one.eventId === eventId) - LINES_IN_MARKDOWN / 2);
    const remarks = givenLines?.isCut ? ['Some lines are left out: too many in 1 ms.'] : [];
    return ['## Log lines', ...remarks, fenced(asText(all.slice(from, from + LINES_IN_MARKDOWN)))];
  },
};

export const EVENT_RECORDING: ViewRecording<LogEventProps> = {
  route: z.object({ event }),
  load: async (_source, props) => ({ events: [props.event] }),
  markdown: async (_source, props) => ['## Log line', fenced(asText([props.event]))],
};
