import { type ReactNode, useMemo, useState } from 'react';
import { alarmRow, isScalingAlarm } from '../../../cloudwatch/alarm/row.ts';
import { conditionWords } from '../../../cloudwatch/alarm/text/condition.ts';
import { placeLabeller } from '../../../cloudwatch/alarm/text/places.ts';
import { stateGlyph } from '../../../cloudwatch/alarm/text/state.ts';
import { describeFailure } from '../../../lib/failure.ts';
import { cutMiddle } from '../../../lib/text/fit.ts';
import type { Line } from '../../../lib/text/line.ts';
import { fitColumns, tableHeading, tableRow } from '../../../lib/text/table.ts';
import { wrapText } from '../../../lib/text/wrap.ts';
import { formatRange } from '../../../lib/time/format.ts';
import type { Span, TimeRange } from '../../../lib/time/range.ts';
import { oldestOf } from '../../../lib/watched.ts';
import { Lines } from '../../../terminal/lines.tsx';
import { Placeholder } from '../../../ui/controls/placeholder.tsx';
import { Section, titled } from '../../../ui/controls/section.tsx';
import { useFilter } from '../../../ui/controls/use-filter.ts';
import { GUTTER } from '../../../ui/controls/use-list.ts';
import { useTimeNavigation } from '../../../ui/graph/use-time-navigation.ts';
import { COMMON_KEYS } from '../../../ui/keys/groups.ts';
import { useKeyLabel, useKeys } from '../../../ui/keys/use-keys.ts';
import { useAppContext, useViewport } from '../../../ui/shell/app-context.ts';
import { useFreshness, useNotice } from '../../../ui/shell/slots.ts';
import { useWriteTime } from '../../../ui/shell/use-time.ts';
import { useWatches } from '../../../ui/shell/use-watch.ts';
import { NO_ROW_CONTEXT } from '../deleted.ts';
import { useEditorContext } from '../editor/context.ts';
import { EDITOR_KEYS } from '../editor/keys.ts';
import { openEdit } from '../editor/openers.ts';
import { AlarmItems, useAlarmItems } from '../list/alarm-rows.tsx';
import { reportMarkdown } from './formats.ts';
import { isNoisy, type Proposal, propose, watchProposalData } from './proposal.ts';
import { type ReportRow, reportFilter, reportOf, USUAL_REPORT_RANGE, watchPast } from './report.ts';
import {
  backtestStrips,
  doubtNote,
  figureCell,
  firingStrip,
  proposalWords,
  REPORT_COLUMNS,
  reportSummary,
  retentionNote,
  rowWords,
} from './text.ts';

const NO_ROWS: readonly ReportRow[] = [];
const ONCE_IT_STAYS = { passing: true, every: 'off' } as const;

export interface ReportViewProps {
  readonly range?: TimeRange;
  readonly filter?: string;
}

/** Undefined for a row that is not noisy. A string says why there is no proposal, or none yet. */
function useProposal(
  row: ReportRow | undefined,
  range: TimeRange,
  span: Span | undefined,
): Proposal | string | undefined {
  const { source } = useAppContext();
  const noisy = row && span && isNoisy(row, span) ? row : undefined;
  const watched = useWatches(noisy ? watchProposalData(source, noisy.alarm, range, ONCE_IT_STAYS) : []);
  return useMemo(() => {
    const failure = watched.find(({ error }) => error)?.error;
    if (!noisy || failure) return failure && describeFailure(failure);
    const sets = watched.flatMap(({ value, loading }) => (loading ? [] : (value ?? [])));
    const { fetchedAt } = oldestOf(watched);
    if (sets.length < watched.length || fetchedAt === undefined) return 'Looking for a quieter condition…';
    return propose(noisy, sets, range, fetchedAt);
  }, [noisy, watched, range]);
}

function detailLines(
  row: ReportRow,
  proposal: Proposal | string | undefined,
  span: Span,
  width: number,
  editKey: string,
): Line[] {
  const figures = wrapText(rowWords(row), width);
  if (typeof proposal === 'object') {
    const words = wrapText(`Proposal: ${proposalWords(proposal)} Open it with ${editKey}.`, width, { role: 'accent' });
    return [...figures, ...words, ...backtestStrips(row, proposal, width)];
  }
  return [...figures, firingStrip(row.firings, span, width), ...wrapText(proposal ?? '', width, { role: 'muted' })];
}

/** Which alarms fired in a range, the noisiest first. It is read once, and again on a refresh. */
export function ReportView(props: ReportViewProps): ReactNode {
  const editor = useEditorContext();
  const { source, utc } = editor.app;
  const { width, height } = useViewport();
  const [range, onRange] = useState(props.range ?? USUAL_REPORT_RANGE);
  const watched = useWatches(watchPast(source, range));
  const typed = useFilter({ initial: props.filter, placeholder: 'words  -word  ns:rds  action:pager  is:scaling' });
  const filter = useMemo(() => reportFilter(typed.text), [typed.text]);
  const report = useMemo(
    () =>
      reportOf(
        source.places,
        watched,
        utc,
        (alarm) => (filter.searches || !isScalingAlarm(alarm)) && filter.matches(alarmRow(alarm, NO_ROW_CONTEXT)),
      ),
    [source, watched, utc, filter],
  );
  const loading = watched.some((one) => one.loading);
  const filterLines = [typed.line(width)].filter((line) => line.length > 0);
  const detailHeight = height >= 14 ? 7 : 0;
  const listHeight = Math.max(1, height - 2 - filterLines.length - detailHeight);
  const list = useAlarmItems(report?.rows ?? NO_ROWS, listHeight, { loading, isTyping: typed.typing });
  const { selected } = list;
  const present = selected && list.rowOf(selected)?.alarm;
  // A proposal starts from the alarm as it is now, which may have been edited since the report was read.
  const current = useMemo(() => selected && present && { ...selected, alarm: present }, [selected, present]);
  const proposal = useProposal(current, range, report?.span);

  const labelOf = placeLabeller(source.places);
  const writeTime = useWriteTime();
  const editKey = useKeyLabel(EDITOR_KEYS, 'edit');
  const notes = report ? [...report.gaps, doubtNote(report) ?? [], retentionNote(report, writeTime) ?? []].flat() : [];
  const copy = async (): Promise<void> => {
    const proposals = new Map(selected && typeof proposal === 'object' ? [[selected, proposal]] : []);
    if (report) await editor.copy('the report', await reportMarkdown(report, proposals, notes, { utc, labelOf }));
  };
  useTimeNavigation({ range, onRange });
  useKeys(COMMON_KEYS, {
    copy: report && { run: copy, disabled: loading ? 'The report is still loading' : undefined },
  });
  useKeys(EDITOR_KEYS, {
    edit: present &&
      typeof proposal === 'object' && {
        run: () => openEdit(editor, present, proposal.changes),
        label: 'edit as proposed',
      },
  });
  useFreshness(oldestOf(watched));
  useNotice([filter.problem ?? [], notes].flat(2).join(' · '));

  const status = report && (loading ? 'loading…' : reportSummary(report));
  const title = titled('Report', [formatRange(range, { utc, now: source.now() }), status].filter(Boolean).join(' · '));
  const columns = fitColumns(REPORT_COLUMNS, width - GUTTER - 1);
  const lineOf = (row: ReportRow, span: Span): Line =>
    tableRow(columns, (column) => {
      if (column.id !== 'name') return figureCell(row, column, span);
      const state = list.rowOf(row)?.alarm.state;
      const name = cutMiddle(`${labelOf(row.alarm.place)} ${row.alarm.name}`.trimStart(), column.width - 2);
      return [
        state ? stateGlyph(state) : { text: ' ' },
        { text: ` ${name}`, role: row.isDeleted ? 'muted' : undefined },
      ];
    });
  return (
    <Section title={title} width={width} height={height}>
      <Lines lines={filterLines} width={width} />
      {selected && report ? (
        <>
          {height > 2 && <Lines lines={[[{ text: ' '.repeat(GUTTER) }, ...tableHeading(columns)]]} width={width} />}
          <AlarmItems list={list} width={width} lineOf={(row) => lineOf(row, report.span)} />
          {detailHeight > 0 && (
            <Section
              title={titled(selected.alarm.name, present ? conditionWords(present.definition) : 'deleted')}
              lines={detailLines(selected, proposal, report.span, width - 2, editKey)}
              width={width}
              height={detailHeight}
            />
          )}
        </>
      ) : (
        <Placeholder
          watched={{ loading, error: watched.find(({ error }) => error)?.error }}
          what="the history"
          empty={`No ${typed.text ? 'matching ' : ''}alarm fired in this range. Choose a longer one to look further back.`}
          width={width}
          height={height - 1 - filterLines.length}
        />
      )}
    </Section>
  );
}
