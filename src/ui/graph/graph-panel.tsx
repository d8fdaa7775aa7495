import { memo, type ReactNode, useCallback, useMemo } from 'react';
import type { ChartExtras } from '../../chart/spec.ts';
import type { Graph } from '../../cloudwatch/graph/graph.ts';
import { isBand, type Plotted, titleOf } from '../../cloudwatch/graph/plotted.ts';
import { hasPoints } from '../../cloudwatch/graph/view.ts';
import { languageOf } from '../../cloudwatch/series.ts';
import type { SeriesInterest } from '../../data/source.ts';
import { cutLine, fitLine, lineWidth, spread } from '../../lib/text/fit.ts';
import type { Line } from '../../lib/text/line.ts';
import { wrapText } from '../../lib/text/wrap.ts';
import { formatTime } from '../../lib/time/format.ts';
import { useScreen } from '../../terminal/hooks.ts';
import { failureLines } from '../controls/placeholder.tsx';
import { useAppContext } from '../shell/app-context.ts';
import { useFreshness } from '../shell/slots.ts';
import { type CaptionPart, captionOf, fitCaption, headingLine } from './caption.ts';
import { type ChartFrame, chartLines, memoPerGraph } from './chart-lines.ts';
import { CursorContext, LinesAtCursor } from './cursor-lines.tsx';
import {
  axisMarkEntries,
  flowingLegend,
  type LegendEntry,
  markEntries,
  seriesEntries,
  stackedLegend,
} from './legend.ts';
import { type LiveGraph, trendOf, useGraph } from './use-graph.ts';

type LegendPosition = 'bottom' | 'right' | 'hidden';
type PreparedPanel = (selection: Pick<ChartFrame, 'cursor' | 'highlighted'>) => Line[];

export interface PanelFrame extends ChartFrame {
  readonly heading: boolean;
  readonly legend: LegendPosition;
  readonly selected: boolean;
}

const HAS_NOTES: CaptionPart = { text: '!', role: 'warning' };
const FEWEST_CHART_ROWS = 4;
const WIDTH_FOR_FIGURES = 60;
const WIDTH_FOR_SIDE_LEGEND = 70;

const memoPanel = memoPerGraph<PreparedPanel>();

export function padded(lines: readonly Line[], height: number): Line[] {
  return Array.from({ length: Math.max(0, height) }, (_, row) => lines[row] ?? []);
}

export function centred(lines: readonly Line[], width: number, height: number): Line[] {
  const indent = { text: ' '.repeat(Math.max(0, Math.floor((width - Math.max(0, ...lines.map(lineWidth))) / 2))) };
  const above = padded([], Math.floor((height - lines.length) / 2));
  return padded([...above, ...lines.map((line) => [indent, ...line])], height);
}

/** What stands in for a chart with no points. An error is never shown as "no data". */
export function emptyChartLines({ rows }: Graph, { watched, series }: LiveGraph, width: number): Line[] {
  const failure = watched.error ?? series.find(({ error }) => error)?.error;
  if (failure) return failureLines(failure, width);
  // An explorer says here that no resource has its tags.
  const why = rows.some(languageOf) ? watched.value?.notes.at(-1) : undefined;
  const nothing = rows.some((row) => !row.hidden)
    ? `No data in this range${why ? `. ${why}` : ''}`
    : 'Every series is hidden';
  return wrapText(watched.loading ? 'Loading…' : nothing, width, { role: 'muted' });
}

export function noteLine(notes: readonly string[], width: number): Line {
  const others: Line = notes.length > 1 ? [{ text: `+${notes.length - 1}`, role: 'warning' }] : [];
  return spread([{ text: `! ${notes[0]}`, role: 'warning' }], others, width);
}

/** Exactly `height` lines: the heading, the chart, any note and the legend, as far as there is room. */
export function panelLines(graph: Graph, live: LiveGraph, frame: PanelFrame): Line[] {
  const { width, height, utc, glyphs, extras, heading, legend, selected } = frame;
  const inputs = [graph, width, height, utc, glyphs, extras, heading, legend, selected];
  return memoPanel(live, inputs, () => preparePanel(graph, live, frame))(frame);
}

/** Works out all that does not depend on the cursor or the highlighted series, which a held key moves. */
function preparePanel(graph: Graph, live: LiveGraph, frame: PanelFrame): PreparedPanel {
  const { width, height } = frame;
  const spare = height - Number(frame.heading) - FEWEST_CHART_ROWS - (frame.extras?.ribbons?.length ?? 0);
  const notes = live.notes.length > 0 && spare > 0 ? [noteLine(live.notes, width)] : [];
  const caption = [...captionOf(graph, live, frame.utc), ...(live.notes.length > 0 && spare <= 0 ? [HAS_NOTES] : [])];
  if (height < 3 && hasPoints(live)) return () => padded(sparkLines(graph, live, frame), height);
  const top = frame.heading && height > 1 ? [headingLine(titleOf(graph), caption, width, frame.selected)] : [];
  const room = height - top.length;
  const hasRibbon = Boolean(frame.extras?.ribbons?.some(({ states }) => states.length > 0));
  if (!hasPoints(live)) {
    const standIn = emptyChartLines(graph, live, width);
    // An alarm's past states are worth seeing even when its metric has died.
    if (!hasRibbon || room < FEWEST_CHART_ROWS + standIn.length) return () => top.concat(centred(standIn, width, room));
    return ({ cursor, highlighted }) =>
      top.concat(chartLines(graph, live, { ...frame, height: room - standIn.length, cursor, highlighted }), standIn);
  }
  const draw = chartWithLegend(
    graph,
    live,
    { ...frame, height: room },
    { caption, notes, spare: spare - notes.length },
  );
  return (selection) => top.concat(draw(selection));
}

/** `spare` is how many rows the chart could do without. */
function chartWithLegend(
  graph: Graph,
  live: LiveGraph,
  frame: PanelFrame,
  { caption, notes, spare }: { caption: readonly CaptionPart[]; notes: readonly Line[]; spare: number },
): PreparedPanel {
  const { width, height, utc, glyphs, extras } = frame;
  const series = seriesEntries(graph, { ...live, series: live.series.filter((one) => !isBand(one)) });
  const marks = markEntries(graph);
  const entriesAt = (cursor: number | undefined): LegendEntry[] =>
    frame.legend === 'hidden' && cursor === undefined
      ? []
      : series.map((entry): LegendEntry => entry.at(cursor)).concat(marks, axisMarkEntries(live, cursor).slice(0, 1));
  const isBeside = frame.legend === 'right' && width >= WIDTH_FOR_SIDE_LEGEND;
  const legendRows = Math.max(frame.heading ? 0 : 1, Math.min(spare, Math.max(1, Math.floor(height / 4))));
  const tag = frame.heading ? [] : fitCaption(caption, Math.floor(width / 5));
  const chartWidth = isBeside ? width - Math.min(44, Math.floor(width / 3)) : width;
  return ({ cursor, highlighted }) => {
    const entries = entriesAt(cursor);
    const below = legendBelow(isBeside ? [] : entries, tag, { width, height: legendRows, utc, cursor }, live.now);
    const rows = height - notes.length - below.length;
    const chart = chartLines(graph, live, {
      width: chartWidth,
      height: rows,
      utc,
      glyphs,
      extras,
      highlighted,
      cursor,
    });
    if (!isBeside) return chart.concat(notes, below);
    const side = stackedLegend(entries, width - chartWidth - 2, rows, 'last');
    return chart.map((line, row) => (side[row] ? [...line, { text: '  ' }, ...side[row]] : line)).concat(notes, below);
  };
}

/** `tag` ends the last line: with no heading, it is where the period is shown. */
function legendBelow(
  entries: readonly LegendEntry[],
  tag: Line,
  frame: Omit<ChartFrame, 'glyphs'>,
  now: number,
): Line[] {
  const { height, cursor, utc } = frame;
  if (height < 1) return [];
  const width = frame.width - (tag.length > 0 ? lineWidth(tag) + 2 : 0);
  const first = (): string => (cursor === undefined ? 'last' : formatTime(cursor, { utc, now }));
  const oneEach = entries.length <= (width < WIDTH_FOR_FIGURES ? 1 : height);
  const lines = oneEach ? stackedLegend(entries, width, height, first()) : flowingLegend(entries, width, height);
  return tag.length > 0 ? [...lines.slice(0, -1), spread(lines.at(-1) ?? [], tag, frame.width)] : lines;
}

function sparkLines(graph: Graph, live: LiveGraph, { width, height, heading, utc }: PanelFrame): Line[] {
  const caption = captionOf(graph, live, utc);
  const hasHeading = heading && height > 1;
  const tag: Line = hasHeading ? [] : [{ text: ' ' }, ...fitCaption(caption, 0)];
  const count = live.series.filter((one) => !isBand(one)).length;
  const among: Line = count > 1 ? [{ text: ` 1/${count}`, role: 'muted' }] : [];
  const value = cutLine([{ text: ' ' }, ...trendOf(graph, live, 0).latest, ...tag, ...among], width);
  const { spark, series } = trendOf(graph, live, width - lineWidth(value));
  const row = fitLine([{ text: spark, role: series?.role, color: series?.color }, ...value], width);
  return hasHeading ? [headingLine(titleOf(graph), caption, width), row] : [row];
}

export interface GraphPanelProps {
  /** Memoise it. Its range is the one shown, so graphs that share a zoom are given the same one. */
  readonly graph: Graph;
  readonly width: number;
  readonly height: number;
  readonly cursor?: number;
  /** The rule with the title, statistic, period and range. Without it, the period ends the legend. */
  readonly header?: boolean;
  readonly legend?: LegendPosition;
  /** Highlights the title. */
  readonly selected?: boolean;
  readonly interest?: SeriesInterest;
  /** Draws only an explorer's lines for this value of its `splitBy`. */
  readonly split?: string;
  /** Adds marked points, bands and ribbons, once the series are known. Memoise it. */
  decorate?(series: readonly Plotted[]): ChartExtras;
}

/** A live graph with its legend, and its loading, empty, stale and failed states. It takes no keys. */
export function GraphPanel({ cursor, ...props }: GraphPanelProps): ReactNode {
  return (
    <CursorContext value={cursor}>
      <PanelAtCursor {...props} />
    </CursorContext>
  );
}

/** A `GraphPanel` that takes its cursor from `CursorContext`. */
export const PanelAtCursor = memo(function PanelAtCursor(props: Omit<GraphPanelProps, 'cursor'>): ReactNode {
  const { graph, width, height, header = true, legend = 'bottom', selected = false, decorate } = props;
  const { utc } = useAppContext();
  const { glyphs } = useScreen();
  const live = useGraph(graph, width, props.interest, props.split);
  // A failure is shown in the panel, and must not read in the header as if everything had failed.
  useFreshness(live.watched.value ? live.watched : {});
  const extras = useMemo(() => decorate?.(live.series), [decorate, live.series]);
  const draw = useCallback(
    (cursor: number | undefined) =>
      panelLines(graph, live, { width, height, utc, glyphs, cursor, extras, heading: header, legend, selected }),
    [graph, live, width, height, utc, glyphs, extras, header, legend, selected],
  );
  return <LinesAtCursor draw={draw} width={width} height={height} />;
});
