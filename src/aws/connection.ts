import type { Account, ProfileRegion } from '../cloudwatch/place.ts';
import { Failure } from '../lib/failure.ts';
import type { Cancel } from '../lib/time/clock.ts';
import type { InputOf, Operation, OutputOf } from './operations.ts';
import type { LendTerminal } from './setup/credentials.ts';

/**
 * A call's place in the rate limiter's queue: `user` for what was just asked for, `follow` for keeping a view current,
 * and `background` for work that nobody waits for, which gets at most a third of the account's quota.
 */
export type Priority = 'user' | 'follow' | 'background';

export interface CallOptions {
  readonly signal?: AbortSignal;
  /** Defaults to `user`. */
  readonly priority?: Priority;
  /** The call is refused if the credentials are now another account's. */
  readonly accountId?: string;
  /** Nobody asked for the call, so it is not sent to AWS itself while CloudWatch's calls go to a stand-in. */
  readonly incidental?: boolean;
  /** For GetMetricData's cost and limits: how many metrics a search or Metrics Insights reads, by its query's id. */
  readonly matched?: Readonly<Record<string, number>>;
  /** In US dollars: the estimated cost of a call whose reply does not tell it. */
  readonly cost?: number;
}

/** One profile in one region: the only way for a request to leave the process. */
export interface Connection {
  readonly place: ProfileRegion;
  /** The connection that this one was pinned from, so that the two can share caches. */
  readonly unpinned?: Connection;
  /**
   * Rate-limited, refused if it writes while read-only, retried where safe, and under a deadline. Rejects with a
   * Failure.
   */
  call<O extends Operation>(operation: O, input: InputOf<O>, options?: CallOptions): Promise<OutputOf<O>>;
  /** The account as far as it is known, without waiting for STS. Rejects when there is no region. */
  account(): Promise<Account>;
  /** Like `account`, but first gives STS a moment to say who is calling. For writes, which name the caller. */
  identify(): Promise<Account>;
  /** Whether signing in may ask for an MFA code, or run a program that needs the terminal. */
  mayPrompt(): Promise<boolean>;
  /** Called when the account's id or caller becomes known or changes. */
  onAccountChange(listener: () => void): Cancel;
  /**
   * Keys for shared files. Both differ by endpoint and region; `identity` differs between principals of one account.
   */
  scope(): Promise<{ readonly account: string; readonly identity: string }>;
  /** The scope's `identity`, if the variables and the AWS files settle it without anyone being asked. */
  fixedIdentity(): Promise<string | undefined>;
  /** The time by the server's clock. */
  now(): number;
}

/** A connection that refuses calls to any other account, since renewed credentials may belong to another. */
export function pinnedTo(connection: Connection, { accountId }: Pick<Account, 'accountId'>): Connection {
  return {
    ...connection,
    unpinned: connection.unpinned ?? connection,
    call: (operation, input, options) => connection.call(operation, input, { ...options, accountId }),
  };
}

/** One attempt that reached the network, for the figures on cost and latency. */
export interface Attempt {
  readonly operation: Operation;
  readonly connection: Connection;
  readonly outcome: 'ok' | 'throttled' | 'failed';
  readonly priority: Priority;
  readonly latency: number;
  readonly host: string;
  /** The host of the proxy that it went through. */
  readonly proxy?: string;
  /** Estimated, in US dollars. */
  readonly cost: number;
}

/** Runs before each call, which waits for the promise if there is one. */
export type BeforeCall = (operation: Operation, input: object) => Promise<void> | undefined;

/** Resolves to the code, or rejects if the user declines. `problem` says why the last code was not accepted. */
export type AskMfa = (serial: string, problem?: string) => Promise<string>;

/** Where a place's settings come from, in words. */
export interface Origins {
  readonly credentials: string;
  /** Absent when no region was found. */
  readonly region?: string;
  /** A profile that is set, but overridden by keys in the environment. */
  readonly overriddenProfile?: string;
  readonly caBundle?: string;
}

export interface Aws {
  /** Does no I/O. The same profile and region give the same connection. */
  connect(place: ProfileRegion): Connection;
  onAttempt(listener: (attempt: Attempt) => void): Cancel;
  /** Things the user should know, such as a limit that could not be shared with other processes. */
  onNotice(listener: (notice: string) => void): Cancel;
  /** Sets who is asked for an MFA code: a dialog, or a prompt on the command line. */
  askMfaWith(ask: AskMfa): void;
  /** From now until it is called with false, a device whose code has been declined is not asked about again. */
  keepDeclines(keep: boolean): void;
  /** Sets how a credential_process gets the terminal. Otherwise the process runs without one. */
  lendTerminalWith(lend: LendTerminal | undefined): void;
  /** Makes calls wait until the result is called, apart from the first one that `isUrgent`. */
  holdCalls(isUrgent: (input: object) => boolean): Cancel;
  /** Resolves when no sign-in prompt is open. */
  answered(): Promise<void>;
  profiles(): Promise<string[]>;
  /** Does not sign in. Rejects when the profile does not exist. */
  origins(place: ProfileRegion): Promise<Origins>;
  close(): void;
}

type PageToken = 'NextToken' | 'nextToken';
type PagedOperation = { [O in Operation]: PageToken & keyof OutputOf<O> extends never ? never : O }[Operation];

/** Yields every page of a reply, empty ones included. The next page is requested only when the caller wants it. */
export async function* pages<O extends PagedOperation>(
  connection: Pick<Connection, 'call'>,
  operation: O,
  input: InputOf<O>,
  options?: CallOptions,
): AsyncGenerator<OutputOf<O>, void> {
  const seen = new Set<string>();
  let request = input;
  for (;;) {
    const page = await connection.call(operation, request, options);
    // CloudWatch Logs spells its members in camel case.
    const member: PageToken = 'nextToken' in page ? 'nextToken' : 'NextToken';
    const token = (page as Partial<Record<PageToken, string>>)[member];
    if (token && seen.has(token)) {
      throw new Failure('server', `${operation} sent the same page token twice, so its answer is incomplete`);
    }
    yield page;
    if (!token) return;
    seen.add(token);
    request = { ...input, [member]: token };
  }
}
