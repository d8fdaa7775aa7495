// What is known about alarms beyond DescribeAlarms. Each can be denied, or unsupported, without harm to the rest.
import { readAuthor } from '../aws/read/author.ts';
import { readMutes } from '../aws/read/mutes.ts';
import { readResourceMetrics } from '../aws/read/resource-metrics.ts';
import { FLAPPING } from '../core/alarm/history/activity.ts';
import type { Author } from '../core/alarm/history/author.ts';
import type { AlarmEvent } from '../core/alarm/history/event.ts';
import type { HistoryItem } from '../core/alarm/history/history-item.ts';
import type { Mute } from '../core/alarm/mute/mute.ts';
import { MINUTE } from '../core/clock.ts';
import { type Metric, metricKey } from '../core/metric.ts';
import type { Place } from '../core/place.ts';
import type { Source } from './source.ts';
import type { Watch } from './watch.ts';

const MOST_RECENT_CHANGES = 500;

export function watchMutes(source: Source, place: Place): Watch<readonly Mute[]> {
  return source.poll({ key: 'alarm mutes', place, every: MINUTE, aboutAlarms: true, fetch: readMutes });
}

/** Enough of the whole account's history to tell which alarms flap, and which have just recovered. */
export function watchRecentChanges(source: Source, place: Place): Watch<readonly HistoryItem[]> {
  return source.history({ place, type: 'StateUpdate', range: { last: FLAPPING.window }, limit: MOST_RECENT_CHANGES });
}

export function watchAuthor(source: Source, event: AlarmEvent): Watch<{ readonly author: Author | undefined }> {
  return source.poll({
    key: `author ${event.time} ${event.kind} ${event.alarmName}`,
    place: event.place,
    fetch: async (connection, options) => ({ author: await readAuthor(connection, event, options) }),
  });
}

export function watchResourceMetrics(source: Source, metric: Metric, place: Place): Watch<readonly Metric[]> {
  return source.poll({
    key: `resource ${metricKey(metric)}`,
    place,
    fetch: (connection, options) => readResourceMetrics(connection, metric, options),
  });
}
