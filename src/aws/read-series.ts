import type { Api } from '../core/api.ts';
import { queryToApi } from '../core/query-api.ts';
import type { Span } from '../core/range.ts';
import type { Points, Query } from '../core/series.ts';
import type { CallOptions, Connection } from './connection.ts';
import { pages } from './paging.ts';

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

function notesOf(messages: readonly Api.MessageData[]): string[] {
  return [...new Set(messages.map(({ Code, Value }) => [Code, Value].filter(Boolean).join(': ')))].filter(Boolean);
}

function traceOf(parts: readonly Api.MetricDataResult[], span: Span): Trace {
  const byTime = new Map<number, number | undefined>();
  for (const { Timestamps = [], Values = [] } of parts) {
    for (const [index, time] of Timestamps.entries()) byTime.set(time.getTime(), Values[index]);
  }
  const failed = parts.find(({ StatusCode }) => StatusCode === 'Forbidden' || StatusCode === 'InternalError');
  return {
    ...pointsOf(byTime, span),
    label: parts[0]?.Label ?? '',
    status: (failed ?? parts.at(-1))?.StatusCode ?? 'Complete',
    notes: notesOf(parts.flatMap(({ Messages = [] }) => Messages)),
  };
}

/** One GetMetricData request, through all of its pages. Each metric query must have its period. */
export async function readTraces(
  connection: Connection,
  queries: readonly Query[],
  span: Span,
  options: CallOptions = {},
): Promise<TracesReply> {
  const input: Api.GetMetricDataInput = {
    MetricDataQueries: queries.map(queryToApi),
    StartTime: new Date(span.start),
    EndTime: new Date(span.end),
    ScanBy: 'TimestampAscending',
  };
  const messages: Api.MessageData[] = [];
  const series = new Map<string, Api.MetricDataResult[]>();
  for await (const page of pages(connection, 'GetMetricData', input, options)) {
    messages.push(...(page.Messages ?? []));
    // Two results on one page with the same id and label are two series, not two parts of one.
    const namesakes = new Map<string, number>();
    for (const result of page.MetricDataResults ?? []) {
      const name = `${result.Id} ${result.Label}`;
      namesakes.set(name, (namesakes.get(name) ?? 0) + 1);
      const key = `${namesakes.get(name)} ${name}`;
      series.set(key, [...(series.get(key) ?? []), result]);
    }
  }
  const byId = new Map<string, Trace[]>();
  for (const parts of series.values()) {
    const id = parts[0]?.Id ?? '';
    byId.set(id, [...(byId.get(id) ?? []), traceOf(parts, span)]);
  }
  return { byId, notes: notesOf(messages) };
}
