import type { Aws, Connection } from '../aws/connection.ts';
import type { Alarm } from '../cloudwatch/alarm/alarm.ts';
import { ALL_REGIONS, type ProfileRegion } from '../cloudwatch/place.ts';
import type { Environment } from '../lib/environment.ts';
import type { Folders } from '../lib/files/folders.ts';
import type { Settings } from '../lib/settings.ts';
import { type Clock, HOUR, MINUTE } from '../lib/time/clock.ts';
import type { Watched } from '../lib/watched.ts';
import { AlarmFeeds } from './alarms/feeds.ts';
import { type FiringLimits, readFiring } from './alarms/firing.ts';
import type { RegionsWanted } from './all-regions.ts';
import { fillPlace, type LiveContext } from './context.ts';
import { forgetAccount, type LiveParts, liveSource, onAccountSwitch } from './live-source.ts';
import { SeriesCache } from './series/cache.ts';
import { NO_SHARED_CACHE, openSharedCache, pruneSharedCaches, type SharedCache, scopeOf } from './shared-cache.ts';
import type { DataSource } from './source.ts';
import { ScrollDebounce, Timer } from './timers.ts';
import { Attention, watchTmux } from './usage/attention.ts';
import { Budget } from './usage/budget.ts';
import { Meter, type OperationUsage } from './usage/meter.ts';
import { type Usage, UsageProducer } from './usage/usage.ts';
import { type Watch, WatchProducers } from './watch.ts';

interface LiveOptions extends Pick<LiveContext, 'jobs'> {
  readonly aws: Aws;
  readonly clock: Clock;
  readonly folders: Folders;
  readonly settings: Pick<Settings, 'refresh' | 'budget' | 'useFreeTier'>;
  readonly env: Environment;
  /** Milliseconds, from `--refresh`. */
  readonly refresh?: number;
  /**
   * Set for a view that stays open. It then shares replies with other processes, and pauses for scrolling and hidden
   * tmux panes.
   */
  readonly interactive?: boolean;
  /** Whether the viewer reads times in UTC, which matters to the labels that CloudWatch fills in. */
  readonly utc?: boolean;
}

/** The polling layer of one process. */
export interface Live {
  source(places: readonly ProfileRegion[], chosen?: readonly ProfileRegion[]): DataSource;
  /** Like `source`, but first finds out what the region `all` stands for. Never rejects. */
  open(chosen: readonly ProfileRegion[], wanted: RegionsWanted): Promise<DataSource>;
  readonly usage: Watch<Usage>;
  /** Changes with every request, so only a view that shows it should watch it. */
  readonly calls: Watch<readonly OperationUsage[]>;
  /** The firing alarms as other processes last saw them, fetched again when that is too old. Never rejects. */
  firing(place: ProfileRegion, limits: FiringLimits): Promise<Watched<readonly Alarm[]>>;
  keyPressed(): void;
  setUtc(utc: boolean): void;
  setFrozen(frozen: boolean): void;
  setSuspended(suspended: boolean): void;
  /** Lifts the budget for an hour in every process, or puts it back. */
  setBudgetLifted(lifted: boolean): void;
  /** Runs Logs Insights queries whatever they cost, for a command that was given `--yes`. */
  letQueriesPassBudget(): void;
  /** Cancels every request and timer. */
  close(): void;
}

function createContext(
  options: LiveOptions,
  { budget, charge }: Pick<LiveContext, 'budget' | 'charge'>,
  onNewConnection: (connection: Connection) => void,
): LiveContext {
  const { aws, clock, folders, interactive = false } = options;
  const connections = new Set<Connection>();
  const sharedCaches = new Map<string, SharedCache>();
  return {
    clock,
    interactive,
    budget,
    charge,
    jobs: options.jobs,
    scrolling: new ScrollDebounce(clock),
    connect(place) {
      const connection = aws.connect(fillPlace(place));
      if (!connections.has(connection)) onNewConnection(connection);
      connections.add(connection);
      return connection;
    },
    async sharedCache(connection, topic) {
      // Whatever is wrong here, the request that follows will report it.
      const scope = await connection.scope().catch(() => undefined);
      if (!scope) return NO_SHARED_CACHE;
      const name = scopeOf(topic, scope.identity);
      const shared = sharedCaches.get(name) ?? openSharedCache(folders, clock, name);
      sharedCaches.set(name, shared);
      return shared;
    },
  };
}

/** Does no I/O until something is watched. */
export function createLive(options: LiveOptions): Live {
  const { aws, clock, folders, settings, env, interactive = false } = options;
  const refresh = { every: options.refresh ?? settings.refresh, chosen: options.refresh !== undefined };
  const meter = new Meter(clock);
  const attention = new Attention(clock, !refresh.chosen, () => {
    parts.cache.reconsider();
    usage.update();
  });
  const openShared = interactive ? (scope: string): SharedCache => openSharedCache(folders, clock, scope) : undefined;
  const budget = new Budget(
    clock,
    settings.budget,
    openShared,
    () => usage.update(),
    () => parts.cache.reconsider(),
  );
  const usage = new UsageProducer<Usage>(() => ({
    ...budget.figures,
    spent: meter.spent,
    budget: settings.budget,
    refresh: refresh.every,
    pause: attention.pause,
    idle: attention.idle,
  }));
  const calls = new UsageProducer(() => meter.operations);
  const charge: LiveContext['charge'] = (connection, operation, dollars) => {
    meter.addCost(operation, dollars);
    void budget.record(connection, dollars, false);
    usage.update();
    calls.update();
    parts.cache.reconsider();
  };
  const context = createContext(options, { budget, charge }, (connection) =>
    onAccountSwitch(connection, () => forgetAccount(parts, connection)),
  );
  const parts: LiveParts = {
    context,
    producers: new WatchProducers(),
    names: new Map(),
    askAgain: () => aws.keepDeclines(false),
    feeds: new AlarmFeeds(context, (alarm) => attention.alarmFired(alarm)),
    cache: new SeriesCache(context, { refresh, useFreeTier: settings.useFreeTier, attention, budget, meter }),
  };
  parts.cache.utc = options.utc ?? false;

  const stopMetering = aws.onAttempt((attempt) => {
    const cost = meter.record(attempt);
    if (cost > 0) void budget.record(attempt.connection, cost, attempt.priority !== 'user');
    // Free calls too, since nothing else announces that the user has become idle.
    usage.update();
    calls.update();
  });
  const stopAskingTmux = interactive ? watchTmux(env, clock, (hidden) => attention.setHidden(hidden)) : undefined;
  const pruning = new Timer(clock);
  const prune = (): void => {
    void pruneSharedCaches(folders, clock.now());
    pruning.set(HOUR, prune);
  };
  if (interactive) pruning.set(MINUTE / 2, prune);

  return {
    source: (places, chosen) => liveSource(parts, places, chosen),
    async open(chosen, wanted) {
      const hasAll = chosen.some(({ region }) => region === ALL_REGIONS);
      // Many places begin their first reads at different times, and each would ask anew.
      if (wanted !== 'follow') aws.keepDeclines(hasAll || chosen.length > 1);
      if (!hasAll) return liveSource(parts, chosen);
      const { expandAllRegions } = await import('./all-regions.ts');
      return liveSource(parts, await expandAllRegions(context, chosen, wanted), chosen);
    },
    usage: { key: 'usage', get: () => usage.state, subscribe: (listener) => usage.subscribe(listener) },
    calls: { key: 'calls', get: () => calls.state, subscribe: (listener) => calls.subscribe(listener) },
    firing: (place, limits) => readFiring(context, context.connect(place), limits),
    keyPressed: () => attention.keyPressed(),
    setUtc(utc) {
      parts.cache.utc = utc;
    },
    setFrozen: (frozen) => attention.set('frozen', frozen),
    setSuspended: (suspended) => attention.set('suspended', suspended),
    setBudgetLifted(lifted) {
      budget.setLifted(lifted);
      parts.cache.reconsider();
    },
    letQueriesPassBudget() {
      context.mayPassBudget = true;
    },
    close() {
      stopMetering();
      stopAskingTmux?.();
      pruning.clear();
      for (const part of [parts.producers, parts.feeds, parts.cache, ...parts.names.values(), budget]) part.close();
    },
  };
}
