// An alarm that is forced to ALARM shows no change when it begins to fire for real. Only its data does.
import type { Connection } from '../../aws/connection.ts';
import { readVerdict } from '../../aws/read/verdict.ts';
import { within } from '../../aws/waiting.ts';
import type { Alarm } from '../../core/alarm/alarm.ts';
import { alarmQueries } from '../../core/alarm/queries.ts';
import { type Clock, SECOND } from '../../core/clock.ts';
import { formatDuration } from '../../core/duration.ts';
import { Failure } from '../../core/failure.ts';
import { withGrace } from './grace.ts';
import { orFailure } from './survey.ts';

/** The alarm stays forced for as long as this takes. */
const WAIT_FOR_DATA = 15 * SECOND;

/** Whether its data says that it is firing, or why that is not known. */
export type DataCheck = boolean | Failure;

export async function checkData(connection: Connection, alarm: Alarm, signal: AbortSignal): Promise<DataCheck> {
  if (alarm.kind === 'composite') return false;
  if (!alarmQueries(alarm.definition)) return new Failure('unsupported', 'cwtop evaluates only alarms on metrics');
  const verdict = await orFailure(readVerdict(connection, alarm.definition, { signal }));
  if (verdict instanceof Failure) return verdict;
  return verdict ? verdict === 'ALARM' : new Failure('refused', 'CloudWatch sent only part of it');
}

/** For an alarm that is waiting to be put back. `signal` only hurries it, and it never throws. */
export function checkDataBriefly(
  connection: Connection,
  clock: Clock,
  alarm: Alarm,
  signal: AbortSignal,
): Promise<DataCheck> {
  return withGrace(clock, signal, async (late) => {
    const checking = checkData(connection, alarm, late).catch(() => new Failure('cancelled', 'cwtop was stopped'));
    const checked = await within(clock, WAIT_FOR_DATA, checking);
    return checked ?? new Failure('timeout', `no answer within ${formatDuration(WAIT_FOR_DATA)}`);
  });
}

/** Nothing if it was checked. */
export function uncheckedWarnings(name: string, check: DataCheck): string[] {
  if (!(check instanceof Failure)) return [];
  const why = check.message.replace(/\.$/, '');
  return [
    `The data of ${name} could not be checked (${why}). If it is really firing, putting it back hides that until its next evaluation.`,
  ];
}
