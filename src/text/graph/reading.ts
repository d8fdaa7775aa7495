import { formatAge } from '../../core/duration.ts';
import type { Latest, Reading } from '../../core/graph/figures.ts';
import type { Line } from '../../core/line.ts';
import { formatValue } from '../value.ts';

export const NO_VALUE: Line = [{ text: '–', role: 'muted' }];

/** A value that is still filling, or is old, never looks like a current one. */
export function readingLine(reading: Reading | Latest | undefined, unit: string | undefined, digits?: number): Line {
  if (!reading) return NO_VALUE;
  const text = formatValue(reading.value, unit, digits);
  const age = 'age' in reading ? reading.age : undefined;
  if (age !== undefined)
    return [
      { text, role: 'muted' },
      { text: ` ${formatAge(age)} ago`, role: 'warning' },
    ];
  return reading.partial ? [{ text: `${text} so far`, role: 'muted' }] : [{ text }];
}
