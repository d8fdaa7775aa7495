import type { LedgerSlot } from '../../lib/ledger.ts';
import { type Cancel, type Clock, SECOND } from '../../lib/time/clock.ts';
import type { Priority } from '../connection.ts';
import { fits, type Load, METRIC_DATA_CAPACITY } from '../cost.ts';
import {
  type Backoff,
  byPosition,
  type Claim,
  entriesFor,
  isCurrent,
  LEASE,
  type LedgerEntry,
  type QueuePosition,
  rateAfterBackoff,
} from './ledger-entry.ts';

const RANKS: Record<Priority, number> = { user: 0, follow: 1, background: 2 };
/** A little over a second, since clocks round to the millisecond. */
const WINDOW = SECOND + 5;
/** How long a waiting request keeps its position in the queue if its process stops renewing it. */
const WAITING_LASTS = SECOND;
const WAITING_SPARE = 200;
/** A request that has been sent frees its place at a known time, so this is only for those that are withdrawn. */
const RECHECK_AFTER = 300;
const COLLISION_JITTER = 20;

/** `abandoned` is for a request that was cancelled on its way, and so may still arrive. */
export type RequestOutcome = 'over' | 'throttled' | 'abandoned' | 'unsent';
const COUNTED_FOR: Record<RequestOutcome, number> = {
  over: WINDOW,
  throttled: WINDOW,
  abandoned: 1.5 * WINDOW,
  unsent: 0,
};

/** Permission to send one request. */
export interface Permit {
  /** Keeps the request counted. Call it at least once a second until the request has been sent. */
  renew(): void;
  release(outcome: RequestOutcome): void;
}

interface LimiterOptions {
  readonly clock: Clock;
  readonly slot: LedgerSlot;
  readonly ceiling: number;
  readonly quota: number;
  readonly accountId: () => string | undefined;
}

interface Waiter extends QueuePosition {
  readonly load: Load;
  readonly admit: (permit: Permit) => void;
}

/**
 * Keeps one operation under its ceiling in any second at the server. A request arrives at some unknown moment before
 * its reply, so it is counted until a second after that reply.
 *
 * Processes agree without a lock: each posts its claim first and reads the others' afterwards. Of two that claim the
 * last place at once, at least one sees the other and withdraws.
 */
export class Limiter {
  readonly #options: LimiterOptions;
  readonly #claims = new Map<object, Claim>();
  #queue: Waiter[] = [];
  #backoff: Backoff | undefined;
  #posted: LedgerEntry = { claims: [] };
  #cancelTimer: Cancel | undefined;

  constructor(options: LimiterOptions) {
    this.#options = options;
  }

  /** Rejects with the signal's reason if it aborts first. */
  acquire(extra: Load, priority: Priority, signal: AbortSignal): Promise<Permit> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const leave = (): void => {
        this.#queue = this.#queue.filter((other) => other !== waiter);
        reject(signal.reason);
        this.#serveIn(0);
      };
      const waiter: Waiter = {
        load: { ...extra, calls: 1, ...(priority === 'background' && { background: 1 }) },
        rank: RANKS[priority],
        since: this.#options.clock.now(),
        admit(permit) {
          signal.removeEventListener('abort', leave);
          resolve(permit);
        },
      };
      signal.addEventListener('abort', leave, { once: true });
      this.#queue = [...this.#queue, waiter].sort(byPosition);
      if (this.#queue[0] === waiter) this.#serve();
    });
  }

  #serve(): void {
    for (let waiter = this.#queue[0]; waiter; waiter = this.#queue[0]) {
      const delay = this.#tryToAdmit(waiter);
      if (delay !== undefined) {
        this.#serveIn(delay);
        return;
      }
    }
    this.#serveIn(0);
  }

  #serveIn(delay: number): void {
    this.#cancelTimer?.();
    this.#cancelTimer = this.#queue.length > 0 ? this.#options.clock.after(delay, () => this.#serve()) : undefined;
    if (this.#queue.length === 0 && this.#posted.waiting) this.#post();
  }

  /** Returns how long to wait before trying again, or undefined if the waiter was admitted. */
  #tryToAdmit(waiter: Waiter): number | undefined {
    const { ceiling } = this.#options;
    const { claims, waiting, capacity, now } = this.#readLedger();
    const taken = [...claims, ...waiting.filter((other) => byPosition(other, waiter) < 0)];
    if (!fits(waiter.load, loadsOf(taken), capacity)) {
      const ends = taken.map(({ until }) => until - now);
      const mayEndEarly =
        taken.length > claims.length || ends.some((end) => end > WINDOW) || capacity.calls !== ceiling;
      const delay = Math.min(mayEndEarly ? RECHECK_AFTER : WINDOW, ...ends);
      const shown = this.#posted.waiting;
      if (!shown || byPosition(shown, waiter) !== 0 || shown.until - now < delay + WAITING_SPARE) this.#post(delay);
      return delay;
    }

    this.#queue.shift();
    const claim = this.#hold(waiter, LEASE);
    const after = this.#readLedger();
    if (!fits(waiter.load, loadsOf(after.claims.filter((other) => other !== claim)), after.capacity)) {
      this.#claims.delete(waiter);
      this.#queue.unshift(waiter);
      this.#post();
      return 1 + Math.random() * COLLISION_JITTER;
    }
    waiter.admit({
      renew: () => void this.#hold(waiter, LEASE),
      release: (outcome) => {
        if (outcome === 'throttled') this.#slowDown(now);
        this.#hold(waiter, COUNTED_FOR[outcome]);
      },
    });
    return undefined;
  }

  #hold(waiter: Waiter, duration: number): Claim {
    const claim = { load: waiter.load, until: this.#options.clock.now() + duration };
    this.#claims.set(waiter, claim);
    this.#post();
    return claim;
  }

  /** Requests that were already out when the rate was last halved do not halve it again. */
  #slowDown(admittedAt: number): void {
    const { rate, now } = this.#readLedger();
    if (this.#backoff && this.#backoff.at >= admittedAt && this.#backoff.at <= now) return;
    this.#backoff = { rate: Math.max(1, rate / 2), at: now };
  }

  #readLedger(): { claims: Claim[]; waiting: (Claim & QueuePosition)[]; capacity: Load; rate: number; now: number } {
    const { clock, slot, ceiling, quota, accountId } = this.#options;
    const entries = entriesFor(accountId(), slot.others());
    const now = clock.now();
    const rate = rateAfterBackoff(ceiling, [this.#backoff, ...entries.map(({ brake }) => brake)], now);
    return {
      claims: [...this.#claims.values(), ...entries.flatMap(({ claims }) => claims)].filter((c) => isCurrent(c, now)),
      waiting: entries.flatMap(({ waiting }) => (waiting && isCurrent(waiting, now) ? [waiting] : [])),
      capacity: { ...METRIC_DATA_CAPACITY, calls: rate, background: Math.max(quota, ceiling) / 3 },
      rate,
      now,
    };
  }

  /** `asleep` is how long it will be until the first in the queue looks again. */
  #post(asleep = 0): void {
    const now = this.#options.clock.now();
    for (const [owner, claim] of this.#claims) if (!isCurrent(claim, now)) this.#claims.delete(owner);
    const next = this.#queue[0];
    this.#posted = {
      accountId: this.#options.accountId(),
      claims: [...this.#claims.values()],
      waiting: next && {
        load: next.load,
        rank: next.rank,
        since: next.since,
        until: now + Math.max(WAITING_LASTS, asleep + WAITING_SPARE),
      },
      brake: this.#backoff,
    };
    this.#options.slot.post(this.#posted);
  }
}

const loadsOf = (claims: readonly Claim[]): Load[] => claims.map(({ load }) => load);
