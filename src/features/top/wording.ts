import { cataloguedMetrics, namespaceFacts } from '../../cloudwatch/catalog/catalog.ts';
import { dimensionWord } from '../../cloudwatch/graph/typed-metric.ts';
import type { BulkSeries } from '../../data/series/bulk.ts';
import { formatPrice } from '../../data/usage/budget.ts';
import { describeFailure } from '../../lib/failure.ts';
import { counted, formatCount } from '../../lib/text/count.ts';
import { didYouMean } from '../../lib/text/near.ts';
import { shellCommand } from '../../lib/text/shell-quote.ts';
import { formatPeriod } from '../../lib/time/duration.ts';
import { formatRange, type TimeStyle } from '../../lib/time/format.ts';
import type { TopRow } from './ranking.ts';
import { fixedDimensions, type TopColumn, type TopResources } from './resources.ts';
import { sortOf, type TopTarget } from './target.ts';
import type { UnitGroup } from './units.ts';
import { listsRecentOnly, MOST_LISTED, type TopWindow } from './watches.ts';

/** The subject, and then how it is measured and sorted. */
export function titleParts(
  target: TopTarget,
  column: TopColumn | undefined,
  window: TopWindow,
  style: TimeStyle,
): string[] {
  const subject = [target.namespace, column?.name ?? target.metric, ...fixedDimensions(target).map(dimensionWord)];
  return [
    subject.filter(Boolean).join(' '),
    ...(column ? [`${column.stat} × ${formatPeriod(window.period)}`] : []),
    formatRange(window.range, style),
    `by ${sortOf(target)}${target.reverse ? ', reversed' : ''}`,
  ];
}

/** `700 instances`, after the dimension that tells them apart. */
export function countOfResources({ resources, labelNames: [name, other] }: TopResources): string {
  const noun = /(Instance|Volume|Function|Queue|Table|Cluster|Service|Bucket)(Id|Name|Identifier)$|^(host)$/i.exec(
    name ?? '',
  );
  return counted(resources.length, (!other && (noun?.[1] ?? noun?.[3])?.toLowerCase()) || 'resource');
}

export function whyNoResources(target: TopTarget, window: TopWindow, region: string | undefined): string {
  const { namespace, metric, dimensions = [] } = target;
  const home = namespaceFacts(namespace)?.homeRegion;
  if (home && region && home !== region) return `${namespace} has its data only in ${home}. Switch to that region.`;
  const known = cataloguedMetrics(namespace);
  const guess = metric === undefined || known.has(metric) ? undefined : didYouMean(metric, known.keys());
  const what = `${metric ?? 'the key metrics'} of ${namespace}${dimensions.map((one) => ` with ${dimensionWord(one)}`).join('')}`;
  const [when, next] = listsRecentOnly(window) ? ['three hours', 'a longer range or '] : ['two weeks', ''];
  const advice = guess ?? `Check the spelling, or try ${next}another region.`;
  return `No resource in ${region ?? 'this region'} has sent ${what} in the last ${when}. ${advice}`;
}

/** The point comes first, since a narrow screen cuts the end. */
function apartGap([main, ...others]: readonly UnitGroup[]): string | false {
  const named = ({ published }: UnitGroup): string => (published === 'None' ? 'with no unit' : `in ${published}`);
  const apart = others.map((group) => `${formatCount(group.readings.size)} ${named(group)}`).join(', ');
  const count = others.reduce((sum, { readings }) => sum + readings.size, 0);
  return (
    !!main &&
    count > 0 &&
    `${formatCount(count)} ranked apart at the end, as units differ: ${apart}; the rest ${named(main)}`
  );
}

/** Why the ranking does not cover every resource. */
export function rankingGaps(
  rows: readonly TopRow[],
  read: BulkSeries | undefined,
  isListingCut: boolean,
  groups: readonly UnitGroup[],
): string[] {
  const { count = 0, price = 0 } = read?.unaffordable ?? {};
  const ranked = `${formatCount(rows.filter(({ figures }) => figures).length)} of ${formatCount(rows.length)} ranked`;
  const failed = rows.flatMap(({ error }) => error ?? []);
  return [
    count > 0 && `${ranked}: the other ${formatCount(count)} would cost ${formatPrice(price)}, past the budget`,
    failed[0] &&
      `${formatCount(failed.length)} of ${formatCount(rows.length)} could not be read: ${describeFailure(failed[0])}`,
    isListingCut && `Only the first ${formatCount(MOST_LISTED)} metrics were listed. Narrow them with NAME=VALUE`,
    apartGap(groups),
  ].filter((gap) => typeof gap === 'string');
}

/** For the command line, which has no key to choose them with. */
export function otherSetsNote({ otherSets }: TopResources): string[] {
  const ways = otherSets.map(
    ({ names, count }) => `${shellCommand(names.map((name) => `${name}=*`))} (${formatCount(count)})`,
  );
  return ways.length > 0 ? [`To rank by other dimensions, add one of: ${ways.slice(0, 6).join(', ')}`] : [];
}
