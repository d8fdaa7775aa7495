import { drawRibbon } from '../../../../chart/ribbon.ts';
import type { Ribbon } from '../../../../chart/spec.ts';
import { hasPoints } from '../../../../cloudwatch/graph/view.ts';
import { describeFailure } from '../../../../lib/failure.ts';
import { cutLine } from '../../../../lib/text/fit.ts';
import type { Line } from '../../../../lib/text/line.ts';
import { wrapLine, wrapText } from '../../../../lib/text/wrap.ts';
import { isLive, spanOf } from '../../../../lib/time/range.ts';
import type { GlyphSet } from '../../../../terminal/display.ts';
import { chartLines } from '../../../../ui/graph/chart-lines.ts';
import { centred, padded } from '../../../../ui/graph/graph-panel.tsx';
import { billingHint } from '../draft/recipe.ts';
import { backtestLimits, windowNote } from './backtest.ts';
import { actualFiringsLine, backtestLine, firingLines, type Wording } from './text.ts';
import type { LiveBacktest } from './use-backtest.ts';

const LATE_DATA = 'Late data is invisible afterwards.';
const FEWEST_CHART_ROWS = 6;
const HEIGHT_FOR = { reality: 10, limits: 16, firings: 26 };

interface BacktestPanelOptions {
  readonly width: number;
  readonly height: number;
  readonly utc: boolean;
  readonly glyphs: GlyphSet;
  readonly region: string | undefined;
  writeTime(time: number): string;
}

function verdictLine({ backtest, failure, range, graph }: LiveBacktest, wording?: Wording): Line {
  if (backtest) return backtestLine(backtest, isLive(range), wording);
  if (graph.rows.length === 0) return [{ text: 'No backtest: it reads no CloudWatch metric', role: 'muted' }];
  return [failure ? { text: describeFailure(failure), role: 'error' } : { text: 'Loading…', role: 'muted' }];
}

function notesOf({ backtest, live }: LiveBacktest): string[] {
  return [...new Set([backtest?.incomplete ?? [], live.notes].flat())];
}

function realLines({ backtest, real }: LiveBacktest, writeTime: BacktestPanelOptions['writeTime']): Line[] {
  if (!backtest || !real || real.loading) return [];
  if (real.value) return [actualFiringsLine(real.value, backtest.span, writeTime)];
  return [[{ text: `No history: ${real.error?.message}`, role: 'muted' }]];
}

function chart(
  liveBacktest: LiveBacktest,
  { width, utc, glyphs, region }: BacktestPanelOptions,
  height: number,
): Line[] {
  const { definition, graph, live, backtest, real, range, failure } = liveBacktest;
  if (!hasPoints(live)) {
    const isEmpty = graph.rows.length > 0 && live.watched.value && (backtest || failure?.kind === 'invalid');
    const words = isEmpty ? `No data in this range. ${billingHint(definition, region) ?? ''}` : '';
    return centred(wrapText(words, width, { role: 'warning' }), width, height);
  }
  const ribbons: Ribbon[] = [
    { label: 'would', states: backtest?.states ?? [] },
    ...(real ? [{ label: 'did', states: real.value ?? [] }] : []),
  ];
  const levels =
    definition.Threshold === undefined || definition.ThresholdMetricId ? [] : [{ value: definition.Threshold }];
  const span = { ...live.span, start: spanOf(range, live.now).start };
  return chartLines({ ...graph, levels }, { ...live, span }, { width, height, utc, glyphs, extras: { ribbons } });
}

/**
 * Returns exactly `height` lines. With little room only the chart's ribbon is drawn, and the verdict is dropped last.
 */
export function backtestLines(liveBacktest: LiveBacktest, options: BacktestPanelOptions): Line[] {
  const { width, height, writeTime } = options;
  const { backtest } = liveBacktest;
  if (height < FEWEST_CHART_ROWS + 1) {
    const ribbon = backtest && height > 1 ? [drawRibbon(backtest.states, backtest.span, width)] : [];
    return padded(
      [...ribbon, cutLine(verdictLine(liveBacktest, 'short'), width), ...realLines(liveBacktest, writeTime)],
      height,
    );
  }
  const note = notesOf(liveBacktest)
    .slice(0, 1)
    .flatMap((text) => wrapText(`! ${text}`, width, { role: 'warning' }));
  const listed = height >= HEIGHT_FOR.firings ? Math.floor(height / 6) : 0;
  const textLines = [
    verdictLine(liveBacktest),
    ...(backtest ? firingLines(backtest, writeTime, listed) : []),
    ...(height >= HEIGHT_FOR.reality ? realLines(liveBacktest, writeTime) : []),
  ];
  // Rows are reserved for the text, so that the chart does not jump as the threshold moves.
  const kept = listed + (height >= HEIGHT_FOR.limits ? 3 : 1);
  const below = [
    ...atLeast([...textLines.flatMap((line) => wrapLine(line, width)), ...note], kept),
    ...(height >= HEIGHT_FOR.limits && backtest
      ? wrapText(`${windowNote(liveBacktest.definition, backtest)} ${LATE_DATA}`, width, { role: 'muted' })
      : []),
  ].slice(0, height - FEWEST_CHART_ROWS);
  return [...chart(liveBacktest, options, height - below.length), ...below];
}

const atLeast = (lines: readonly Line[], height: number): Line[] => padded(lines, Math.max(height, lines.length));

/** The backtest's whole report: its limits, its verdict and every firing. */
export function backtestReport(liveBacktest: LiveBacktest, writeTime: BacktestPanelOptions['writeTime']): Line[] {
  const notes = [...notesOf(liveBacktest), ...backtestLimits(liveBacktest.definition, liveBacktest.backtest)];
  return [
    ...notes.map((text): Line => [{ text, role: 'muted' }]),
    [],
    ...realLines(liveBacktest, writeTime),
    verdictLine(liveBacktest),
    ...(liveBacktest.backtest ? firingLines(liveBacktest.backtest, writeTime) : []),
  ];
}
