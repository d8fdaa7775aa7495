import type { CallOptions, Connection } from '../../aws/connection.ts';
import { readStatistics } from '../../aws/read-statistics.ts';
import { metricFacts } from '../../core/catalog/catalog.ts';
import { SECOND } from '../../core/clock.ts';
import { toFailure } from '../../core/failure.ts';
import { metricKey } from '../../core/metric.ts';
import { placeKey } from '../../core/place.ts';
import type { MetricQuery } from '../../core/series.ts';
import { isLasting } from '../timing.ts';
import type { Held } from './held.ts';
import type { Strand } from './strand.ts';

const UNITS_KEPT = 5000;

/** GetMetricData gives no units. The catalogue has AWS's; any other is asked for once, about one known point. */
export class Units {
  private readonly learned = new Map<string, Promise<string | undefined>>();
  private readonly refused = new Set<Connection>();

  /** Whether `learn` has anything to add. */
  isMissing({ query, connection }: Strand, { traces: [trace] }: Held): boolean {
    if (query.kind !== 'metric' || query.unit || query.metric.accountId || metricFacts(query.metric)) return false;
    return !!trace?.times.length && trace.unit === undefined && !this.refused.has(connection);
  }

  async learn(strand: Strand, held: Held, options: CallOptions): Promise<Held> {
    const { connection, query } = strand;
    if (query.kind !== 'metric') return held;
    const key = `${placeKey(connection.place)} ${metricKey(query.metric)}`;
    if (this.learned.size >= UNITS_KEPT) this.learned.clear();
    if (!this.learned.has(key)) this.learned.set(key, this.ask(strand, query, held, options));
    const unit = await this.learned.get(key);
    if (unit === undefined) this.learned.delete(key);
    return { ...held, traces: held.traces.map((trace) => ({ ...trace, unit })) };
  }

  private async ask(strand: Strand, query: MetricQuery, held: Held, options: CallOptions): Promise<string | undefined> {
    const { connection, period } = strand;
    const start = held.newest?.time ?? held.start;
    const span = { start, end: start + period * SECOND };
    try {
      return (
        (await readStatistics(connection, { ...query, stat: 'SampleCount' }, period, span, options)).unit ?? 'None'
      );
    } catch (error) {
      if (isLasting(toFailure(error))) this.refused.add(connection);
      return undefined;
    }
  }
}
