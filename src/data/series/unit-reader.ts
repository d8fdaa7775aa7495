// Reads many metrics of one name, each with its unit. GetMetricData tells no unit, but a query that names one gets only
// the points in it. So a metric is first asked for twice: in the commonest unit of its name, and with none, which alone
// tells whether it has several. Only those that are not in the commonest take further requests.

import { sum } from 'd3-array';
import type { CallOptions, Connection } from '../../aws/connection.ts';
import type { Trace } from '../../aws/read/series.ts';
import { readPresence } from '../../aws/read/statistics.ts';
import { isAwsNamespace, metricFacts } from '../../cloudwatch/catalog/catalog.ts';
import type { Metric } from '../../cloudwatch/metric.ts';
import { STANDARD_UNITS } from '../../cloudwatch/unit.ts';
import type { Failure } from '../../lib/failure.ts';
import { spreadOver } from '../../lib/group.ts';
import { SECOND } from '../../lib/time/clock.ts';
import type { Span } from '../../lib/time/range.ts';
import type { Answer } from './cached-series.ts';
import { Inquiry, type UnitQuery } from './unit-inquiry.ts';

/** How many metrics are asked about one by one, before the rest are tried in the units that they had. */
const SAMPLE = 5;
/** Where naming a unit finds nothing, as `None` does in moto, only this many more are asked about one by one. */
const MOST_ONE_BY_ONE = 200;

export interface UnitRead {
  readonly stat: string;
  readonly span: Span;
  readonly options: CallOptions;
  readonly mostQueries: number;
  /** The read goes through GetMetricStatistics, which tells units by itself. */
  readonly tellsUnits: boolean;
  /** Sends one request. Undefined if the budget has no room. */
  send(queries: readonly UnitQuery[]): Promise<readonly (Answer | Failure)[] | undefined>;
}

export interface MetricToRead {
  readonly metric: Metric;
  /** What the last read gave. */
  readonly before?: Trace;
}

type Question = readonly [Inquiry, readonly UnitQuery[]];

/** Keeps each metric's queries in one request, so that the budget pays for all of them or for none. */
async function ask(questions: readonly Question[], { send, mostQueries }: UnitRead): Promise<void> {
  const requests: (readonly [Inquiry, UnitQuery])[][] = [];
  for (const [inquiry, queries] of questions.filter(([, queries]) => queries.length > 0)) {
    if ((requests.at(-1)?.length ?? Infinity) + queries.length > mostQueries) requests.push([]);
    requests.at(-1)?.push(...queries.map((query) => [inquiry, query] as const));
  }
  for (const request of requests) {
    const outcomes = await send(request.map(([, query]) => query));
    for (const [at, [inquiry, query]] of request.entries()) {
      const outcome = outcomes?.[at];
      if (outcome) inquiry.take(query, outcome);
      else inquiry.isHeldBack = true;
    }
  }
}

/** One for each set of metrics that are read together, whose units it remembers. */
export class UnitReader {
  /** How often each unit has been met. */
  private readonly met = new Map<string, number>();
  private askedOneByOne = 0;
  private firstSample?: Promise<unknown>;
  private tellsUnits = false;
  /** How many units a metric is tried in, on average, until its own is found. */
  private tries = 1;

  constructor(private readonly connection: Connection) {}

  /** How many metrics its next read is expected to be billed as. */
  billedAs({ metric, before }: MetricToRead): number {
    if (isAwsNamespace(metric.namespace)) return 1;
    if (before) return 1 + (before.units?.length ?? 0);
    return this.tellsUnits ? 1 : 1 + this.tries;
  }

  /** An outcome for each metric, or undefined where the budget had no room. */
  async read(metrics: readonly MetricToRead[], read: UnitRead): Promise<(Answer | Failure | undefined)[]> {
    const { stat, tellsUnits } = read;
    const inquiries = metrics.map(({ metric }) => new Inquiry(metric, stat));
    this.tellsUnits = tellsUnits;
    if (!metrics[0]) return [];
    if (isAwsNamespace(metrics[0].metric.namespace)) return this.readAlike(inquiries, read);
    if (!tellsUnits) {
      this.firstSample ??= Promise.all(spreadOver(metrics, SAMPLE).map(({ metric }) => this.lookUp(metric, read)));
      await this.firstSample;
    }
    const likely = tellsUnits ? [] : this.likely();
    const first = inquiries.map((inquiry, at): Question => {
      const { before } = metrics[at] as MetricToRead;
      const beside = before ? inquiry.inEach(before.units ?? []) : inquiry.missing(likely);
      return [inquiry, [{ metric: inquiry.metric, stat }, ...beside]];
    });
    await ask(first, read);
    for (const [at, inquiry] of inquiries.entries()) inquiry.conclude(metrics[at]?.before);
    await this.settle(inquiries, read);
    this.meet(inquiries.flatMap(({ units = [] }) => units));
    return inquiries.map((inquiry) => inquiry.outcome());
  }

  /** AWS publishes a metric in one unit for all resources, so where the catalogue lacks it, one stands for all. */
  private async readAlike(inquiries: readonly Inquiry[], read: UnitRead): Promise<(Answer | Failure | undefined)[]> {
    await ask(
      inquiries.map((inquiry) => [inquiry, [{ metric: inquiry.metric, stat: read.stat }]]),
      read,
    );
    const { metric } = inquiries.find(({ trace }) => trace?.times.length) ?? {};
    if (metric && !metricFacts(metric)) this.firstSample ??= this.lookUp(metric, read);
    await this.firstSample;
    for (const inquiry of inquiries) inquiry.units = this.likely().slice(0, 1);
    return inquiries.map((inquiry) => inquiry.outcome());
  }

  /** Tries the open ones in the units that others have. When none of those is left, a few are asked for their own. */
  private async settle(inquiries: readonly Inquiry[], read: UnitRead): Promise<void> {
    let hasSampled = false;
    while (!read.options.signal?.aborted) {
      const open = inquiries.filter(({ isOpen }) => isOpen);
      const likely = this.likely();
      const questions = open.map((one): Question => [one, one.missing(likely)]);
      if (questions.some(([, queries]) => queries.length > 0)) {
        await ask(questions, read);
        for (const inquiry of open) inquiry.conclude();
        continue;
      }
      // Each read may ask about one sample, or a unit that is new would never be found once the limit is reached.
      if (open.length === 0 || (hasSampled && this.askedOneByOne >= MOST_ONE_BY_ONE)) return;
      if (hasSampled) this.askedOneByOne += SAMPLE;
      hasSampled = true;
      await Promise.all(spreadOver(open, SAMPLE).map((inquiry) => this.identify(inquiry, read)));
    }
  }

  private async identify(inquiry: Inquiry, read: UnitRead): Promise<void> {
    let units = await this.lookUp(inquiry.metric, read);
    if (units.length === 0) {
      await ask([[inquiry, inquiry.trying(STANDARD_UNITS)]], read);
      units = inquiry.unitsWithPoints();
      this.meet(units);
    }
    if (units.length > 0) inquiry.units = units;
  }

  /** Asks GetMetricStatistics, which is free. It finds nothing if it is denied, or in a linked account. */
  private async lookUp(metric: Metric, { span, options }: UnitRead): Promise<string[]> {
    if (metric.accountId) return [];
    // Whole hours are a period at any age.
    const period = Math.ceil((span.end - span.start) / SECOND / 3600) * 3600;
    const presence = await readPresence(this.connection, metric, { ...span, period }, options).catch(() => undefined);
    this.meet(presence?.units ?? []);
    return presence?.units ?? [];
  }

  private meet(units: readonly string[]): void {
    for (const unit of units) this.met.set(unit, (this.met.get(unit) ?? 0) + 1);
    const counts = [...this.met.values()].sort((a, b) => b - a);
    this.tries = sum(counts, (count, rank) => count * (rank + 1)) / sum(counts) || 1;
  }

  /** The commonest first. */
  private likely(): string[] {
    return [...this.met].sort((a, b) => b[1] - a[1]).map(([unit]) => unit);
  }
}
