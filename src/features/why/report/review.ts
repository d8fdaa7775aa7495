// A Markdown draft of the incident review: the timeline and the evidence, with room for what only people know.
import {
  type AlarmEvent,
  eventOf,
  HISTORY_KEPT_FOR,
  type HistoryItem,
  stateChanges,
} from '../../../cloudwatch/alarm/history/event.ts';
import { parseRule, ruleChildren } from '../../../cloudwatch/alarm/rule.ts';
import { eventLine } from '../../../cloudwatch/alarm/text/history.ts';
import { alarmLink, consoleLink, graphLink } from '../../../cloudwatch/console-link.ts';
import { tryParse } from '../../../cloudwatch/expression/analyze.ts';
import { logGroupName } from '../../../cloudwatch/logs/event.ts';
import { describeAccount } from '../../../cloudwatch/place.ts';
import { type AccountChange, changeLink, changeWords } from '../../../cloudwatch/trail/change.ts';
import { watchAccountChanges } from '../../../data/account-changes.ts';
import { watchMutes } from '../../../data/alarm-context.ts';
import type { DataSource } from '../../../data/source.ts';
import { loaded, settled, type Watch } from '../../../data/watch.ts';
import { describeFailure } from '../../../lib/failure.ts';
import { lineText } from '../../../lib/text/line.ts';
import { MINUTE } from '../../../lib/time/clock.ts';
import { formatAge } from '../../../lib/time/duration.ts';
import { formatTimestamp } from '../../../lib/time/format.ts';
import { bullets, code, plain, table } from '../../snapshots/public.ts';
import { allGaps, changesSpan, type WhyFindings, type WhySection } from '../findings.ts';
import { alarmNamesByResource } from '../read/candidates.ts';
import { relateChanges } from '../related-changes.ts';
import { resourceKey, resourceName } from '../resources.ts';
import { lagRemark, troubleLink } from './exports.ts';
import {
  countWords,
  coverageWords,
  leadWords,
  moveWords,
  nothingClearWords,
  relationWords,
  resourceGraph,
  seriesFigures,
  troubleGraph,
} from './wording.ts';

const MOST_HISTORY = 1000;
const MOST_UNCLEAR_RESOURCES = 3;
/** Notifications and the other alarms' recoveries follow the alarm's own by a little. */
const AFTERMATH = 15 * MINUTE;

type TimelineEntry = readonly [time: number, kind: string, markdown: string];

const utc = (time: number): string => formatTimestamp(time, true);
const link = (markdown: string, address: string): string => `[${markdown}](<${address}>)`;

/** The review, and what could not be read for it. */
export async function reviewOf(source: DataSource, findings: WhyFindings): Promise<{ text: string; gaps: string[] }> {
  const { trouble } = findings;
  const { onset, firing, series } = trouble;
  const { entries, recovered, gaps: own } = await readTimeline(source, findings);
  const gaps = [...allGaps(findings), ...own];
  const address = troubleLink(trouble);
  const graph = troubleGraph(trouble);
  const start = onset.isClear ? onset.began : (firing?.time ?? trouble.at);
  const facts = [
    `Account: ${plain(describeAccount(await loaded(source.account(trouble.place))))}`,
    `${trouble.alarmNames.length > 0 ? 'Alarm' : 'Metric'}: ${address ? link(code(trouble.name), address) : code(trouble.name)}`,
    `Began: ${onset.isSlow ? 'slowly, about ' : ''}${onset.isClear ? utc(onset.began) : 'no clear start was found'}`,
    ...(firing ? [`${firing.state === 'ALARM' ? 'Fired' : 'Lost its data'}: ${utc(firing.time)}`] : []),
    ...(firing
      ? [
          `Recovered: ${recovered ? `${utc(recovered)}, after ${formatAge(recovered - start)}` : `not seen by ${utc(source.now())}`}`,
        ]
      : []),
    ...(series && graph && series.after !== null
      ? [`${link(code(series.label), graphLink(graph, trouble.place.region))}: ${plain(seriesFigures(series))}`]
      : []),
  ];
  const blocks = [
    `# Incident review: ${plain(trouble.name)}`,
    'A draft by cwtop. It lists evidence, and draws no conclusion. All times are in UTC.',
    bullets(facts),
    '## Timeline',
    table(
      ['Time', 'Kind', 'What happened'],
      entries.sort(([a], [b]) => a - b).map(([time, ...cells]) => [utc(time), ...cells]),
    ),
    ...evidenceBlocks(findings),
    ...(gaps.length > 0 ? ['## Not read', bullets(gaps.map(plain))] : []),
    ...['Impact', 'Cause', 'Actions'].flatMap((title) => [`## ${title}`, '_To be written._']),
  ];
  return { text: blocks.join('\n\n'), gaps };
}

async function readTimeline(source: DataSource, { trouble, moved, changes, patterns }: WhyFindings) {
  const { place, alarmNames, firing, onset } = trouble;
  const gaps: string[] = [];
  async function read<T>(what: string, watch: Watch<T>): Promise<T | undefined> {
    const { value, error } = await settled(watch);
    if (error && error.kind !== 'unsupported') gaps.push(`${what}: ${describeFailure(error)}`);
    return value;
  }
  const [now, looked] = [source.now(), changesSpan(trouble)];
  const history = async (what: string, end: number, alarmName?: string): Promise<readonly HistoryItem[]> => {
    const items =
      (await read(
        what,
        source.history({ place, alarmName, range: { start: looked.start, end }, limit: MOST_HISTORY }),
      )) ?? [];
    if (items.length === MOST_HISTORY)
      gaps.push(`${what}: there is too much of it before ${utc(items.at(-1)?.time ?? end)}`);
    return items;
  };
  if (looked.start < now - HISTORY_KEPT_FOR) gaps.push('Alarm history: CloudWatch keeps only 30 days');
  const own = alarmNames[0] === undefined ? [] : await history("The alarm's history", now, alarmNames[0]);
  const recovered =
    firing && stateChanges(own).findLast(({ time, from }) => time > firing.time && from === firing.state)?.time;
  const end = Math.min(now, firing ? (recovered ?? now) + AFTERMATH : looked.end);
  const isLive = source.recordedAt === undefined;
  const [others, list, mutes = [], later] = await Promise.all([
    history("The other alarms' history", end),
    read('The other alarms', source.alarms(place)),
    read('Mutes', watchMutes(source, place)),
    isLive && Math.min(end, now - MINUTE) > looked.end
      ? read('CloudTrail', watchAccountChanges(source, place, { start: looked.end, end }))
      : undefined,
  ]);
  if (later?.skimmed.length)
    gaps.push(`CloudTrail has too many calls to read after ${utc(looked.end)}, so only some are listed there`);

  const byResource = alarmNamesByResource(list?.alarms ?? []);
  const resources = [...trouble.metrics, ...moved.items.filter(({ strong }) => strong)];
  const involved = new Set([...alarmNames, ...resources.flatMap((one) => byResource.get(resourceKey(one)) ?? [])]);
  for (const { name, definition } of list?.alarms ?? []) {
    const rule = definition.AlarmRule && tryParse(parseRule, definition.AlarmRule);
    if (rule && ruleChildren(rule).some((child) => alarmNames.includes(child))) involved.add(name);
  }
  const events = [
    ...own,
    ...others.filter(({ alarmName }) => alarmName !== alarmNames[0] && involved.has(alarmName)),
  ].reverse();
  const calls = [...changes.items, ...relateChanges(later?.changes ?? [], trouble, moved.items)].filter(
    ({ time, relation, isAfter }) => time <= end && (!isAfter || relation !== 'none'),
  );
  const muteRule = ({ parameters }: AccountChange) => parameters.find(({ name }) => name === 'name')?.value;
  const entries: TimelineEntry[] = [
    ...(onset.isClear
      ? [[onset.began, 'onset', `**${code(trouble.series?.label ?? trouble.name)} left its normal level**`] as const]
      : []),
    ...calls.map(
      (change): TimelineEntry => [
        change.time,
        change.name === 'PutAlarmMuteRule' ? 'mute' : 'change',
        link(plain(changeWords(change)), changeLink(change, place.region)),
      ],
    ),
    ...events
      .filter(({ time }) => time <= end)
      .map(eventOf)
      .map((event): TimelineEntry => {
        const happened = plain(lineText(eventLine(event)).replace(/ {2}/, ': '));
        return [
          event.time,
          kindOf(event),
          `${link(code(event.alarmName), alarmLink(event.alarmName, place.region))} ${happened}`,
        ];
      }),
    // CloudTrail lags, and a rule may be older than the timeline, so the mutes that are open now are listed too.
    ...mutes.flatMap(({ alarmNames: muted, until, rule }): TimelineEntry[] => {
      const names = muted.filter((name) => involved.has(name));
      const time = new Date(rule.LastUpdatedTimestamp ?? now).getTime();
      if (names.length === 0 || time > end || calls.some((change) => muteRule(change) === rule.Name)) return [];
      return [
        [
          time,
          'mute',
          `${code(rule.Name ?? '')} mutes ${names.map(code).join(', ')}${until ? ` until ${utc(until)}` : ''}`,
        ],
      ];
    }),
    ...patterns.items.flatMap(({ countBefore, counted, example, group, pattern }): TimelineEntry[] =>
      // In a sample, the first line that was read need not be the first that was written.
      countBefore === 0 && counted.start < onset.began
        ? [[example.time, 'log', `First ${code(pattern)} in ${code(logGroupName(group))}`]]
        : [],
    ),
  ];
  return { entries, recovered, gaps };
}

function kindOf(event: AlarmEvent): string {
  if (event.kind === 'state') return event.from === 'ALARM' && event.to === 'OK' ? 'recovery' : 'alarm';
  if (event.kind === 'action') return 'notification';
  return event.kind === 'configuration' && event.fields.some(({ field }) => field === 'actions enabled')
    ? 'mute'
    : 'alarm';
}

/** The three sections as tables, each row with a link to the console. */
export function evidenceBlocks(findings: WhyFindings): string[] {
  const { trouble, changes, moved, patterns, comparison } = findings;
  const { region } = trouble.place;
  const section = (
    title: string,
    { loading, gaps }: WhySection<unknown>,
    heads: readonly string[],
    rows: readonly string[][],
    remarks: readonly string[],
  ): string[] => [
    `## ${title}`,
    rows.length > 0
      ? table(heads, rows)
      : loading || gaps.length > 0
        ? 'This could not be read in full.'
        : 'Nothing was found.',
    ...remarks.map((remark) => `${plain(remark)}.`),
  ];
  const strong = moved.items.filter((resource) => resource.strong);
  // The console writes a group's name percent-encoded twice, with `$` for `%`.
  const groupLink = (name: string): string =>
    consoleLink(
      region,
      `logsV2:log-groups/log-group/${encodeURIComponent(encodeURIComponent(name)).replaceAll('%', '$')}`,
    );
  return [
    ...[nothingClearWords(findings) ?? []].flat().map((words) => `**${words}**`),
    ...section(
      'What changed before it',
      changes,
      ['Time', 'When', 'Change', 'Call', 'Related'],
      changes.items
        .filter(({ isAfter }) => !isAfter)
        .map((change) => [
          utc(change.time),
          leadWords(change, trouble),
          plain(changeWords(change)),
          link(code(change.name), changeLink(change, region)),
          relationWords(change) ?? '',
        ]),
      lagRemark(trouble),
    ),
    ...section(
      'What moved with it',
      moved,
      ['Resource', 'Namespace', 'Strong', 'Metrics'],
      (strong.length > 0 ? strong : moved.items.slice(0, MOST_UNCLEAR_RESOURCES)).map((resource) => [
        link(code(resourceName(resource)), graphLink(resourceGraph(trouble, resource), region)),
        plain(resource.namespace),
        resource.strong ? 'yes' : 'no',
        plain(resource.metrics.map(moveWords).join('; ')),
      ]),
      comparison ? [coverageWords(comparison)] : [],
    ),
    ...section(
      'What is new in the logs',
      patterns,
      ['Group', 'Pattern', 'Lines', 'Counted'],
      patterns.items.map((found) => [
        link(code(logGroupName(found.group)), groupLink(logGroupName(found.group))),
        code(found.pattern),
        countWords(found),
        `${utc(found.counted.start)} to ${utc(found.counted.end)}`,
      ]),
      findings.logGroups.length === 0 && !patterns.loading && patterns.gaps.length === 0
        ? ['No log group was found for these resources', ...patterns.remarks]
        : patterns.remarks,
    ),
  ];
}
