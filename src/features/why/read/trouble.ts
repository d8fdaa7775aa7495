// Reads the series that a question is about, and finds when its trouble began. Everything else is measured from that.
import type { CallOptions, Connection } from '../../../aws/connection.ts';
import { placeOf, readAlarm } from '../../../aws/read/alarms.ts';
import type { Alarm } from '../../../cloudwatch/alarm/alarm.ts';
import { alarmGraph, alarmMetrics, alarmQueries } from '../../../cloudwatch/alarm/queries.ts';
import { analyzeExpression, queriesNeeded, tryParse } from '../../../cloudwatch/expression/analyze.ts';
import { certainPoints } from '../../../cloudwatch/graph/filling.ts';
import type { Graph } from '../../../cloudwatch/graph/graph.ts';
import { isBand, type Plotted, plotSeries, titleOf } from '../../../cloudwatch/graph/plotted.ts';
import { graphRequest } from '../../../cloudwatch/graph/request.ts';
import type { Metric } from '../../../cloudwatch/metric.ts';
import { bucketStart, RETENTION, raiseToRetention } from '../../../cloudwatch/period.ts';
import { type Points, type Query, queryToApi, whyIncomplete } from '../../../cloudwatch/series.ts';
import { logSourcesOfAlarm } from '../../../data/logs/sources.ts';
import type { DataSource } from '../../../data/source.ts';
import { loaded, type Watch } from '../../../data/watch.ts';
import { clamp } from '../../../lib/clamp.ts';
import { digest } from '../../../lib/digest.ts';
import { describeFailure, Failure, orFailure } from '../../../lib/failure.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../../../lib/time/clock.ts';
import type { Span } from '../../../lib/time/range.ts';
import type { WhyQuestion } from '../question.ts';
import { type Climb, SMOOTHED } from '../ranking/climb.ts';
import { findJump } from '../ranking/jump.ts';
import { movementMeasurer } from '../ranking/movement.ts';
import { findOnset, type Onset, type OnsetOptions, SEARCHED_PERIODS } from '../ranking/onset.ts';
import { rangesToCompare } from '../ranking/ranking.ts';
import { isCount, medianOf, type SampledSeries, stepOf } from '../ranking/samples.ts';
import { type AlarmFiring, firingChildren, firingOf, wasFlapping } from './firing.ts';
import { readClimb } from './long-past.ts';

export const TROUBLE_KEY = 'why trouble ';
/** An alarm evaluates points that are up to this much older than its periods say, since they arrive late. */
const EVALUATION_LAG = 2 * MINUTE;
/** How far back an alarm on a query is taken to look. */
const USUAL_WINDOW = 5 * MINUTE;
/** A child that had been firing for this long did not set its composite off. */
const STANDING_AFTER = HOUR;
/** A move of this many spreads that came within this time is the trouble, whatever the weeks before it hold. */
const SUDDEN = { within: 3 * HOUR, size: 5 } as const;
/** Weeks are read for a graph of up to this many lines, which keeps a look within its price. */
const MOST_CLIMBS = 10;
/** The foot of a climb is lost in the noise, and may lie this many periods after its estimate. */
const SLOW_START_PERIODS = 3;

export interface Trouble {
  /** The alarm's name, or the series' label. */
  readonly name: string;
  readonly place: { readonly profile?: string; readonly region: string };
  /** The alarm, and then a composite's children that were firing. Empty for a spike that has no alarm. */
  readonly alarmNames: readonly string[];
  /** The moment that was asked about. */
  readonly at: number;
  readonly firing?: AlarmFiring;
  readonly onset: Onset;
  /** Absent for an alarm that reads no metric. */
  readonly series?: TroubleSeries;
  /** The metrics behind the series, and behind a composite's other firing children. */
  readonly metrics: readonly Metric[];
  /** The groups that a log alarm queries. */
  readonly logGroups: readonly string[];
  readonly isFlapping: boolean;
  /** The alarm was not firing and its series did nothing unusual, so whatever else happened explains nothing. */
  readonly isCalm: boolean;
  readonly readAt: number;
  /** What could not be read. */
  readonly gaps: readonly string[];
}

interface TroubleSeries extends Points {
  /** For a composite, the name of the child that it belongs to. */
  readonly label: string;
  /** Where its onset was searched from. A composite's child may have fired long before the composite. */
  readonly at: number;
  readonly queries: readonly Query[];
  readonly stat?: string;
  readonly unit?: string;
  /** For a metric's Sum or SampleCount, the seconds that each value covers. */
  readonly countedOver?: number;
  /** Seconds: the period that the alarm's threshold is for. */
  readonly alarmPeriod?: number;
  readonly before: number | null;
  readonly after: number | null;
}

/** The time axis that all the evidence shares. Changes are looked for from its start. */
export function spanShown({ onset, readAt }: Trouble): Span {
  const start = onset.began - clamp(24 * onset.period * SECOND, HOUR, DAY);
  return { start, end: Math.max(rangesToCompare(onset, readAt).recent.end, onset.began + MINUTE) };
}

/** What changes are counted from. With no clear start, the onset is only a guess, so it is the moment in question. */
export function startOf({ onset, at }: Trouble): number {
  return onset.isClear ? onset.began : at;
}

/**
 * The trouble began somewhere in its first period, but not after it had fired the alarm. With no clear start, anything
 * before the alarm may be the cause.
 */
export function lastCauseOf({ onset, at, firing }: Trouble): number {
  if (!onset.isClear) return at + MINUTE;
  const firedBy = firing ? Math.max(at, onset.began) + MINUTE : Number.POSITIVE_INFINITY;
  return Math.min(onset.began + (onset.isSlow ? SLOW_START_PERIODS : 1) * onset.period * SECOND, firedBy);
}

export function watchTrouble(source: DataSource, question: WhyQuestion): Watch<Trouble> {
  const { at, askedAt } = question;
  const { profile, region } = ('alarm' in question ? question.alarm.place : question.graph) ?? {};
  const about = 'alarm' in question ? question.alarm.name : graphIdentity(question.graph);
  return source.poll({
    key: TROUBLE_KEY + digest(JSON.stringify([about, at, askedAt])),
    place: { profile, region },
    async fetch(connection, options) {
      const reader = { source, connection, options };
      return 'alarm' in question ? ofAlarm(reader, question.alarm.name, at) : ofGraph(reader, question.graph, at);
    },
  });
}

function graphIdentity({ rows, period, range }: Graph): unknown {
  const bounds = 'last' in range ? range.last : [range.start, range.end];
  return [rows.map((row) => [queryToApi(row), row.region]), period, bounds];
}

interface TroubleReader {
  readonly source: DataSource;
  readonly connection: Connection;
  readonly options: CallOptions;
}

/** One series with its onset. */
interface Searched {
  readonly series: TroubleSeries;
  readonly onset: Onset;
  readonly isFlapping: boolean;
  readonly size: number;
  readonly metrics: readonly Metric[];
  readonly region?: string;
  readonly gaps: readonly string[];
}

async function ofAlarm(reader: TroubleReader, name: string, asked: number | undefined): Promise<Trouble> {
  const { connection, options } = reader;
  const gaps: string[] = [];
  const optional = async <T>(what: string, read: Promise<T>): Promise<T | undefined> => {
    const result = await orFailure(read);
    if (!(result instanceof Failure)) return result;
    gaps.push(`${what}: ${describeFailure(result)}`);
    return undefined;
  };
  const alarm = await readAlarm(connection, name, options);
  const firing = await optional("The alarm's history", firingOf(connection, alarm, asked, options));
  const at = firing?.time ?? asked ?? connection.now();
  const children =
    alarm.kind === 'composite' ? await optional('Its children', firingChildren(connection, alarm, at, options)) : [];
  const leaves = children?.length ? children : [{ alarm, at }];
  const found = Promise.all(
    leaves.map((leaf) => optional(`The series of ${leaf.alarm.name}`, searchAlarm(reader, leaf.alarm, leaf.at))),
  );
  const [searched, hasFlapped] = await Promise.all([
    found,
    optional("The alarm's history", wasFlapping(connection, alarm, at, options)),
  ]);
  gaps.push(...searched.flatMap((all) => all ?? []).flatMap((one) => one.gaps));
  const lastFired = Math.max(...leaves.map((leaf) => leaf.at));
  const isStanding = ({ series }: Searched): number => Number(series.at < lastFired - STANDING_AFTER);
  const [first] = searched
    .flatMap((all) => all ?? [])
    .sort((a, b) => isStanding(a) - isStanding(b) || byClarity(a, b) || a.onset.began - b.onset.began);
  const leading = leaves.find((_, index) => first && searched[index]?.includes(first));
  const hasChildFlapped =
    leading &&
    leading.alarm !== alarm &&
    (await optional("The alarm's history", wasFlapping(connection, leading.alarm, leading.at, options)));
  const logAlarms = leaves.filter((leaf) => leaf.alarm.kind === 'log');
  const sources = await Promise.all(
    logAlarms.map((leaf) => logSourcesOfAlarm(connection, leaf.alarm.definition, options)),
  );
  const readAt = connection.now();
  const firstAt = Math.min(...leaves.map((leaf) => leaf.at));
  return {
    ...{ name, at, firing, readAt },
    gaps: [...new Set(gaps)],
    place: await placeWithRegion(connection),
    alarmNames: [...new Set([name, ...leaves.map((leaf) => leaf.alarm.name)])],
    onset: first?.onset ?? onsetWithoutSeries(firstAt, readAt),
    series: first?.series,
    metrics: [
      ...(first?.metrics ?? []),
      ...leaves.flatMap((leaf) => alarmMetrics(leaf.alarm.definition).map(({ metric }) => metric)),
    ],
    logGroups: sources.flat().map(({ group }) => group),
    isCalm: !firing && !first?.onset.isClear && gaps.length === 0,
    isFlapping: !!(first?.isFlapping || hasFlapped || hasChildFlapped),
  };
}

/** A log alarm's series would take a paid query. */
function onsetWithoutSeries(at: number, now: number): Onset {
  const period = raiseToRetention(60, at - DAY, now);
  return findOnset({ times: [], values: [] }, { at, now, period, evaluationPeriods: USUAL_WINDOW / SECOND / period });
}

function searchAlarm(reader: TroubleReader, alarm: Alarm, at: number): Promise<Searched[]> {
  const { name, definition } = alarm;
  const promql = alarm.kind === 'promql' && alarmGraph(alarm);
  if (promql) return search(reader, promql.rows, { at, period: 60, looksBack: USUAL_WINDOW, label: name });
  const reads = alarmQueries(definition);
  if (!reads) return Promise.resolve([]);
  const { ComparisonOperator: operator = '', EvaluationPeriods = 1 } = definition;
  const rows = reads.queries.filter((query) => query !== reads.band);
  // The periods of math can be part of its meaning, so only a plain metric is read more finely than its alarm.
  const period = rows.length === 1 && reads.period < 300 ? 60 : Math.max(60, reads.period);
  const direction = /^Greater/.test(operator) ? 'up' : /^Less(?!.*Greater)/.test(operator) ? 'down' : undefined;
  const looksBack = EvaluationPeriods * reads.period * SECOND + EVALUATION_LAG;
  return search(reader, rows, { at, period, looksBack, direction, label: name, alarmPeriod: reads.period });
}

async function ofGraph(reader: TroubleReader, graph: Graph, asked: number | undefined): Promise<Trouble> {
  const { source, connection } = reader;
  const request = graphRequest({ ...graph, compareWith: undefined, wholeRange: undefined }, connection.now(), 0);
  const width = Math.max(60, request.period) * SECOND;
  const at = asked ?? oddestTime(await readSeries(reader, request.queries, request)) ?? source.now();
  // A wide bucket of the graph holds the spike somewhere, so all of it is searched at a finer period.
  const period = graph.rows.every(({ kind }) => kind === 'metric') && width <= 6 * HOUR ? 60 : width / SECOND;
  const last = Math.min(connection.now(), at + width - period * SECOND);
  const found = await search(reader, request.queries, { at: last, period, looksBack: width });
  const [first] = found
    .filter(({ series }) => series.times.length > 0)
    .sort((a, b) => byClarity(a, b) || Number(isSharp(b)) - Number(isSharp(a)) || b.size - a.size);
  if (!first) {
    throw new Failure('not-found', `${titleOf(graph)} has no data around that time`, {
      hint: 'Check its name, dimensions and statistic: cwtop metrics lists them.',
    });
  }
  const { series, onset, isFlapping, metrics, region, gaps } = first;
  const place = await placeWithRegion(connection);
  return {
    ...{ at, series, onset, isFlapping, metrics, gaps, alarmNames: [], logGroups: [], isCalm: false },
    name: series.label,
    place: { ...place, region: region ?? place.region },
    readAt: connection.now(),
  };
}

/** A climb is measured against itself, so its size cannot be compared with a jump's. */
const isSharp = ({ onset, size }: Searched): boolean => !onset.isSlow && size >= SUDDEN.size;

const byClarity = (a: Searched, b: Searched): number => Number(b.onset.isClear) - Number(a.onset.isClear);

async function placeWithRegion(connection: Connection): Promise<Trouble['place']> {
  const { profile, region = '' } = await placeOf(connection);
  return { ...(profile ? { profile } : {}), region };
}

/** Where a graph with no cursor is furthest from its usual level. */
function oddestTime(all: readonly Plotted[]): number | undefined {
  let oddest: { time?: number; distance: number } = { distance: 0 };
  for (const series of all) {
    const { times, values } = certainPoints(series);
    const median = medianOf(Float64Array.from(values).sort());
    const usual = values.reduce((sum, value) => sum + Math.abs(value - median), 0) / values.length;
    for (const [index, value] of values.entries()) {
      const distance = Math.abs(value - median) / Math.max(usual, Math.abs(median) / 20);
      if (distance > oddest.distance) oddest = { time: times[index], distance };
    }
  }
  return oddest.time;
}

interface SearchOptions extends Pick<OnsetOptions, 'at' | 'period' | 'direction'> {
  /** Milliseconds before `at` in which the trouble must show. */
  readonly looksBack: number;
  readonly label?: string;
  readonly alarmPeriod?: number;
}

async function search(reader: TroubleReader, given: readonly Query[], options: SearchOptions): Promise<Searched[]> {
  const { at, looksBack, direction, alarmPeriod } = options;
  const now = reader.connection.now();
  const reach = Math.max(at - SEARCHED_PERIODS * options.period * SECOND, now - RETENTION + DAY);
  const period = raiseToRetention(options.period, reach - HOUR, now);
  const end = Math.min(now, at + Math.max(30 * MINUTE, 7 * period * SECOND));
  if (end <= reach) throw new Failure('invalid', 'CloudWatch keeps no metrics from that long ago');
  const queries = given.map((query) => ({ ...query, period }));
  const all = await readSeries(reader, queries, { range: { start: bucketStart(reach, period), end }, period });
  const factsOf = (query: Query) =>
    query.kind === 'expression' ? tryParse((text) => analyzeExpression(text, queries), query.expression) : undefined;
  const sought = { at, now, period, direction, evaluationPeriods: Math.floor(looksBack / SECOND / period) };
  const lines = all.map((plotted) => {
    const points = { ...certainPoints(plotted), stat: plotted.stat };
    return { plotted, points, recent: measured(points, findOnset(points, sought), now) };
  });
  const hasJumped = lines.some(
    ({ recent: { onset, size } }) => onset.isClear && at - onset.began < SUDDEN.within && size >= SUDDEN.size,
  );
  const searches = lines.map(async ({ plotted, points, recent }): Promise<Searched> => {
    const { unit, row } = plotted;
    const root = queries.find(({ id }) => id === row.id) as Query;
    const needed = queriesNeeded(root, queries, factsOf).map((query) => ({ ...query, hidden: query !== root }));
    const metrics = needed.flatMap((query) => (query.kind === 'metric' ? query.metric : []));
    const own = row.kind === 'metric' && !row.label ? seriesName(row.metric) : plotted.label;
    const label = options.label && all.length > 1 ? `${options.label} ${own}` : (options.label ?? own);

    const countedOver = row.kind === 'metric' && isCount(points) ? stepOf(points, period) / SECOND : undefined;
    const mayClimb = points.times.length > 0 && all.length <= MOST_CLIMBS && !hasJumped;
    const read = mayClimb
      ? await readClimb((...asked) => readSeries(reader, ...asked), needed, plotted, { ...sought, countedOver })
      : undefined;
    const climb = read instanceof Failure ? undefined : read;
    const { shown, onset, before, after, size, isFlapping } = climb ? jumpOrClimb(points, climb, sought) : recent;
    return {
      series: { ...shown, at, unit, countedOver, alarmPeriod, label, before, after, queries: needed },
      gaps: read instanceof Failure ? [`The earlier weeks of ${label}: ${describeFailure(read)}`] : [],
      onset,
      isFlapping,
      size,
      metrics,
      region: row.region,
    };
  });
  return Promise.all(searches);
}

function measured(shown: SampledSeries, onset: Onset, now: number) {
  const { measure, isFlapping } = movementMeasurer(shown, onset, now);
  const { before = null, after = null, size = 0 } = measure(shown) ?? {};
  return { shown, onset, before, after, size, isFlapping };
}

function jumpOrClimb(points: SampledSeries, climb: Climb, options: OnsetOptions): ReturnType<typeof measured> {
  // A jump of many hours ago is the normal level of the recent points, and shows only in longer averages.
  const longer = { ...options, period: Math.max(options.period, SMOOTHED), evaluationPeriods: undefined };
  for (const [series, sought] of [
    [points, options],
    [climb.smoothed, longer],
  ] as const) {
    const jump = findJump(series, climb, sought);
    if (jump) return measured(series, jump, options.now);
  }
  const slow = measured(climb.series, climb.onset, options.now);
  // The weeks that were read may hold too few periods before the climb for a baseline, yet they show its level.
  const past = climb.series.values.filter((_, i) => (climb.series.times[i] as number) < climb.onset.began);
  const before = slow.before ?? (past.length > 0 ? medianOf(Float64Array.from(past).sort()) : null);
  return { ...slow, before, after: climb.reached ?? slow.after };
}

function seriesName({ name, dimensions }: Metric): string {
  return [...dimensions.map(({ value }) => value), name].join(' ');
}

/** Reads through the shared series, which price searches and keep within the budget. */
async function readSeries(
  { source, connection, options: { signal } }: TroubleReader,
  queries: readonly Query[],
  { range, period }: Pick<Graph, 'range'> & { readonly period: number },
): Promise<Plotted[]> {
  const watch = source.series({ queries, range, period, place: connection.place }, { every: 'off' });
  const set = await loaded(signal ? endingWith(signal, watch) : watch);
  const series = plotSeries({ rows: queries, range, period }, { set, now: connection.now() }).filter(
    (one) => !isBand(one),
  );
  // A series with points missing would seem to have stopped.
  const whole = series.filter(({ error, incomplete }) => !error && !incomplete);
  if (whole.length > 0 || series.length === 0) return whole;
  throw series.find(({ error }) => error)?.error ?? new Failure('server', whyIncomplete(series) ?? '');
}

const CANCELLED = { loading: false, error: new Failure('cancelled', 'Cancelled') };

/** Settles when the signal aborts, so that whoever waits for the watch lets go of it. */
function endingWith<T>(signal: AbortSignal, watch: Watch<T>): Watch<T> {
  signal.throwIfAborted();
  return {
    key: watch.key,
    get: () => (signal.aborted ? CANCELLED : watch.get()),
    subscribe(listener) {
      const cancel = watch.subscribe(listener);
      signal.addEventListener('abort', listener);
      return () => {
        signal.removeEventListener('abort', listener);
        cancel();
      };
    },
  };
}
