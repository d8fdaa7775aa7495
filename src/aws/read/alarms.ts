import { type Alarm, alarmsFromReply } from '../../core/alarm/alarm.ts';
import type { Api } from '../../core/api.ts';
import { Failure } from '../../core/failure.ts';
import type { Place } from '../../core/place.ts';
import type { CallOptions, Connection } from '../connection.ts';
import { pages } from '../paging.ts';

/** Without these, CloudWatch answers about metric alarms alone. */
export const ALARM_TYPES: Api.AlarmType[] = ['MetricAlarm', 'CompositeAlarm', 'LogAlarm'];
export const ALARMS_PER_PAGE = 100;

export type AlarmFilter = Pick<Api.DescribeAlarmsInput, 'StateValue' | 'AlarmNames'>;

/** The connection's place with its region filled in. */
export async function placeOf(connection: Connection): Promise<Place> {
  return { ...connection.place, region: (await connection.account()).region };
}

export async function* alarmPages(
  connection: Connection,
  filter: AlarmFilter,
  options: CallOptions = {},
): AsyncGenerator<Alarm[]> {
  const place = await placeOf(connection);
  const input = { ...filter, AlarmTypes: ALARM_TYPES, MaxRecords: ALARMS_PER_PAGE };
  for await (const page of pages(connection, 'DescribeAlarms', input, options)) yield alarmsFromReply(page, place);
}

export async function readAlarms(connection: Connection, filter: AlarmFilter, options?: CallOptions): Promise<Alarm[]> {
  const alarms: Alarm[] = [];
  for await (const page of alarmPages(connection, filter, options)) alarms.push(...page);
  return alarms;
}

/** Any number of names. Those that do not exist are left out. */
export async function readNamedAlarms(
  connection: Connection,
  names: readonly string[],
  options?: CallOptions,
): Promise<Alarm[]> {
  const alarms: Alarm[] = [];
  for (let from = 0; from < names.length; from += ALARMS_PER_PAGE) {
    alarms.push(...(await readAlarms(connection, { AlarmNames: names.slice(from, from + ALARMS_PER_PAGE) }, options)));
  }
  return alarms;
}

export async function findAlarm(
  connection: Connection,
  name: string,
  options?: CallOptions,
): Promise<Alarm | undefined> {
  return (await readNamedAlarms(connection, [name], options)).find((found) => found.name === name);
}

export async function readAlarm(connection: Connection, name: string, options?: CallOptions): Promise<Alarm> {
  const alarm = await findAlarm(connection, name, options);
  if (alarm) return alarm;
  const { region, accountId } = await connection.account();
  throw new Failure('not-found', `No alarm named "${name}" in ${region}${accountId ? ` of account ${accountId}` : ''}`);
}
