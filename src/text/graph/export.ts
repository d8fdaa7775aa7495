import { allTimes } from '../../core/graph/figures.ts';
import type { Plotted } from '../../core/graph/plotted.ts';
import type { GraphView } from '../../core/graph/view.ts';
import { safeText } from '../safe.ts';

export interface SeriesJson {
  readonly label: string;
  /** Null for math. */
  readonly stat: string | null;
  readonly period: number;
  readonly unit: string | null;
  readonly partial: boolean;
  readonly points: readonly (readonly [time: string, value: number])[];
}

export interface GraphJson {
  readonly start: string;
  readonly end: string;
  readonly series: readonly SeriesJson[];
  readonly notes: readonly string[];
}

const iso = (time: number): string => new Date(time).toISOString();

function seriesJson({ label, stat, period, unit, partial, times, values }: Plotted): SeriesJson {
  const points = values.map((value, index) => [iso(times[index] ?? 0), value] as const);
  return { label, stat: stat ?? null, period, unit: unit ?? null, partial, points };
}

export function graphJson({ span, series, notes }: GraphView): GraphJson {
  // The first bucket may begin before the range does.
  const start = series.reduce((earliest, { times }) => Math.min(earliest, times[0] ?? earliest), span.start);
  return { start: iso(start), end: iso(span.end), series: series.map(seriesJson), notes };
}

/** A spreadsheet would run a cell that begins like a formula; an apostrophe keeps it text. */
function asText(label: string): string {
  return safeText(label).replace(/^(?=\s*[=+\-@＝＋－＠])/, "'");
}

/** One row for each time and one column for each series. A gap is an empty cell. */
export async function graphCsv({ series }: GraphView): Promise<string> {
  const { stringify } = await import('csv-stringify/sync');
  const byTime = series.map(({ times, values }) => new Map(times.map((time, index) => [time, values[index]])));
  const rows = allTimes(series).map((time) => [iso(time), ...byTime.map((values) => values.get(time))]);
  // Some spreadsheets split on semicolons too, which would start a new cell inside a label.
  return stringify([['timestamp', ...series.map(({ label }) => asText(label))], ...rows], { quoted_match: ';' });
}
