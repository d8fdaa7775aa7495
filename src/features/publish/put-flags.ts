import type { CommandContext } from '../../cli/context.ts';
import { byServerClock } from '../../cli/typed-times.ts';
import { isAwsDimension, readDimensions } from '../../cloudwatch/graph/typed-metric.ts';
import { Failure, toFailure } from '../../lib/failure.ts';
import { zoneOffset } from '../../lib/time/calendar.ts';
import { DAY, HOUR } from '../../lib/time/clock.ts';
import { isClockTime, midnightFor, parseTypedTime } from '../../lib/time/typed-time.ts';
import { checkDimensions, checkName, checkNamespace, FormatDetector } from './points/fields.ts';
import { type PointRules, readUnit } from './points/point-reader.ts';
import type { RawPoint } from './points/raw-point.ts';
import { DATE_ORDERS, type DateOrder, type DecimalMark } from './points/terms.ts';
import { parseZone, readTime } from './points/time.ts';

export interface PutOptions {
  readonly value?: string;
  readonly statisticValues?: string;
  readonly file?: string;
  readonly unit?: string;
  readonly timestamp?: string;
  readonly highResolution?: boolean;
  readonly timezone?: string;
  readonly dateOrder?: DateOrder;
  readonly decimalMark?: DecimalMark;
  readonly omitEmpty?: boolean;
  readonly skip?: number;
  readonly batchSize?: number;
}

export interface PutRequest {
  readonly namespace: string | undefined;
  readonly rules: PointRules;
}

const FILE_NAME = /^[^=]*\.(csv|tsv|txt|json|jsonl|ndjson)$/i;

/** Turns a mistake in a point into wrong usage, for a point that was typed on the command line. */
export function asUsage(error: unknown): Failure {
  const failure = toFailure(error);
  const { kind, message, hint } = failure;
  if (kind !== 'invalid' && kind !== 'usage') return failure;
  return new Failure(
    'usage',
    message.replace(/^(the|a) /, (word) => word.charAt(0).toUpperCase() + word.slice(1)),
    { hint },
  );
}

/** A second file's name would be published, for good, as the name of a metric. */
function refuseSecondFile(args: readonly string[], hasFile: boolean): void {
  const otherFile = hasFile && args.find((word) => FILE_NAME.test(word));
  if (otherFile) {
    throw new Failure('usage', `${otherFile} looks like a second file, and would become a name`, {
      hint: '--file takes one file: run put once for each.',
    });
  }
}

export async function readPutFlags(
  context: CommandContext,
  args: readonly string[],
  options: PutOptions,
): Promise<PutRequest> {
  const { value, statisticValues, file, unit, timezone = context.flags.utc ? 'UTC' : undefined } = options;
  if ([value, statisticValues, file].filter((given) => given !== undefined).length !== 1) {
    throw new Failure('usage', 'Give one of --value, --statistic-values and --file');
  }
  if (options.skip !== undefined && file === undefined) throw new Failure('usage', '--skip needs --file');
  refuseSecondFile(args, file !== undefined);
  const [namespace, ...rest] = args;
  const metric = rest[0]?.includes('=') || isAwsDimension(rest[0] ?? '') ? undefined : rest.shift();
  if (file === undefined && metric === undefined) {
    throw new Failure('usage', 'Name the namespace and the metric', { hint: 'cwtop put Shop/Jobs Backlog --value 3' });
  }
  const dimensions = readDimensions(rest);
  checkDimensions(dimensions.map(({ name, value }) => [name, value]));
  return {
    namespace: namespace === undefined ? undefined : checkNamespace(namespace),
    rules: {
      ...options,
      metric: metric === undefined ? undefined : checkName(metric, "the metric's name"),
      dimensions,
      unit: unit === undefined ? undefined : readUnit(unit),
      zone: timezone === undefined ? undefined : parseZone(timezone),
      timestamp: await byServerClock(
        context,
        (now) => typedTimestamp({ ...options, timezone }, now, context.utc),
        !context.flags.dryRun,
      ),
      now: context.now(),
    },
  };
}

const AMBIGUOUS_ZONE = /\b(?:AST|BST|CDT|CST|GST|IST|SST)$/i;

/** A date is held to the same rules as one in a file. What is counted from now, such as 14:05, is read as `--start` is. */
async function typedTimestamp(options: PutOptions, now: number, utc: boolean): Promise<PointRules['timestamp']> {
  const { timestamp, timezone, dateOrder } = options;
  if (timestamp === undefined || timestamp === 'now') return timestamp;
  if (/^\s*$|^[\d.]+$|\b20\d\d(?!\d*[a-z ]+ago)|\d[-/.]\d\d?[-/.]\d/.test(timestamp)) {
    // London is on UTC in winter, but a point may be dated before the clocks changed.
    const isOnUtc = [now - 14 * DAY, now + 2 * HOUR].every((time) => zoneOffset(time, utc) === 0);
    const zone = timezone ?? (isOnUtc ? 'UTC' : undefined);
    const orders = new FormatDetector(dateOrder ? [dateOrder] : DATE_ORDERS);
    return readTime(timestamp, { orders, zone: zone === undefined ? undefined : parseZone(zone) });
  }
  const isOtherZone = timezone !== undefined && !/^(utc|local)$/i.test(timezone);
  if (isOtherZone && !/^-| ago$/.test(timestamp)) {
    throw new Failure('usage', `With --timezone ${timezone}, --timestamp needs a whole date and time`);
  }
  const [zone] = AMBIGUOUS_ZONE.exec(timestamp) ?? [];
  if (zone) {
    throw new Failure('usage', `${zone} could be more than one time zone`, { hint: 'Write an offset, such as -0600.' });
  }
  const read = (text: string, from: number): Promise<number> =>
    parseTypedTime(text, from, timezone === undefined ? utc : /^utc$/i.test(timezone));
  if (!isClockTime(timestamp)) return read(timestamp, now);
  // CloudWatch takes points up to two hours ahead, so a time just ahead of the clock is today's and not yesterday's.
  const soon = now + 2 * HOUR;
  const midnight = await read(midnightFor(timestamp), soon);
  return read(timestamp, midnight > now ? midnight - 1 : soon);
}

export function rawPointFromFlags({ value, statisticValues }: PutOptions): RawPoint {
  if (statisticValues === undefined) return { value, dimensions: [] };
  const pairs = statisticValues.split(/,\s*(?=[a-z])/i).map((pair) => pair.split(/=(.*)/s, 2));
  if (pairs.length !== 4) {
    throw new Failure('usage', '--statistic-values needs four figures, as in SampleCount=3,Sum=11,Minimum=2,Maximum=5');
  }
  return { statistics: Object.fromEntries(pairs), dimensions: [] };
}
