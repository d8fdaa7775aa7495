import { EXIT, type ExitCode } from '../../../cli/command.ts';
import type { CommandContext } from '../../../cli/context.ts';
import { describePlaceFailures } from '../../../cloudwatch/alarm/text/places.ts';
import { parseArn } from '../../../cloudwatch/arn.ts';
import { describeFailure, Failure } from '../../../lib/failure.ts';
import { SECOND } from '../../../lib/time/clock.ts';
import { checkTemplate } from './format.ts';
import { MAX_AGE, printReadings, statusOf } from './line.ts';
import { rememberLookup } from './repeat.ts';

const LIMITS = { maxAge: MAX_AGE, deadline: 2 * SECOND };
/** Short of the age at which an answer is stale. */
const MAX_AGE_IF_EMPTY = 80 * SECOND;

export async function printStatus(
  context: CommandContext,
  _args: readonly string[],
  { format, tmux }: { readonly format?: string; readonly tmux?: boolean },
): Promise<ExitCode> {
  if (context.mode === 'json' && (format !== undefined || tmux)) {
    throw new Failure('usage', '--json goes with neither --format nor --tmux');
  }
  checkTemplate(format ?? '');
  const { live, source } = await context.connect(undefined, { isUnattended: true });
  const shape = { json: context.mode === 'json', format, tmux, isOfAll: source.chosen !== undefined };
  const limits = shape.isOfAll ? { ...LIMITS, maxAgeIfEmpty: MAX_AGE_IF_EMPTY } : LIMITS;
  const readings = await Promise.all(
    source.places.map(async (place) => {
      const connection = source.connection(place);
      const watched = await live.firing(place, limits);
      const account = await connection.account().catch(() => undefined);
      const accountId = account?.accountId ?? parseArn(watched.value?.[0]?.definition.AlarmArn ?? '')?.accountId;
      const where = { profile: account?.profile ?? place.profile, accountId, region: account?.region ?? place.region };
      const now = connection.now();
      return { connection, where, now, status: statusOf(watched, now), error: watched.error };
    }),
  );

  printReadings(context.output, readings, shape);
  const doubtful = readings.filter(({ status }) => status.kind !== 'current');
  const failures = doubtful.flatMap(({ where, error }) => (error ? { place: where, failure: error } : []));
  const notes = shape.isOfAll
    ? describePlaceFailures(failures)
    : failures.map(({ failure }) => describeFailure(failure));
  for (const note of notes) context.output.note(`cwtop: ${note}`);
  if (doubtful.length > 0) return EXIT.failed;
  await rememberLookup(context, readings, shape);
  return EXIT.done;
}
