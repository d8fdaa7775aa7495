import type { Api } from '../../cloudwatch/api.ts';
import { maskFigures, unmaskFigures } from '../../cloudwatch/dynamic-label.ts';
import { languageOf, type Points, type Query, queryToApi } from '../../cloudwatch/series.ts';
import { STANDARD_UNITS } from '../../cloudwatch/unit.ts';
import { Failure } from '../../lib/failure.ts';
import { groupBy } from '../../lib/group.ts';
import type { Span } from '../../lib/time/range.ts';
import type { CallOptions, Connection } from '../connection.ts';
import { pages } from '../connection.ts';

/** One series as CloudWatch returned it. */
export interface Trace extends Points {
  readonly label: string;
  readonly status: Api.StatusCode;
  readonly notes: readonly string[];
  readonly unit?: string;
  /** Set when the metric was published in several units, to those that CloudWatch named. */
  readonly units?: readonly string[];
  /** Why points, or other series of its query, are missing. */
  readonly incomplete?: string;
}

export interface TracesReply {
  readonly byId: ReadonlyMap<string, readonly Trace[]>;
  /** Messages about the request as a whole. */
  readonly notes: readonly string[];
  readonly incomplete?: string;
}

interface TraceOptions extends CallOptions {
  /** The time zone, such as `+0530`, of the times that CloudWatch writes into labels. */
  readonly zone?: string;
}

/** Sorts points oldest first, and drops those outside the span. */
export function pointsOf(byTime: ReadonlyMap<number, number | undefined>, { start, end }: Span): Points {
  const times = [...byTime.keys()]
    .filter((time) => time >= start && time < end && Number.isFinite(byTime.get(time)))
    .sort((a, b) => a - b);
  return { times, values: times.map((time) => byTime.get(time) as number) };
}

const LEAVES_SERIES_OUT = /^Max(Metrics|QueryResults|MatchingResults)Exceeded$/;
const LEAVES_DATA_OUT = /^Max\w+Exceeded$/;
const CUT_SHORT = 'CloudWatch returned only part of this series';

function noteOf({ Code = '', Value }: Api.MessageData): string {
  return [LEAVES_SERIES_OUT.test(Code) && 'Some series are missing', Code, Value].filter(Boolean).join(': ');
}

/** `ArithmeticError` comes with any division by zero, as in a rate of no requests, so it only explains a failure. */
function notesOf(messages: readonly Api.MessageData[], failed = false): string[] {
  return [...new Set(messages.filter(({ Code }) => failed || Code !== 'ArithmeticError').map(noteOf))].filter(Boolean);
}

function incompleteBy(messages: readonly Api.MessageData[]): { incomplete?: string } {
  const message = messages.find(({ Code = '' }) => LEAVES_DATA_OUT.test(Code));
  return message ? { incomplete: noteOf(message) } : {};
}

/** The message reads `Multiple units returned: '[Milliseconds, Seconds]'`. */
function severalUnits(messages: readonly Api.MessageData[]): { units?: string[] } {
  const said = messages.filter(({ Code }) => Code === 'MultipleUnits');
  if (said.length === 0) return {};
  const words = said.flatMap(({ Value = '' }) => Value.match(/[\w/]+/g) ?? []);
  return { units: STANDARD_UNITS.filter((unit) => words.includes(unit)) };
}

/** One series' results in one request, page by page. */
interface Piece {
  readonly results: Api.MetricDataResult[];
  /** The last page still said `PartialData`, with no token for more. */
  isCut: boolean;
}

/** Points nearly always come newest first, as was asked, and then need only be turned round. */
function pointsIn(parts: readonly Api.MetricDataResult[], span: Span): Points {
  const times: number[] = [];
  const values: number[] = [];
  let previous = -Infinity;
  for (const { Timestamps = [], Values = [] } of parts.toReversed()) {
    for (let index = Timestamps.length - 1; index >= 0; index--) {
      const time = (Timestamps[index] as Date).getTime();
      if (!(time > previous)) return pointsInAnyOrder(parts, span);
      previous = time;
      if (time < span.start || time >= span.end || !Number.isFinite(Values[index])) continue;
      times.push(time);
      values.push(Values[index] as number);
    }
  }
  return { times, values };
}

function pointsInAnyOrder(parts: readonly Api.MetricDataResult[], span: Span): Points {
  const byTime = new Map<number, number | undefined>();
  for (const { Timestamps = [], Values = [] } of parts) {
    for (const [index, time] of Timestamps.entries()) byTime.set(time.getTime(), Values[index]);
  }
  return pointsOf(byTime, span);
}

function traceOf(pieces: readonly Piece[], span: Span): Trace {
  const parts = pieces.flatMap(({ results }) => results);
  const failed = parts.find(({ StatusCode }) => StatusCode === 'Forbidden' || StatusCode === 'InternalError');
  const isCut = pieces.some((piece) => piece.isCut);
  const messages = parts.flatMap(({ Messages = [] }) => Messages);
  return {
    ...pointsIn(parts, span),
    label: unmaskFigures(parts[0]?.Label ?? ''),
    status: failed?.StatusCode ?? (isCut ? 'PartialData' : 'Complete'),
    notes: [...notesOf(messages, !!failed), ...(isCut ? [CUT_SHORT] : [])],
    ...(isCut ? { incomplete: CUT_SHORT } : {}),
    ...incompleteBy(messages),
    ...severalUnits(messages),
  };
}

function append<T>(lists: Map<string, T[]>, key: string, item: T): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}

/** Two results on one page with the same id and label are two series. A finished one may be absent from later pages. */
function piecesBySeries(replies: readonly Api.GetMetricDataOutput[]): Map<string, Piece> {
  const byName = new Map<string, Piece[]>();
  for (const { MetricDataResults = [], NextToken } of replies) {
    for (const [name, results] of groupBy(MetricDataResults, ({ Id, Label }) => `${Id} ${Label}`)) {
      const known = byName.get(name) ?? [];
      const unfinished = known.filter((piece) => piece.results.at(-1)?.StatusCode === 'PartialData');
      const continued = results.length < known.length && unfinished.length >= results.length ? unfinished : known;
      for (const [index, result] of results.entries()) {
        const piece = continued[index] ?? { results: [], isCut: false };
        if (piece.results.push(result) === 1) known.push(piece);
        piece.isCut = !NextToken && result.StatusCode === 'PartialData';
      }
      byName.set(name, known);
    }
  }
  return new Map([...byName].flatMap(([name, pieces]) => pieces.map((piece, index) => [`${index} ${name}`, piece])));
}

/** Reads all pages of GetMetricData, in one request or one for each `stride`. Each metric must have its period. */
export async function readTraces(
  connection: Connection,
  queries: readonly Query[],
  span: Span,
  { zone, ...options }: TraceOptions = {},
  stride = Number.POSITIVE_INFINITY,
): Promise<TracesReply> {
  const foreign = queries.find(languageOf);
  if (foreign) throw new Failure('unsupported', `${foreign.id} is not a metric or math, so it cannot be read here`);
  const messages: Api.MessageData[] = [];
  const series = new Map<string, Piece[]>();
  const matched = { ...options.matched };
  for (let start = span.start; start < span.end; start += stride) {
    const input: Api.GetMetricDataInput = {
      MetricDataQueries: queries.map((query) =>
        queryToApi({ ...query, label: query.label && maskFigures(query.label) }),
      ),
      StartTime: new Date(start),
      EndTime: new Date(Math.min(span.end, start + stride)),
      // An answer that is cut short then loses its oldest points, and not its newest.
      ScanBy: 'TimestampDescending',
      ...(zone ? { LabelOptions: { Timezone: zone } } : {}),
    };
    const replies: Api.GetMetricDataOutput[] = [];
    for await (const page of pages(connection, 'GetMetricData', input, { ...options, matched })) {
      replies.push(page);
      // A later page may leave out finished series, so its cost is counted by the most that any page has shown.
      for (const [id, { length }] of groupBy(page.MetricDataResults ?? [], ({ Id = '' }) => Id)) {
        matched[id] = Math.max(Object.hasOwn(matched, id) ? (matched[id] ?? 0) : 0, length);
      }
    }
    messages.push(...replies.flatMap(({ Messages = [] }) => Messages));
    for (const [key, piece] of piecesBySeries(replies)) append(series, key, piece);
  }
  const byId = new Map<string, Trace[]>();
  for (const pieces of series.values()) append(byId, pieces[0]?.results[0]?.Id ?? '', traceOf(pieces, span));
  return { byId, notes: notesOf(messages), ...incompleteBy(messages) };
}
