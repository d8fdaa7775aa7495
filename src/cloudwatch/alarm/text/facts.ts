import { fitText } from '../../../lib/text/fit.ts';
import type { Line, Role } from '../../../lib/text/line.ts';
import { wrapLine } from '../../../lib/text/wrap.ts';
import { formatDuration, formatPeriod } from '../../../lib/time/duration.ts';
import type { Watched } from '../../../lib/watched.ts';
import type { Query } from '../../series.ts';
import { actionsOn } from '../action.ts';
import { ALARM_STATES, type Alarm, type AlarmDefinition } from '../alarm.ts';
import { FLAPPING } from '../history/activity.ts';
import type { Mute } from '../mute.ts';
import { alarmQueries } from '../queries.ts';
import type { AlarmRow } from '../row.ts';
import { oneLine } from './condition.ts';
import { stateWord } from './state.ts';

/** One labelled line about an alarm. */
export interface Fact {
  readonly label: string;
  readonly value: Line;
}

type WriteTime = (time: number) => string;

const LABEL_WIDTH = 11;
const NARROWEST_BESIDE_LABEL = 20;

const MISSING_DATA: Readonly<Record<string, string>> = {
  breaching: 'count as breaching',
  notBreaching: 'count as good',
  ignore: 'keep the state',
  missing: 'lead to NO DATA',
};

export function fact(label: string, text: string | undefined | false, role?: Role): Fact[] {
  return text ? [{ label, value: [{ text: oneLine(text), role }] }] : [];
}

/** Values hang beside their labels. A label that repeats is written once. */
export function factLines(facts: readonly Fact[], width: number): Line[] {
  const labelWidth = width - LABEL_WIDTH < NARROWEST_BESIDE_LABEL ? 0 : LABEL_WIDTH;
  return facts.flatMap(({ label, value }, index) => {
    if (labelWidth === 0) return wrapLine([{ text: `${label} `, role: 'muted' }, ...value], width);
    const isNew = facts[index - 1]?.label !== label;
    return wrapLine(value, width - labelWidth).map(
      (line, row): Line => [{ text: fitText(isNew && row === 0 ? label : '', labelWidth), role: 'muted' }, ...line],
    );
  });
}

/** The reasons why an alarm may page nobody, or page too often. */
export function cautionFacts(
  { alarm: { definition }, mute, flaps, failed = [] }: AlarmRow,
  writeTime: WriteTime,
): Fact[] {
  const { ActionsEnabled, ActionsSuppressedBy, ActionsSuppressedReason, EvaluationState } = definition;
  return [
    ...failed.flatMap(({ words, isInferred }) => fact('Failed', !isInferred && words, 'error')),
    ...failed.flatMap(({ words, isInferred }) =>
      fact('Page', isInferred && `may have reached nobody: ${words} now`, 'warning'),
    ),
    ...fact('Actions', ActionsEnabled === false && 'switched off', 'warning'),
    ...fact('Muted', mute && muteWords(mute, writeTime), 'warning'),
    ...fact('Suppressed', ActionsSuppressedBy && (ActionsSuppressedReason || `by ${ActionsSuppressedBy}`), 'warning'),
    ...fact('Flapping', flaps !== undefined && `fired ${flaps} times in ${formatDuration(FLAPPING.window)}`, 'warning'),
    ...fact('Evaluation', EvaluationState?.toLowerCase().replaceAll('_', ' '), 'warning'),
  ];
}

/** Which series of a grouped alarm are firing. */
export function contributorFacts({ value = [], error }: Watched<readonly string[]>): Fact[] {
  if (error) return fact('Firing', `contributors unknown: ${error.message}`, 'warning');
  return fact('Firing', value.join(', '), 'alarm');
}

function muteWords({ until, rule }: Mute, writeTime: WriteTime): string {
  const end = until === undefined ? '' : `until ${writeTime(until)} `;
  return `${end}by rule ${rule.Name}${rule.Description ? `: ${rule.Description}` : ''}`;
}

export function actionFacts(definition: AlarmDefinition): Fact[] {
  const facts = ALARM_STATES.flatMap((state) =>
    actionsOn(definition, state).flatMap(({ words, notifies }) =>
      fact(`On ${stateWord(state).text}`, words, notifies ? undefined : 'warning'),
    ),
  );
  // A reply that lists no actions at all has not said that there are none.
  return facts.length > 0 || !definition.AlarmActions ? facts : fact('On ALARM', 'no action', 'muted');
}

/** What the alarm watches: its metric, its expressions, or its query. */
export function sourceFacts(definition: AlarmDefinition): Fact[] {
  const { ScheduledQueryConfiguration: logs, EvaluationInterval, ActionsSuppressor } = definition;
  const queries = alarmQueries(definition)?.queries ?? [];
  const [wait = 0, extension = 0] = [
    definition.ActionsSuppressorWaitPeriod,
    definition.ActionsSuppressorExtensionPeriod,
  ];
  return [
    ...queries.flatMap((query) =>
      queries.length > 1 ? fact('Metrics', `${query.id} = ${queryWords(query)}`) : fact('Metric', queryWords(query)),
    ),
    ...fact('PromQL', definition.EvaluationCriteria?.PromQLCriteria?.Query),
    ...fact('Log query', logs?.QueryString),
    ...fact('Log groups', logs?.LogGroupIdentifiers?.join(', ')),
    ...fact(
      'Runs',
      logs?.ScheduleConfiguration?.ScheduleExpression ??
        (EvaluationInterval ? `every ${formatPeriod(EvaluationInterval)}` : undefined),
    ),
    ...fact(
      'Suppressor',
      ActionsSuppressor && `${ActionsSuppressor} (waits ${formatPeriod(wait)}, extends ${formatPeriod(extension)})`,
    ),
  ];
}

export function recordFacts({ kind, listedIn, definition }: Alarm, writeTime: WriteTime): Fact[] {
  const { TreatMissingData, AlarmConfigurationUpdatedTimestamp: edited, AlarmArn } = definition;
  return [
    ...fact('Kind', kind === 'unknown' && `one of ${listedIn}, which cwtop cannot interpret; --json prints all of it`),
    ...fact('Gaps', TreatMissingData && (MISSING_DATA[TreatMissingData] ?? TreatMissingData)),
    ...fact('Edited', edited && writeTime(new Date(edited).getTime())),
    ...fact('ARN', AlarmArn),
  ];
}

function queryWords(query: Query): string {
  if (query.kind === 'expression') return query.expression;
  const { namespace, name, dimensions } = query.metric;
  const pairs = dimensions.map((dimension) => `${dimension.name}=${dimension.value}`);
  return [namespace, name, ...pairs, `(${query.stat}${query.unit ? `, only ${query.unit}` : ''})`].join(' ');
}
