import { Box } from 'ink';
import { memo, type ReactNode, useMemo } from 'react';
import type { Alarm } from '../../../cloudwatch/alarm/alarm.ts';
import { conditionOf } from '../../../cloudwatch/alarm/condition.ts';
import { alarmGraph } from '../../../cloudwatch/alarm/queries.ts';
import type { AlarmRow } from '../../../cloudwatch/alarm/row.ts';
import { shortReason, unitOf } from '../../../cloudwatch/alarm/text/condition.ts';
import { actionFacts, cautionFacts } from '../../../cloudwatch/alarm/text/facts.ts';
import { watchContributors } from '../../../data/alarm-context.ts';
import { WHILE_SCROLLING } from '../../../data/source.ts';
import { cutLine, cutMiddle, joinLines } from '../../../lib/text/fit.ts';
import type { Line } from '../../../lib/text/line.ts';
import { Lines } from '../../../terminal/lines.tsx';
import { MARGINS, Section, titled } from '../../../ui/controls/section.tsx';
import { useAppContext } from '../../../ui/shell/app-context.ts';
import { useWriteTime } from '../../../ui/shell/use-time.ts';
import { useWatch } from '../../../ui/shell/use-watch.ts';
import { indexAlarms } from '../list/use-row-context.ts';
import { parentsOf, ruleTree } from '../rule-tree.ts';
import { useAbout, useDescription } from './about.tsx';
import { AlarmChart } from './alarm-chart.tsx';
import { HistorySection, itemsForRibbon, latestHistory } from './recent-history.tsx';
import { RuleTree } from './rule-tree.tsx';

const WIDTH_FOR = { history: 70, about: 150 } as const;
const BRIEF_HEIGHT = 2;

interface PreviewProps {
  readonly row: AlarmRow;
  readonly alarms: readonly Alarm[];
  readonly width: number;
  readonly height: number;
}

/** The selected alarm, beneath the list. */
export const Preview = memo(function Preview({ row, alarms, width, height }: PreviewProps): ReactNode {
  const { source } = useAppContext();
  const { alarm } = row;
  const graph = useMemo(() => alarmGraph(alarm), [alarm]);
  const history = useWatch(source.history(latestHistory(alarm), WHILE_SCROLLING));
  const tree = useMemo(() => (alarm.kind === 'composite' ? ruleTree(alarm, indexAlarms(alarms)) : []), [alarm, alarms]);

  const hasPicture = graph !== undefined || tree.length > 0;
  const { pictureWidth, aboutWidth, historyWidth } = shareWidth(width, hasPicture);
  const hasAbout = aboutWidth > 0;
  const rows = hasAbout ? height : height - BRIEF_HEIGHT;
  const nameIn = (room: number): Line => titled(cutMiddle(alarm.name, room - 4));
  return (
    <>
      <Box flexShrink={0} height={rows} columnGap={1}>
        {graph && (
          <AlarmChart
            {...{ alarm, graph }}
            history={itemsForRibbon(history)}
            width={pictureWidth}
            height={rows}
            legend={rows < 12 ? 'hidden' : 'bottom'}
            interest={WHILE_SCROLLING}
          />
        )}
        {tree.length > 0 && (
          <Section title={nameIn(pictureWidth)} width={pictureWidth} height={rows}>
            <RuleTree key={row.key} tree={tree} width={pictureWidth} height={rows - 1} />
          </Section>
        )}
        {hasAbout && (
          <About
            {...{ row, alarms }}
            title={hasPicture ? titled('About') : nameIn(aboutWidth)}
            width={aboutWidth}
            height={rows}
          />
        )}
        {historyWidth > 0 && <HistorySection history={history} width={historyWidth} height={rows} />}
      </Box>
      {!hasAbout && <Brief row={row} width={width} />}
    </>
  );
});

/** Divides the width among the parts, with one column between them. A part of width 0 is left out. */
function shareWidth(
  width: number,
  hasPicture: boolean,
): Record<'pictureWidth' | 'aboutWidth' | 'historyWidth', number> {
  const hasAllThree = hasPicture && width >= WIDTH_FOR.about;
  const historyWidth = width < WIDTH_FOR.history ? 0 : Math.floor(width * (hasAllThree ? 0.23 : 0.4));
  const rest = historyWidth > 0 ? width - historyWidth - 1 : width;
  if (!hasAllThree) return { historyWidth, pictureWidth: hasPicture ? rest : 0, aboutWidth: hasPicture ? 0 : rest };
  const pictureWidth = Math.floor(width * 0.43);
  return { historyWidth, pictureWidth, aboutWidth: rest - pictureWidth - 1 };
}

function About({ row, alarms, title, width, height }: PreviewProps & { readonly title: Line }): ReactNode {
  const parents = useMemo(() => parentsOf(row.alarm, alarms), [row, alarms]);
  return <Section title={title} width={width} height={height} lines={useAbout(row, parents, width - MARGINS)} />;
}

/** Two lines: why it is in its state; then who is told, and the runbook or else how the description starts. */
function Brief({ row, width }: Pick<PreviewProps, 'row' | 'width'>): ReactNode {
  const { definition } = row.alarm;
  const writeTime = useWriteTime();
  const { link, firstLine } = useDescription(row.alarm);
  const [first] = [...cautionFacts(row, writeTime), ...actionFacts(definition)];
  const firing = useWatch(watchContributors(useAppContext().source, row.alarm)).value?.join(', ');
  const why = shortReason(definition.StateReason ?? '', unitOf(conditionOf(definition)));
  const lines: Line[] = [
    [{ text: firing ? `${why}: ${firing}` : why }],
    joinLines([first ? [{ text: `${first.label}: `, role: 'muted' }, ...first.value] : [], link ?? firstLine], {
      text: ' · ',
      role: 'muted',
    }),
  ];
  return <Lines lines={lines.map((line) => cutLine([{ text: ' ' }, ...line], width))} width={width} />;
}
