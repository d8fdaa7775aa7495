import { type Alarm, alarmKey } from './alarm.ts';
import { type Activity, hasRecovered, isFlapping } from './history/activity.ts';
import type { FailedDelivery } from './history/failed-actions.ts';
import type { Mute } from './mute.ts';

/** An alarm with what only other calls can tell about it. */
export interface AlarmRow {
  readonly key: string;
  readonly alarm: Alarm;
  /** Of the alarm's mutes, the one that ends last. */
  readonly mute: Mute | undefined;
  /** Whether the alarm left ALARM within the last hour. Undefined until history tells. */
  readonly recovered: boolean | undefined;
  /** How often the alarm fired lately, if that is often enough to be flapping. */
  readonly flaps: number | undefined;
  /** The actions that failed when the alarm fired, or may have reached nobody. Never empty. */
  readonly failed: readonly FailedDelivery[] | undefined;
}

export interface RowContext {
  readonly now: number;
  readonly mutes: ReadonlyMap<string, readonly Mute[]>;
  readonly activity: ReadonlyMap<string, Activity>;
  readonly failed?: ReadonlyMap<string, readonly FailedDelivery[]>;
}

export type Silence = 'actions off' | 'muted' | 'suppressed';

const lastRows = new WeakMap<Alarm, AlarmRow>();

/** The same object for as long as nothing about the alarm changes, so that a list can skip redrawing it. */
export function alarmRow(alarm: Alarm, context: RowContext): AlarmRow {
  const last = lastRows.get(alarm);
  const key = last?.key ?? alarmKey(alarm);
  const activity = context.activity.get(key);
  const mute = context.mutes.get(key)?.[0];
  const recovered = hasRecovered(alarm, activity, context.now);
  const flaps = isFlapping(activity) ? activity?.firings : undefined;
  const failed = alarm.state === 'ALARM' ? context.failed?.get(key) : undefined;
  if (last && last.mute === mute && last.recovered === recovered && last.flaps === flaps && last.failed === failed)
    return last;
  const row = { key, alarm, mute, recovered, flaps, failed };
  lastRows.set(alarm, row);
  return row;
}

/** Every reason why a change of state would run no action. */
export function silences({ alarm, mute }: AlarmRow): Silence[] {
  const found: Silence[] = [];
  if (alarm.definition.ActionsEnabled === false) found.push('actions off');
  if (mute) found.push('muted');
  if (alarm.definition.ActionsSuppressedBy) found.push('suppressed');
  return found;
}

/** Made by a target-tracking policy. Its "low" alarm fires whenever the fleet is idle, and means no trouble. */
export function isScalingAlarm({ name, definition }: Alarm): boolean {
  return (
    name.startsWith('TargetTracking-') &&
    (definition.AlarmActions ?? []).every((arn) => arn.includes(':scalingPolicy:'))
  );
}

export type AlarmOrder = 'urgency' | 'newest' | 'oldest' | 'name';

type Compare = (a: AlarmRow, b: AlarmRow) => number;

function urgency({ alarm, recovered }: AlarmRow): number {
  if (alarm.state === 'ALARM') return 0;
  if (recovered !== false) return 1;
  return alarm.state === 'INSUFFICIENT_DATA' ? 2 : 3;
}

const byText = (a: string, b: string): number => (a < b ? -1 : Number(a > b));
const byName: Compare = (a, b) =>
  byText(a.alarm.name.toLowerCase(), b.alarm.name.toLowerCase()) || byText(a.key, b.key);
const newestFirst: Compare = (a, b) => (b.alarm.since ?? 0) - (a.alarm.since ?? 0);

const COMPARE: Readonly<Record<AlarmOrder, Compare>> = {
  urgency: (a, b) => urgency(a) - urgency(b) || newestFirst(a, b) || byName(a, b),
  newest: (a, b) => newestFirst(a, b) || byName(a, b),
  oldest: (a, b) => urgency(a) - urgency(b) || newestFirst(b, a) || byName(a, b),
  name: byName,
};

/** By urgency: firing, then recovered within the hour, then no data, then OK, each newest first. */
export function sortRows(rows: readonly AlarmRow[], order: AlarmOrder = 'urgency'): AlarmRow[] {
  return rows.toSorted(COMPARE[order]);
}
