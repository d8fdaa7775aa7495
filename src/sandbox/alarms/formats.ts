// Dates and numbers as CloudWatch writes them inside reasons and history.

/** `2026-11-03T03:14:24.133+0000` */
export function dataDate(time: number): string {
  return new Date(time).toISOString().replace('Z', '+0000');
}

/** `03/11/26 03:13:00`, with the day first. */
export function reasonDate(time: number): string {
  return new Date(time).toISOString().replace(/^\d\d(\d\d)-(\d\d)-(\d\d)T(.{8}).*/, '$3/$2/$1 $4');
}

const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
const MONTHS = 'January February March April May June July August September October November December'.split(' ');

/** `Friday 22 July, 2022 15:57:45 UTC` */
export function longDate(time: number): string {
  const date = new Date(time);
  const iso = date.toISOString();
  const day = `${WEEKDAYS[date.getUTCDay()]} ${iso.slice(8, 10)} ${MONTHS[date.getUTCMonth()]}`;
  return `${day}, ${date.getUTCFullYear()} ${iso.slice(11, 19)} UTC`;
}

/** As Java prints a double: `5.0`, `1.23E-4`. */
export function reasonNumber(value: number): string {
  const size = Math.abs(value);
  const plain = size === 0 || (size >= 1e-3 && size < 1e7);
  const [digits = '', exponent] = (plain ? String(value) : value.toExponential()).split('e');
  return `${digits}${digits.includes('.') ? '' : '.0'}${exponent ? `E${Number(exponent)}` : ''}`;
}

/** The API's members, spelled as history items and CloudTrail events have them. */
export function toCamelCase(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(toCamelCase);
  if (value instanceof Date) return value.toISOString();
  if (typeof value !== 'object' || value === null) return value;
  const camel: Record<string, unknown> = {};
  for (const [name, member] of Object.entries(value)) {
    camel[name.charAt(0).toLowerCase() + name.slice(1)] = toCamelCase(member);
  }
  return camel;
}
