import { drawChart } from '../../../chart/chart.ts';
import type { ChartExtras, ChartSeries, Envelope } from '../../../chart/spec.ts';
import { isBand, type Plotted } from '../../../core/graph/plotted.ts';
import type { Graph } from '../../../core/graph.ts';
import type { Line } from '../../../core/line.ts';
import { isStale } from '../../../core/watched.ts';
import type { GlyphSet } from '../../screen/display.ts';
import type { LiveGraph } from '../use-graph.ts';

export interface ChartFrame {
  readonly width: number;
  readonly height: number;
  readonly utc: boolean;
  readonly glyphs: GlyphSet;
  readonly cursor?: number;
  readonly extras?: ChartExtras;
  /** The key of a series to bring forward, with the others greyed. */
  readonly highlighted?: string;
}

function envelopesOf(series: readonly Plotted[]): Envelope[] {
  const bands = series.filter((one) => isBand(one) && !one.faint);
  return bands.flatMap((edge, index): Envelope[] => {
    const other = bands[index + 1];
    return other?.row === edge.row ? [{ edges: [edge, other], axis: edge.axis }] : [];
  });
}

const greyed = (series: Plotted): ChartSeries => ({ ...series, role: 'axis', color: undefined });

function inFront(series: readonly Plotted[], key: string | undefined, keepOrder: boolean): readonly ChartSeries[] {
  const chosen = series.find((one) => one.key === key);
  if (!chosen) return series;
  if (keepOrder) return series.map((one) => (one === chosen ? one : greyed(one)));
  return [{ ...chosen, faint: false }, ...series.filter((one) => one !== chosen).map(greyed)];
}

export function chartLines(graph: Graph, live: LiveGraph, frame: ChartFrame): Line[] {
  const { glyphs, extras, highlighted, ...rest } = frame;
  const { left, right, levels, moments, style } = graph;
  const series = live.series.filter((one) => !isBand(one));
  const lines = drawChart({
    ...rest,
    ...extras,
    envelopes: extras?.envelopes ?? envelopesOf(live.series),
    span: live.span,
    series: inFront(series, highlighted, style === 'stacked'),
    style: glyphs === 'unicode' || style === 'stacked' || style === 'ascii' ? style : 'line',
    ascii: glyphs === 'ascii',
    left,
    right,
    levels,
    moments,
  });
  return isStale(live.watched, live.now) ? lines.map((line) => line.map((part) => ({ ...part, dim: true }))) : lines;
}
