// Puts the sections together. Each is read by itself, so one that is denied or slow leaves the others standing.
import { type AccountChanges, TRAIL_KEPT_FOR, watchAccountChanges } from '../../data/account-changes.ts';
import type { DataSource } from '../../data/source.ts';
import { loaded, settled, type Watch } from '../../data/watch.ts';
import { describeFailure, Failure } from '../../lib/failure.ts';
import { type Clock, HOUR, MINUTE, SECOND } from '../../lib/time/clock.ts';
import { formatTimestamp } from '../../lib/time/format.ts';
import type { Span } from '../../lib/time/range.ts';
import type { Watched } from '../../lib/watched.ts';
import type { WhyQuestion } from './question.ts';
import { type MetricComparison, type MovedResource, watchComparison } from './read/comparison.ts';
import {
  FEWEST_LINES,
  joinPatterns,
  type NewPattern,
  type NewPatterns,
  watchLeadersLogs,
  watchOwnLogs,
} from './read/log-patterns.ts';
import { lastCauseOf, spanShown, type Trouble, watchTrouble } from './read/trouble.ts';
import { isLead, type RelatedChange, relateChanges } from './related-changes.ts';

/** How long a command that prints waits for CloudTrail or for logs. */
const PATIENCE = 15 * SECOND;
/** Changes this soon after the onset are read in one go with those before it. */
const SOON_AFTER = 15 * MINUTE;

export interface WhySection<Item> {
  readonly items: readonly Item[];
  readonly loading: boolean;
  /** What could not be read. While there is any, an empty section proves nothing. */
  readonly gaps: readonly string[];
  readonly remarks: readonly string[];
}

export interface WhyFindings {
  readonly trouble: Trouble;
  readonly changes: WhySection<RelatedChange>;
  readonly moved: WhySection<MovedResource>;
  readonly patterns: WhySection<NewPattern>;
  readonly comparison?: MetricComparison;
  readonly logGroups: readonly string[];
  /** The metrics were compared, and no metric, change or log line stands out. */
  readonly nothingClear: boolean;
}

export interface WhyReads {
  readonly trouble: Trouble;
  readonly changes: Watched<AccountChanges>;
  readonly looks: readonly Watched<MetricComparison>[];
  readonly logs: readonly Watched<NewPatterns>[];
}

/** From the start of the time axis until an hour after the trouble, which often takes in its repair. */
export function changesSpan(trouble: Trouble): Span {
  // A daily alarm's axis covers days, which take long to read. That is not worth it with nothing to explain.
  if (trouble.isCalm) return { start: trouble.at - HOUR, end: trouble.at + HOUR };
  return { start: spanShown(trouble).start, end: trouble.onset.until + HOUR };
}

export function watchChanges(source: DataSource, trouble: Trouble): Watch<AccountChanges> {
  // CloudTrail lists the newest first, so the calls made during a long trouble would use up the pages.
  const first = Math.min(trouble.onset.until, lastCauseOf(trouble) + SOON_AFTER);
  return watchAccountChanges(source, trouble.place, changesSpan(trouble), first);
}

/** A watch for each look so far: each begins when the one before it has finished. */
export function watchLooks(source: DataSource, trouble: Trouble, count = 1): Watch<MetricComparison>[] {
  const watches = [watchComparison(source, trouble, 1)];
  while (watches.length < count) {
    const { value, loading, error } = (watches.at(-1) as Watch<MetricComparison>).get();
    if (loading || error) break;
    watches.push(watchComparison(source, trouble, watches.length + 1, value));
  }
  return watches;
}

/** The leaders' logs follow the last look that has finished, and wait for the alarm's own so as not to repeat them. */
export function leadersLogs(
  source: DataSource,
  trouble: Trouble,
  looks: WhyReads['looks'],
  own: Watched<NewPatterns>,
): Watch<NewPatterns> | undefined {
  const moved = looks.findLast(({ value, loading }) => value && !loading)?.value?.moved;
  return moved && !own.loading ? watchLeadersLogs(source, trouble, moved, own.value?.groups ?? []) : undefined;
}

function gapOf(source: string, { error }: Watched<unknown>): string[] {
  return error ? [`${source}: ${describeFailure(error)}`] : [];
}

/** An account with no other metrics has been compared too, unlike one whose metrics could not be read. */
export function hasCompared(comparison: MetricComparison | undefined): boolean {
  return !!comparison && (comparison.compared > 0 || comparison.found + comparison.gaps.length === 0);
}

export function findingsOf({ trouble, changes, looks, logs }: WhyReads): WhyFindings {
  const comparison = looks.findLast(({ value }) => value)?.value;
  const moved = comparison?.moved ?? [];
  const isComparing = looks.some(({ loading, error }) => loading && !error);
  const inLogs = joinPatterns(logs.flatMap(({ value }) => value ?? []));
  const related = relateChanges(changes.value?.changes ?? [], trouble, moved);
  const skimmed = (changes.value?.skimmed ?? []).map(
    ({ start, end }) =>
      `CloudTrail has too many calls, so only the commonest deploys are listed from ${formatTimestamp(start, true)} to ${formatTimestamp(end, true)}`,
  );
  const forgotten =
    changesSpan(trouble).start < trouble.readAt - TRAIL_KEPT_FOR ? ['CloudTrail: it keeps only 90 days'] : [];
  const patternsLoading = isComparing || logs.some(({ loading }) => loading);
  const standsOut =
    moved.some(({ strong }) => strong) ||
    related.some(isLead) ||
    inLogs.patterns.some(({ count }) => count >= FEWEST_LINES);
  return {
    trouble,
    comparison,
    logGroups: inLogs.groups,
    changes: {
      items: related,
      loading: changes.loading,
      gaps: [...gapOf('CloudTrail', changes), ...forgotten, ...skimmed],
      remarks: [],
    },
    moved: {
      items: moved,
      loading: isComparing,
      gaps: [...looks.flatMap((look) => gapOf('Metrics', look)), ...(comparison?.gaps ?? [])],
      remarks: [],
    },
    patterns: {
      items: inLogs.patterns,
      loading: patternsLoading,
      gaps: [...new Set([...logs.flatMap((read) => gapOf('Logs', read)), ...inLogs.gaps])],
      remarks: inLogs.remarks,
    },
    nothingClear: hasCompared(comparison) && !patternsLoading && !standsOut,
  };
}

export function allGaps({ trouble, changes, moved, patterns }: WhyFindings): string[] {
  return [trouble, changes, moved, patterns].flatMap(({ gaps }) => gaps);
}

/** Reads all that the view would show. With a clock, a slow CloudTrail or Logs is given up on, and named as a gap. */
export async function loadFindings(source: DataSource, question: WhyQuestion, clock?: Clock): Promise<WhyFindings> {
  const trouble = await loaded(watchTrouble(source, question));
  const wait = <T>(watch: Watch<T>): Promise<Watched<T>> => settled(clock ? withDeadline(watch, clock) : watch);
  const [changes, own] = [wait(watchChanges(source, trouble)), wait(watchOwnLogs(source, trouble))];
  const looks: Watched<MetricComparison>[] = [];
  do looks.push(await settled(watchComparison(source, trouble, looks.length + 1, looks.at(-1)?.value)));
  while (
    looks.length < (question.looks ?? 1) &&
    !looks.at(-1)?.error &&
    (source.recordedAt !== undefined || looks.at(-1)?.value?.rest)
  );
  const leaders = leadersLogs(source, trouble, looks, await own);
  // Logs that have not answered in time are not waited for a second time.
  const isSlow = (await own).error?.kind === 'timeout' && !(await own).value;
  const logs = await Promise.all(leaders && !isSlow ? [own, wait(leaders)] : [own]);
  return findingsOf({ trouble, changes: await changes, looks, logs });
}

/** Fails after a while, keeping whatever has arrived. */
function withDeadline<T>(watch: Watch<T>, clock: Clock): Watch<T> {
  let error: Failure | undefined;
  return {
    key: watch.key,
    get: () => (error && watch.get().loading ? { ...watch.get(), error, loading: false } : watch.get()),
    subscribe(listener) {
      const giveUp = (): void => {
        error = new Failure('timeout', `Not read in full within ${PATIENCE / SECOND} s`, {
          hint: 'The live view goes on waiting.',
        });
        listener();
      };
      const cancels = [watch.subscribe(listener), clock.after(PATIENCE, giveUp)];
      return () => {
        for (const cancel of cancels) cancel();
      };
    },
  };
}
