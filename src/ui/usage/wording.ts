import { MINUTE, SECOND } from '../../core/clock.ts';
import { formatAge, formatDuration } from '../../core/duration.ts';
import type { Line, Role } from '../../core/line.ts';
import { IDLE_AFTER, IDLE_REFRESH } from '../../live/usage/attention.ts';
import type { OperationUsage } from '../../live/usage/meter.ts';
import type { Usage } from '../../live/usage/usage.ts';
import { wholeTable } from '../../text/table.ts';
import { formatValue } from '../../text/value.ts';

/** Cents, or as many places as show that something is not nothing. */
export function formatDollars(amount: number): string {
  if (amount === 0) return '$0';
  if (amount >= 0.0095) return `$${amount.toFixed(2)}`;
  return `$${Number(Number(amount.toPrecision(1)).toFixed(6))}`;
}

/** So far, and per hour. */
export function spendFigures({ spent, perHour }: Usage): string[] {
  return [formatDollars(spent), `${formatDollars(perHour)}/h`];
}

export function isOverBudget({ stretch, perHour }: Usage): boolean {
  return stretch > 1 && perHour > 0;
}

function stretchedRefresh({ refresh, stretch }: Usage): string {
  const every = refresh * stretch;
  const step = every < 5 * MINUTE ? SECOND : MINUTE;
  return formatDuration(Math.ceil(every / step) * step);
}

/** Why the graphs are not polled at their usual pace, and what brings it back. */
export function paceNotice(usage: Usage, keys: { freeze: string; lift: string }): string | undefined {
  if (usage.pause === 'frozen') return `Graphs are frozen; alarms stay live. ${keys.freeze} resumes`;
  if (usage.pause === 'hidden') return 'Graphs are paused while tmux shows this pane to nobody. Any key resumes';
  if (usage.pause) return undefined;
  if (usage.idle && usage.perHour > 0) {
    return `No key for ${formatDuration(IDLE_AFTER)}: graphs refresh every ${formatDuration(IDLE_REFRESH)}. Any key resumes`;
  }
  if (!isOverBudget(usage)) return undefined;
  return `Budget of ${formatDollars(usage.budget)}/h: graphs refresh every ${stretchedRefresh(usage)}. ${keys.lift} lifts it for an hour`;
}

function budgetText({ budget, liftedUntil }: Usage, now: number): string {
  const lifted = liftedUntil === undefined ? '' : `, lifted for ${formatAge(liftedUntil - now)} more`;
  return `${formatDollars(budget)} an hour across panes${lifted}`;
}

function refreshText(usage: Usage): string {
  if (usage.pause) return usage.pause;
  const usual = `every ${formatDuration(usage.refresh)}`;
  return isOverBudget(usage) ? `${usual} in focus, every ${stretchedRefresh(usage)} elsewhere` : usual;
}

function operationRow({ operation, calls, throttled, failed, median, p95, cost }: OperationUsage): (string | Line)[] {
  const count = (value: number, role: Role): Line => [{ text: String(value), role: value > 0 ? role : 'muted' }];
  const latency = (ms?: number): string => (ms === undefined ? '-' : formatValue(ms, 'Milliseconds'));
  const price = cost > 0 ? formatDollars(cost) : '-';
  return [
    operation,
    String(calls),
    count(throttled, 'warning'),
    count(failed, 'error'),
    latency(median),
    latency(p95),
    price,
  ];
}

/** `now` is by the local clock. */
export function usageLines(usage: Usage, now: number): Line[] {
  const muted = (text: string): Line => [{ text, role: 'muted' }];
  const heading = ['OPERATION', 'CALLS', 'THROTTLED', 'FAILED', 'MEDIAN', 'P95', 'COST'].map(muted);
  const aligns = heading.map((_, column) => (column === 0 ? 'left' : 'right'));
  return [
    ...wholeTable([
      [muted('This pane'), `${formatDollars(usage.spent)} so far, ${formatDollars(usage.perHour)} an hour`],
      [muted('All panes'), `${formatDollars(usage.allPanesPerHour)} an hour`],
      [muted('Budget'), budgetText(usage, now)],
      [muted('Graphs'), refreshText(usage)],
    ]),
    [],
    ...wholeTable([heading, ...usage.operations.map(operationRow)], aligns),
    [],
    muted('Estimates, for GetMetricData alone. A retry counts as a call.'),
  ];
}
