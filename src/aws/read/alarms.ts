import { type Alarm, alarmsFromReply } from '../../cloudwatch/alarm/alarm.ts';
import { contributorName } from '../../cloudwatch/alarm/queries.ts';
import type { Api } from '../../cloudwatch/api.ts';
import type { ProfileRegion } from '../../cloudwatch/place.ts';
import { Failure } from '../../lib/failure.ts';
import { inParts } from '../../lib/group.ts';
import type { CallOptions, Connection } from '../connection.ts';
import { pages } from '../connection.ts';
import { deniedTypes, deniedTypesFailure, pagesOfAllTypes, unreadTypes } from './alarm-types.ts';

export const ALARMS_PER_PAGE = 100;

export type AlarmQuery = Pick<Api.DescribeAlarmsInput, 'StateValue' | 'AlarmNames' | 'AlarmNamePrefix'>;

/** A page that has not changed since the last poll is the same object. */
const alarmsOfPages = new WeakMap<object, readonly Alarm[]>();

/** The connection's place with its region filled in. */
export async function placeOf(connection: Connection): Promise<ProfileRegion> {
  return { ...connection.place, region: (await connection.account()).region };
}

/** Yields pages of the alarm types that can be read. Afterwards, `deniedAlarms` tells whether any type was denied. */
export async function* alarmPages(
  connection: Connection,
  filter: AlarmQuery,
  options: CallOptions = {},
): AsyncGenerator<readonly Alarm[]> {
  const place = await placeOf(connection);
  const input = { ...filter, MaxRecords: ALARMS_PER_PAGE };
  for await (const page of pagesOfAllTypes(connection, 'DescribeAlarms', input, options)) {
    const alarms = alarmsOfPages.get(page) ?? alarmsFromReply(page, place);
    alarmsOfPages.set(page, alarms);
    yield alarms;
  }
}

export async function readAlarms(connection: Connection, filter: AlarmQuery, options?: CallOptions): Promise<Alarm[]> {
  const alarms: Alarm[] = [];
  for await (const page of alarmPages(connection, filter, options)) alarms.push(...page);
  return alarms;
}

/**
 * Reads any number of alarms by name, leaving out those that do not exist. Fails if a missing one may be of a denied
 * type.
 */
export async function readNamedAlarms(
  connection: Connection,
  names: readonly string[],
  options?: CallOptions,
  type?: Api.AlarmType,
): Promise<Alarm[]> {
  const alarms: Alarm[] = [];
  for (const AlarmNames of inParts(names, ALARMS_PER_PAGE)) {
    alarms.push(...(await readAlarms(connection, { AlarmNames }, options)));
  }
  const denied = deniedTypes(unreadTypes(connection)).filter((one) => one === (type ?? one));
  const unfound = denied.length > 0 && names.find((name) => !alarms.some((alarm) => alarm.name === name));
  if (!unfound) return alarms;
  const { message, hint } = deniedTypesFailure(denied);
  throw new Failure('denied', `${message}, and no other alarm is named "${unfound}"`, { hint });
}

/** Returns undefined if there is no such alarm. With `type`, it does not matter that other types are denied. */
export async function findAlarm(
  connection: Connection,
  name: string,
  options?: CallOptions,
  type?: Api.AlarmType,
): Promise<Alarm | undefined> {
  return (await readNamedAlarms(connection, [name], options, type)).find((found) => found.name === name);
}

export async function readAlarm(connection: Connection, name: string, options?: CallOptions): Promise<Alarm> {
  const alarm = await findAlarm(connection, name, options);
  if (alarm) return alarm;
  const { region, accountId } = await connection.account();
  throw new Failure('not-found', `No alarm named "${name}" in ${region}${accountId ? ` of account ${accountId}` : ''}`);
}

/** The names of a grouped alarm's firing series, the first to fire first. CloudWatch lists no others. */
export async function readContributors(
  connection: Connection,
  AlarmName: string,
  options?: CallOptions,
): Promise<string[]> {
  const all: Api.AlarmContributor[] = [];
  for await (const page of pages(connection, 'DescribeAlarmContributors', { AlarmName }, options)) {
    all.push(...(page.AlarmContributors ?? []));
  }
  return all
    .sort((a, b) => Number(a.StateTransitionedTimestamp ?? 0) - Number(b.StateTransitionedTimestamp ?? 0))
    .flatMap(({ ContributorAttributes, ContributorId }) => contributorName(ContributorAttributes, ContributorId) ?? []);
}
