// What was changed during a shift. Three sources each know a part, and one change can be in all of them.
import type { Change } from '../../../changes/change.ts';
import type { AccountRecord } from '../../../changes/record.ts';
import { type AlarmEvent, eventOf, type HistoryItem } from '../../../cloudwatch/alarm/history/event.ts';
import { oneLine } from '../../../cloudwatch/alarm/text/condition.ts';
import { eventLine } from '../../../cloudwatch/alarm/text/history.ts';
import type { ProfileRegion } from '../../../cloudwatch/place.ts';
import { type AccountChange, changeWords } from '../../../cloudwatch/trail/change.ts';
import { lineText } from '../../../lib/text/line.ts';
import { SECOND } from '../../../lib/time/clock.ts';
import type { Span } from '../../../lib/time/range.ts';

const SAME_CHANGE_WITHIN = 30 * SECOND;

export interface ShiftChange {
  readonly time: number;
  readonly place: ProfileRegion;
  readonly who: string | undefined;
  /** A sentence, with who did it if that is known. */
  readonly words: string;
  /** The alarms that it was made to. */
  readonly alarms: readonly string[];
  readonly source: 'record' | 'CloudTrail' | 'history';
}

/** A change that the record or CloudTrail knows of. History may add what it did. */
interface KnownChange {
  readonly change: ShiftChange;
  /** CloudTrail's Put calls are `save`, since one call both creates and edits. */
  readonly kind: Change['kind'] | 'save' | undefined;
  readonly call?: AccountChange;
}

function kindOf({ name }: AccountChange): KnownChange['kind'] {
  if (/^Put\w+Alarm$/.test(name)) return 'save';
  return ({ DeleteAlarms: 'delete', EnableAlarmActions: 'enable', DisableAlarmActions: 'disable' } as const)[name];
}

/** The kinds of change that can leave this event. A mute of the same moment must not get the blame for an edit. */
function causesOf(event: AlarmEvent): KnownChange['kind'][] {
  if (event.kind !== 'configuration') return ['create', 'edit', 'save', 'delete', 'enable', 'disable'];
  if (event.change === 'created') return ['create', 'save'];
  if (event.change === 'deleted') return ['delete'];
  const isSwitch = event.fields.every(({ field }) => field === 'actions enabled');
  return isSwitch ? ['edit', 'save', 'enable', 'disable'] : ['edit', 'save'];
}

function withEvent({ change, kind, call }: KnownChange, event: AlarmEvent | undefined): ShiftChange {
  if (event?.kind !== 'configuration' || (kind !== 'edit' && kind !== 'save')) return change;
  const verb = event.change === 'created' ? 'created the alarm' : 'edited the alarm';
  const words = call ? changeWords({ ...call, verb }) : change.words;
  return { ...change, words: event.fields.length > 0 ? `${words}: ${lineText(eventLine(event))}` : words };
}

/** One region's changes, each once: the record knows why, CloudTrail knows who, and history knows what an edit did. */
export function shiftChanges(
  place: ProfileRegion,
  { start, end }: Span,
  record: AccountRecord | undefined,
  trail: readonly AccountChange[],
  edits: readonly HistoryItem[],
): ShiftChange[] {
  const own = (record?.changes ?? []).filter(({ kind, where }) => kind !== 'tidy' && where.region === place.region);
  const recorded = own.map(
    ({ kind, time, who: { user, host }, summary, reason, targets, outcome, undoneBy }): KnownChange => {
      const who = `${user}@${host}`;
      const asides = [
        targets.length > 1 && targets.join(', '),
        reason,
        undoneBy && 'undone',
        outcome !== 'done' && 'outcome unknown',
      ];
      const aside = oneLine(asides.filter(Boolean).join('; '));
      const words = `${who}: ${summary}${aside && ` (${aside})`}`;
      return { kind, change: { time, place, who, words, alarms: targets, source: 'record' } };
    },
  );
  const isNear = (a: { readonly time: number }, b: { readonly time: number }): boolean =>
    Math.abs(a.time - b.time) <= SAME_CHANGE_WITHIN;
  const isRecorded = (call: AccountChange): boolean =>
    call.service === 'monitoring' &&
    own.some(
      (change) =>
        isNear(change, call) &&
        (change.who.identity === undefined || change.who.identity === call.identity) &&
        call.resources.some(
          (name) => change.targets.includes(name) || (change.kind === 'unmute' && change.before.Name === name),
        ),
    );
  // Auto Scaling's own doings would bury the rest.
  const called = trail
    .filter((call) => call.who !== 'Auto Scaling' && !isRecorded(call))
    .map((call): KnownChange => {
      const { time, who } = call;
      const alarms = call.kind === 'alarm' ? call.resources : [];
      const words = changeWords(call);
      return { call, kind: kindOf(call), change: { time, place, who, words, alarms, source: 'CloudTrail' } };
    });

  const all = [...recorded, ...called];
  const unclaimed = new Set(edits.map(eventOf));
  const pairs = [...unclaimed].flatMap((event) =>
    all
      .filter(({ change }) => isNear(change, event) && change.alarms.includes(event.alarmName))
      .filter(({ kind }) => causesOf(event).includes(kind))
      .map((known) => ({ known, event, apart: Math.abs(known.change.time - event.time) })),
  );
  // A change leaves one event for each alarm, so a second edit that CloudTrail does not list yet stays nameless.
  const claims = new Map<KnownChange, AlarmEvent[]>();
  for (const { known, event } of pairs.sort((a, b) => a.apart - b.apart)) {
    const claimed = claims.get(known) ?? [];
    if (claimed.some(({ alarmName }) => alarmName === event.alarmName) || !unclaimed.delete(event)) continue;
    claims.set(known, [...claimed, event]);
  }
  const nameless = [...unclaimed].map((event): ShiftChange => {
    const { time, alarmName } = event;
    const words = `${alarmName}: ${lineText(eventLine(event))}`;
    return { time, place, who: undefined, words, alarms: [alarmName], source: 'history' };
  });
  const named = all.map((known) => withEvent(known, claims.get(known)?.[0]));
  return [...named, ...nameless].filter(({ time }) => time >= start && time <= end);
}
