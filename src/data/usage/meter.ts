import type { Attempt } from '../../aws/connection.ts';
import { DOLLARS_PER_METRIC, FREE_REQUESTS_AN_HOUR } from '../../aws/cost.ts';
import { type Clock, HOUR } from '../../lib/time/clock.ts';

const LATENCIES_KEPT = 200;

export interface OperationUsage {
  readonly operation: string;
  /** Attempts, so a retry counts again. */
  readonly calls: number;
  readonly throttled: number;
  readonly failed: number;
  /** Estimated, in US dollars. */
  readonly cost: number;
  /** Milliseconds, over the latest good replies. */
  readonly median?: number;
  readonly p95?: number;
}

/** Counts this process's calls by operation. */
export class Meter {
  private readonly tallies = new Map<string, { usage: OperationUsage; latencies: number[] }>();
  private freeRequests: number[] = [];

  constructor(private readonly clock: Clock) {}

  get operations(): OperationUsage[] {
    const all = [...this.tallies.values()].map(({ usage, latencies }) => {
      const sorted = latencies.toSorted((a, b) => a - b);
      const at = (share: number): number | undefined => sorted[Math.ceil(share * sorted.length) - 1];
      return { ...usage, median: at(0.5), p95: at(0.95) };
    });
    return all.sort((a, b) => (a.operation < b.operation ? -1 : 1));
  }

  /** Estimated, in US dollars. */
  get spent(): number {
    return [...this.tallies.values()].reduce((sum, { usage }) => sum + usage.cost, 0);
  }

  /** How many more GetMetricStatistics requests this hour fit the free tier. */
  get freeRequestsLeft(): number {
    const now = this.clock.now();
    this.freeRequests = this.freeRequests.filter((at) => Math.abs(now - at) < HOUR);
    return FREE_REQUESTS_AN_HOUR - this.freeRequests.length;
  }

  /** Returns what the attempt cost. */
  record(attempt: Attempt): number {
    const { operation, outcome, latency } = attempt;
    const cost = operation === 'GetMetricStatistics' && outcome === 'ok' ? this.requestCost() : attempt.cost;
    const { usage, latencies = [] } = this.tallies.get(operation) ?? {};
    if (outcome === 'ok' && latencies.push(latency) > LATENCIES_KEPT) latencies.shift();
    this.tallies.set(operation, {
      latencies,
      usage: {
        operation,
        calls: (usage?.calls ?? 0) + 1,
        throttled: (usage?.throttled ?? 0) + Number(outcome === 'throttled'),
        failed: (usage?.failed ?? 0) + Number(outcome === 'failed'),
        cost: (usage?.cost ?? 0) + cost,
      },
    });
    return cost;
  }

  /** Adds to the cost of an operation that has been called. */
  addCost(operation: string, dollars: number): void {
    const tally = this.tallies.get(operation);
    if (tally) tally.usage = { ...tally.usage, cost: tally.usage.cost + dollars };
  }

  private requestCost(): number {
    if (this.freeRequestsLeft === 0) return DOLLARS_PER_METRIC;
    this.freeRequests.push(this.clock.now());
    return 0;
  }
}
