// The findings as JSON, and as a summary for a chat.
import { alarmLink, graphLink } from '../../../cloudwatch/console-link.ts';
import { logGroupName } from '../../../cloudwatch/logs/event.ts';
import type { Dimension } from '../../../cloudwatch/metric.ts';
import { type Account, describeAccount } from '../../../cloudwatch/place.ts';
import { changeWords } from '../../../cloudwatch/trail/change.ts';
import { TRAIL_LAG } from '../../../data/account-changes.ts';
import { formatTimestamp } from '../../../lib/time/format.ts';
import { allGaps, type WhyFindings, type WhySection } from '../findings.ts';
import type { Trouble } from '../read/trouble.ts';
import { isLead } from '../related-changes.ts';
import { resourceName } from '../resources.ts';
import {
  countWords,
  coverageWords,
  leadWords,
  moveWords,
  nothingClearWords,
  seriesFigures,
  TRAIL_LAGS,
  timingWords,
  troubleGraph,
} from './wording.ts';

const IN_SUMMARY = { rows: 3, metrics: 2 } as const;

const dimensionsJson = (dimensions: readonly Dimension[]): object =>
  Object.fromEntries(dimensions.map(({ name, value }) => [name, value]));

export function lagRemark({ onset, readAt }: Trouble): string[] {
  return readAt - onset.began < TRAIL_LAG ? [`${TRAIL_LAGS}, so the latest changes may be missing`] : [];
}

export function findingsJson(findings: WhyFindings): object {
  const { trouble, changes, moved, patterns, comparison } = findings;
  const { onset, firing, series } = trouble;
  return {
    began: new Date(onset.began),
    clearStart: onset.isClear,
    period: onset.period,
    slowStart: !!onset.isSlow,
    alarm: trouble.alarmNames[0] ?? null,
    fired: firing?.state === 'ALARM' ? new Date(firing.time) : null,
    series: series
      ? { label: series.label, before: series.before, after: series.after, countedOver: series.countedOver }
      : null,
    nothingClear: findings.nothingClear,
    moved: moved.items.map(({ namespace, dimensions, accountId, strong, metrics, firing: alarms }) => ({
      ...{ namespace, dimensions: dimensionsJson(dimensions), accountId, strong, alarms },
      metrics: metrics.map(({ metric, stat, period, before, after, change, repeats }) => ({
        ...{ name: metric.name, stat, period, before, after, change, repeats },
        dimensions: metric.dimensions.length > dimensions.length ? dimensionsJson(metric.dimensions) : undefined,
      })),
    })),
    changes: changes.items.map((change) => ({
      name: change.name,
      time: new Date(change.time),
      who: change.who,
      resource: change.resources[0] ?? null,
      ...{ resources: change.resources, service: change.service, kind: change.kind, eventId: change.id },
      related: isLead({ ...change, isAfter: false }),
      afterOnset: change.isAfter,
    })),
    patterns: patterns.items.map(({ pattern, group, count, countBefore }) => ({
      pattern,
      logGroupName: logGroupName(group),
      count,
      countBefore,
    })),
    compared: comparison?.compared ?? 0,
    candidates: comparison?.found ?? 0,
    cost: Number((comparison?.cost ?? 0).toFixed(5)),
    notes: allGaps(findings),
    remarks: [
      ...lagRemark(trouble),
      ...(comparison?.hasUnlisted ? ['The account has more metrics than were listed'] : []),
      ...patterns.remarks,
    ],
  };
}

export function troubleLink(trouble: Trouble): string | undefined {
  const [name] = trouble.alarmNames;
  const graph = troubleGraph(trouble);
  return name === undefined ? graph && graphLink(graph, trouble.place.region) : alarmLink(name, trouble.place.region);
}

/** The text is read later and in other time zones, so its times are absolute and in UTC. */
export function summaryText(findings: WhyFindings, account: Account): string {
  const { trouble, changes, moved, patterns, comparison } = findings;
  const { series } = trouble;
  const utc = (time: number): string => formatTimestamp(time, true);
  const part = (
    title: string,
    { loading, gaps }: WhySection<unknown>,
    rows: readonly string[],
    none: string,
  ): string[] => {
    const others = rows.length > IN_SUMMARY.rows ? [`and ${rows.length - IN_SUMMARY.rows} more`] : [];
    const state = loading ? 'still being read' : gaps.length > 0 ? 'not read in full' : rows.length === 0 ? none : '';
    return [`${title}: ${state}`.trimEnd(), ...[...rows.slice(0, IN_SUMMARY.rows), ...others].map((row) => `- ${row}`)];
  };
  const before = changes.items.filter(({ isAfter }) => !isAfter);
  const leads = before.some(isLead) ? before.filter(isLead) : before;
  return [
    `Why ${trouble.name}? ${timingWords(trouble, utc)}`,
    `Account: ${describeAccount(account)}`,
    ...(series && series.after !== null ? [`${series.label}: ${seriesFigures(series)}`] : []),
    ...[nothingClearWords(findings) ?? []].flat(),
    ...part(
      leads.some(isLead) || leads.length === 0 ? 'Changed before it' : 'Changed before it, on other resources',
      changes,
      leads.map((change) => `${utc(change.time)} ${changeWords(change)} (${leadWords(change, trouble)})`),
      'nothing',
    ),
    ...part(
      'Moved with it',
      moved,
      moved.items
        .filter(({ strong }) => strong)
        .map((one) => `${resourceName(one)}: ${one.metrics.slice(0, IN_SUMMARY.metrics).map(moveWords).join('; ')}`),
      'nothing clear',
    ),
    ...part(
      'New in the logs',
      patterns,
      patterns.items.map((found) => `${logGroupName(found.group)}: ${found.pattern} (${countWords(found)})`),
      findings.logGroups.length > 0 ? 'nothing' : 'no log group was found',
    ),
    ...allGaps(findings).map((gap) => `Not read: ${gap}`),
    ...lagRemark(trouble),
    `Evidence, not a verdict. As of ${utc(trouble.readAt)}${comparison ? `, ${coverageWords(comparison)}` : ''}.`,
    ...[troubleLink(trouble) ?? []].flat(),
  ].join('\n');
}
