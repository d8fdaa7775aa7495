import { remember } from '../lib/remember.ts';
import type { Line, Segment } from '../lib/text/line.ts';
import { calendarParts, timesAtWall, wallTime, zoneOffset } from '../lib/time/calendar.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../lib/time/clock.ts';
import type { Span } from '../lib/time/range.ts';
import { columnAt, visibleColumn } from './columns.ts';

export interface TimeTick {
  readonly x: number;
  readonly label: string;
}

const MONTH = 30 * DAY;
const FIRST_MONDAY = 4 * DAY;
const STEPS = [
  ...[5, 10, 15, 30].map((count) => count * SECOND),
  ...[1, 2, 5, 10, 15, 30].map((count) => count * MINUTE),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR),
  ...[1, 2, 7, 14].map((count) => count * DAY),
  ...[1, 2, 3, 6, 12, 60].map((count) => count * MONTH),
];

export const AXIS_MARK = { text: '▲', role: 'warning' } as const;

/** Round readings of the wall clock. Months are counted on the calendar, and weeks start on Monday. */
function roundWallTimes({ start, end }: Span, step: number): number[] {
  const walls: number[] = [];
  if (step < MONTH) {
    const origin = step >= 7 * DAY ? FIRST_MONDAY : 0;
    for (let wall = Math.ceil((start - origin) / step) * step + origin; wall <= end; wall += step) walls.push(wall);
    return walls;
  }
  const year = new Date(start).getUTCFullYear();
  for (let month = 0; Date.UTC(year, month) <= end; month += step / MONTH) walls.push(Date.UTC(year, month));
  return walls;
}

function labelOf(time: number, step: number, utc: boolean): string {
  const parts = calendarParts(time, utc);
  if (step >= MONTH) return parts.month === 'Jan' ? parts.year : parts.month;
  if (wallTime(time, utc) % DAY === 0) return parts.date;
  return step < MINUTE ? parts.second : parts.minute;
}

/** Round times, far enough apart for their labels. */
export function timeTicks(span: Span, width: number, utc: boolean): TimeTick[] {
  const apart = Math.min(14, 6 + width / 16);
  const columnsPer = (step: number): number => (step * width) / (span.end - span.start);
  const step = STEPS.find((each) => columnsPer(each) >= apart + (each < MINUTE ? 3 : 0));
  if (!step) return [];
  const offsets = [zoneOffset(span.start, utc), zoneOffset(span.end, utc)];
  const walls = { start: span.start + Math.min(...offsets), end: span.end + Math.max(...offsets) };
  return roundWallTimes(walls, step)
    .flatMap((wall) => timesAtWall(wall, utc))
    .filter((time) => time >= span.start && time < span.end)
    .sort((a, b) => a - b)
    .map((time) => ({ x: columnAt(time, span, width), label: labelOf(time, step, utc) }));
}

export interface TimeAxis {
  readonly span: Span;
  /** The plot's width. Labels may also use the blank columns `before` and `after` it. */
  readonly width: number;
  readonly before?: number;
  readonly after?: number;
  readonly utc: boolean;
  readonly cursor?: number;
  readonly marks?: readonly number[];
}

function fullLabel(time: number, { span, utc }: TimeAxis): string {
  const { date, minute, second } = calendarParts(time, utc);
  if (span.end - span.start > DAY) return `${date} ${minute}`;
  return time % MINUTE === 0 || span.end - span.start > HOUR ? minute : second;
}

/** One row of labels, each centred on its time. A label that would touch another, or a mark, is left out. */
export function drawTimeAxis(
  axis: TimeAxis,
  ticks: readonly TimeTick[] = timeTicks(axis.span, axis.width, axis.utc),
): Line {
  const { span, width, before = 0, after = 0, cursor, marks = [] } = axis;
  const whole = before + width + after;
  const placed: { readonly from: number; readonly to: number; readonly segment: Segment }[] = [];
  const place = (x: number, segment: Segment, mayShift: number): void => {
    const centred = before + x - Math.floor(segment.text.length / 2);
    const from = Math.max(0, Math.min(whole - segment.text.length, centred));
    const to = from + segment.text.length;
    if (to > whole || Math.abs(from - centred) > mayShift) return;
    if (!placed.some((other) => from <= other.to && to >= other.from)) placed.push({ from, to, segment });
  };
  if (cursor !== undefined && cursor >= span.start && cursor < span.end) {
    place(columnAt(cursor, span, width), { text: fullLabel(cursor, axis), role: 'accent', inverse: true }, width);
  }
  for (const time of marks) {
    const from = before + visibleColumn(time, span, width);
    const isFree = from >= before && !placed.some((other) => from >= other.from && from < other.to);
    if (isFree) placed.push({ from, to: from + 1, segment: AXIS_MARK });
  }
  for (const { x, label } of ticks) place(x, { text: label, role: 'muted' }, 1);
  if (placed.length === 0) place(0, { text: fullLabel(span.start, axis), role: 'muted' }, width);

  const line: Segment[] = [];
  let column = 0;
  for (const { from, to, segment } of placed.sort((a, b) => a.from - b.from)) {
    line.push({ text: ' '.repeat(from - column) }, segment);
    column = to;
  }
  line.push({ text: ' '.repeat(Math.max(0, whole - column)) });
  return line;
}

/** The graphs of a dashboard have few different axes between them, and a held key moves the cursor on all. */
const lastDrawn = remember((): { cursor?: number; line?: Line } => ({}), 100);

/** Returns a function that draws the axis at a cursor. Axes that are alike share the work. */
export function prepareTimeAxis(axis: Omit<TimeAxis, 'cursor'>, ticks: readonly TimeTick[]): (cursor?: number) => Line {
  const last = lastDrawn(JSON.stringify([axis, ticks, zoneOffset(axis.span.end, axis.utc)]));
  return (cursor) => {
    if (!last.line || last.cursor !== cursor)
      Object.assign(last, { cursor, line: drawTimeAxis({ ...axis, cursor }, ticks) });
    return last.line ?? [];
  };
}
