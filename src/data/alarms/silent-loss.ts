// An endpoint can lose alarms and leave no history of it, as an emulator does when it is reset. A poll reads only a few
// alarms, so it has to tell from those that the rest may be gone.
import type { Alarm } from '../../cloudwatch/alarm/alarm.ts';
import { eventOf, type HistoryItem } from '../../cloudwatch/alarm/history/event.ts';
import { SECOND } from '../../lib/time/clock.ts';

/** An alarm's own timestamp and that of the item about its creation can be a little apart. */
const SAME_MOMENT = 5 * SECOND;

function changeIn(item: HistoryItem): string | undefined {
  const event = eventOf(item);
  return event.kind === 'configuration' ? event.change : undefined;
}

/** The alarms that were created although they were `known` before, and so must have gone meanwhile. */
export function createdAgain(known: readonly Alarm[], items: readonly HistoryItem[]): string[] {
  const createdAt = new Map(
    items.flatMap((item) => (changeIn(item) === 'created' ? [[item.alarmName, item.time]] : [])),
  );
  if (createdAt.size === 0) return [];
  return known.flatMap(({ name, definition }) => {
    const savedAt = definition.AlarmConfigurationUpdatedTimestamp?.getTime() ?? Number.POSITIVE_INFINITY;
    return savedAt < (createdAt.get(name) ?? 0) - SAME_MOMENT ? name : [];
  });
}

export function deletedIn(items: readonly HistoryItem[]): string[] {
  return items.flatMap((item) => (changeIn(item) === 'deleted' ? item.alarmName : []));
}
