import { joinLines } from '../../../lib/text/fit.ts';
import type { Line, Role, Segment } from '../../../lib/text/line.ts';
import type { AlarmState } from '../alarm.ts';
import { expectedActions, type FailedDelivery } from '../history/failed-actions.ts';
import { type AlarmRow, type Silence, silences } from '../row.ts';

const STATE_STYLES: Readonly<
  Record<AlarmState, { readonly glyph: string; readonly word: string; readonly role: Role }>
> = {
  ALARM: { glyph: '●', word: 'ALARM', role: 'alarm' },
  INSUFFICIENT_DATA: { glyph: '◌', word: 'NO DATA', role: 'noData' },
  OK: { glyph: '○', word: 'OK', role: 'ok' },
};

const SHORT_SILENCES: Readonly<Record<Silence, string>> = { 'actions off': 'off', muted: 'muted', suppressed: 'supp' };

export function stateWord(state: AlarmState): Segment {
  return { text: STATE_STYLES[state].word, role: STATE_STYLES[state].role };
}

export function stateGlyph(state: AlarmState): Segment {
  return { text: STATE_STYLES[state].glyph, role: STATE_STYLES[state].role };
}

/** `● ALARM`, or with a count `● 3 ALARM`: glyph, word and colour, so that any one of them is enough. */
export function stateLabel(state: AlarmState, count?: number | string): Segment {
  const { glyph, word, role } = STATE_STYLES[state];
  return { text: count === undefined ? `${glyph} ${word}` : `${glyph} ${count} ${word}`, role };
}

function areAllActions({ alarm }: AlarmRow, failed: readonly FailedDelivery[]): boolean {
  return expectedActions(alarm).length === failed.filter(({ isPartial }) => !isPartial).length;
}

/** Only a failure that CloudWatch logged is stated as a fact. */
export function failureMark(row: AlarmRow): string | undefined {
  const logged = row.failed?.filter(({ isInferred }) => !isInferred) ?? [];
  if (logged.length === 0) return undefined;
  return areAllActions(row, logged) ? 'paged nobody' : 'action failed';
}

function doubtMark(row: AlarmRow): string | undefined {
  if (!row.failed?.some(({ isInferred }) => isInferred)) return undefined;
  return areAllActions(row, row.failed) ? 'may have paged nobody' : 'page in doubt';
}

/** Marks that qualify an alarm's state, such as `muted, flapping`. */
export function rowMarks(row: AlarmRow): Line {
  const marks: Segment[] = silences(row).map((text) => ({ text, role: 'warning' }));
  const [failure, doubt] = [failureMark(row), doubtMark(row)];
  if (failure) marks.push({ text: failure, role: 'error' });
  if (doubt) marks.push({ text: doubt, role: 'warning' });
  if (row.flaps) marks.push({ text: 'flapping', role: 'warning' });
  else if (row.recovered) marks.push({ text: 'recovered', role: 'muted' });
  return joinLines(
    marks.map((mark) => [mark]),
    { text: ', ', role: 'muted' },
  );
}

/** A short form of `rowMarks`, for narrow rows. */
export function shortMarks(row: AlarmRow): Line {
  const words = [...silences(row).map((silence) => SHORT_SILENCES[silence]), ...(row.flaps ? ['flaps'] : [])];
  if (failureMark(row)) return [{ text: ['failed', ...words].join(','), role: 'error' }];
  if (row.failed) words.unshift('failed?');
  return words.length > 0 ? [{ text: words.join(','), role: 'warning' }] : [];
}
