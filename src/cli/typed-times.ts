import { isDeepStrictEqual } from 'node:util';
import { Failure, toFailure } from '../lib/failure.ts';
import { DAY, HOUR } from '../lib/time/clock.ts';
import type { Span, TimeRange } from '../lib/time/range.ts';
import { isClockTime, midnightFor, nextClockTime, parseTypedTime } from '../lib/time/typed-time.ts';
import type { CommandContext } from './context.ts';

/** Far enough to change the meaning of any time that is counted from now, from `14:05` to `2 March`. */
const ANOTHER_TIME = 367 * DAY + HOUR;

/**
 * Asks CloudWatch something small, since every answer carries its time, a refusal too. ListMetrics has quota to spare.
 * With `isWritten`, the time will be written to the account, so this throws if no answer comes. A read fails by itself.
 */
export async function learnServerTime(context: CommandContext, isWritten = false): Promise<number> {
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  const { signal } = context.runtime.jobs;
  const { aws, source } = await context.connect();
  const stopListening = aws.onAttempt(({ operation }) => !isWritten && operation === 'ListMetrics' && abort());
  signal.addEventListener('abort', abort);
  try {
    await source.connection().call('ListMetrics', { Namespace: 'cwtop/clock' }, { signal: stop.signal });
  } catch (error) {
    if (isWritten && toFailure(error).code === undefined) throw error;
  } finally {
    stopListening();
    signal.removeEventListener('abort', abort);
  }
  return context.now();
}

/** Reads typed times by the server's clock, which is asked only if the outcome depends on what time it is. */
export async function byServerClock<T>(
  context: CommandContext,
  read: (now: number) => T | Promise<T>,
  isWritten = false,
): Promise<T> {
  const outcomeAt = async (now: number): Promise<T> => read(now);
  const [here, elsewhere] = await Promise.all(
    [0, ANOTHER_TIME].map((ahead) => outcomeAt(context.now() + ahead).catch((error) => toFailure(error).message)),
  );
  return read(isDeepStrictEqual(here, elsewhere) ? context.now() : await learnServerTime(context, isWritten));
}

/** The range that `--since`, `--start` and `--end` ask for, if they were given. Check it against `context.now()`. */
export async function rangeFromFlags(context: CommandContext): Promise<TimeRange | undefined> {
  const { flags } = context;
  if (flags.start === undefined && flags.end === undefined) return flags.since ? { last: flags.since } : undefined;
  const { span } = await byServerClock(context, async (now) => {
    const span = await typedSpan(context, now);
    // A fixed range that seems to lie ahead is a reason to doubt the local clock too.
    return { span, isAhead: span.start >= now };
  });
  return span;
}

/** Undefined for an end that would be well into tomorrow, which is more likely to have been swapped with the start. */
async function endAfter(start: number, clockTime: string, now: number, utc: boolean): Promise<number | undefined> {
  const end = await nextClockTime(clockTime, start, utc);
  const tomorrow = await nextClockTime(midnightFor(clockTime), now + 1, utc);
  return end >= tomorrow && end > now + 12 * HOUR ? undefined : end;
}

async function typedSpan({ flags, utc }: CommandContext, now: number): Promise<Span> {
  const read = (flag: string, text: string): Promise<number> =>
    parseTypedTime(text, now, utc).catch((error: unknown) => {
      const { message, hint } = toFailure(error);
      throw new Failure('usage', `${flag}: ${message}`, { hint });
    });
  const given = flags.start === undefined ? undefined : await read('--start', flags.start);
  // An end with no date is on the day of the start, or the one after, unless the start is counted from now.
  const followsStart = given !== undefined && isClockTime(flags.end ?? '') && !/^-| ago$/.test(flags.start ?? '');
  const latest = flags.end === undefined ? now : await read('--end', flags.end);
  const end = followsStart ? ((await endAfter(given, flags.end ?? '', now, utc)) ?? latest) : latest;
  const start = given ?? end - (flags.since ?? 0);
  if (start >= end) {
    const [from, to] = [start, end].map((time) => new Date(time).toISOString());
    throw new Failure('usage', `The start (${from}) must be before the end (${to})`);
  }
  return { start, end };
}
