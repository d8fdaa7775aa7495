// Finds the lines that are new or much more frequent in some resources' log groups. It runs no paid query.
import type { CallOptions, Connection } from '../../../aws/connection.ts';
import { logGroupName, needsQuery } from '../../../cloudwatch/logs/event.ts';
import type { Metric } from '../../../cloudwatch/metric.ts';
import { readLogPatterns } from '../../../data/logs/patterns.ts';
import { logSourcesOfMetrics } from '../../../data/logs/sources.ts';
import type { DataSource } from '../../../data/source.ts';
import type { Watch } from '../../../data/watch.ts';
import { digest } from '../../../lib/digest.ts';
import { describeFailure, Failure, orFailure } from '../../../lib/failure.ts';
import { MINUTE, SECOND } from '../../../lib/time/clock.ts';
import { lengthOf, type Span } from '../../../lib/time/range.ts';
import { FOLLOWED_PERIODS } from '../ranking/onset.ts';
import { resourceKey } from '../resources.ts';
import type { MovedResource } from './comparison.ts';
import type { Trouble } from './trouble.ts';

export const LOG_PATTERNS_KEY = 'why logs ';
const MOST_GROUPS = 12;
const MOST_LEADERS = 20;
/** For each group, and each of the two stretches. */
const LIMITS = { limit: 4000, mostPages: 8, buckets: 40 } as const;
const MOST_PATTERNS_A_GROUP = 5;
const LONGEST_EXAMPLE = 2000;
/** A cause's first lines come a little before its effect shows, and must not count as normal. */
const LEAD = 5 * MINUTE;
const FOLLOWED_FOR = 30 * MINUTE;
/** Rarer lines come and go by chance, so they are listed only if they are errors. */
export const FEWEST_LINES = 5;
const MUCH_MORE = 3;

export interface NewPattern {
  readonly pattern: string;
  /** The group's name, or its ARN if it is in a linked account. */
  readonly group: string;
  readonly isError: boolean;
  readonly count: number;
  /** In the equally long stretch before. */
  readonly countBefore: number;
  /** What `count` counts. It is less than the whole stretch where the group is too busy to read it all. */
  readonly counted: Span;
  readonly trend: readonly number[];
  readonly trendSpan: Span;
  /** The first of its lines that was read. */
  readonly example: { readonly time: number; readonly message: string };
}

export interface NewPatterns {
  readonly patterns: readonly NewPattern[];
  /** All the groups that were found, whether or not they could be read. */
  readonly groups: readonly string[];
  readonly gaps: readonly string[];
  readonly remarks: readonly string[];
}

/** From just before the onset until the series recovered, or for half an hour after the alarm. */
export function logSpan({ onset, at, series, readAt }: Trouble): Span {
  const step = onset.period * SECOND;
  const hasRecovered =
    onset.isClear &&
    !onset.isSlow &&
    onset.until <= (series?.at ?? at) + FOLLOWED_PERIODS * step - step &&
    onset.until + step + LEAD < readAt;
  const end = hasRecovered ? onset.until + MINUTE : Math.max(onset.until, at + FOLLOWED_FOR);
  return { start: onset.began - LEAD, end: Math.min(readAt, end) };
}

export function watchOwnLogs(source: DataSource, trouble: Trouble): Watch<NewPatterns> {
  return watchLogs(source, trouble, 'own', trouble.metrics, trouble.logGroups, []);
}

/** Undefined if no other resource stands out. `own` are the groups that have been read already. */
export function watchLeadersLogs(
  source: DataSource,
  trouble: Trouble,
  moved: readonly MovedResource[],
  own: readonly string[],
): Watch<NewPatterns> | undefined {
  const leaders = moved
    .filter(({ strong, standsOut }, rank) => strong || (standsOut && rank < 3))
    .slice(0, MOST_LEADERS);
  const metrics = leaders.flatMap((resource) => resource.metrics[0]?.metric ?? []);
  if (metrics.length === 0) return undefined;
  return watchLogs(source, trouble, digest(JSON.stringify([leaders.map(resourceKey), own])), metrics, [], own);
}

function watchLogs(
  source: DataSource,
  trouble: Trouble,
  which: string,
  metrics: readonly Metric[],
  named: readonly string[],
  skipped: readonly string[],
): Watch<NewPatterns> {
  return source.poll<NewPatterns>({
    key: `${LOG_PATTERNS_KEY}${trouble.readAt} ${which} ${trouble.name}`,
    place: trouble.place,
    async fetch(connection, options, progress) {
      const sources = (await logSourcesOfMetrics(connection, metrics, options)).filter(({ via }) => via !== 'guess');
      const found = [...new Set([...named, ...sources.map(({ group }) => group)])].filter(
        (group) => !skipped.includes(group),
      );
      const isPaid = (group: string): boolean =>
        sources.some((one) => one.group === group && needsQuery(one.logGroupClass));
      const free = found.filter((group) => !isPaid(group));
      const remarks = [
        ...found.filter(isPaid).map((group) => `${logGroupName(group)} was not read: only a paid query can read it`),
        ...(free.length > MOST_GROUPS ? [`Only the first ${MOST_GROUPS} of ${free.length} log groups were read`] : []),
      ];
      const groups = free.slice(0, MOST_GROUPS);
      const parts: Omit<NewPatterns, 'groups'>[] = [{ patterns: [], gaps: [], remarks }];
      const soFar = (): NewPatterns => ({ ...joinPatterns(parts.map((part) => ({ ...part, groups: [] }))), groups });
      await Promise.all(
        groups.map(async (group) => {
          const read = await orFailure(readGroup(connection, group, logSpan(trouble), options));
          parts.push(
            read instanceof Failure ? { patterns: [], remarks: [], gaps: [`Logs: ${describeFailure(read)}`] } : read,
          );
          progress(soFar());
        }),
      );
      return soFar();
    },
  });
}

async function readGroup(
  connection: Connection,
  group: string,
  span: Span,
  options: CallOptions,
): Promise<Omit<NewPatterns, 'groups'>> {
  const name = logGroupName(group);
  const { patterns, events, ids, before, covered, complete, trendSpan } = await readLogPatterns(
    connection,
    [{ group }],
    span,
    LIMITS,
    options,
  );
  if (!before || lengthOf(covered) === 0) {
    return { patterns: [], remarks: [], gaps: [`Logs: ${name} could not be compared with the time before`] };
  }
  const scale = lengthOf(covered) / lengthOf(before.covered);
  const grown = patterns.flatMap(({ id, pattern, level, count, change, trend, ...found }): NewPattern[] => {
    const countBefore = Math.ceil((found.countBefore ?? 0) * scale);
    const isError = level === 'ERROR' || level === 'FATAL';
    if (!change || count < MUCH_MORE * countBefore || (count < FEWEST_LINES && !isError)) return [];
    const { timestamp: time = covered.start, message = '' } = events[ids.indexOf(id)] ?? {};
    const example = { time, message: message.slice(0, LONGEST_EXAMPLE) };
    return [{ pattern, group, isError, count, countBefore, counted: covered, trend, trendSpan, example }];
  });
  const isSample = !complete || !before.complete;
  const remarks = isSample ? [`${name} is too busy to read in full, so its counts come from a sample`] : [];
  return { patterns: grown.sort(byWeight).slice(0, MOST_PATTERNS_A_GROUP), gaps: [], remarks };
}

/** Frequent before rare, then errors before other lines, new before risen, and by how much they grew. */
function byWeight(a: NewPattern, b: NewPattern): number {
  const weight = ({ count, isError, countBefore }: NewPattern): number =>
    4 * Number(count >= FEWEST_LINES) + 2 * Number(isError) + Number(countBefore === 0);
  return weight(b) - weight(a) || b.count - b.countBefore - (a.count - a.countBefore) || a.group.localeCompare(b.group);
}

export function joinPatterns(parts: readonly NewPatterns[]): NewPatterns {
  const all = (part: 'groups' | 'gaps' | 'remarks'): string[] => [...new Set(parts.flatMap((one) => one[part]))];
  const patterns = parts.flatMap((part) => part.patterns).sort(byWeight);
  return { patterns, groups: all('groups'), gaps: all('gaps'), remarks: all('remarks') };
}
