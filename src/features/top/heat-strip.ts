import { extremes, toColumns } from '../../chart/columns.ts';
import { certainPoints } from '../../cloudwatch/graph/filling.ts';
import { formatValue } from '../../cloudwatch/unit.ts';
import { clamp } from '../../lib/clamp.ts';
import type { Line, Segment } from '../../lib/text/line.ts';
import { SECOND } from '../../lib/time/clock.ts';
import type { Span } from '../../lib/time/range.ts';
import type { ResourceFigures } from './figures.ts';
import type { TopRow } from './ranking.ts';

/** Shades and not colours, so that a strip reads the same on any terminal. */
const SHADES = '░▒▓█';
const ZERO = '·';
const ROUND_STEPS = [1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10];

/** The values that each shade stands for, in every row alike. */
export interface HeatScale {
  readonly bottom: number;
  readonly step: number;
}

/** Only the first group of rows has strips, since one scale cannot hold units that do not convert. */
export function heatScale(rows: readonly TopRow[], unit: string | undefined): HeatScale {
  let [min, max] = [0, 0];
  for (const { figures } of rows.filter(({ group }) => group === 0))
    [min, max] = [Math.min(min, figures?.min ?? 0), Math.max(max, figures?.max ?? 0)];
  const least = (max - min) / SHADES.length || 1;
  // Bytes are written in powers of 1,024, and the steps should be round as they are written.
  const prefix = unit?.startsWith('Bytes') ? 1024 ** Math.floor(Math.log2(least) / 10) : 1;
  const magnitude = prefix * 10 ** Math.floor(Math.log10(least / prefix));
  return { bottom: min, step: magnitude * (ROUND_STEPS.find((round) => round * magnitude >= least) ?? 10) };
}

function shadeOf(value: number | undefined, { bottom, step }: HeatScale): string {
  if (value === undefined) return ' ';
  if (value === 0 && bottom === 0) return ZERO;
  return SHADES.charAt(clamp(Math.ceil((value - bottom) / step - 1e-9) - 1, 0, SHADES.length - 1));
}

/** A gap is blank, a spike or a dip survives squeezing, and a bucket that is still filling never shows as a dip. */
export function heatStrip({ points, gap }: ResourceFigures, span: Span, scale: HeatScale, width: number): Segment {
  // A metric that comes less often than the period would otherwise be drawn as stripes.
  const isRegular = points.times.length * gap <= 1.5 * (span.end - span.start) && gap <= (span.end - span.start) / 10;
  const buckets = { ...certainPoints(points), period: isRegular ? gap / SECOND : points.period };
  const shades = extremes(toColumns(buckets, span, width)).map((value) => shadeOf(value, scale));
  return { text: shades.join(''), role: 'series1' };
}

export function scaleLine({ bottom, step }: HeatScale, unit: string | undefined): Line {
  return [...SHADES].flatMap(
    (shade, index): Line => [
      { text: `${index > 0 ? ' ' : ''}${shade}`, role: 'series1' },
      { text: ` to ${formatValue(bottom + (index + 1) * step, unit)}`, role: 'muted' },
    ],
  );
}
