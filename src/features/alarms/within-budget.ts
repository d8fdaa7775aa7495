// Reads alarms' data for a plan, which costs money, only if the budget has room.

import type { CallOptions, Connection } from '../../aws/connection.ts';
import type { AlarmDefinition, AlarmState } from '../../cloudwatch/alarm/alarm.ts';
import type { ProfileRegion } from '../../cloudwatch/place.ts';
import type { DataSource } from '../../data/source.ts';
import { loaded } from '../../data/watch.ts';
import { type Failure, orFailure } from '../../lib/failure.ts';
import { inParts } from '../../lib/group.ts';
import { type AlarmDataRequest, priceOfAlarmSeries, readVerdict, verdictRequest } from './alarm-series.ts';

const AT_ONCE = 4;

let readings = 0;

export async function mapFewAtOnce<T, R>(items: readonly T[], run: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  for (const some of inParts(items, AT_ONCE)) {
    results.push(...(await Promise.all(some.map(run))));
  }
  return results;
}

/** Reads once for each alarm, after reserving the price of them all from the budget. */
export function readEach<T>(
  source: Pick<DataSource, 'poll'>,
  definitions: readonly AlarmDefinition[],
  { place, signal, roomFor = 1 }: ReadOptions,
  requestOf: (definition: AlarmDefinition, now: number) => AlarmDataRequest | undefined,
  read: (connection: Connection, definition: AlarmDefinition, options: CallOptions) => Promise<T>,
): Promise<(T | Failure)[]> {
  if (definitions.length === 0) return Promise.resolve([]);
  return loaded(
    source.poll({
      // An earlier answer must never be reused for a plan.
      key: `alarm data ${++readings}`,
      place,
      async price(connection, options) {
        const requests = definitions.flatMap((definition) => requestOf(definition, connection.now()) ?? []);
        const prices = await mapFewAtOnce(requests, (request) => priceOfAlarmSeries(connection, request, options));
        return roomFor * prices.reduce((sum, price) => sum + price, 0);
      },
      async fetch(connection, own) {
        const options = { signal: AbortSignal.any([signal, own.signal].flatMap((one) => one ?? [])) };
        return mapFewAtOnce(definitions, (definition) => orFailure(read(connection, definition, options)));
      },
    }),
  );
}

export interface ReadOptions {
  readonly place: ProfileRegion;
  readonly signal?: AbortSignal;
  /** The budget must have room for this many such reads. */
  readonly roomFor?: number;
}

/** The state that each alarm would take now. Throws if the budget has no room. */
export function foretellStates(
  source: Pick<DataSource, 'poll'>,
  definitions: readonly AlarmDefinition[],
  options: ReadOptions,
): Promise<(AlarmState | Failure | undefined)[]> {
  return readEach(source, definitions, options, verdictRequest, readVerdict);
}
