import { Box } from 'ink';
import { type ReactNode, useMemo, useState } from 'react';
import type { AlarmRow } from '../../core/alarm/row.ts';
import type { Line } from '../../core/line.ts';
import type { Place } from '../../core/place.ts';
import { describePlaceFailure, placeLabeller } from '../../text/alarm/places.ts';
import { lineWidth, spread } from '../../text/fit.ts';
import { tableHeading } from '../../text/table.ts';
import { COMMON_KEYS } from '../keys/common.ts';
import { useKeys } from '../keys/use-keys.ts';
import { useScreen, useSize } from '../screen/hooks.ts';
import { Lines } from '../screen/lines.tsx';
import { useLayer } from '../shell/layer.ts';
import { useSession } from '../shell/session.ts';
import { useFreshness, useNotice, useSubject } from '../shell/use-offers.ts';
import { useWatch } from '../shell/use-watch.ts';
import { Placeholder } from '../widgets/placeholder.tsx';
import { GUTTER } from '../widgets/row.ts';
import { clamp, useList } from '../widgets/use-list.ts';
import { useOpenAlarm } from './alarm-view.tsx';
import { Preview } from './detail/preview.tsx';
import { useAlarmKeys } from './detail/use-alarm-keys.tsx';
import { alarmColumns } from './list/columns.ts';
import { Glance } from './list/glance.tsx';
import { Row } from './list/row.tsx';
import { emptyWords, filterRemark, summaryLine } from './list/status-lines.ts';
import { useAlarmFilter } from './list/use-alarm-filter.ts';
import { useListActions } from './list/use-list-actions.tsx';
import { useListing, type Wishes } from './list/use-listing.ts';
import { useMarks } from './list/use-marks.ts';
import { NO_ALARMS, useRowContext } from './use-row-context.ts';

const SMALLEST = { width: 40, height: 10 } as const;
const HEIGHT_FOR = { heading: 10, preview: 17 } as const;

const keyOf = (row: AlarmRow): string => row.key;

export function AlarmsPane({ filter: givenFilter }: { readonly filter?: string }): ReactNode {
  const { source } = useSession();
  const { live: interactive } = useScreen();
  const { width, height } = useLayer();
  const isTiny = useSize().height < SMALLEST.height || width < SMALLEST.width;
  const watched = useWatch(source.alarms());
  const { alarms = NO_ALARMS, failures = [] } = watched.value ?? {};
  const context = useRowContext(source.places);
  const filter = useAlarmFilter(givenFilter);
  const [chosen, setChosen] = useState<Omit<Wishes, 'filter'>>({ order: 'urgency', showScaling: false });
  const wishes = { ...chosen, filter: filter.text };
  const listing = useListing(alarms, context, wishes);
  const marks = useMarks(listing.all);

  const labelOf = useMemo(() => placeLabeller(source.places), [source]);
  const placeWidth = useMemo(() => widest(alarms, labelOf), [alarms, labelOf]);
  const columns = useMemo(
    () => alarmColumns(width - GUTTER - 1, listing.nameWidth, placeWidth),
    [width, listing.nameWidth, placeWidth],
  );

  const { loading } = watched;
  const complete = watched.value !== undefined && !loading && failures.length === 0;
  const remark = filterRemark(listing);
  const field = filter.line(width - 2 - lineWidth(remark));
  const status: Line[] = [
    summaryLine({ listing, wishes, context, loading, complete, marked: marks.alarms.length }, width),
    ...(field.length > 0 ? [spread([{ text: ' ' }, ...field], remark, width)] : []),
  ];
  const hasHeading = height >= HEIGHT_FOR.heading;
  const room = height - status.length - Number(hasHeading);
  const listHeight = room - previewHeight(height, room - listing.all.length);

  const list = useList({
    items: listing.shown,
    keyOf,
    height: listHeight,
    active: !isTiny,
    loading,
    resetOn: `${filter.text}\n${chosen.order}`,
  });
  const selected = isTiny ? undefined : list.selected;
  const openAlarm = useOpenAlarm();
  useListActions({
    listing,
    list: { ...list, selected },
    marks,
    wishes,
    addTerm: filter.add,
    wish: (change) => setChosen({ ...chosen, ...change }),
  });
  useKeys(COMMON_KEYS, { open: selected && !filter.typing && (() => openAlarm(selected.alarm)) });
  const graph = useAlarmKeys({ row: selected, alarms, context, openAlarm });
  useSubject({ alarm: selected?.alarm, markedAlarms: marks.alarms, graph });
  useFreshness(watched);
  useNotice(failures.map(describePlaceFailure).join(' · '), 'error');

  if (isTiny && watched.value) return <Glance heading={status} rows={listing.shown} />;
  if (!selected) {
    const above = watched.value || field.length > 0 ? status : [];
    const empty = emptyWords(listing, filter.text, complete);
    return (
      <>
        <Lines lines={above} width={width} />
        <Placeholder watched={watched} what="alarms" empty={empty} width={width} height={height - above.length} />
      </>
    );
  }
  return (
    <>
      <Lines
        lines={hasHeading ? [...status, [{ text: ' '.repeat(GUTTER) }, ...tableHeading(columns)]] : status}
        width={width}
      />
      <Box ref={list.ref} flexDirection="column" height={listHeight} flexShrink={0}>
        {list.visible.map((row) => (
          <Row
            key={row.key}
            {...{ row, columns, width }}
            place={labelOf(row.alarm.place)}
            selected={interactive && row === selected}
            marked={marks.has(row)}
          />
        ))}
      </Box>
      {listHeight < room && (
        <Preview row={selected} graph={graph} alarms={alarms} width={width} height={room - listHeight} />
      )}
    </>
  );
}

/** About half the pane, and more when the whole list needs less. It ignores the filter, so typing moves nothing. */
function previewHeight(height: number, spare: number): number {
  return height < HEIGHT_FOR.preview ? 0 : clamp(Math.max(Math.floor(height * 0.5), spare - 1), 9, 24);
}

function widest(alarms: readonly { readonly place: Place }[], labelOf: (place: Place) => string): number {
  return alarms.reduce((most, { place }) => Math.max(most, labelOf(place).length), 0);
}
