import { counted } from '../../../core/count.ts';
import type { Line } from '../../../core/line.ts';
import type { Watched } from '../../../core/watched.ts';
import type { AlarmList } from '../../../live/source.ts';
import { joinLines, lineWidth, spread } from '../../../text/fit.ts';
import type { Filter } from '../../widgets/use-filter.ts';
import type { KnownContext } from '../use-row-context.ts';
import { countsLine } from './counts.ts';
import type { Listing, Wishes } from './use-listing.ts';

export interface Standing {
  readonly watched: Watched<AlarmList>;
  readonly listing: Listing;
  readonly wishes: Wishes;
  readonly context: KnownContext;
  readonly filter: Filter;
  /** Of the selection, when the list is longer than its room. */
  readonly position: number | undefined;
  readonly marked: number;
}

/** The lines above the list: the counts, and the filter if there is one. */
export function statusLines(standing: Standing, width: number): Line[] {
  const { firingFilteredOut } = standing.listing;
  const warning = remark(firingFilteredOut > 0 && `hides ${firingFilteredOut} firing `, 'warning');
  const field = standing.filter.line(width - 2 - lineWidth(warning));
  const summary = standing.watched.value ? summaryLine(standing, width) : [];
  return field.length > 0 ? [summary, spread([{ text: ' ' }, ...field], warning, width)] : [summary];
}

/** The counts, and beside them as many remarks as fit, the most important first. */
function summaryLine({ watched, listing, wishes, context, position, marked }: Standing, width: number): Line {
  const counts: Line = [{ text: ' ' }, ...countsLine(listing.counts, isComplete(watched), width - 1)];
  const { scalingHidden, shown } = listing;
  const unknown = [context.mutesFailure && 'mutes', context.historyFailure && 'flapping'].filter(Boolean).join(', ');
  const remarks = [
    remark(marked > 0 && `${marked} marked`, 'accent'),
    remark(watched.loading && 'loading…', 'muted'),
    remark(unknown !== '' && `${unknown} unknown`, 'warning'),
    remark(wishes.order !== 'urgency' && `by ${wishes.order}`, 'muted'),
    remark(scalingHidden > 0 && `${counted(scalingHidden, 'scaling alarm')} hidden`, 'muted'),
    remark(
      position !== undefined && `${position}/${shown.length}`.padStart(2 * String(shown.length).length + 1),
      'muted',
    ),
  ].filter((line) => line.length > 0);
  const join = (): Line => [...joinLines(remarks, { text: ' · ', role: 'muted' }), { text: ' ' }];
  while (remarks.length > 0 && lineWidth(counts) + 2 + lineWidth(join()) > width) remarks.pop();
  return remarks.length > 0 ? spread(counts, join(), width) : counts;
}

export function emptyWords({ watched, listing: { problem, scalingHidden, all }, filter }: Standing): string {
  if (problem) return problem;
  if (scalingHidden > 0) return "Only Auto Scaling's own alarms are left. Filter by is:scaling to see them.";
  if (all.length > 0) return `No alarm matches ${filter.text.trim()}`;
  return isComplete(watched) ? 'There are no alarms here. They may be in another region.' : 'No alarm could be read.';
}

function isComplete({ value, loading, error }: Watched<AlarmList>): boolean {
  return !loading && !error && value?.failures.length === 0;
}

function remark(text: string | false, role: 'accent' | 'muted' | 'warning'): Line {
  return text ? [{ text, role }] : [];
}
