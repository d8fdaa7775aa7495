import type { Api } from '../../core/api.ts';
import { queryToApi } from '../../core/query-api.ts';
import type { Span } from '../../core/range.ts';
import type { Points, Query } from '../../core/series.ts';
import type { CallOptions, Connection } from '../connection.ts';
import { pages } from '../paging.ts';

/** One series as CloudWatch gave it. */
export interface Trace extends Points {
  readonly label: string;
  readonly status: Api.StatusCode;
  readonly notes: readonly string[];
  readonly unit?: string;
}

export interface TracesReply {
  readonly byId: ReadonlyMap<string, readonly Trace[]>;
  /** About the request as a whole. */
  readonly notes: readonly string[];
}

/** Oldest first and within the span, from points in any order. */
export function pointsOf(byTime: ReadonlyMap<number, number | undefined>, { start, end }: Span): Points {
  const times = [...byTime.keys()]
    .filter((time) => time >= start && time < end && Number.isFinite(byTime.get(time)))
    .sort((a, b) => a - b);
  return { times, values: times.map((time) => byTime.get(time) as number) };
}

const LEAVES_SERIES_OUT = /^Max(Metrics|QueryResults|MatchingResults)Exceeded$/;

function notesOf(messages: readonly Api.MessageData[]): string[] {
  const noteOf = ({ Code = '', Value }: Api.MessageData): string =>
    [LEAVES_SERIES_OUT.test(Code) && 'Some series are missing', Code, Value].filter(Boolean).join(': ');
  return [...new Set(messages.map(noteOf))].filter(Boolean);
}

/** `pieces` are the series' results in each request, page by page. */
function traceOf(pieces: readonly (readonly Api.MetricDataResult[])[], span: Span): Trace {
  const parts = pieces.flat();
  const byTime = new Map<number, number | undefined>();
  for (const { Timestamps = [], Values = [] } of parts) {
    for (const [index, time] of Timestamps.entries()) byTime.set(time.getTime(), Values[index]);
  }
  const failed = parts.find(({ StatusCode }) => StatusCode === 'Forbidden' || StatusCode === 'InternalError');
  const isCut = pieces.some((piece) => piece.at(-1)?.StatusCode === 'PartialData');
  return {
    ...pointsOf(byTime, span),
    label: parts[0]?.Label ?? '',
    status: failed?.StatusCode ?? (isCut ? 'PartialData' : 'Complete'),
    notes: notesOf(parts.flatMap(({ Messages = [] }) => Messages)),
  };
}

function append<T>(lists: Map<string, T[]>, key: string, item: T): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}

function resultsBySeries(replies: readonly Api.GetMetricDataOutput[]): Map<string, Api.MetricDataResult[]> {
  const series = new Map<string, Api.MetricDataResult[]>();
  for (const { MetricDataResults = [] } of replies) {
    // Two results on one page with the same id and label are two series, not two parts of one.
    const namesakes = new Map<string, number>();
    for (const result of MetricDataResults) {
      const name = `${result.Id} ${result.Label}`;
      namesakes.set(name, (namesakes.get(name) ?? 0) + 1);
      append(series, `${namesakes.get(name)} ${name}`, result);
    }
  }
  return series;
}

/** GetMetricData through all of its pages, in one request or one for each `stride`. Each metric must have its period. */
export async function readTraces(
  connection: Connection,
  queries: readonly Query[],
  span: Span,
  options: CallOptions = {},
  stride = Number.POSITIVE_INFINITY,
): Promise<TracesReply> {
  const messages: Api.MessageData[] = [];
  const series = new Map<string, Api.MetricDataResult[][]>();
  for (let start = span.start; start < span.end; start += stride) {
    const input: Api.GetMetricDataInput = {
      MetricDataQueries: queries.map(queryToApi),
      StartTime: new Date(start),
      EndTime: new Date(Math.min(span.end, start + stride)),
      // An answer that is cut short then loses its oldest points, and not its newest.
      ScanBy: 'TimestampDescending',
    };
    const replies: Api.GetMetricDataOutput[] = [];
    for await (const page of pages(connection, 'GetMetricData', input, options)) replies.push(page);
    messages.push(...replies.flatMap(({ Messages = [] }) => Messages));
    for (const [key, piece] of resultsBySeries(replies)) append(series, key, piece);
  }
  const byId = new Map<string, Trace[]>();
  for (const pieces of series.values()) append(byId, pieces[0]?.[0]?.Id ?? '', traceOf(pieces, span));
  return { byId, notes: notesOf(messages) };
}
