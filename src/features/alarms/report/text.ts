// How a report reads, in the app and in print.
import { drawRibbon } from '../../../chart/ribbon.ts';
import { conditionWords } from '../../../cloudwatch/alarm/text/condition.ts';
import { counted, formatCount } from '../../../lib/text/count.ts';
import { type Line, lineText } from '../../../lib/text/line.ts';
import type { Cell, TableColumn } from '../../../lib/text/table.ts';
import type { Span } from '../../../lib/time/range.ts';
import { lasting } from '../editor/backtest/text.ts';
import { type Firing, firingsIn, type PageCounts } from './firings.ts';
import type { Proposal } from './proposal.ts';
import type { AlarmReport, ReportRow } from './report.ts';

export type ReportColumn = TableColumn<
  'name' | 'count' | 'change' | 'total' | 'typical' | 'night' | 'pages' | 'failed' | 'strip'
>;

export const REPORT_COLUMNS: readonly ReportColumn[] = [
  { id: 'name', title: 'ALARM', width: 18, maxWidth: 44 },
  { id: 'count', title: 'FIRED', width: 5, align: 'right' },
  { id: 'change', title: 'CHANGE', width: 6, align: 'right', drop: 2 },
  { id: 'total', title: 'IN ALL', width: 6, align: 'right' },
  { id: 'typical', title: 'TYPICAL', width: 7, align: 'right', drop: 6 },
  { id: 'night', title: 'NIGHT', width: 5, align: 'right', drop: 5 },
  { id: 'pages', title: 'PAGES', width: 5, align: 'right', drop: 4 },
  { id: 'failed', title: 'FAILED', width: 6, align: 'right', drop: 3 },
  { id: 'strip', title: 'WHEN', width: 12, maxWidth: 112, drop: 1 },
];

/** For print, which has no screen to fit. */
export const STRIP_WIDTH = { inTable: 28, alone: 76 } as const;

export function firingStrip(firings: readonly Firing[], span: Span, width: number): Line {
  const states = firingsIn(firings, span).map(({ start, end }) => {
    const from = Math.min(Math.max(start, span.start), span.end - 1);
    return { state: 'ALARM', start: from, end: Math.max(from + 1, Math.min(end, span.end)) } as const;
  });
  const runs = lineText(drawRibbon(states, span, width)).match(/ +|\S+/g) ?? [];
  return runs.map((text) => (text.trim() ? { text, role: 'alarm' } : { text: '·'.repeat(text.length), role: 'axis' }));
}

function changeWords(count: number, before: number | undefined): string {
  if (before === undefined) return '?';
  return count === before ? '0' : `${count > before ? '+' : '-'}${formatCount(Math.abs(count - before))}`;
}

/** Any cell but the name. */
export function figureCell(row: ReportRow, { id, width }: ReportColumn, span: Span): Cell {
  const { count, countBefore, pages } = row;
  switch (id) {
    case 'change':
      return [{ text: changeWords(count, countBefore), role: count > (countBefore ?? count) ? 'warning' : 'muted' }];
    case 'total':
      return lasting(row.total);
    case 'typical':
      return row.typical === undefined ? '–' : lasting(row.typical);
    case 'night':
      return formatCount(row.atNight);
    case 'pages':
      if (pages?.doubtful) return [{ text: `${formatCount(pages.sent)}?`, role: 'warning' }];
      return pages ? formatCount(pages.sent) : '?';
    case 'failed':
      return [{ text: pages ? formatCount(pages.failed) : '?', role: pages?.failed ? 'error' : 'muted' }];
    case 'strip':
      return firingStrip(row.firings, span, width);
    default:
      return formatCount(count);
  }
}

const doubtWords = (doubts: readonly string[]): string => `may have reached nobody (${doubts.join(', ')} now)`;

function pagesWords({ sent, failed, reasons, doubtful, doubts }: PageCounts): string {
  const doubt = doubtful > 0 ? `, but ${formatCount(doubtful)} ${doubtWords(doubts)}` : '';
  const went = `${counted(sent, 'page')} sent${doubt}`;
  if (failed === 0) return went;
  // Errors can differ only by a request's id, so the newest stands for them all.
  const why = `${reasons[0]}${reasons.length > 1 ? ', and more' : ''}`;
  return `${sent > 0 ? went : 'paged nobody'}, ${formatCount(failed)} FAILED (${why})`;
}

/** `fired 3 times for 47m in all, typically 4m; 1 at night; 3 pages, 1 failed`. */
export function rowWords(
  { count, total, typical, atNight, pages, wasFiringAtStart }: ReportRow,
  { leadsWithTrouble = false } = {},
): string {
  const often = count === 1 ? 'once' : `${formatCount(count)} times`;
  const fired = [wasFiringAtStart && 'was firing already', count > 0 && `fired ${often}`]
    .filter(Boolean)
    .join(', then ');
  const paged = pages ? pagesWords(pages) : 'pages unknown';
  const isFirst = leadsWithTrouble && pages !== undefined && pages.failed + pages.doubtful > 0;
  return [
    isFirst && paged,
    `${fired}, ${lasting(total)} in all${count > 1 && typical !== undefined ? `, typically ${lasting(typical)}` : ''}`,
    atNight > 0 && `${formatCount(atNight)} at night`,
    !isFirst && paged,
  ]
    .filter(Boolean)
    .join('; ');
}

export function reportSummary({ rows, countBefore }: AlarmReport): string {
  const sum = (part: (row: ReportRow) => number): number => rows.reduce((total, row) => total + part(row), 0);
  const [count, failed] = [sum((row) => row.count), sum(({ pages }) => pages?.failed ?? 0)];
  const before = countBefore === undefined ? '' : ` (${formatCount(countBefore)} before)`;
  return [
    `${counted(count, 'firing')}${before} of ${counted(rows.length, 'alarm')}`,
    `${formatCount(sum((row) => row.atNight))} at night`,
    rows.every(({ pages }) => pages) &&
      counted(
        sum(({ pages }) => pages?.sent ?? 0),
        'page',
      ),
    failed > 0 && `${formatCount(failed)} failed`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** Explains the question marks in the column of pages. */
export function doubtNote({ rows }: AlarmReport): string | undefined {
  const count = rows.reduce((sum, { pages }) => sum + (pages?.doubtful ?? 0), 0);
  const doubts = [...new Set(rows.flatMap(({ pages }) => pages?.doubts ?? []))];
  return count > 0 ? `${counted(count, 'page')} ${doubtWords(doubts)}` : undefined;
}

export function retentionNote(
  { isCut, before, span }: AlarmReport,
  writeTime: (time: number) => string,
): string | undefined {
  if (isCut) return `CloudWatch keeps 30 days of history, so this begins at ${writeTime(span.start)}`;
  return before ? undefined : 'The change is unknown: the period before reaches past the 30 days that CloudWatch keeps';
}

export function proposalWords({ definition, firings, short, dropped, long, delay }: Proposal): string {
  const later = delay > 0 ? `, up to ${lasting(delay)} later` : '';
  const kept = long === 1 ? 'the long one' : `all ${formatCount(long)} long ones`;
  return (
    `${conditionWords(definition)} would have fired ${counted(firings, 'time')}: it drops ${formatCount(dropped)} of ` +
    `${formatCount(short)} short firings${long > 0 ? ` and keeps ${kept}${later}` : ', and had no long one to be tested on'}.`
  );
}

/** Two strips: when the alarm fired, and below it when the proposed alarm would have fired. */
export function backtestStrips(row: ReportRow, { backtest: { states, span } }: Proposal, width: number): Line[] {
  const would = states.filter(({ state }) => state === 'ALARM');
  return [
    [{ text: 'did   ', role: 'muted' }, ...firingStrip(row.firings, span, width - 6)],
    [{ text: 'would ', role: 'muted' }, ...firingStrip(would, span, width - 6)],
  ];
}
