import { deniedAlarms } from '../../../aws/read/alarm-types.ts';
import { ALARMS_PER_PAGE, readAlarms } from '../../../aws/read/alarms.ts';
import type { Alarm } from '../../../cloudwatch/alarm/alarm.ts';
import type { NamedAlarm } from '../../../cloudwatch/dashboard/widget.ts';
import { ALARMS_BY_NAME_EVERY, type DataSource } from '../../../data/source.ts';
import type { Watch } from '../../../data/watch.ts';
import type { Failure } from '../../../lib/failure.ts';
import { inParts } from '../../../lib/group.ts';
import type { Watched } from '../../../lib/watched.ts';
import { type AlarmStatus, statusOf } from './alarm-status.ts';

const regionsOf = (alarms: readonly NamedAlarm[]): (string | undefined)[] => [
  ...new Set(alarms.map(({ region }) => region)),
];

/** One watch for each region, which asks for just these alarms. A denied alarm type does not fail the others. */
export function watchNamedAlarms(source: DataSource, alarms: readonly NamedAlarm[]): Watch<readonly Alarm[]>[] {
  return regionsOf(alarms).map((region) => {
    const names = [...new Set(alarms.filter((alarm) => alarm.region === region).map(({ name }) => name))];
    return source.poll<readonly Alarm[]>({
      key: `alarms named ${JSON.stringify(names)}`,
      place: region ? { region } : undefined,
      every: ALARMS_BY_NAME_EVERY,
      aboutAlarms: true,
      fromAlarms(all, isComplete) {
        const found = all.filter(({ name }) => names.includes(name));
        return isComplete || found.length === names.length ? found : undefined;
      },
      // Background priority keeps many widgets from delaying the alarm list's polls.
      async fetch(connection, { signal, priority }) {
        const options = { signal, priority: priority === 'user' ? priority : 'background' } as const;
        const found: Alarm[] = [];
        for (const AlarmNames of inParts(names, ALARMS_PER_PAGE)) {
          found.push(...(await readAlarms(connection, { AlarmNames }, options)));
        }
        return found;
      },
    });
  });
}

/** Set if an alarm that was not found may be of a type that the role is not allowed to read. */
export function deniedFor(source: DataSource, { region }: NamedAlarm): Failure | undefined {
  const place = region ? { region } : undefined;
  if (source.recordedAt === undefined) return deniedAlarms(source.connection(place));
  const { value, error } = source.alarms(place ?? source.places[0]).get();
  return error ?? value?.failures[0]?.failure;
}

/** `watched` are the present values of `watchNamedAlarms`, in its order. */
export function statusesOf(
  source: DataSource,
  alarms: readonly NamedAlarm[],
  watched: readonly Watched<readonly Alarm[]>[],
): AlarmStatus[] {
  const regions = regionsOf(alarms);
  return alarms.map((named) => {
    const { value, error } = watched[regions.indexOf(named.region)] ?? {};
    if (!value) return { named, problem: error ? 'error' : 'loading' };
    const found = value.find(({ name }) => name === named.name);
    return !found && deniedFor(source, named) ? { named, problem: 'not readable' } : statusOf(named, found);
  });
}
