import { Box } from 'ink';
import { memo, type ReactNode, useMemo } from 'react';
import type { AlarmRow } from '../../../cloudwatch/alarm/row.ts';
import { placeLabeller } from '../../../cloudwatch/alarm/text/places.ts';
import { placeKey } from '../../../cloudwatch/place.ts';
import type { AlarmList } from '../../../data/source.ts';
import { useLastPainted } from '../../../terminal/after-paint.ts';
import { useScreen } from '../../../terminal/hooks.ts';
import { Lines } from '../../../terminal/lines.tsx';
import type { List } from '../../../ui/controls/use-list.ts';
import { useAppContext } from '../../../ui/shell/app-context.ts';
import { useAge } from '../../../ui/shell/use-time.ts';
import type { AlarmRows } from './listing.ts';
import {
  type AlarmColumn,
  alarmColumns,
  headingLine,
  namesOnly,
  type RowContents,
  rowCells,
  rowLine,
} from './table-lines.ts';
import { useAlarmTrend } from './use-alarm-trend.ts';
import type { MarkedAlarms } from './use-listing.ts';

interface AlarmTableProps {
  readonly list: List<AlarmRow>;
  readonly listing: AlarmRows;
  readonly marks: MarkedAlarms;
  readonly failures: AlarmList['failures'];
  readonly hasHeading: boolean;
  /** False for a first frame that has only states and names. */
  readonly hasValues: boolean;
  readonly width: number;
  /** The height of the rows, without the heading. */
  readonly height: number;
}

export function AlarmTable({
  list,
  listing,
  marks,
  failures,
  hasHeading,
  hasValues,
  width,
  height,
}: AlarmTableProps): ReactNode {
  const { source } = useAppContext();
  const { live } = useScreen();
  const { all, nameWidth } = listing;
  const labelOf = useMemo(() => placeLabeller(source.places), [source]);
  const placeWidth = useMemo(
    () => all.reduce((most, { alarm }) => Math.max(most, labelOf(alarm.place).length), 0),
    [all, labelOf],
  );
  const columns = useMemo(() => alarmColumns(width, nameWidth, placeWidth), [width, nameWidth, placeWidth]);
  const heading = useMemo(() => [headingLine(columns)], [columns]);
  const hasFailed = ({ alarm }: AlarmRow): boolean =>
    failures.some(
      ({ types, place: { profile, region = alarm.place.region } }) =>
        !types && placeKey({ profile, region }) === placeKey(alarm.place),
    );
  const rows = list.visible.map((row) => ({
    row,
    place: labelOf(row.alarm.place),
    stale: hasFailed(row),
    selected: live && row === list.selected,
    marked: marks.has(row),
  }));
  // A row that scrolls into view gets its values in the next frame. After a longer jump, that would flicker.
  const scrolledBy = list.top - useLastPainted(list.top);
  const scrolledIn = Math.abs(scrolledBy) === 1 && rows.at(scrolledBy > 0 ? -1 : 0);
  const namesOf = (some: typeof rows): ReactNode => (
    <Lines key="names" lines={some.map((one) => namesOnly(columns, one, source.now()))} width={width} />
  );
  const rowOf = (one: (typeof rows)[number]): ReactNode =>
    one === scrolledIn ? namesOf([one]) : <Row key={one.row.key} {...one} columns={columns} width={width} />;
  return (
    <>
      {hasHeading && <Lines lines={heading} width={width} />}
      <Box ref={list.ref} flexDirection="column" height={height} flexShrink={0}>
        {hasValues ? rows.map(rowOf) : namesOf(rows)}
      </Box>
    </>
  );
}

interface RowProps extends Pick<RowContents, 'row' | 'place' | 'stale'> {
  readonly columns: readonly AlarmColumn[];
  readonly width: number;
  readonly selected: boolean;
  readonly marked: boolean;
}

const Row = memo(function Row(props: RowProps): ReactNode {
  const { row, columns } = props;
  const showsValues = columns.some(({ id }) => id === 'latest');
  const trend = useAlarmTrend(row.alarm, showsValues, columns.find(({ id }) => id === 'trend')?.width ?? 0);
  return <AgedRow {...props} trend={trend} />;
});

/** A component of its own, so that a new age does not work out the trend again. */
function AgedRow({
  row,
  columns,
  place,
  stale,
  width,
  selected,
  marked,
  trend,
}: RowProps & Pick<RowContents, 'trend'>): ReactNode {
  const age = useAge(row.alarm.since);
  const cells = useMemo(
    () => rowCells(columns, { row, place, stale, age, trend }),
    [columns, row, place, stale, age, trend],
  );
  return <Lines lines={[rowLine(cells, { selected, marked })]} width={width} />;
}
