import { type Clock, MINUTE, SECOND } from '../../core/clock.ts';
import { Failure } from '../../core/failure.ts';
import type { Log } from '../../core/log.ts';
import type { AskMfa } from '../connection.ts';
import type { Transport } from '../net/transport.ts';
import { untilAborted, within } from '../waiting.ts';
import { credentialFailure } from './credential-failure.ts';
import type { Profile } from './profile.ts';
import type { Keys, Principal, Source } from './source.ts';

const DEADLINE = 20 * SECOND;
const RENEW_AHEAD = 5 * MINUTE;
const RENEW_AT_MOST_EVERY = 10 * SECOND;

export interface Session {
  readonly keys: Keys;
  readonly source: Source;
  readonly principal: Principal;
  readonly fetchedAt: number;
}

interface CredentialsOptions {
  readonly clock: Clock;
  readonly region: string;
  /** Reads the files as they are now. */
  readonly locate: () => Promise<{ profile: Profile; source: Source }>;
  readonly transport: () => Promise<Transport>;
  readonly askMfa: () => AskMfa | undefined;
  readonly closing: AbortSignal;
  readonly log: Log;
}

/** One profile's keys, fetched once for all the calls and regions that wait for them, and renewed as they expire. */
export class Credentials {
  readonly #options: CredentialsOptions;
  #session: Session | undefined;
  #fetching: Promise<Session> | undefined;
  #triedAt = Number.NEGATIVE_INFINITY;
  #unanswered: Failure | undefined;
  #askedAt: number | undefined;
  #timeAsking = 0;
  #timesAsked = 0;

  constructor(options: CredentialsOptions) {
    this.#options = options;
  }

  /** A clock that stands still while the user looks for an MFA code, for deadlines to go by. */
  workingTime(): number {
    return (this.#askedAt ?? this.#options.clock.now()) - this.#timeAsking;
  }

  /** Once the user has declined to give an MFA code, only a call that `mayAskAgain` asks for it. */
  async get(signal: AbortSignal, mayAskAgain: boolean): Promise<Session> {
    const usable = this.#usable();
    if (usable) return usable;
    if (this.#unanswered && !mayAskAgain && !this.#fetching) throw this.#unanswered;
    const fetching = untilAborted(this.#fetch(), signal);
    const end = this.workingTime() + DEADLINE;
    for (let left = DEADLINE; left > 0; left = end - this.workingTime()) {
      const session = await within(this.#options.clock, Math.max(left, SECOND), fetching);
      if (session) return session;
    }
    const { source } = await this.#options.locate();
    throw new Failure('timeout', `No credentials came from ${source.label} in ${DEADLINE / SECOND} s`, {
      hint: source.renewal,
    });
  }

  /** AWS turned these keys down. Returns whether asking for others is worth a try. */
  reject(session: Session, expired: boolean): boolean {
    if (session !== this.#session) return true;
    // Keys are also turned down by a region that is not enabled, which no new sign-in will mend.
    const tooSoon = this.#options.clock.now() - session.fetchedAt < RENEW_AT_MOST_EVERY;
    if (!expired && (session.source.needsMfa || (tooSoon && session.keys.expiration))) return false;
    this.#session = undefined;
    return true;
  }

  #usable(): Session | undefined {
    const session = this.#session;
    const expiry = session?.keys.expiration?.getTime();
    // Keys that arrive expired show that the local clock is wrong, so the server is left to judge them.
    if (!session || !expiry || expiry <= session.fetchedAt) return session;
    const now = this.#options.clock.now();
    if (now >= expiry) return undefined;
    const due = expiry - now < RENEW_AHEAD && now - this.#triedAt > RENEW_AT_MOST_EVERY;
    if (due && !session.source.needsMfa) this.#fetch().catch(() => {});
    return session;
  }

  #fetch(): Promise<Session> {
    this.#fetching ??= this.#signIn().finally(() => {
      this.#fetching = undefined;
      this.#triedAt = this.#options.clock.now();
    });
    return this.#fetching;
  }

  async #signIn(): Promise<Session> {
    const { clock, locate, log } = this.#options;
    const { profile, source } = await locate();
    this.#unanswered = undefined;
    const askedBefore = this.#timesAsked;
    try {
      const keys = source.keys ?? (await this.#fromProvider(profile, source));
      const principal = source.principal ?? { name: keys.accessKeyId, accountId: keys.accountId };
      log('credentials', { from: source.label, expires: keys.expiration?.toISOString() });
      this.#session = { keys, source, principal, fetchedAt: clock.now() };
      return this.#session;
    } catch (error) {
      const failure = credentialFailure(error, source, profile);
      log('credentials', { from: source.label, failure: failure.kind });
      if (this.#timesAsked > askedBefore) this.#unanswered = failure;
      throw failure;
    }
  }

  async #fromProvider(profile: Profile, source: Source): Promise<Keys> {
    const { region, closing } = this.#options;
    const [{ fetchKeys }, transport] = await Promise.all([import('./providers.ts'), this.#options.transport()]);
    const askMfa: AskMfa = (serial, problem) => this.#ask(serial, problem);
    return fetchKeys(source, { profile, region, transport, askMfa, closing });
  }

  async #ask(serial: string, problem: string | undefined): Promise<string> {
    const { clock, askMfa } = this.#options;
    const ask = askMfa();
    const message = `An MFA code from ${serial} is needed`;
    if (!ask) throw new Failure('no-credentials', message, { hint: 'Run cwtop in a terminal, where it can ask.' });
    const askedAt = clock.now();
    this.#askedAt = askedAt;
    this.#timesAsked++;
    try {
      return (await ask(serial, problem)).replace(/\s/g, '');
    } catch (cause) {
      if (cause instanceof Failure && cause.kind !== 'cancelled') throw cause;
      throw new Failure('no-credentials', message, { hint: 'Refresh to be asked again.', cause });
    } finally {
      this.#askedAt = undefined;
      this.#timeAsking += clock.now() - askedAt;
    }
  }
}
