import { remember } from '../lib/remember.ts';
import { metricFacts } from './catalog/catalog.ts';
import type { MetricQuery } from './series.ts';
import { parseStatistic } from './statistic.ts';

const SIZE_PREFIXES = ['', 'Kilo', 'Mega', 'Giga', 'Tera'];
const sized = (noun: string): string[] => SIZE_PREFIXES.map((prefix) => (prefix ? prefix + noun.toLowerCase() : noun));
const BYTE_UNITS = sized('Bytes');
const BIT_UNITS = sized('Bits');

export const STANDARD_UNITS: readonly string[] = [
  'Seconds',
  'Milliseconds',
  'Microseconds',
  'Percent',
  'None',
  ...['Count', ...BYTE_UNITS, ...BIT_UNITS].flatMap((unit) => [unit, `${unit}/Second`]),
];

/** Not one of CloudWatch's units: it publishes money with none. */
export const DOLLARS = 'USD';

/** The API's spelling of a unit typed in any case. */
export function normalizeUnit(typed: string): string | undefined {
  return STANDARD_UNITS.find((unit) => unit.toLowerCase() === typed.trim().toLowerCase());
}

/** The unit of a statistic of samples in `unit`. Percentages and rates do not add up to a percentage or a rate. */
export function unitOfStatistic(unit: string | undefined, stat: string): string | undefined {
  const statistic = parseStatistic(stat);
  const form = statistic?.kind === 'trimmed' ? statistic.form : stat;
  if (form === 'SampleCount' || form === 'TC') return undefined;
  if (form === 'PR') return 'Percent';
  const addsUp = form === 'Sum' || form === 'TS';
  return addsUp && (unit === 'Percent' || unit?.endsWith('/Second')) ? undefined : unit;
}

/** The monitoring scripts send sizes in whichever unit their operator chose, so a guess could be 1,024 times off. */
function cataloguedUnit(metric: MetricQuery['metric']): string | undefined {
  const unit = metricFacts(metric)?.unit;
  return metric.namespace === 'System/Linux' && unit !== 'Percent' ? undefined : unit;
}

/** The unit to show a query's values in. `published` is the unit that CloudWatch reported, if it did. */
export function displayUnitOf(
  { metric, stat, unit }: Pick<MetricQuery, 'metric' | 'stat' | 'unit'>,
  published?: string,
): string | undefined {
  const isDollars =
    metric.namespace === 'AWS/Billing' &&
    metric.dimensions.every(({ name, value }) => name !== 'Currency' || value === 'USD');
  const stated = unit ?? published;
  // `None` is what a publisher gets by naming no unit, so the catalogue may know better.
  const chosen = stated && stated !== 'None' ? stated : (cataloguedUnit(metric) ?? stated);
  return unitOfStatistic(isDollars ? DOLLARS : chosen, stat);
}

/** One way to write values of a unit: divide by `divisor`, and put the number between `prefix` and `suffix`. */
interface Magnitude {
  readonly divisor: number;
  readonly prefix: string;
  readonly suffix: string;
}

/** Suffixes from small to large. Each has a size in the base unit, and is used for values of at least `from`. */
type UnitScale = readonly (readonly [suffix: string, size: number, from?: number])[];

const powers = (base: number, suffixes: readonly string[]): UnitScale =>
  suffixes.map((suffix, power) => [suffix, base ** power]);

const PLAIN = powers(1000, ['', 'k', 'M', 'G', 'T', 'P', 'E']);
const BYTES = powers(1024, [' B', ' KiB', ' MiB', ' GiB', ' TiB', ' PiB', ' EiB']);
const BITS = powers(1000, [' bit', ' kbit', ' Mbit', ' Gbit', ' Tbit', ' Pbit', ' Ebit']);
const TIME: UnitScale = [
  [' ns', 1e-9],
  [' µs', 1e-6],
  [' ms', 1e-3],
  [' s', 1],
  [' min', 60, 120],
  [' h', 3600, 7200],
  [' d', 86_400, 172_800],
];
const SECONDS_IN = new Map([
  ['Seconds', 1],
  ['Milliseconds', 1e-3],
  ['Microseconds', 1e-6],
]);

const scaleOf = remember((unitOrRate): { scale: UnitScale; size: number } => {
  const unit = unitOrRate.replace('/Second', '');
  const seconds = SECONDS_IN.get(unit);
  if (seconds) return { scale: TIME, size: seconds };
  if (BYTE_UNITS.includes(unit)) return { scale: BYTES, size: 1024 ** BYTE_UNITS.indexOf(unit) };
  if (BIT_UNITS.includes(unit)) return { scale: BITS, size: 1000 ** BIT_UNITS.indexOf(unit) };
  return { scale: unit === 'Percent' ? [['%', 1]] : PLAIN, size: 1 };
});

/** What to multiply values by to have them in another unit. Undefined if the two measure different things. */
export function conversionFactor(from = 'None', to = 'None'): number | undefined {
  const [own, other] = [scaleOf(from), scaleOf(to)];
  if (from === to) return 1;
  const isAlike =
    own.scale === other.scale && own.scale !== PLAIN && from.endsWith('/Second') === to.endsWith('/Second');
  return isAlike ? own.size / other.size : undefined;
}

/** `conversionFactor` for a statistic of samples in these units. A count of samples is the same in any. */
export function statisticFactor(stat: string, from: string, to: string): number | undefined {
  if (from === to || [from, to].every((unit) => unit === 'None' || unit === 'Count')) return 1;
  const statistic = parseStatistic(stat);
  const trimmed = statistic?.kind === 'trimmed' ? statistic : undefined;
  // The 300 of PR(:300) is in the samples' own unit, so in another it asks another question.
  if (trimmed?.bounds === 'absolute') return undefined;
  return stat === 'SampleCount' || trimmed?.form === 'TC' ? 1 : conversionFactor(from, to);
}

/** How to write values about as large as `value`: 1,500,000 Bytes in MiB, 0.34 Seconds in ms. */
export function magnitudeOf(value: number, unit = 'None'): Magnitude {
  const { scale, size } = scaleOf(unit);
  const inBase = (Math.abs(value) || 1) * size * (1 + 1e-12);
  const reached = scale.findLast((each) => inBase >= (each[2] ?? each[1])) ?? scale[0];
  // Past the last prefix, an exponent on the bare number reads better than one on top of a prefix.
  const [suffix, step] = (inBase >= 1e21 ? scale.find(([, each]) => each === 1) : reached) ?? ['', 1];
  return {
    divisor: step / size,
    prefix: unit === DOLLARS ? '$' : '',
    suffix: unit.endsWith('/Second') ? `${suffix}/s` : suffix,
  };
}

/** `scaled` is already divided. No zeros trail, and only the very large and very small get an exponent. */
export function writeScaled(scaled: number, { prefix, suffix }: Magnitude, digits: number): string {
  const size = Math.abs(scaled);
  const needsExponent = size !== 0 && (size < 1e-4 || size >= 1e7);
  const wholeDigits = needsExponent ? 0 : Math.floor(size).toString().length;
  const rounded = Number(size.toPrecision(Math.max(digits, wholeDigits)));
  const number = needsExponent ? rounded.toExponential().replace('e+', 'e') : String(rounded);
  return `${scaled < 0 ? '-' : ''}${prefix}${number}${suffix}`;
}

/** How many of `unit` a suffix stands for: `ms` is 0.001 Seconds. Undefined when it belongs to another unit. */
export function sizeOfSuffix(suffix: string, unit = 'None'): number | undefined {
  const { scale, size } = scaleOf(unit);
  const plain = (text: string): string => text.trim().replace(/\/s$/, '').replace('µ', 'u').toLowerCase();
  const [, step] = scale.find(([written]) => plain(written) === plain(suffix)) ?? [];
  return step && step / size;
}

const MOST_DIGITS = 15;

/**
 * In human units, to `digits` significant digits: `1.2 GiB`, `340 ms`, `18.2k`, `99.95%`, `$1,204.50`.
 * Asked for four digits or more, a count that fits is written out: `11,448`.
 */
export function formatValue(value: number, unit?: string, digits = 3): string {
  if (!Number.isFinite(value)) return String(value);
  const size = Math.abs(value);
  if (unit === DOLLARS && (size === 0 || (size >= 0.01 && size < 1e6))) return formatDollars(value);
  const fitsWrittenOut = digits > 3 && size >= 1000 && size < 10 ** (digits + 1);
  if (fitsWrittenOut && unit !== DOLLARS && magnitudeOf(1, unit).suffix === '') return writeOut(value, digits);
  const kept = unit === 'Percent' ? Math.max(digits, digitsNearHundred(value)) : digits;
  // Rounding can carry into the next prefix: 999,999 is 1M, not 1000k.
  const own = magnitudeOf(value, unit);
  const { divisor } = own;
  const carried = magnitudeOf(Number((value / divisor).toPrecision(kept)) * divisor, unit);
  const magnitude = carried.divisor > divisor ? carried : own;
  return writeScaled(value / magnitude.divisor, magnitude, kept);
}

const MOST_DIGITS_TO_DIFFER = 6;

/** The digits that it takes for a value not to read the same as one of `others`, such as its threshold. */
export function digitsToDiffer(value: number, others: readonly number[], unit: string | undefined): number {
  const readsAlike = (digits: number): boolean =>
    others.some((other) => other !== value && formatValue(other, unit, digits) === formatValue(value, unit, digits));
  let digits = 3;
  while (digits < MOST_DIGITS_TO_DIFFER && readsAlike(digits)) digits++;
  return digits;
}

/** An availability of 99.996% must not read as 100%. */
function digitsNearHundred(percent: number): number {
  if (percent <= 99 || percent >= 100) return 0;
  return Math.min(MOST_DIGITS, Math.max(4, 2 + Math.ceil(-Math.log10(100 - percent))));
}

function writeOut(value: number, digits: number): string {
  const decimals = Math.max(0, digits - 1 - Math.floor(Math.log10(Math.abs(value))));
  return withCommas(String(Number(value.toFixed(decimals))));
}

function formatDollars(value: number): string {
  return `${value < 0 ? '-' : ''}$${withCommas(Math.abs(value).toFixed(2))}`;
}

function withCommas(number: string): string {
  return number.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));
}
