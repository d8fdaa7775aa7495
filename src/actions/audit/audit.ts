import type { CallOptions, Connection } from '../../aws/connection.ts';
import { alarmPages } from '../../aws/read/alarms.ts';
import { readHistory } from '../../aws/read/history.ts';
import { readPulse } from '../../aws/read/pulse.ts';
import { readTopicReach } from '../../aws/read/topics.ts';
import type { Alarm } from '../../core/alarm/alarm.ts';
import {
  actionFaults,
  flappingFaults,
  referenceFaults,
  settingFaults,
  topicFaults,
} from '../../core/alarm/audit/alarm-checks.ts';
import { type Fault, type Finding, sortFindings } from '../../core/alarm/audit/finding.ts';
import { metricFaults } from '../../core/alarm/audit/metric-checks.ts';
import { childNames, suppressorOf } from '../../core/alarm/composite/reach.ts';
import { topicsOf } from '../../core/alarm/draft/draft.ts';
import type { HistoryItem } from '../../core/alarm/history/history-item.ts';
import { alarmMetrics } from '../../core/alarm/queries.ts';
import { DAY } from '../../core/clock.ts';
import { groupBy } from '../../core/group.ts';
import { metricKey } from '../../core/metric.ts';
import { type Check, type Gap, runChecks } from './run-checks.ts';

export interface Audit {
  readonly alarms: number;
  readonly findings: readonly Finding[];
  /** Look-ups made, and in all. There are none while the alarms are still being listed. */
  readonly done: number;
  readonly total: number;
  /** What could not be checked. */
  readonly gaps: readonly Gap[];
}

const MOST_HISTORY = 3000;
const FAILED_LATELY = 7 * DAY;

const found = (alarms: readonly Alarm[], faultsOf: (alarm: Alarm) => readonly Fault[]): Finding[] =>
  alarms.flatMap((alarm) => faultsOf(alarm).map((fault) => ({ ...fault, alarm })));

function historyChecks(connection: Connection, alarms: readonly Alarm[], options: CallOptions): Check[] {
  const now = connection.now();
  const check = (
    about: string,
    type: 'StateUpdate' | 'Action',
    last: number,
    faultsOf: (alarm: Alarm, items: readonly HistoryItem[], now: number) => Fault[],
  ): Check => ({
    about,
    async run(remark) {
      const items = await readHistory(connection, { type, start: now - last, limit: MOST_HISTORY }, options);
      if (items.length >= MOST_HISTORY) remark(`only the newest ${MOST_HISTORY} history items were read`);
      const byAlarm = groupBy(items, ({ alarmName }) => [alarmName]);
      return found(alarms, (alarm) => faultsOf(alarm, byAlarm.get(alarm.name) ?? [], now));
    },
  });
  return [
    check('Flapping', 'StateUpdate', DAY, flappingFaults),
    check('Failed actions', 'Action', FAILED_LATELY, actionFaults),
  ];
}

function topicChecks(connection: Connection, alarms: readonly Alarm[], options: CallOptions): Check[] {
  return [...groupBy(alarms, ({ definition }) => topicsOf(definition))].map(([arn, users]) => ({
    about: 'Topics',
    // A topic in another account may be closed to us while the rest are not.
    independent: true,
    async run() {
      const reaches = new Map([[arn, await readTopicReach(connection, arn, options)]]);
      return found(users, (alarm) => topicFaults(alarm, reaches));
    },
  }));
}

function metricChecks(connection: Connection, alarms: readonly Alarm[], options: CallOptions): Check[] {
  const uses = alarms.flatMap((alarm) => alarmMetrics(alarm.definition).map((query) => ({ alarm, query })));
  return [...groupBy(uses, ({ query }) => [metricKey(query.metric)]).values()].map((users) => ({
    about: 'Metrics',
    async run(remark) {
      const metric = users[0]?.query.metric;
      if (!metric || metric.accountId) {
        remark('those of linked accounts were left out');
        return [];
      }
      const finest = users.reduce((least, { query }) => Math.min(least, query.period ?? least), 60);
      const pulse = await readPulse(connection, metric, finest, options);
      const context = { pulse, region: (await connection.account()).region, now: connection.now() };
      return users.flatMap(({ alarm, query }) =>
        found([alarm], ({ definition }) => metricFaults({ definition, query, ...context })),
      );
    },
  }));
}

/** Reads each metric and topic once, however many alarms share it, with a third of the quota at most. */
export async function auditAlarms(
  connection: Connection,
  signal: AbortSignal | undefined,
  progress: (soFar: Audit) => void,
): Promise<Audit> {
  const options: CallOptions = { signal, priority: 'background' };
  const alarms: Alarm[] = [];
  for await (const page of alarmPages(connection, {}, options)) {
    alarms.push(...page);
    progress({ alarms: alarms.length, findings: [], done: 0, total: 0, gaps: [] });
  }
  const children = new Set(
    alarms.flatMap((alarm) => (alarm.kind === 'composite' ? [...childNames(alarm), suppressorOf(alarm)] : [])),
  );
  const names = new Set(alarms.map(({ name }) => name));
  const findings = found(alarms, (alarm) => [
    ...settingFaults(alarm, children.has(alarm.name), connection.now()),
    ...referenceFaults(alarm, names),
  ]);
  const checks = [historyChecks, topicChecks, metricChecks].flatMap((make) =>
    alarms.length > 0 ? make(connection, alarms, options) : [],
  );
  const report = (done: number, gaps: readonly Gap[]): Audit => ({
    alarms: alarms.length,
    findings: sortFindings(distinct(findings)),
    done,
    total: checks.length,
    gaps,
  });
  const gaps = await runChecks(checks, findings, (done) => progress(report(done, [])));
  return report(checks.length, gaps);
}

/** Two statistics of one dead metric are one fault. */
function distinct(findings: readonly Finding[]): Finding[] {
  return [...new Map(findings.map((finding) => [`${finding.alarm.name}\n${finding.reason}`, finding])).values()];
}

export function describeProgress({ alarms, done, total }: Audit): string {
  return total === 0 ? `Listing alarms: ${alarms} so far` : `Checking ${alarms} alarms: ${done} of ${total} look-ups`;
}
