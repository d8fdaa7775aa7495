import { type Metric, metricKey } from '../../cloudwatch/metric.ts';
import { RETENTION, retainedResolution } from '../../cloudwatch/period.ts';
import { DAY, SECOND } from '../../lib/time/clock.ts';
import type { Span } from '../../lib/time/range.ts';
import { checkLimit } from '../limits.ts';
import type { GeneratedMetric } from '../seed.ts';
import { type StoredMetric, StoredMetricIndex } from './metric-index.ts';
import { PublishedStream, visitGenerated } from './streams.ts';
import { type Sample, Tally } from './tally.ts';

export const LISTED_FOR = 14 * DAY;

/** The extra memory, counted in numbers, of a sample that is not a single value. */
const SAMPLE_OVERHEAD = 8;

export interface Datum {
  readonly metric: Metric;
  readonly unit: string;
  readonly time: number;
  readonly sample: Sample;
}

export interface TallyRequest {
  readonly metric: Metric;
  readonly period: number;
  readonly unit?: string;
  /** Needed for all but the five simple statistics. */
  readonly keepValues: boolean;
}

export class MetricStore {
  readonly index = new StoredMetricIndex();
  private publishedMetrics = 0;
  private storedValues = 0;
  private remembering?: Map<GeneratedMetric, GeneratedMetric>;

  addGenerated(generated: GeneratedMetric): void {
    generate(this.index.find(generated.metric) ?? this.index.add(generated), generated);
  }

  /** For metrics that are known to be new, so that none has to be looked up. */
  addFleet(metrics: readonly GeneratedMetric[]): void {
    for (const generated of metrics) generate(this.index.add(generated), generated);
  }

  /** Generates each sample only once while `run` lasts, for work that reads the same minutes again and again. */
  withSamplesKept(run: () => void): void {
    this.remembering = new Map();
    try {
      run();
    } finally {
      this.remembering = undefined;
    }
  }

  /** Stores all of them or none. */
  publish(data: readonly Datum[], now: number): void {
    const newMetrics = new Set(data.flatMap(({ metric }) => (this.index.find(metric) ? [] : metricKey(metric)))).size;
    const newValues = data.reduce((sum, { sample }) => sum + sizeOf(sample), 0);
    checkLimit('published metrics', this.publishedMetrics + newMetrics);
    checkLimit('stored values', this.storedValues + newValues);
    this.publishedMetrics += newMetrics;
    this.storedValues += newValues;
    for (const { metric, unit, time, sample } of data) {
      const stored = this.index.find(metric) ?? this.index.add({ metric });
      stored.lastActive = Math.max(stored.lastActive, time);
      stored.lastSent = now;
      stored.streams ??= new Map();
      const stream = stored.streams.get(unit) ?? new PublishedStream();
      stored.streams.set(unit, stream);
      stream.add(time, sample);
    }
  }

  /** The buckets that have data, oldest first, for each unit that has any, in the units' alphabetical order. */
  tally(request: TallyRequest, span: Span, now: number): { unit: string; tallies: Tally[] }[] {
    const stored = this.index.find(request.metric);
    // Too fine a period gets no data and no error.
    if (!stored || request.period % retainedResolution(now - span.start) !== 0) return [];
    const source = { streams: stored.streams, generated: this.generatorOf(stored) };
    return unitsOf(stored)
      .filter((unit) => unit === (request.unit ?? unit))
      .map((unit) => ({ unit, tallies: tallyUnit(source, unit, request, span, now) }))
      .filter(({ tallies }) => tallies.length > 0);
  }

  private generatorOf({ generated }: StoredMetric): GeneratedMetric | undefined {
    if (!generated || !this.remembering) return generated;
    const kept = this.remembering.get(generated) ?? keepingSamples(generated);
    this.remembering.set(generated, kept);
    return kept;
  }
}

function keepingSamples(generated: GeneratedMetric): GeneratedMetric {
  const { metric, unit, cadence, until, fillsFor } = generated;
  const known = new Map<number, ReturnType<GeneratedMetric['sample']>>();
  const sample: GeneratedMetric['sample'] = (time) => {
    const value = known.get(time) ?? generated.sample(time);
    known.set(time, value);
    return value;
  };
  return { metric, unit, cadence, until, fillsFor, sample };
}

function generate(stored: StoredMetric, generated: GeneratedMetric): void {
  stored.generated = generated;
  stored.lastActive = generated.until ?? Infinity;
}

function unitsOf({ generated, streams }: StoredMetric): string[] {
  const own = generated ? [generated.unit] : [];
  return streams ? [...new Set([...own, ...streams.keys()])].sort() : own;
}

function sizeOf(sample: Sample): number {
  if (typeof sample === 'number') return 1;
  return SAMPLE_OVERHEAD + ('values' in sample ? sample.values.length : 0);
}

function tallyUnit(
  stored: Pick<StoredMetric, 'generated' | 'streams'>,
  unit: string,
  request: TallyRequest,
  span: Span,
  now: number,
): Tally[] {
  const width = request.period * SECOND;
  const tallies: Tally[] = [];
  // Each source gives its samples oldest first, so only the second has to look for a bucket that exists.
  let known: Map<number, Tally> | undefined;
  let tally: Tally | undefined;
  const add = (time: number, sample: Sample, weight: number): void => {
    const start = span.start + Math.floor((time - span.start) / width) * width;
    if (tally?.time !== start) {
      tally = known?.get(start) ?? new Tally(start, request.keepValues);
      if (!known?.has(start)) tallies.push(tally);
    }
    tally.add(sample, weight);
  };
  const kept = { start: Math.max(span.start, now - RETENTION), end: span.end };
  if (stored.generated?.unit === unit) visitGenerated(stored.generated, kept, now, add);
  const published = stored.streams?.get(unit);
  if (published) {
    known = new Map(tallies.map((one) => [one.time, one]));
    published.visit(kept, add);
    tallies.sort((a, b) => a.time - b.time);
  }
  return tallies.filter(({ count }) => count > 0);
}
