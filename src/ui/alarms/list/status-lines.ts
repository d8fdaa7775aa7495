import type { Line } from '../../../core/line.ts';
import { joinLines, lineWidth, spread } from '../../../text/fit.ts';
import type { KnownContext } from '../use-row-context.ts';
import { countsLine } from './counts.ts';
import type { Listing, Wishes } from './use-listing.ts';

export interface Standing {
  readonly listing: Listing;
  readonly wishes: Wishes;
  readonly context: KnownContext;
  readonly loading: boolean;
  /** Every place has answered in full. */
  readonly complete: boolean;
  readonly marked: number;
}

/** The counts, and beside them as many remarks as fit, the most important first. */
export function summaryLine({ listing, wishes, context, loading, complete, marked }: Standing, width: number): Line {
  const counts: Line = [{ text: ' ' }, ...countsLine(listing.counts, complete, width - 1)];
  const { scalingHidden } = listing;
  const unknown = [context.mutesFailure && 'mutes', context.historyFailure && 'flapping'].filter(Boolean).join(', ');
  const remarks = [
    remark(marked > 0 && `${marked} marked`, 'accent'),
    remark(loading && 'loading…', 'muted'),
    remark(unknown !== '' && `${unknown} unknown`, 'warning'),
    remark(scalingHidden > 0 && `${scalingHidden} scaling ${scalingHidden === 1 ? 'alarm' : 'alarms'} hidden`, 'muted'),
    remark(wishes.order !== 'urgency' && `by ${wishes.order}`, 'muted'),
  ].filter((line) => line.length > 0);
  const join = (): Line => [...joinLines(remarks, { text: ' · ', role: 'muted' }), { text: ' ' }];
  while (remarks.length > 0 && lineWidth(counts) + 2 + lineWidth(join()) > width) remarks.pop();
  return remarks.length > 0 ? spread(counts, join(), width) : counts;
}

/** What to say beside the filter. */
export function filterRemark({ firingFilteredOut }: Listing): Line {
  return remark(firingFilteredOut > 0 && `hides ${firingFilteredOut} firing `, 'warning');
}

function remark(text: string | false, role: 'accent' | 'muted' | 'warning'): Line {
  return text ? [{ text, role }] : [];
}

export function emptyWords({ problem, scalingHidden, all }: Listing, filter: string, complete: boolean): string {
  if (problem) return problem;
  if (all.length === 0)
    return complete ? 'There are no alarms here. They may be in another region.' : 'No alarms could be read.';
  if (scalingHidden > 0) return "Only Auto Scaling's own alarms are left. Filter by is:scaling to see them.";
  return `No alarm matches ${filter.trim()}`;
}
