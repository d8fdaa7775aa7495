// A report for other programs and for documents.
import type { Alarm } from '../../../cloudwatch/alarm/alarm.ts';
import { asSpreadsheetText } from '../../../cloudwatch/graph/export.ts';
import { lineText } from '../../../lib/text/line.ts';
import { shellCommand } from '../../../lib/text/shell-quote.ts';
import { SECOND } from '../../../lib/time/clock.ts';
import { formatTimestamp } from '../../../lib/time/format.ts';
import type { Span } from '../../../lib/time/range.ts';
import { firingsWithin } from '../editor/backtest/backtest.ts';
import { firingsIn } from './firings.ts';
import type { Proposal } from './proposal.ts';
import type { AlarmReport, ReportRow } from './report.ts';
import { backtestStrips, figureCell, proposalWords, REPORT_COLUMNS, reportSummary, STRIP_WIDTH } from './text.ts';

/** For each noisy alarm, a proposal or the reason why there is none. */
export type Proposals = ReadonlyMap<ReportRow, Proposal | string>;

const seconds = (ms: number | undefined): number | null => (ms === undefined ? null : Math.round(ms / SECOND));
const spanJson = ({ start, end }: Span): object => ({
  start: Number.isFinite(start) ? new Date(start) : null,
  end: Number.isFinite(end) ? new Date(end) : null,
});

export function rowFields(row: ReportRow): Record<string, string | number | boolean | null> {
  return {
    name: row.alarm.name,
    profile: row.alarm.place.profile ?? null,
    region: row.alarm.place.region ?? null,
    firings: row.count,
    firingsBefore: row.countBefore ?? null,
    secondsInAlarm: seconds(row.total),
    typicalSeconds: seconds(row.typical),
    longestSeconds: seconds(row.longest),
    atNight: row.atNight,
    pages: row.pages?.sent ?? null,
    failedPages: row.pages?.failed ?? null,
    doubtfulPages: row.pages?.doubtful ?? null,
    firingAtStart: row.wasFiringAtStart,
    deleted: row.isDeleted,
  };
}

export function editCommand({ name, place }: Alarm, { changes }: Proposal): string {
  const flags = Object.entries({ ...changes, ...place }).flatMap(([member, value]) =>
    value === undefined ? [] : `--${member.replace(/\B[A-Z]/g, '-$&').toLowerCase()}=${value}`,
  );
  return shellCommand([
    'cwtop',
    'alarms',
    'edit',
    ...(name.startsWith('-') ? [...flags, '--', name] : [name, ...flags]),
  ]);
}

function proposalJson(alarm: Alarm, proposal: Proposal | string | undefined): object {
  if (typeof proposal !== 'object') return { whyNoProposal: proposal };
  const { changes, backtest, short, dropped, long, delay } = proposal;
  return {
    proposal: {
      ...{ changes, shortFirings: short, dropped, longFirings: long, delaySeconds: seconds(delay) },
      stretches: firingsWithin(backtest.states, backtest.span).map(spanJson),
      command: editCommand(alarm, proposal),
    },
  };
}

export function reportJson({ span, rows }: AlarmReport, proposals: Proposals, notes: readonly string[]): object {
  const alarms = rows.map((row) => ({
    ...rowFields(row),
    stretches: firingsIn(row.firings, span).map(spanJson),
    ...proposalJson(row.alarm, proposals.get(row)),
  }));
  return { ...spanJson(span), alarms, notes };
}

const CSV_COLUMNS = [
  ...['name', 'profile', 'region', 'firings', 'firingsBefore', 'secondsInAlarm', 'typicalSeconds', 'longestSeconds'],
  ...['atNight', 'pages', 'failedPages', 'doubtfulPages', 'firingAtStart', 'deleted'],
];

export async function reportCsv({ rows }: AlarmReport): Promise<string> {
  const { stringify } = await import('csv-stringify/sync');
  const cast = { string: asSpreadsheetText, boolean: String };
  return stringify(rows.map(rowFields), { columns: CSV_COLUMNS, header: true, quoted_match: ';', cast });
}

export async function reportMarkdown(
  report: AlarmReport,
  proposals: Proposals,
  notes: readonly string[],
  { utc, labelOf }: { readonly utc: boolean; labelOf(place: Alarm['place']): string },
): Promise<string> {
  const { bullets, code, fenced, plain, table } = await import('../../snapshots/public.ts');
  const { span, rows } = report;
  const nameOf = ({ alarm, isDeleted }: ReportRow): string =>
    `${plain(labelOf(alarm.place))} ${code(alarm.name)}${isDeleted ? ' (deleted)' : ''}`.trimStart();
  const cells = rows.map((row) =>
    REPORT_COLUMNS.map((column) => {
      if (column.id === 'name') return nameOf(row);
      const cell = figureCell(row, { ...column, width: STRIP_WIDTH.inTable }, span);
      const text = typeof cell === 'string' ? cell : lineText(cell);
      return column.id === 'strip' ? code(text) : text;
    }),
  );
  const titles = REPORT_COLUMNS.map(({ title }) => title.charAt(0) + title.slice(1).toLowerCase());
  const advice = [...proposals].flatMap(([row, proposal]) => {
    if (typeof proposal === 'string') return [`### ${nameOf(row)}`, `${plain(proposal)}.`];
    const strips = backtestStrips(row, proposal, STRIP_WIDTH.alone).map(lineText).join('\n');
    return [
      `### ${nameOf(row)}`,
      plain(proposalWords(proposal)),
      fenced(strips),
      fenced(editCommand(row.alarm, proposal)),
    ];
  });
  return [
    `# Alarms from ${formatTimestamp(span.start, utc)} to ${formatTimestamp(span.end, utc)}`,
    `${reportSummary(report)}.`,
    ...(notes.length > 0 ? [bullets(notes.map(plain))] : []),
    ...(rows.length > 0 ? [table(titles, cells)] : []),
    ...(advice.length > 0 ? ['## Noisy alarms', ...advice] : []),
  ].join('\n\n');
}
