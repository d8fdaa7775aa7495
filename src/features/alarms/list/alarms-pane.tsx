import { type ReactNode, useMemo, useRef, useState } from 'react';
import type { AlarmRow } from '../../../cloudwatch/alarm/row.ts';
import { describePlaceFailures, placeLabeller } from '../../../cloudwatch/alarm/text/places.ts';
import { stateGlyph } from '../../../cloudwatch/alarm/text/state.ts';
import type { ProfileRegion } from '../../../cloudwatch/place.ts';
import type { Line } from '../../../lib/text/line.ts';
import { MINUTE, SECOND } from '../../../lib/time/clock.ts';
import { isStale } from '../../../lib/watched.ts';
import { useHasPainted } from '../../../terminal/after-paint.ts';
import { useSize } from '../../../terminal/hooks.ts';
import { Lines } from '../../../terminal/lines.tsx';
import { HEIGHT_FOR_HEADER } from '../../../ui/app/header.tsx';
import { ListPreview } from '../../../ui/controls/list-preview.tsx';
import { Placeholder } from '../../../ui/controls/placeholder.tsx';
import { useList } from '../../../ui/controls/use-list.ts';
import { COMMON_KEYS } from '../../../ui/keys/groups.ts';
import { useKeys } from '../../../ui/keys/use-keys.ts';
import { useAppContext, useViewport } from '../../../ui/shell/app-context.ts';
import { useOpenAlarm } from '../../../ui/shell/shell.ts';
import { useFreshnessOf, useHeaderItem, useNotice, usePublishSelection } from '../../../ui/shell/slots.ts';
import { useNow } from '../../../ui/shell/use-time.ts';
import { useWatch, useWatchedValue } from '../../../ui/shell/use-watch.ts';
import { Preview } from '../detail/preview.tsx';
import { useAlarmKeys } from '../detail/use-alarm-keys.tsx';
import type { AlarmListOptions } from './listing.ts';
import { emptyWords, statusLines } from './status-lines.ts';
import { AlarmTable } from './table.tsx';
import { layOut, nameCell } from './table-lines.ts';
import { useAlarmFilter } from './use-alarm-filter.ts';
import { useListActions } from './use-list-actions.ts';
import { useListing, useMarks } from './use-listing.ts';
import { NO_ALARMS, useRowContext } from './use-row-context.ts';

const SMALLEST_TERMINAL = { width: 40, height: 10 } as const;

const MOST_FAILED_REGIONS_NAMED = 3;

const keyOf = (row: AlarmRow): string => row.key;

export interface AlarmsPaneProps {
  readonly filter?: string;
  /** The filter narrows only the list, as a typed search does, so other alarms are still announced. */
  readonly isSearch?: boolean;
  /** Only this one of the app's profiles and regions, for a list opened over the whole one. */
  readonly place?: ProfileRegion;
}

export function AlarmsPane({ filter: givenFilter, isSearch = false, place }: AlarmsPaneProps): ReactNode {
  const { source } = useAppContext();
  const { width, height } = useViewport();
  const terminalHeight = useSize().height;
  const isTiny = terminalHeight < SMALLEST_TERMINAL.height || width < SMALLEST_TERMINAL.width;
  const watch = source.alarms(place);
  const watched = useWatchedValue(watch);
  useFreshnessOf(watch);
  const { alarms = NO_ALARMS, failures = [] } = watched.value ?? {};
  const hasValues = useHasPainted(alarms.length > 0);
  const context = useRowContext(
    useMemo(() => (place ? [place] : source.places), [place, source]),
    hasValues ? alarms : NO_ALARMS,
  );
  const filter = useAlarmFilter(givenFilter, isSearch, !place);
  const [chosen, setChosen] = useState<Omit<AlarmListOptions, 'filter'>>({ order: 'urgency', showScaling: false });
  const options = { ...chosen, filter: filter.text };
  const listing = useListing(alarms, context, options);
  const marks = useMarks(listing.all);

  const hasFilterLine = filter.typing || filter.text !== '';
  const { hasHeading, listHeight, previewHeight } = layOut(height, hasFilterLine, listing.all.length);
  // A new search starts at its best match, but clearing one keeps what it found.
  const lastSearch = useRef('');
  lastSearch.current = filter.text || lastSearch.current;
  const { loading } = watched;
  const list = useList({
    items: listing.shown,
    keyOf,
    height: listHeight,
    active: !isTiny,
    spansScreen: true,
    loading,
    resetOn: lastSearch.current,
  });
  const selected = isTiny ? undefined : list.selected;

  const openAlarm = useOpenAlarm();
  const changeOptions = (change: Partial<AlarmListOptions>): void => setChosen({ ...chosen, ...change });
  useListActions({ listing, list: { ...list, selected }, marks, options, changeOptions, addTerm: filter.add });
  useKeys(COMMON_KEYS, { open: selected && !filter.typing && (() => openAlarm(selected.alarm)) });
  const graph = useAlarmKeys({ row: selected, alarms, context, openAlarm });
  usePublishSelection({
    alarm: selected?.alarm,
    markedAlarms: isTiny ? undefined : marks.alarms,
    clearMarks: marks.clear,
    graph,
  });
  useHeaderItem(place && `only ${placeLabeller(source.places)(place) || 'this region'}`, 'warning');
  useNotice(describePlaceFailures(failures, MOST_FAILED_REGIONS_NAMED).join(' · '), 'error');

  const now = useNow(terminalHeight < HEIGHT_FOR_HEADER ? SECOND : MINUTE);
  const position = selected && listing.shown.length > listHeight ? list.index + 1 : undefined;
  const hasStaleTag = isStale(useWatch(terminalHeight < HEIGHT_FOR_HEADER ? watch : undefined), now);
  const readWhole = useRef<typeof source>(undefined);
  if (!loading && !watched.error) readWhole.current = source;
  const listStatus = {
    wasReadWhole: readWhole.current === source,
    watched,
    listing,
    options,
    context,
    filter,
    position,
    marked: marks.alarms.length,
    hasStaleTag,
  };
  const status = statusLines(listStatus, width, height);
  if (isTiny && watched.value) return <TinyList heading={status} rows={listing.shown} />;
  return (
    <>
      <Lines lines={status} width={width} />
      {selected ? (
        <AlarmTable {...{ list, listing, marks, failures, hasHeading, hasValues, width }} height={listHeight} />
      ) : (
        <Placeholder
          watched={watched}
          what="alarms"
          empty={emptyWords(listStatus)}
          width={width}
          height={height - status.length}
        />
      )}
      {selected && hasValues && previewHeight > 0 && (
        <ListPreview
          items={listing.shown}
          selected={selected}
          index={list.index}
          render={(row) => <Preview {...{ row, alarms, width }} height={previewHeight} />}
        />
      )}
    </>
  );
}

/** For a pane too small for the list: the counts, and the names of what is firing if any rows are left. */
function TinyList({
  heading,
  rows,
}: {
  readonly heading: readonly Line[];
  readonly rows: readonly AlarmRow[];
}): ReactNode {
  const { width, height } = useViewport();
  const firing = rows.filter(({ alarm }) => alarm.state === 'ALARM').slice(0, height);
  const names = firing.map(
    (row): Line => [{ text: ' ' }, stateGlyph(row.alarm.state), { text: ' ' }, ...nameCell(row, width - 3)],
  );
  return <Lines lines={[...heading, ...names].slice(0, height)} width={width} />;
}
