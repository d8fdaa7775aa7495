import type { Points } from '../../core/series.ts';
import type { QueryResult } from './reader.ts';

/** The first point of a page. Points are ordered by time, in the direction of the scan, and then by series. */
export interface Cursor {
  readonly time: number;
  readonly series: number;
}

interface Slice extends Points {
  readonly result: QueryResult;
  readonly hasMore: boolean;
}

/** Every series appears on every page, with its points in that page's stretch of time. */
export function pageOfResults(
  results: readonly QueryResult[],
  size: number,
  ascending: boolean,
  cursor: Cursor | undefined,
): { slices: Slice[]; next: Cursor | undefined } {
  const direction = ascending ? 1 : -1;
  const countBefore = (times: readonly number[], series: number, at: Cursor): number => {
    const index = times.findIndex((time) =>
      time === at.time ? series >= at.series : (time - at.time) * direction > 0,
    );
    return index < 0 ? times.length : index;
  };
  const remaining = results.map((result, series) => {
    const times = ascending ? result.times : result.times.toReversed();
    const values = ascending ? result.values : result.values.toReversed();
    const sent = cursor ? countBefore(times, series, cursor) : 0;
    return { result, times: times.slice(sent), values: values.slice(sent) };
  });
  const next = cursorAt(remaining, size, direction);
  const slices = remaining.map(({ result, times, values }, series) => {
    const kept = next ? countBefore(times, series, next) : times.length;
    return { result, times: times.slice(0, kept), values: values.slice(0, kept), hasMore: kept < times.length };
  });
  return { slices, next };
}

function cursorAt(all: readonly Points[], position: number, direction: number): Cursor | undefined {
  if (all.reduce((sum, { times }) => sum + times.length, 0) <= position) return undefined;
  const counts = new Map<number, number>();
  for (const { times } of all) for (const time of times) counts.set(time, (counts.get(time) ?? 0) + 1);
  let left = position;
  for (const [time, count] of [...counts].sort(([a], [b]) => (a - b) * direction)) {
    if (left < count) return { time, series: all.findIndex(({ times }) => times.includes(time) && left-- === 0) };
    left -= count;
  }
  return undefined;
}
