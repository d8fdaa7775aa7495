import { setMaxListeners } from 'node:events';
import { type Account, type ProfileRegion, partitionOf } from '../../cloudwatch/place.ts';
import { Failure, toFailure } from '../../lib/failure.ts';
import { MINUTE, SECOND } from '../../lib/time/clock.ts';
import { abortWith, cacheSuccess, untilAborted, within } from '../../lib/waiting.ts';
import type { Attempt, BeforeCall, CallOptions, Connection } from '../connection.ts';
import { type InputOf, OPERATIONS, type Operation, type OutputOf } from '../operations.ts';
import type { ServerClock } from '../server-clock.ts';
import { chainOf } from '../setup/method.ts';
import { endpointOf, FROM_INSTANCE } from '../setup/profile.ts';
import type { Setup } from '../setup/setup.ts';
import { keyOf } from './identity.ts';
import { RegionClients, type RegionClientsOptions } from './region-clients.ts';

const WAIT_FOR_STS = 2 * SECOND;
const ASK_STS_AGAIN_AFTER = 5 * MINUTE;

export interface ConnectionOptions extends Omit<RegionClientsOptions, 'serverClock' | 'onAttempt' | 'onAccountChange'> {
  readonly findSetup: (place: ProfileRegion) => Promise<Setup>;
  readonly newServerClock: () => ServerClock;
  readonly isReadOnly: (place: ProfileRegion) => boolean;
  readonly onAttempt: (attempt: Attempt) => void;
  readonly beforeCall: BeforeCall | undefined;
  readonly closing: AbortSignal;
}

export function openConnection(place: ProfileRegion, options: ConnectionOptions): Connection {
  const { clock, closing } = options;
  const readOnly = options.isReadOnly(place);
  const time = options.newServerClock();
  const listeners = new Set<() => void>();
  const clientOptions: RegionClientsOptions = {
    ...options,
    serverClock: time,
    onAttempt: (attempt) => options.onAttempt({ ...attempt, connection }),
    onAccountChange: () =>
      queueMicrotask(() => {
        for (const listener of [...listeners]) listener();
      }),
  };
  const findClients = cacheSuccess(async () => new RegionClients(await options.findSetup(place), clientOptions));
  let asking: { principal?: string; at: number; done: Promise<unknown> } | undefined;

  async function call<O extends Operation>(
    operation: O,
    input: InputOf<O>,
    { signal, priority, accountId, matched, cost, incidental }: CallOptions = {},
  ): Promise<OutputOf<O>> {
    const { writes } = OPERATIONS[operation];
    if (readOnly && writes) {
      throw new Failure('read-only', `cwtop is read-only here, so ${operation} was not sent`, {
        hint: 'That is set by --read-only, CWTOP_READ_ONLY or readOnly in the settings.',
      });
    }
    // One signal may serve a whole batch of calls, and Node would warn of that on the screen.
    if (signal) setMaxListeners(0, signal);
    const stop = new AbortController();
    const detach = abortWith(stop, signal, closing);
    try {
      const clients = await untilAborted(findClients(), stop.signal);
      if (incidental && isBesideStandIn(clients.setup, operation)) {
        throw new Failure('unsupported', `${operation} was not sent: only CloudWatch has an endpoint of its own`);
      }
      const before = options.beforeCall?.(operation, input);
      if (before) await untilAborted(before, stop.signal);
      if (accountId) await untilAborted(requireAccount(clients, accountId), stop.signal);
      const output = await clients.call(operation, input, stop.signal, { priority, matched, cost });
      // Unlike a write, a read whose keys had expired is tried again with whatever keys come next.
      if (accountId && !writes) await untilAborted(requireAccount(clients, accountId), stop.signal);
      return output as OutputOf<O>;
    } catch (error) {
      throw toFailure(error);
    } finally {
      detach();
    }
  }

  async function requireAccount(clients: RegionClients, wanted: string): Promise<void> {
    const { identity } = clients;
    await signIn(clients, true);
    if (!identity.accountId) await connection.identify();
    // Where STS cannot be reached, any alarm's ARN tells the account.
    if (!identity.accountId) await call('DescribeAlarms', { MaxRecords: 1 });
    if (identity.accountId === wanted) return;
    const present = identity.accountId ? `account ${identity.accountId}` : 'an unknown account';
    throw new Failure('refused', `This is meant for account ${wanted}, but the credentials are now for ${present}`);
  }

  /** Never rejects, since a locked-down machine may have a route to CloudWatch and none to STS. */
  function askSts({ identity: { principal } }: RegionClients): Promise<unknown> {
    if (!asking || asking.principal !== principal || clock.now() - asking.at > ASK_STS_AGAIN_AFTER) {
      const done = call('GetCallerIdentity', {}, { priority: 'follow' }).catch(() => {});
      asking = { principal, at: clock.now(), done };
    }
    return asking.done;
  }

  async function signIn(clients: RegionClients, mayAsk: boolean): Promise<void> {
    const session = await clients.setup.credentials.get(closing, mayAsk).catch((error) => {
      throw toFailure(error);
    });
    clients.identity.setPrincipal(session.principal);
  }

  const connection: Connection = {
    place,
    call,
    now: time.now,
    async account() {
      const clients = await findClients();
      if (!clients.identity.accountId) void askSts(clients);
      return accountOf(clients, readOnly);
    },
    async identify() {
      const clients = await findClients();
      await signIn(clients, true);
      if (!clients.identity.callerArn) await within(clock, WAIT_FOR_STS, askSts(clients));
      return accountOf(clients, readOnly);
    },
    async scope() {
      const clients = await findClients();
      if (!clients.identity.principal) await signIn(clients, false);
      const { server, setup, identity } = clients;
      return {
        account: keyOf('account', server, setup.region.name, identity.accountId ?? identity.principal),
        identity: keyOf('identity', server, setup.region.name, identity.principal),
      };
    },
    async fixedIdentity() {
      const { source, region } = (await findClients()).setup;
      return source.principal && region.origin !== FROM_INSTANCE ? (await connection.scope()).identity : undefined;
    },
    async mayPrompt() {
      const { needsMfa, method } = (await findClients()).setup.source;
      return needsMfa === true || (method !== undefined && chainOf(method).some(({ kind }) => kind === 'process'));
    },
    onAccountChange(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
  };
  return connection;
}

/** Whether the call would go to AWS, although CloudWatch's endpoint is not one of AWS's, as a VPC endpoint is. */
function isBesideStandIn({ endpoint, profile, endpointUrl }: Setup, operation: Operation): boolean {
  if (!endpoint || /\.(amazonaws\.(com|com\.cn|eu)|api\.aws)$/.test(new URL(endpoint).hostname)) return false;
  return !endpointOf(profile, OPERATIONS[operation].service, endpointUrl);
}

function accountOf({ setup, identity }: RegionClients, readOnly: boolean): Account {
  const { profile, source, region, endpoint } = setup;
  // Keys in the environment override AWS_PROFILE, whose name would then mislead.
  const isInUse = source.kind === 'profile' || (source.kind !== 'keys' && profile.name !== 'default');
  return {
    profile: isInUse ? profile.name : undefined,
    region: region.name,
    partition: partitionOf(region.name),
    accountId: identity.accountId,
    callerArn: identity.callerArn,
    endpoint,
    readOnly,
  };
}
