import type { AlarmRow } from '../../core/alarm/row.ts';
import { formatAge } from '../../core/duration.ts';
import type { Line } from '../../core/line.ts';
import type { Source } from '../../live/source.ts';
import { conditionWords } from '../../text/alarm/condition.ts';
import { placeLabeller } from '../../text/alarm/places.ts';
import { rowMarks, stateLabel } from '../../text/alarm/state.ts';
import { cutEnd } from '../../text/fit.ts';
import { type Cell, wholeTable } from '../../text/table.ts';
import { formatTime } from '../../text/time.ts';
import type { Context } from '../frame/context.ts';

/** Rules and expressions run to thousands of characters, which every row would be padded to match. */
const WIDEST_CONDITION = 60;

/** The list for a pipe: every row, and every name in full. */
export function alarmTable(rows: readonly AlarmRow[], source: Source, { utc }: Context): Line[] {
  const now = source.now();
  const labelOf = placeLabeller(source.places);
  const where = (cell: string): string[] => (source.places.length > 1 ? [cell] : []);
  const notes = rows.map((row): Line => {
    const until = row.mute?.until;
    return [
      ...rowMarks(row),
      ...(until === undefined ? [] : [{ text: ` (until ${formatTime(until, { utc, now })})` }]),
    ];
  });
  const hasNotes = notes.some((note) => note.length > 0);
  const cells = rows.map(({ alarm }, index): Cell[] => {
    const condition = conditionWords(alarm.definition);
    const note = notes[index] ?? [];
    return [
      [stateLabel(alarm.state)],
      alarm.since === undefined ? '' : formatAge(now - alarm.since),
      ...where(labelOf(alarm.place)),
      alarm.name,
      cutEnd(condition, WIDEST_CONDITION),
      ...(note.length > 0 ? [note] : []),
    ];
  });
  return wholeTable(
    [['STATE', 'FOR', ...where('WHERE'), 'ALARM', 'CONDITION', ...(hasNotes ? ['NOTES'] : [])], ...cells],
    ['left', 'right'],
  );
}
