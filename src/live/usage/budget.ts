import { randomUUID } from 'node:crypto';
import type { Connection } from '../../aws/connection.ts';
import { type Clock, HOUR, MINUTE, SECOND } from '../../core/clock.ts';
import type { Shelf } from '../../store/shelf.ts';

const COMPARE_EVERY = 15 * SECOND;
/** A pane that has said nothing for this long is dead or stopped, and spends nothing. */
const REPORT_LASTS = MINUTE;
const LIFT_LASTS = HOUR;
const LIFT = 'lift';
/** The graph in focus is never delayed, but must not bring the others to a halt either. */
const LEAST_SHARE = 0.1;
const LONGEST_STRETCH = 1000;

/** What repeat polls would cost at their normal pace. Equal names are one fetch, whichever panes want it. */
export interface Demand {
  readonly connection: Connection;
  readonly focus: boolean;
  readonly name: string;
  /** US dollars. */
  readonly perHour: number;
}

interface Rate {
  readonly perHour: number;
  readonly focus: boolean;
}
type Rates = Map<string, Rate>;

interface Report {
  readonly at: number;
  readonly rates: Rates;
}

export interface BudgetFigures {
  /** US dollars an hour for this pane's graphs at their present pace. */
  readonly perHour: number;
  readonly allPanesPerHour: number;
  /** How many times longer than usual the graphs out of focus wait. */
  readonly stretch: number;
  readonly liftedUntil?: number;
}

function addRate(rates: Rates, name: string, rate: Rate): void {
  const known = rates.get(name) ?? rate;
  rates.set(name, { perHour: Math.max(known.perHour, rate.perHour), focus: known.focus || rate.focus });
}

function totalOf(rates: Rates, stretch: number): number {
  return [...rates.values()].reduce((sum, { perHour, focus }) => sum + (focus ? perHour : perHour / stretch), 0);
}

/** The spending of all panes on one account. */
class Purse {
  own: Rates = new Map();
  figures: BudgetFigures = { perHour: 0, allPanesPerHour: 0, stretch: 1 };
  private readonly pane = randomUUID();
  private others: Report[] = [];
  private comparedAt = Number.NEGATIVE_INFINITY;
  private reported = 0;
  private liftedUntil = 0;

  constructor(private readonly shelf: Shelf) {}

  balance(limit: number, now: number): void {
    if (Math.abs(now - this.comparedAt) >= COMPARE_EVERY || this.own.size !== this.reported) this.compare(now);
    const all = new Map(this.own);
    for (const { rates } of this.others) for (const [name, rate] of rates) addRate(all, name, rate);
    const inFocus = totalOf(all, Number.POSITIVE_INFINITY);
    const needed = (totalOf(all, 1) - inFocus) / Math.max(limit - inFocus, limit * LEAST_SHARE) || 1;
    const liftedUntil = now < this.liftedUntil ? this.liftedUntil : undefined;
    const stretch = liftedUntil ? 1 : Math.min(LONGEST_STRETCH, Math.max(1, needed));
    this.figures = {
      perHour: totalOf(this.own, stretch),
      allPanesPerHour: totalOf(all, stretch),
      stretch,
      liftedUntil,
    };
  }

  lift(until: number): void {
    this.liftedUntil = until;
    this.shelf.write(LIFT, until);
  }

  leave(): void {
    this.shelf.remove(this.pane);
  }

  private compare(now: number): void {
    this.comparedAt = now;
    this.reported = this.own.size;
    if (this.own.size > 0) this.shelf.write(this.pane, { at: now, rates: this.own } satisfies Report);
    else this.leave();
    this.liftedUntil = this.shelf.read<number>(LIFT)?.value ?? this.liftedUntil;
    this.others = this.shelf
      .names()
      .filter((name) => name !== LIFT && name !== this.pane)
      .flatMap((name) => this.shelf.read<Report>(name)?.value ?? [])
      .filter(({ at }) => Math.abs(now - at) < REPORT_LASTS);
  }
}

/** Keeps what all panes spend on an account within so many dollars an hour, by stretching their refresh. */
export class Budget {
  private readonly purses = new Map<string, Purse>();
  private readonly homes = new Map<Connection, { purse: Purse; region: string }>();

  constructor(
    private readonly clock: Clock,
    private readonly limit: number,
    private readonly openShelf: (scope: string) => Shelf,
    private readonly changed: () => void,
  ) {}

  get figures(): BudgetFigures {
    const all = [...this.purses.values()].map(({ figures }) => figures);
    return {
      perHour: all.reduce((sum, { perHour }) => sum + perHour, 0),
      allPanesPerHour: all.reduce((sum, { allPanesPerHour }) => sum + allPanesPerHour, 0),
      stretch: Math.max(1, ...all.map(({ stretch }) => stretch)),
      liftedUntil: all.find(({ liftedUntil }) => liftedUntil)?.liftedUntil,
    };
  }

  /** Finds out whose money a connection spends. Its account may become known later, so this is done often. */
  async enrol(connection: Connection): Promise<void> {
    const account = await connection.account().catch(() => undefined);
    if (!account) return;
    const scope = JSON.stringify(['budget', account.endpoint, account.accountId ?? account.profile]);
    const purse = this.purses.get(scope) ?? new Purse(this.openShelf(scope));
    this.purses.set(scope, purse);
    this.homes.set(connection, { purse, region: account.region });
  }

  weigh(demands: readonly Demand[]): void {
    for (const purse of this.purses.values()) purse.own = new Map();
    for (const demand of demands) {
      const home = this.homes.get(demand.connection);
      if (home) addRate(home.purse.own, `${home.region} ${demand.name}`, demand);
    }
    for (const purse of this.purses.values()) purse.balance(this.limit, this.clock.now());
    this.changed();
  }

  stretchOf(connection: Connection): number {
    return this.homes.get(connection)?.purse.figures.stretch ?? 1;
  }

  /** For every pane, for an hour; or puts it back. */
  setLifted(lifted: boolean): void {
    for (const purse of this.purses.values()) purse.lift(lifted ? this.clock.now() + LIFT_LASTS : 0);
  }

  close(): void {
    for (const purse of this.purses.values()) purse.leave();
  }
}
