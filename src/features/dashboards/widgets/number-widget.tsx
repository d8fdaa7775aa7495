import { type ReactNode, useMemo } from 'react';
import type { MetricContent } from '../../../cloudwatch/dashboard/widget.ts';
import { countedPoints } from '../../../cloudwatch/graph/figures.ts';
import type { Graph } from '../../../cloudwatch/graph/graph.ts';
import { type GraphView, hasPoints } from '../../../cloudwatch/graph/view.ts';
import { lineWidth } from '../../../lib/text/fit.ts';
import type { Line } from '../../../lib/text/line.ts';
import { textWidth } from '../../../lib/text/width.ts';
import { wrapText } from '../../../lib/text/wrap.ts';
import { SECOND } from '../../../lib/time/clock.ts';
import { formatRange, formatTime, type TimeStyle } from '../../../lib/time/format.ts';
import { isLive, type Span } from '../../../lib/time/range.ts';
import { isStale } from '../../../lib/watched.ts';
import { useScreen } from '../../../terminal/hooks.ts';
import { Lines } from '../../../terminal/lines.tsx';
import { type CaptionPart, captionOf, fitCaption, headingLine } from '../../../ui/graph/caption.ts';
import { centred, emptyChartLines, noteLine } from '../../../ui/graph/graph-panel.tsx';
import { type LiveGraph, useGraph } from '../../../ui/graph/use-graph.ts';
import { useAppContext } from '../../../ui/shell/app-context.ts';
import { useFreshness } from '../../../ui/shell/slots.ts';
import { inFixedRange, numberLines, numberNotes, type ReadingTime, shownReading } from './number-lines.ts';
import { sharedTime } from './shared-time.ts';
import { tableLines } from './table-lines.ts';
import type { TimedWidgetProps } from './widget-view.tsx';

const HEADING_MARGINS = 7;

interface NumberWidgetProps extends TimedWidgetProps {
  readonly content: MetricContent;
  readonly graph: Graph;
  /** Shows only an explorer's numbers for this value of its `splitBy`. */
  readonly split?: string;
}

function fixedRangeOf({ range, shownRange = range }: Graph): Span | undefined {
  return isLive(shownRange) ? undefined : shownRange;
}

function readingTime(graph: Graph, now: number, cursor: number | undefined): ReadingTime {
  return { now, cursor, wholeRange: !!graph.wholeRange, fixed: fixedRangeOf(graph) };
}

function coveredText(span: Span, style: TimeStyle): string {
  return span.end > style.now ? `${formatTime(span.start, style)} – now` : formatRange(span, style);
}

/** Wraps the caption onto as many rows as it needs to keep the statistic, the period and the time covered. */
function captionRows(caption: readonly CaptionPart[], width: number): Line[] {
  const essential = caption.filter(({ drop = 0 }) => drop < 2);
  const covers = caption.filter(({ text }) => text.startsWith('covers '));
  if (covers.length === 0 || lineWidth(fitCaption(essential, Infinity)) <= width) return [fitCaption(caption, width)];
  const others = caption.filter((part) => !covers.includes(part));
  return [fitCaption(others, width), ...covers.flatMap(({ text, role }) => wrapText(text, width, { role }))];
}

/** A number means little without what it covers: the whole range, one period, or the period under the cursor. */
function numberCaption({ content, graph, cursor }: NumberWidgetProps, live: LiveGraph, utc: boolean): CaptionPart[] {
  const range = formatRange(graph.range, { utc, now: live.now });
  const parts = captionOf(graph, live, utc);
  const isTable = content.view === 'table';
  const covered = spanCovered(graph, live, isTable, readingTime(graph, live.now, cursor));
  const covers: CaptionPart | undefined = covered && {
    text: `covers ${coveredText(covered, { utc, now: live.now })}`,
    role: 'accent',
  };
  if (isTable) return parts.map((part) => (covers && part.text === range ? covers : part));
  const warnings = parts.filter(({ role }) => role !== 'muted');
  const [statistic, period] = [
    parts.filter(({ drop }) => drop === 1),
    parts.filter(({ drop, role }) => !drop && role === 'muted'),
  ];
  if (graph.wholeRange) return [...statistic, covers ?? { text: `all ${range}`, role: 'muted' }, ...warnings];
  const at: CaptionPart[] =
    cursor === undefined ? [] : [{ text: formatTime(cursor, { utc, now: live.now }), role: 'accent' }];
  return [...statistic, ...period, ...(covers ? [covers] : at), ...warnings];
}

/** A single value, a gauge, bars, shares or a table. */
export function NumberWidget(props: NumberWidgetProps): ReactNode {
  const { widget, content, graph, width, height, selected } = props;
  const { utc } = useAppContext();
  const ascii = useScreen().glyphs === 'ascii';
  const live = useGraph(graph, width, props.interest, props.split);
  useFreshness(live.watched.value ? live.watched : {});
  const isShared = content.view === 'pie' && !graph.wholeRange;
  const cursor =
    props.cursor ??
    (isShared ? sharedTime({ ...live, series: inFixedRange(live.series, fixedRangeOf(graph)) }, live.now) : undefined);
  const caption = numberCaption({ ...props, cursor }, live, utc);
  const rows = captionRows(caption, width).slice(0, Math.max(1, height - 2));
  // Narrow widgets are told apart by their titles, so there the caption gets rows of its own.
  const isTooLong = rows.length > 1 || textWidth(widget.title) + lineWidth(rows[0] ?? []) + HEADING_MARGINS > width;
  const hasRoom = height > 3 || (height === 3 && live.series.length === 1 && content.view !== 'table');
  const heading =
    isTooLong && hasRoom
      ? [headingLine(widget.title, [], width, selected), ...rows]
      : [headingLine(widget.title, caption, width, selected)];
  const top = height > 1 ? heading : [];
  const room = height - top.length;
  const body = useMemo(() => {
    if (!hasPoints(live)) return centred(emptyChartLines(graph, live, width), width, room);
    const said = numberNotes(live, content);
    const notes = said.length > 0 && room > 1 ? [noteLine(said, width)] : [];
    const at = readingTime(graph, live.now, cursor);
    const frame = { ...at, width, height: room - notes.length, ascii, stale: isStale(live.watched, live.now) };
    return [
      ...(content.view === 'table' ? tableLines(live, content, frame, utc) : numberLines(live, content, frame)),
      ...notes,
    ];
  }, [live, graph, content, width, room, cursor, utc, ascii]);
  return <Lines lines={[...top, ...body]} width={width} height={height} />;
}

/** What a widget's numbers really cover, where their buckets reach outside its range. */
function spanCovered(graph: Graph, view: GraphView, isTable: boolean, at: ReadingTime): Span | undefined {
  const range = graph.shownRange ?? graph.range;
  // In a live range a single value covers one period, which its caption names. Only a table covers the whole range.
  if (isLive(range) && !isTable) return undefined;
  const { start, end } = isLive(range) ? { start: at.now - range.last, end: Infinity } : range;
  const edges = view.series.flatMap((series) => {
    const times = isTable ? countedPoints(series).times : [shownReading(series, view, at)?.time];
    const [first, last] = [times[0], times.at(-1)];
    return first === undefined || last === undefined ? [] : [first, last + series.period * SECOND];
  });
  if (edges.every((edge) => edge >= start && edge <= end)) return undefined;
  return { start: Math.min(...edges), end: Math.max(...edges) };
}
