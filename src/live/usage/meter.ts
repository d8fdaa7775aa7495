import type { Attempt } from '../../aws/connection.ts';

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

  get operations(): OperationUsage[] {
    return [...this.tallies.values()].map(({ usage }) => usage).sort((a, b) => (a.operation < b.operation ? -1 : 1));
  }

  record({ operation, outcome, latency, cost }: Attempt): void {
    const { usage, latencies: before = [] } = this.tallies.get(operation) ?? {};
    const latencies = outcome === 'ok' ? [...before, latency].slice(-LATENCIES_KEPT) : before;
    const sorted = latencies.toSorted((a, b) => a - b);
    const at = (share: number): number | undefined => sorted[Math.ceil(share * sorted.length) - 1];
    this.tallies.set(operation, {
      latencies,
      usage: {
        operation,
        calls: (usage?.calls ?? 0) + 1,
        throttled: (usage?.throttled ?? 0) + Number(outcome === 'throttled'),
        failed: (usage?.failed ?? 0) + Number(outcome === 'failed'),
        cost: (usage?.cost ?? 0) + cost,
        median: at(0.5),
        p95: at(0.95),
      },
    });
  }
}
