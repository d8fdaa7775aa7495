import { EXIT, type ExitCode } from '../../../cli/command.ts';
import type { CommandContext } from '../../../cli/context.ts';
import { rangeFromFlags } from '../../../cli/typed-times.ts';
import { joinFilters } from '../../../cloudwatch/alarm/filter.ts';
import { alarmRow } from '../../../cloudwatch/alarm/row.ts';
import { placeLabeller } from '../../../cloudwatch/alarm/text/places.ts';
import type { DataSource } from '../../../data/source.ts';
import { loaded, settled } from '../../../data/watch.ts';
import { Failure, orFailure } from '../../../lib/failure.ts';
import type { Line } from '../../../lib/text/line.ts';
import { wholeTable } from '../../../lib/text/table.ts';
import { formatRange, formatTimestamp } from '../../../lib/time/format.ts';
import type { TimeRange } from '../../../lib/time/range.ts';
import { NO_ROW_CONTEXT } from '../deleted.ts';
import { editCommand, type Proposals, reportCsv, reportJson, reportMarkdown } from './formats.ts';
import { isNoisy, type Proposal, propose, watchProposalData } from './proposal.ts';
import { type AlarmReport, type ReportRow, reportFilter, reportOf, USUAL_REPORT_RANGE, watchPast } from './report.ts';
import {
  backtestStrips,
  doubtNote,
  figureCell,
  proposalWords,
  REPORT_COLUMNS,
  reportSummary,
  retentionNote,
  STRIP_WIDTH,
} from './text.ts';

/** Each proposal reads a metric, which costs a little. */
const MOST_PROPOSALS = 10;

interface ReportFlags {
  readonly filter?: readonly string[];
  readonly markdown?: boolean;
  readonly csv?: boolean;
  readonly proposals?: boolean;
}

async function readProposal(source: DataSource, row: ReportRow, range: TimeRange): Promise<Proposal | string> {
  const readAt = source.now();
  const sets = await orFailure(Promise.all(watchProposalData(source, row.alarm, range).map(loaded)));
  return sets instanceof Failure ? `Its metric could not be read: ${sets.message}` : propose(row, sets, range, readAt);
}

function reportLines(report: AlarmReport, proposals: Proposals, source: DataSource, utc: boolean): Line[] {
  const { rows, span, now } = report;
  const labelOf = placeLabeller(source.places);
  const nameOf = ({ alarm, isDeleted }: ReportRow): string =>
    `${labelOf(alarm.place)} ${alarm.name}${isDeleted ? ' (deleted)' : ''}`.trimStart();
  const cells = rows.map((row) =>
    REPORT_COLUMNS.map((column) =>
      column.id === 'name' ? nameOf(row) : figureCell(row, { ...column, width: STRIP_WIDTH.inTable }, span),
    ),
  );
  const aligns = REPORT_COLUMNS.map(({ align = 'left' }) => align);
  const advice = [...proposals].flatMap(([row, proposal]): Line[] => {
    const name = { text: `${nameOf(row)}: `, bold: true };
    if (typeof proposal === 'string') return [[], [name, { text: `${proposal}.`, role: 'muted' }]];
    const below = [...backtestStrips(row, proposal, STRIP_WIDTH.alone), [{ text: editCommand(row.alarm, proposal) }]];
    return [[], [name, { text: proposalWords(proposal) }], ...below.map((line) => [{ text: '  ' }, ...line])];
  });
  return [
    ...(rows.length > 0 ? [...wholeTable([REPORT_COLUMNS.map(({ title }) => title), ...cells], aligns), []] : []),
    [{ text: `${formatRange(span, { utc, now })}: ${reportSummary(report)}` }],
    ...advice,
  ];
}

export async function reportAlarms(
  context: CommandContext,
  _args: readonly string[],
  flags: ReportFlags,
): Promise<ExitCode> {
  const { output, utc, mode } = context;
  if ([flags.markdown, flags.csv, mode === 'json'].filter(Boolean).length > 1) {
    throw new Failure('usage', 'Give only one of --markdown, --csv and --json');
  }
  const text = joinFilters(flags.filter ?? []);
  const filter = reportFilter(text);
  if (filter.problem) throw new Failure('usage', `--filter: ${filter.problem}`);
  const range = (await rangeFromFlags(context)) ?? USUAL_REPORT_RANGE;
  if (mode === 'live' && !flags.markdown && !flags.csv) {
    const { openApp } = await import('../../../cli/open-app.tsx');
    await openApp(context, { pane: 'alarms', push: { view: 'alarm-report', range, filter: text } });
    return EXIT.done;
  }

  const { source } = await context.connect();
  const watched = await Promise.all(watchPast(source, range).map(settled));
  const report = reportOf(source.places, watched, utc, (alarm) => filter.matches(alarmRow(alarm, NO_ROW_CONTEXT)));
  if (!report) throw watched[0]?.error;
  const noisy = flags.csv || flags.proposals === false ? [] : report.rows.filter((row) => isNoisy(row, report.span));
  const proposals: Proposals = new Map(
    await Promise.all(
      noisy.slice(0, MOST_PROPOSALS).map(async (row) => [row, await readProposal(source, row, range)] as const),
    ),
  );
  const notes = [
    ...report.gaps,
    doubtNote(report) ?? [],
    retentionNote(report, (time) => formatTimestamp(time, utc)) ?? [],
    noisy.length > MOST_PROPOSALS
      ? `Only the ${MOST_PROPOSALS} noisiest alarms get a proposal; --filter reaches the others`
      : [],
  ].flat();

  if (mode === 'json') output.json(reportJson(report, proposals, notes));
  else if (flags.csv) output.text((await reportCsv(report)).trimEnd());
  else if (flags.markdown) {
    output.text(await reportMarkdown(report, proposals, notes, { utc, labelOf: placeLabeller(source.places) }));
  } else output.lines(reportLines(report, proposals, source, utc));
  for (const note of notes) output.note(`cwtop: ${note}`);
  return report.gaps.length > 0 ? EXIT.failed : EXIT.done;
}
