import { randomUUID } from 'node:crypto';
import type { Connection } from '../../aws/connection.ts';
import { Failure } from '../../lib/failure.ts';
import { type Cancel, type Clock, HOUR, MINUTE, SECOND } from '../../lib/time/clock.ts';
import { NO_SHARED_CACHE, type SharedCache } from '../shared-cache.ts';
import { Spending } from './spending.ts';

const COMPARE_EVERY = 15 * SECOND;
/** A process that has not reported for this long is dead or stopped, and spends nothing. */
const REPORT_LASTS = MINUTE;
const LIFT_LASTS = HOUR;
const LIFT = 'lift';
/** Repeat polls leave the rest of the budget for whatever is opened next. */
const POLLS_SHARE = 0.9;
/** The least share of the budget for polls, and the least share of that for the graphs out of focus. */
const LEAST_SHARE = 0.1;
/** Sums of prices are not exact in floating point. */
const ROUNDING = 1e-12;
const UNLIMITED = Number.POSITIVE_INFINITY;
const LONGEST_STRETCH = 1000;

/** What repeat polls would cost at their normal pace. Equal names are one fetch, whichever processes want it. */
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
  /** US dollars an hour for this process's graphs at their present pace. */
  readonly perHour: number;
  readonly allPanesPerHour: number;
  /** How many times longer than usual the graphs out of focus wait. */
  readonly stretch: number;
  readonly focusStretch: number;
  /** US dollars: what all processes have spent in the last hour, while the budget applied. */
  readonly lastHour: number;
  /** US dollars: the price of what this process wants to read, and the budget has no room for. */
  readonly waiting: number;
  readonly liftedUntil?: number;
}

/** Formats US dollars in cents, or with enough decimals that a small price does not show as zero. */
export function formatPrice(amount: number): string {
  if (amount === 0) return '$0';
  if (amount >= 0.0095) return `$${amount.toFixed(2)}`;
  return `$${Number(Number(amount.toPrecision(1)).toFixed(6))}`;
}

function addRate(rates: Rates, name: string, rate: Rate): void {
  const known = rates.get(name) ?? rate;
  rates.set(name, { perHour: Math.max(known.perHour, rate.perHour), focus: known.focus || rate.focus });
}

function totalOf(rates: Rates, stretch: number, focusStretch: number): number {
  return [...rates.values()].reduce((sum, { perHour, focus }) => sum + perHour / (focus ? focusStretch : stretch), 0);
}

const stretchToFit = (wanted: number, allowed: number): number =>
  Math.min(LONGEST_STRETCH, Math.max(1, wanted / allowed - ROUNDING || 1));

/** The budget of one account: what all processes spend on it, and how far polls must slow down. */
class AccountBudget {
  own: Rates = new Map();
  figures: Omit<BudgetFigures, 'waiting'> = {
    perHour: 0,
    allPanesPerHour: 0,
    stretch: 1,
    focusStretch: 1,
    lastHour: 0,
  };
  private readonly processId = randomUUID();
  private others: Report[] = [];
  private comparedAt = Number.NEGATIVE_INFINITY;
  private reported = 0;
  private liftedUntil = 0;
  private liftRevision: string | undefined;

  constructor(
    private readonly shared: SharedCache,
    readonly spending: Spending,
  ) {}

  isLifted(now: number): boolean {
    return now < this.liftedUntil;
  }

  balance(limit: number, now: number): void {
    if (Math.abs(now - this.comparedAt) >= COMPARE_EVERY || this.own.size !== this.reported) this.compare(now);
    const all = new Map(this.own);
    for (const { rates } of this.others) for (const [name, rate] of rates) addRate(all, name, rate);
    const [inFocus, elsewhere] = [totalOf(all, UNLIMITED, 1), totalOf(all, 1, UNLIMITED)];
    const liftedUntil = this.isLifted(now) ? this.liftedUntil : undefined;
    const forPolls = liftedUntil
      ? UNLIMITED
      : Math.max(limit * POLLS_SHARE - this.spending.onLoads, limit * LEAST_SHARE);
    const focusStretch = stretchToFit(inFocus, forPolls - Math.min(elsewhere, forPolls * LEAST_SHARE));
    const stretch = stretchToFit(elsewhere, forPolls - inFocus / focusStretch);
    this.figures = {
      perHour: totalOf(this.own, stretch, focusStretch),
      allPanesPerHour: totalOf(all, stretch, focusStretch),
      stretch,
      focusStretch,
      lastHour: this.spending.total,
      liftedUntil,
    };
  }

  /** Catches up with what the other processes have spent, and with a lift by one of them. */
  readOthers(): void {
    const lift = this.shared.read<number>(LIFT, this.liftRevision);
    if (lift) [this.liftedUntil, this.liftRevision] = [lift.value, lift.revision];
    this.spending.readOthers();
  }

  lift(until: number): void {
    this.liftedUntil = until;
    // A file that could not be replaced must not bring back what it says.
    this.liftRevision = this.shared.write(LIFT, until) ?? this.shared.revisionOf(LIFT);
  }

  /** Takes over from the budget that stood for a profile until its account was known. */
  takeOver(earlier: AccountBudget): void {
    this.spending.takeOver(earlier.spending);
    if (earlier.liftedUntil > this.liftedUntil) this.lift(earlier.liftedUntil);
  }

  leave(): void {
    this.shared.remove(this.processId);
  }

  private compare(now: number): void {
    this.comparedAt = now;
    this.reported = this.own.size;
    if (this.own.size > 0) this.shared.write(this.processId, { at: now, rates: this.own } satisfies Report);
    else this.leave();
    this.readOthers();
    this.others = this.shared
      .names()
      .filter((name) => name !== LIFT && name !== this.processId)
      .flatMap((name) => this.shared.read<Report>(name)?.value ?? [])
      .filter(({ at }) => Math.abs(now - at) < REPORT_LASTS);
  }
}

interface Payer {
  readonly budget: AccountBudget;
  readonly region: string;
  readonly isAccountKnown: boolean;
}

/**
 * Keeps what all processes spend on an account within the hourly limit. Call `register` and `reserve` before a billed
 * request; `record` is then told its real cost. Repeat polls are slowed down, so that they are seldom refused.
 */
export class Budget {
  private readonly budgets = new Map<string, AccountBudget>();
  private readonly payers = new Map<Connection, Payer>();
  private readonly waiters = new Set<{ readonly dollars: number; onLifted(): void }>();
  private waiting = 0;

  /** `openShared` is undefined for a command that prints and exits, which has an hour's budget to itself. */
  constructor(
    private readonly clock: Clock,
    private readonly limit: number,
    private readonly openShared: ((scope: string) => SharedCache) | undefined,
    private readonly changed: () => void,
    /** A reserved request is over, so the figures are out of date until the next `setDemand`. */
    private readonly settled: () => void,
  ) {}

  get figures(): BudgetFigures {
    const all = [...this.budgets.values()].map(({ figures }) => figures);
    const paced = [...this.budgets.values()].filter(({ own }) => own.size > 0).map(({ figures }) => figures);
    const used = [...new Set([...this.payers.values()].map(({ budget }) => budget.figures))];
    return {
      perHour: all.reduce((sum, { perHour }) => sum + perHour, 0),
      allPanesPerHour: all.reduce((sum, { allPanesPerHour }) => sum + allPanesPerHour, 0),
      stretch: Math.max(1, ...paced.map(({ stretch }) => stretch)),
      focusStretch: Math.max(1, ...paced.map(({ focusStretch }) => focusStretch)),
      lastHour: used.reduce((sum, { lastHour }) => sum + lastHour, 0),
      waiting: [...this.waiters].reduce((sum, { dollars }) => sum + dollars, this.waiting),
      liftedUntil: all.find(({ liftedUntil }) => liftedUntil)?.liftedUntil,
    };
  }

  /**
   * Finds which account a connection spends on. Call it before each spend, since the account may become known later.
   */
  async register(connection: Connection): Promise<void> {
    const account = await connection.account().catch(() => undefined);
    if (!account) return;
    const { endpoint, accountId, profile, region } = account;
    const scope = JSON.stringify([endpoint, accountId ?? profile]);
    const shared = (topic: string): SharedCache => this.openShared?.(`${topic} ${scope}`) ?? NO_SHARED_CACHE;
    const budget =
      this.budgets.get(scope) ?? new AccountBudget(shared('budget'), new Spending(this.clock, shared('spending')));
    const before = this.payers.get(connection);
    this.budgets.set(scope, budget);
    this.payers.set(connection, { budget, region, isAccountKnown: !!accountId });
    // What was spent before STS answered must count for the other panes as soon as it has.
    if (!before) connection.onAccountChange(() => void this.register(connection));
    if (before?.budget === budget) return;
    budget.readOthers();
    if (before && !before.isAccountKnown) budget.takeOver(before.budget);
  }

  /** US dollars that may still be spent now, as far as this process last heard from the others. */
  remaining(connection: Connection): number {
    const budget = this.payers.get(connection)?.budget;
    return !budget || budget.isLifted(this.clock.now()) ? UNLIMITED : this.limit - budget.spending.total + ROUNDING;
  }

  /** Reserves the price until the returned function is called. Returns a Failure if the budget has no room. */
  reserve(connection: Connection, dollars: number): Cancel | Failure {
    const budget = this.payers.get(connection)?.budget;
    if (!budget || dollars === 0) return () => {};
    budget.readOthers();
    if (dollars <= this.remaining(connection)) {
      const release = budget.spending.reserve(dollars);
      return () => {
        release();
        this.settled();
      };
    }
    const [price, limit] = [dollars, this.limit].map(formatPrice);
    return new Failure('refused', `Not read: ${price} more would pass the budget of ${limit} an hour`, {
      hint: this.openShared ? undefined : 'Ask for fewer metrics, or raise budget in the settings.',
    });
  }

  /** Shows a refused price to the user as waiting, until the returned function is called. */
  waitFor(dollars: number, onLifted: () => void): Cancel {
    const waiter = { dollars, onLifted };
    this.waiters.add(waiter);
    this.changed();
    return () => {
      if (this.waiters.delete(waiter)) this.changed();
    };
  }

  /** Records a cost. What is spent while the budget is lifted does not count against the hour after. */
  async record(connection: Connection, dollars: number, isPoll: boolean): Promise<void> {
    if (!this.payers.has(connection)) await this.register(connection);
    const budget = this.payers.get(connection)?.budget;
    if (budget && !budget.isLifted(this.clock.now())) budget.spending.add(dollars, isPoll);
  }

  /**
   * Sets what this process's polls would cost, and recomputes the slowdown. `waiting` is the price of refused requests.
   */
  setDemand(demands: readonly Demand[], waiting: number): void {
    this.waiting = waiting;
    for (const budget of this.budgets.values()) budget.own = new Map();
    for (const demand of demands) {
      const payer = this.payers.get(demand.connection);
      if (payer) addRate(payer.budget.own, `${payer.region} ${demand.name}`, demand);
    }
    for (const budget of this.budgets.values()) budget.balance(this.limit, this.clock.now());
    this.changed();
  }

  stretchOf(connection: Connection, focus: boolean): number {
    return this.payers.get(connection)?.budget.figures[focus ? 'focusStretch' : 'stretch'] ?? 1;
  }

  /** Lifts the budget for an hour in every process, or restores it. */
  setLifted(lifted: boolean): void {
    for (const budget of this.budgets.values()) budget.lift(lifted ? this.clock.now() + LIFT_LASTS : 0);
    if (lifted) for (const waiter of [...this.waiters]) waiter.onLifted();
  }

  close(): void {
    for (const budget of this.budgets.values()) budget.leave();
  }
}
