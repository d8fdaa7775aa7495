import type { Trace } from '../../aws/read/series.ts';
import type { Metric } from '../../cloudwatch/metric.ts';
import { STANDARD_UNITS } from '../../cloudwatch/unit.ts';
import { Failure } from '../../lib/failure.ts';
import type { Answer } from './cached-series.ts';
import { joinUnits } from './join-units.ts';

export interface UnitQuery {
  readonly metric: Metric;
  readonly stat: string;
  readonly unit?: string;
}

/** What has been found out about one metric's units during one read. */
export class Inquiry {
  /** The answer to the query that names no unit. */
  answer?: Answer;
  failure?: Failure;
  isHeldBack = false;
  /** All its units, once they are known. */
  units?: readonly string[];
  private readonly traces = new Map<string, Trace | undefined>();

  constructor(
    readonly metric: Metric,
    private readonly stat: string,
  ) {}

  get trace(): Trace | undefined {
    return this.answer?.traces[0];
  }

  /** Whether it has points, and more must be asked before they can be used. */
  get isOpen(): boolean {
    if (this.failure || this.isHeldBack || !this.trace?.times.length) return false;
    return !this.units || this.missing([]).length > 0;
  }

  /** The queries that try it in these units. */
  trying(units: readonly string[]): UnitQuery[] {
    return this.unasked(units, [this.stat]);
  }

  /** The queries that read it in each of several units. */
  inEach(units: readonly string[]): UnitQuery[] {
    return this.unasked(units, this.stat === 'Average' ? [this.stat, 'SampleCount'] : [this.stat]);
  }

  /** Each unit that is tried is paid for, so only the likeliest that is left is tried next. */
  missing(likely: readonly string[]): UnitQuery[] {
    if (this.units) return this.units.length > 1 ? this.inEach(this.units) : [];
    // One that is in several units, which CloudWatch did not name, is not settled by finding one of them.
    return this.trace?.units ? [] : this.trying(likely).slice(0, 1);
  }

  take({ stat, unit }: UnitQuery, outcome: Answer | Failure): void {
    if (outcome instanceof Failure) this.failure = outcome;
    else if (!unit) this.answer = outcome;
    else this.traces.set(`${unit} ${stat}`, outcome.traces[0]);
  }

  /** Works out its units from the answers so far, if they tell. */
  conclude(before?: Trace): void {
    const { trace } = this;
    if (!trace?.times.length || this.units) return;
    if (trace.units) {
      if (trace.units.length > 1) this.units = trace.units;
      return;
    }
    // A point of the last read is still there, and CloudWatch reports no second unit.
    const isAsBefore = before && !before.units && trace.times.includes(before.times.at(-1) ?? Number.NaN);
    const unit = trace.unit ?? this.unitsWithPoints()[0] ?? (isAsBefore ? before.unit : undefined);
    if (unit) this.units = [unit];
  }

  unitsWithPoints(): string[] {
    return STANDARD_UNITS.filter((unit) => this.traces.get(`${unit} ${this.stat}`)?.times.length);
  }

  /** Undefined if the budget had no room. */
  outcome(): Answer | Failure | undefined {
    const { answer, trace, units = [], stat } = this;
    if (this.failure || this.isHeldBack) return this.failure;
    if (this.isOpen) return new Failure('unsupported', 'CloudWatch did not tell which unit it is in');
    if (!answer || !trace) return answer;
    const parts = (units.length > 1 ? units : []).flatMap((unit) => {
      const own = this.traces.get(`${unit} ${stat}`);
      return own ? { unit, trace: own, counts: this.traces.get(`${unit} SampleCount`) } : [];
    });
    const joined = joinUnits(stat, parts) ?? { ...trace, unit: units[0] ?? trace.unit };
    return joined instanceof Failure ? joined : { ...answer, traces: [joined] };
  }

  private unasked(units: readonly string[], stats: readonly string[]): UnitQuery[] {
    return units.flatMap((unit) =>
      stats.flatMap((stat) => (this.traces.has(`${unit} ${stat}`) ? [] : { metric: this.metric, stat, unit })),
    );
  }
}
