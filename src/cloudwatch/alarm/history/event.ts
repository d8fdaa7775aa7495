import { parseJson } from '../../../lib/json.ts';
import { DAY } from '../../../lib/time/clock.ts';
import type { TimeRange } from '../../../lib/time/range.ts';
import type { Api } from '../../api.ts';
import type { ProfileRegion } from '../../place.ts';
import { ALARM_STATES, type AlarmState } from '../alarm.ts';
import { contributorName } from '../queries.ts';
import { changedFields, type FieldChange } from './field-changes.ts';

export const HISTORY_KEPT_FOR = 30 * DAY;

export interface HistoryItem {
  readonly alarmName: string;
  readonly place: ProfileRegion;
  readonly time: number;
  /** As DescribeAlarmHistory gave it. */
  readonly raw: Api.AlarmHistoryItem;
}

export interface HistoryQuery {
  /** Absent means every alarm. */
  readonly alarmName?: string;
  readonly place?: ProfileRegion;
  readonly type?: Api.HistoryItemType;
  /** Also the items of the named alarm's contributors, which take up to two more calls. */
  readonly contributors?: boolean;
  /** Absent means all 30 days that CloudWatch keeps. */
  readonly range?: TimeRange;
  /** Stop after this many of the newest items. */
  readonly limit?: number;
}

export function historyItemFromApi(raw: Api.AlarmHistoryItem, place: ProfileRegion): HistoryItem {
  return { alarmName: raw.AlarmName ?? '', place, time: new Date(raw.Timestamp ?? 0).getTime(), raw };
}

interface StateChange {
  readonly kind: 'state';
  readonly from: AlarmState | undefined;
  readonly to: AlarmState;
  readonly reason: string | undefined;
}

interface ConfigurationChange {
  readonly kind: 'configuration';
  readonly change: 'created' | 'updated' | 'deleted';
  readonly fields: readonly FieldChange[];
}

export interface ActionOutcome {
  readonly kind: 'action';
  readonly arn: string;
  readonly succeeded: boolean;
  readonly error: string | undefined;
}

/** A parsed history item. One of kind `other` has only its summary to show. */
export type AlarmEvent = HistoryItem & {
  readonly summary: string;
  /** The series of a grouped alarm that the event is about. */
  readonly contributor?: string;
} & EventDetails;

type EventDetails = StateChange | ConfigurationChange | ActionOutcome | { readonly kind: 'other' };
type Json = Readonly<Record<string, unknown>>;

const CHANGES = new Map<unknown, ConfigurationChange['change']>([
  ['Create', 'created'],
  ['Update', 'updated'],
  ['Delete', 'deleted'],
]);

const parsedEvents = new WeakMap<HistoryItem, AlarmEvent>();

/** CloudWatch cuts `HistoryData` off at 4,095 characters, so the summary is used where the data cannot be parsed. */
export function eventOf(item: HistoryItem): AlarmEvent {
  let event = parsedEvents.get(item);
  if (!event) {
    const summary = item.raw.HistorySummary || (item.raw.HistoryItemType ?? 'Unknown event');
    const contributor = contributorName(item.raw.AlarmContributorAttributes, item.raw.AlarmContributorId);
    event = { ...item, summary, contributor, ...(detailsOf(item, summary) ?? { kind: 'other' }) };
    parsedEvents.set(item, event);
  }
  return event;
}

export function stateChanges(items: readonly HistoryItem[]): (AlarmEvent & StateChange)[] {
  return items.map(eventOf).filter((event) => event.kind === 'state');
}

function detailsOf({ raw }: HistoryItem, summary: string): EventDetails | undefined {
  const data = parseObject(raw.HistoryData);
  if (raw.HistoryItemType === 'StateUpdate') return stateChange(data, summary);
  if (raw.HistoryItemType === 'ConfigurationUpdate') return configurationChange(data);
  const isAction = raw.HistoryItemType === 'Action' || raw.HistoryItemType === 'AlarmContributorAction';
  return isAction ? actionOutcome(data, summary) : undefined;
}

function stateChange(data: Json, summary: string): StateChange | undefined {
  const [, before, after] = /from ([A-Z_]+) to ([A-Z_]+)/.exec(summary) ?? [];
  const next = objectIn(data.newState);
  const to = stateIn(next.stateValue ?? after);
  const from = stateIn(objectIn(data.oldState).stateValue ?? before);
  return to && { kind: 'state', from, to, reason: textIn(next.stateReason) };
}

function configurationChange(data: Json): ConfigurationChange | undefined {
  const change = CHANGES.get(data.type);
  const fields = changedFields(objectIn(data.originalUpdatedFields), objectIn(data.updatedAlarm));
  return change && { kind: 'configuration', change, fields };
}

function actionOutcome(data: Json, summary: string): ActionOutcome | undefined {
  const [, said, named, why] =
    /^(Successfully executed|Failed to execute) action (\S+?)\.?(?:\s+(.*))?$/s.exec(summary) ?? [];
  const outcome = data.actionState ?? (said && (said.startsWith('Success') ? 'Succeeded' : 'Failed'));
  const arn = textIn(data.notificationResource) ?? named;
  if (!arn || (outcome !== 'Succeeded' && outcome !== 'Failed')) return undefined;
  return { kind: 'action', arn, succeeded: outcome === 'Succeeded', error: textIn(data.error) ?? textIn(why) };
}

/** Empty when the text is absent, cut off or not an object. */
export function parseObject(text: string | undefined): Json {
  return objectIn(parseJson(text ?? ''));
}

function objectIn(value: unknown): Json {
  return typeof value === 'object' && value !== null ? (value as Json) : {};
}

function textIn(value: unknown): string | undefined {
  return typeof value === 'string' && value !== '' ? value : undefined;
}

function stateIn(value: unknown): AlarmState | undefined {
  return ALARM_STATES.find((state) => state === value);
}
