// How the evidence is put into words, wherever it is shown.
import { splitAxesByUnit } from '../../../cloudwatch/graph/edit.ts';
import type { Graph, GraphRow } from '../../../cloudwatch/graph/graph.ts';
import { logGroupName } from '../../../cloudwatch/logs/event.ts';
import { digitsToDiffer, displayUnitOf, formatValue } from '../../../cloudwatch/unit.ts';
import { formatPrice } from '../../../data/usage/budget.ts';
import { formatCount } from '../../../lib/text/count.ts';
import { MINUTE } from '../../../lib/time/clock.ts';
import { formatAge, formatPeriod } from '../../../lib/time/duration.ts';
import type { WhyFindings } from '../findings.ts';
import { isCount } from '../ranking/samples.ts';
import type { MetricComparison, MetricMove, MovedResource } from '../read/comparison.ts';
import type { NewPattern } from '../read/log-patterns.ts';
import { lastCauseOf, spanShown, startOf, type Trouble } from '../read/trouble.ts';
import type { RelatedChange } from '../related-changes.ts';

const MOST_GRAPHED = 4;
export const TRAIL_LAGS = 'CloudTrail lags by minutes';

type Levels = Pick<MetricMove, 'before' | 'after'>;

/** `180 → 494`. A dash stands for no points. */
function levelsWords({ before, after }: Levels, unit: string | undefined): string {
  const digits = digitsToDiffer(after ?? 0, [before ?? 0], unit);
  const [from = '', to = ''] = [before, after].map((value) =>
    value === null ? '–' : formatValue(value, unit, digits),
  );
  const shared = / \S+$/.exec(to)?.[0];
  return `${shared && from.endsWith(shared) ? from.slice(0, -shared.length) : from} → ${to}`;
}

/** `/30m`. A count grows with its period, so that is named unless it is a minute and a minute is expected. */
function perWords(seconds: number | undefined, expected = 60): string {
  return seconds && (seconds > 60 || seconds !== expected) ? `/${formatPeriod(seconds)}` : '';
}

const movePerWords = (move: MetricMove): string => perWords(isCount(move) ? move.period : undefined);

export function seriesFigures(series: NonNullable<Trouble['series']>): string {
  const { after, countedOver, alarmPeriod, queries } = series;
  const levels = levelsWords(series, series.unit);
  if (after === null) return levels;
  if (countedOver || !alarmPeriod) return levels + perWords(countedOver, alarmPeriod);
  // Math on counts may be a count or a ratio, so only the period that it was worked out at is certain.
  const longer = queries.find((query) => query.kind === 'metric' && isCount(query) && query.period !== alarmPeriod);
  return longer?.period ? `${levels} at ${formatPeriod(longer.period)}` : levels;
}

export function moveFigures(move: MetricMove): string {
  if (move.change === 'stopped') return 'stopped';
  return levelsWords(move, displayUnitOf(move)) + movePerWords(move);
}

/** `DatabaseConnections Average 180 → 494`. */
export function moveWords(move: MetricMove): string {
  const figures =
    move.change === 'started' && move.after !== null
      ? `started, at ${formatValue(move.after, displayUnitOf(move))}${movePerWords(move)}`
      : moveFigures(move);
  return `${move.metric.name} ${move.stat} ${figures}${move.repeats ? `, as it does ${move.repeats}` : ''}`;
}

export function countWords({ count, countBefore }: NewPattern): string {
  return `${formatCount(countBefore)} → ${formatCount(count)}`;
}

/** `15m before`. */
export function leadWords({ time }: Pick<RelatedChange, 'time'>, trouble: Trouble): string {
  const distance = startOf(trouble) - time;
  // A long first period does not say when in it the trouble began.
  const isTogether = Math.abs(distance) < MINUTE || (distance < 0 && time < lastCauseOf(trouble));
  if (isTogether) return trouble.onset.isClear ? 'as it began' : 'just then';
  return `${formatAge(Math.abs(distance))} ${distance > 0 ? 'before' : 'after'}`;
}

export function relationWords({ relation, kind }: RelatedChange): string | undefined {
  if (relation === 'own') return kind === 'alarm' ? 'this alarm' : 'same resource';
  return { strong: 'moved', moved: 'moved', 'same name': 'same name', none: undefined }[relation];
}

/** `began 13:56, fired 14:02`. */
export function timingWords({ onset, firing, alarmNames, at }: Trouble, write: (time: number) => string): string {
  const start = onset.isClear ? `began ${onset.isSlow ? 'slowly, about ' : ''}${write(onset.began)}` : 'no clear start';
  if (firing) return `${start}, ${firing.state === 'ALARM' ? 'fired' : 'no data since'} ${write(firing.time)}`;
  if (alarmNames.length > 0) return `${start}, not firing at ${write(at)}`;
  return onset.isClear ? start : `${start} near ${write(at)}`;
}

/** `312 of 312 metrics compared · $0.003`. */
export function comparedWords({ compared, found, hasUnlisted, cost }: MetricComparison): string {
  return `${formatCount(compared)} of ${formatCount(found)}${hasUnlisted ? '+' : ''} metrics compared · ${formatPrice(cost)}`;
}

/** For a text that others read, which leaves out the price. */
export function coverageWords(comparison: MetricComparison): string {
  return comparedWords(comparison).replace(/ ·.*/, '');
}

export function nothingClearWords({
  trouble,
  nothingClear,
  changes,
  moved,
  patterns,
}: WhyFindings): string | undefined {
  if (!nothingClear) return undefined;
  if (trouble.isCalm) return 'Nothing to explain: it was not firing, and shows nothing unusual.';
  const isPartial = [changes, moved, patterns].some(({ gaps, loading }) => loading || gaps.length > 0);
  const found = trouble.isFlapping
    ? 'it keeps flapping, and nothing else stands out'
    : 'no change, metric or log line stands out';
  return `Nothing clear${isPartial ? ' in what could be read' : ''}: ${found}.`;
}

/** The last part of a name that a service made, which is the name of its owner. */
export function shortGroupName(group: string): string {
  return logGroupName(group)
    .replace(/^\/aws\/rds\/(instance|cluster)\/([^/]+)\/.*/, '$2')
    .replace(/^\/(aws\/[^/]+|ecs)\//, '');
}

function graphAround(trouble: Trouble, rows: readonly GraphRow[], title?: string): Graph {
  const { place, onset } = trouble;
  const moments = onset.isClear ? [{ time: onset.began, label: 'began' }] : [];
  return { ...place, rows, title, moments, range: spanShown(trouble), period: onset.period };
}

export function troubleGraph(trouble: Trouble): Graph | undefined {
  const { series } = trouble;
  return series && graphAround(trouble, series.queries, series.label);
}

export function resourceGraph(trouble: Trouble, { metrics }: MovedResource): Graph {
  // A graph has two axes, so metrics in a third unit are left out.
  const units = [...new Set(metrics.map((move) => displayUnitOf(move)))].slice(0, 2);
  const rows = metrics
    .filter((move) => units.includes(displayUnitOf(move)))
    .slice(0, MOST_GRAPHED)
    .map(({ metric, stat }, index): GraphRow => ({ kind: 'metric', id: `m${index + 1}`, metric, stat }));
  return graphAround(trouble, splitAxesByUnit(rows));
}
