// Compares the candidates with their own past, within a price, and keeps the resources that lead the ranking.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { CallOptions, Connection } from '../../../aws/connection.ts';
import { DOLLARS_PER_METRIC } from '../../../aws/cost.ts';
import { pointsOf } from '../../../aws/read/series.ts';
import { type Metric, metricKey } from '../../../cloudwatch/metric.ts';
import { raiseToRetention } from '../../../cloudwatch/period.ts';
import type { Points } from '../../../cloudwatch/series.ts';
import type { DataSource } from '../../../data/source.ts';
import type { Watch } from '../../../data/watch.ts';
import { describeFailure, Failure, orFailure } from '../../../lib/failure.ts';
import { groupBy } from '../../../lib/group.ts';
import { counted } from '../../../lib/text/count.ts';
import { SECOND } from '../../../lib/time/clock.ts';
import type { Span } from '../../../lib/time/range.ts';
import type { Movement } from '../ranking/movement.ts';
import {
  FLAPPING_CORRELATION,
  hasMoved,
  type MovedMetric,
  metricJudge,
  orderFor,
  type RankedResource,
  type ResourceOrder,
  rangesToCompare,
  rankResources,
} from '../ranking/ranking.ts';
import { stepOf } from '../ranking/samples.ts';
import { type MetricResource, resourceKey, resourceOf } from '../resources.ts';
import { type ComparedSeries, inBatches, readMetrics } from './batches.ts';
import { type Candidates, findCandidates, findMoreCandidates } from './candidates.ts';
import { spanShown, type Trouble } from './trouble.ts';

export const COMPARISON_KEY = 'why comparison ';
/** With the reads of earlier days, one look costs at most $0.02. */
const MOST_METRICS = 1800;
/** How many of the metrics that moved are also read on earlier days, as a share of those compared and at most. */
const HABIT_CHECKS = { share: 0.1, most: 60, days: 3 } as const;
/** With room in the budget for fewer than this, the look waits for the budget instead. */
const FEWEST_METRICS = 20;
/** Requests that have been sent are paid for, so few are in flight when Esc is pressed. */
const REQUESTS_AT_ONCE = 4;
const KEPT = { resources: 12, strongResources: 30, metrics: 6 } as const;

export interface MetricMove extends Pick<Movement, 'change' | 'before' | 'after' | 'repeats'> {
  readonly metric: Metric;
  readonly stat: string;
  /** Seconds that each of its points covers. */
  readonly period?: number;
  readonly strong: boolean;
}

export interface MovedResource extends MetricResource {
  readonly score: number;
  readonly strong: boolean;
  /** False for a resource that only came closest. */
  readonly standsOut: boolean;
  /** Likeliest first. Never empty. */
  readonly metrics: readonly MetricMove[];
  /** Of the first metric, over the span that is shown. */
  readonly points: Points;
  /** Its alarms that were firing when it was compared. */
  readonly firing: readonly string[];
}

export interface MetricComparison {
  readonly moved: readonly MovedResource[];
  /** Counts of metrics. */
  readonly compared: number;
  readonly found: number;
  /** The account has more metrics than were listed. */
  readonly hasUnlisted: boolean;
  /** US dollars. */
  readonly cost: number;
  readonly gaps: readonly string[];
  /** What another look would go on with. A snapshot does not keep it. */
  readonly rest?: Candidates;
}

const habitChecks = (metrics: number): number =>
  Math.min(metrics, HABIT_CHECKS.most, Math.max(FEWEST_METRICS, Math.ceil(metrics * HABIT_CHECKS.share)));
const priceOf = (metrics: number): number => (metrics + HABIT_CHECKS.days * habitChecks(metrics)) * DOLLARS_PER_METRIC;

/** One look. The next look is given this one's result as `before`, and its own result includes that. */
export function watchComparison(
  source: DataSource,
  trouble: Trouble,
  look: number,
  before?: MetricComparison,
): Watch<MetricComparison> {
  // A look that is interrupted, as when a graph is opened over it, goes on without paying for anything twice.
  let started: Look | undefined;
  let result: MetricComparison | undefined;
  return source.poll<MetricComparison>({
    key: `${COMPARISON_KEY}${trouble.readAt} ${look} ${trouble.name}`,
    place: trouble.place,
    async price(connection, options, room) {
      if (result) return 0;
      if (!started?.hasSpent) {
        let limit = MOST_METRICS;
        while (limit > FEWEST_METRICS && priceOf(limit) > room) limit -= 10;
        started = new Look(trouble, await candidatesOf(connection, trouble, limit, before, options), limit, before);
      }
      return started.price;
    },
    async fetch(connection, options, progress) {
      result ??= await (started as Look).run(connection, options, progress);
      started = undefined;
      return result;
    },
  });
}

async function candidatesOf(
  connection: Connection,
  trouble: Trouble,
  limit: number,
  before: MetricComparison | undefined,
  options: CallOptions,
): Promise<Candidates> {
  const rest = before?.rest;
  if (!rest) return findCandidates(connection, trouble, limit, options);
  return rest.nextToken && rest.waiting.length < limit ? findMoreCandidates(connection, trouble, rest, options) : rest;
}

type Judged = MovedMetric<ComparedSeries>;

class Look {
  private readonly metrics: readonly Metric[];
  private readonly ranges: ReturnType<typeof rangesToCompare>;
  private readonly period: number;
  private readonly judge: ReturnType<typeof metricJudge>;
  private readonly order: ResourceOrder;
  private readonly unread: Set<Metric[]>;
  private readonly judged: Judged[] = [];
  private compared = 0;
  private billed = 0;
  private turn: Promise<void> = Promise.resolve();

  constructor(
    private readonly trouble: Trouble,
    private readonly candidates: Candidates,
    limit: number,
    private readonly before?: MetricComparison,
  ) {
    const { onset, readAt, series = { times: [], values: [] }, metrics } = trouble;
    const [watched] = metrics;
    this.metrics = candidates.waiting.slice(0, limit);
    this.ranges = rangesToCompare(onset, readAt);
    this.period = raiseToRetention(onset.period, this.ranges.recent.start, readAt);
    this.unread = new Set(inBatches(this.metrics, this.ranges.recent, this.period, readAt));
    this.order = orderFor(onset, trouble.isFlapping);
    const identity = { resource: watched ? resourceKey(watched) : '', metric: watched?.name ?? '' };
    const judge = metricJudge({ ...series, ...identity }, onset, readAt);
    // Hours of flapping can count as one long trouble, and then only the alarm's history shows that it flaps.
    this.judge = (read) =>
      judge(read).map((move) =>
        trouble.isFlapping && move.correlation < FLAPPING_CORRELATION ? { ...move, strong: false } : move,
      );
  }

  get hasSpent(): boolean {
    return this.billed > 0;
  }

  get price(): number {
    const toRead = [...this.unread].flat().length + HABIT_CHECKS.days * habitChecks(this.metrics.length);
    return toRead * DOLLARS_PER_METRIC;
  }

  async run(
    connection: Connection,
    options: CallOptions,
    progress: (soFar: MetricComparison) => void,
  ): Promise<MetricComparison> {
    progress(this.result([], []));
    const failure = await this.readRecent(connection, options, () => progress(this.result([], [])));
    if (failure && !this.hasSpent) throw failure;
    const missed = this.metrics.length - this.compared;
    const gaps =
      missed > 0
        ? [
            `${counted(missed, 'metric')}: ${failure ? describeFailure(failure) : 'CloudWatch did not return all their points'}`,
          ]
        : [];

    await this.ownTurn();
    const { resources } = rankResources(this.judged, this.order);
    // A daily job looks strong until earlier days have been read, so the mark is held back.
    progress(
      this.result(
        resources.map((resource) => ({ ...resource, strong: false })),
        gaps,
      ),
    );
    const checked = await orFailure(this.withEarlierDays(connection, leaders(resources), options));
    if (checked instanceof Failure)
      return this.result(resources, [...gaps, `Earlier days: ${describeFailure(checked)}`]);
    await this.ownTurn();
    return this.result(rankResources(checked, this.order).resources, gaps);
  }

  /** Replies arrive together. Each long step waits for a turn of the event loop, so keys are answered between them. */
  private ownTurn(): Promise<void> {
    this.turn = this.turn.then(() => nextTurn());
    return this.turn;
  }

  /** Returns the first failure. The batches that follow it are not tried, as they would fail alike. */
  private async readRecent(
    connection: Connection,
    options: CallOptions,
    onBatch: () => void,
  ): Promise<Failure | undefined> {
    const queue = [...this.unread];
    let failure: Failure | undefined;
    const work = async (): Promise<void> => {
      for (let batch = queue.shift(); batch && !failure; batch = queue.shift()) {
        const read = await orFailure(readMetrics(connection, batch, this.ranges.recent, this.period, options));
        if (read instanceof Failure) {
          failure ??= read;
          return;
        }
        await this.ownTurn();
        if (this.unread.delete(batch)) {
          this.billed += batch.length;
          this.compared += new Set(read.map(({ of }) => of)).size;
          const { alarmed } = this.candidates;
          this.judged.push(
            ...this.judge(read.map((series) => ({ ...series, hasAlarmed: alarmed.has(metricKey(series.of)) }))),
          );
          onBatch();
        }
      }
    };
    await Promise.all(Array.from({ length: REQUESTS_AT_ONCE }, work));
    return failure;
  }

  /** Judges the leaders' metrics again with earlier days in front. Any other is not strong, as it may be a habit. */
  private async withEarlierDays(
    connection: Connection,
    resources: readonly RankedResource<ComparedSeries>[],
    options: CallOptions,
  ): Promise<Judged[]> {
    const { period, ranges, trouble } = this;
    const listed = resources.flatMap(({ metrics }) =>
      metrics
        .filter(hasMoved)
        .slice(0, KEPT.metrics)
        .map((move, nth) => ({ move, nth })),
    );
    listed.sort((a, b) => Number(b.move.strong) - Number(a.move.strong) || a.nth - b.nth);
    const chosen = new Set(listed.slice(0, habitChecks(this.metrics.length)).map(({ move }) => move.series.of));
    const spans = ranges.earlierDays
      .map(({ start, end }): Span => ({ start, end: Math.min(end, ranges.recent.start) }))
      .filter(({ start, end }) => start < end && raiseToRetention(period, start, trouble.readAt) === period);
    const earlier = await Promise.all(
      spans.flatMap((span) =>
        inBatches([...chosen], span, period, trouble.readAt).map(async (batch) => {
          const read = await readMetrics(connection, batch, span, period, options);
          this.billed += batch.length;
          return read;
        }),
      ),
    );
    const keyOf = ({ of, stat }: ComparedSeries): string => `${stat} ${metricKey(of)}`;
    const parts = groupBy(earlier.flat(), keyOf);
    const lengthened = this.judged.flatMap(({ series }) =>
      chosen.has(series.of) ? { ...series, ...joined([...(parts.get(keyOf(series)) ?? []), series]) } : [],
    );
    const others = this.judged.filter(({ series }) => !chosen.has(series.of));
    return [...this.judge(lengthened), ...others.map((move) => ({ ...move, strong: false }))];
  }

  private result(ranked: readonly RankedResource<ComparedSeries>[], gaps: readonly string[]): MetricComparison {
    const { before, candidates } = this;
    const rest = { ...candidates, waiting: candidates.waiting.slice(this.metrics.length), gaps: [] };
    const moved = leaders(ranked).map((resource) => this.described(resource));
    return {
      moved: before ? merged([...before.moved, ...moved], this.order) : moved,
      compared: (before?.compared ?? 0) + this.compared,
      found: candidates.known.size,
      hasUnlisted: rest.nextToken !== undefined,
      cost: (before?.cost ?? 0) + this.billed * DOLLARS_PER_METRIC,
      gaps: [...(before?.gaps ?? []), ...candidates.gaps, ...gaps],
      rest: rest.waiting.length > 0 || rest.nextToken ? rest : undefined,
    };
  }

  private described({ resource, score, metrics, ...ranked }: RankedResource<ComparedSeries>): MovedResource {
    const { isCalm, isFlapping } = this.trouble;
    const strong = ranked.strong && !isCalm;
    const { series } = metrics[0] as Judged;
    return {
      ...resourceOf(series.of),
      score,
      strong,
      // What moves once cannot explain an alarm that keeps firing.
      standsOut: strong || (!isCalm && !isFlapping && metrics.some(hasMoved)),
      metrics: metrics.slice(0, KEPT.metrics).map((move) => {
        const { change, before, after, repeats } = move;
        return {
          metric: move.series.of,
          stat: move.series.stat,
          period: stepOf(move.series, this.period) / SECOND,
          strong: strong && move.strong,
          change,
          before,
          after,
          repeats,
        };
      }),
      points: joined([series], spanShown(this.trouble)),
      firing: this.candidates.firing.get(resource) ?? [],
    };
  }
}

function leaders<R extends { readonly strong: boolean }>(resources: readonly R[]): R[] {
  return resources.filter(({ strong }, rank) => rank < KEPT.resources || strong).slice(0, KEPT.strongResources);
}

function joined(parts: readonly Points[], span: Span = { start: 0, end: Infinity }): Points {
  return pointsOf(
    new Map(parts.flatMap(({ times, values }) => times.map((time, index) => [time, values[index]]))),
    span,
  );
}

/** Ranks the resources of several looks together. One whose metrics fell in two looks is listed once. */
function merged(resources: readonly MovedResource[], order: ResourceOrder): MovedResource[] {
  const ranked = resources.toSorted((a, b) => Number(b.standsOut) - Number(a.standsOut) || order(a, b));
  const once = [...groupBy(ranked, resourceKey).values()].map((same) => {
    const parts = same.filter(({ standsOut }, index) => index === 0 || standsOut);
    // The points must be those of the metric that is listed first.
    const first = parts.find(({ strong }) => strong) ?? (same[0] as MovedResource);
    const metrics = parts
      .flatMap((part) => part.metrics)
      .sort((a, b) => Number(b.strong) - Number(a.strong))
      .slice(0, KEPT.metrics);
    return { ...first, score: (same[0] as MovedResource).score, metrics };
  });
  return leaders(once);
}
