import { type ReactNode, useMemo, useState } from 'react';
import { parseFilter } from '../../../cloudwatch/alarm/filter.ts';
import { alarmRow, silences, sortRows } from '../../../cloudwatch/alarm/row.ts';
import { describePlaceFailures, placeLabeller } from '../../../cloudwatch/alarm/text/places.ts';
import { stateGlyph } from '../../../cloudwatch/alarm/text/state.ts';
import { cutMiddle, fitText } from '../../../lib/text/fit.ts';
import type { Line } from '../../../lib/text/line.ts';
import { textWidth } from '../../../lib/text/width.ts';
import { wrapText } from '../../../lib/text/wrap.ts';
import { MINUTE } from '../../../lib/time/clock.ts';
import { formatRange } from '../../../lib/time/format.ts';
import type { TimeRange } from '../../../lib/time/range.ts';
import { oldestOf, type Watched } from '../../../lib/watched.ts';
import { Placeholder } from '../../../ui/controls/placeholder.tsx';
import { Section, titled } from '../../../ui/controls/section.tsx';
import { useCopy } from '../../../ui/dialogs/use-copy.tsx';
import { useTimeNavigation } from '../../../ui/graph/use-time-navigation.ts';
import { COMMON_KEYS } from '../../../ui/keys/groups.ts';
import { useKeys } from '../../../ui/keys/use-keys.ts';
import { useAppContext, useViewport } from '../../../ui/shell/app-context.ts';
import { useFreshness, useNotice } from '../../../ui/shell/slots.ts';
import { useNow, useWriteTime } from '../../../ui/shell/use-time.ts';
import { useWatch, useWatches } from '../../../ui/shell/use-watch.ts';
import { type AlarmItemList, AlarmItems, useAlarmItems } from '../list/alarm-rows.tsx';
import { NO_ALARMS, useRowContext } from '../list/use-row-context.ts';
import {
  type HandoverEntry,
  handoverMarkdown,
  handoverOf,
  sectionsOf,
  silencedRows,
  USUAL_SHIFT,
  watchPaging,
  watchShift,
} from './page.ts';
import { silencersOf, silencerWords, watchSilencers } from './silencers.ts';

interface PageRow extends HandoverEntry {
  readonly isHeading?: boolean;
}

const DETAIL_HEIGHT = 4;
const detailHeightIn = (height: number): number => (height >= 12 ? DETAIL_HEIGHT : 0);

interface PageRowsProps {
  readonly title: Line;
  readonly rows: readonly PageRow[];
  readonly list: AlarmItemList<PageRow>;
  readonly watched: Watched<unknown>;
}

/** The rows, and below them all the words of the selected one. */
function PageRows({ title, rows, list, watched }: PageRowsProps): ReactNode {
  const { width, height } = useViewport();
  const { selected } = list;
  const longest = rows.reduce((most, { subject, isHeading }) => Math.max(most, isHeading ? 0 : textWidth(subject)), 0);
  const room = Math.min(longest, Math.floor(width * 0.3));
  const lineOf = (row: PageRow): Line => {
    if (row.isHeading) return titled(row.subject, row.words);
    const state = list.rowOf(row)?.alarm.state;
    return [
      state ? stateGlyph(state) : { text: ' ' },
      { text: ` ${fitText(cutMiddle(row.subject, room), room)}  ${row.words}` },
    ];
  };
  return (
    <Section title={title} width={width} height={height}>
      {selected ? (
        <AlarmItems list={list} width={width} lineOf={lineOf} />
      ) : (
        <Placeholder watched={watched} what="alarms" empty="No alarm is silenced." width={width} height={height - 1} />
      )}
      {selected && !selected.isHeading && detailHeightIn(height) > 0 && (
        <Section
          title={titled(selected.subject)}
          lines={wrapText(selected.words, width - 2)}
          width={width}
          height={DETAIL_HEIGHT}
        />
      )}
    </Section>
  );
}

function usePageList(rows: readonly PageRow[], loading: boolean): AlarmItemList<PageRow> {
  const { height } = useViewport();
  return useAlarmItems(rows, Math.max(1, height - 1 - detailHeightIn(height)), { loading });
}

/** Firing now, without data, silenced, and what fired and was changed during the shift. */
export function HandoverView(props: { readonly range?: TimeRange }): ReactNode {
  const app = useAppContext();
  const { source, utc } = app;
  const [range, onRange] = useState(props.range ?? USUAL_SHIFT);
  const now = useNow(MINUTE);
  const watches = watchShift(source, range, app.folders);
  const readings = {
    list: useWatches(watches.list),
    accounts: useWatches(watches.accounts),
    mutes: useWatches(watches.mutes),
    pasts: useWatches(watches.pasts),
    records: useWatches(watches.records),
    trails: useWatches(watches.trails),
  };
  const isLoading = (...all: (readonly Watched<unknown>[])[]): boolean => all.flat().some(({ loading }) => loading);
  const { list: alarms, mutes, pasts, records, trails } = readings;
  // These watches are keyed by a hash of their alarms, which is too slow to work out for each key that is pressed.
  const isListed = !isLoading(alarms, mutes);
  const silencers = useWatches(
    useMemo(
      () => (isListed ? watchSilencers(source, silencedRows({ list: alarms, mutes }, now), app) : []),
      [isListed, source, alarms, mutes, now, app],
    ),
  );
  const all = alarms[0]?.value?.alarms;
  const paging = useWatches(useMemo(() => watchPaging(source, all), [source, all]));
  const waiting = {
    firing: isLoading(alarms, paging),
    noData: isLoading(alarms),
    silenced: isLoading(alarms, mutes, silencers),
    fired: isLoading(pasts),
    changed: isLoading(pasts, records, trails),
  };
  const loading = Object.values(waiting).includes(true);
  const handover = handoverOf(source, range, readings, silencers, paging, utc);
  const rows = (alarms[0]?.value ? sectionsOf(handover, source, utc, waiting.silenced) : []).flatMap(
    ({ id, title, entries, empty }): PageRow[] => {
      const heading = waiting[id]
        ? { subject: title.replace(/ \(.*/, ''), words: 'loading…' }
        : { subject: title, words: entries.length > 0 ? '' : empty };
      return [{ key: id, isHeading: true, ...heading }, ...entries];
    },
  );
  const list = usePageList(rows, loading);

  const copy = useCopy();
  useTimeNavigation({ range, onRange });
  useKeys(COMMON_KEYS, {
    copy: {
      run: async () => copy('the page as Markdown', await handoverMarkdown(handover, source, utc)),
      label: 'copy page',
      disabled: loading ? 'The page is still loading' : undefined,
    },
  });
  useFreshness(oldestOf([...alarms, ...mutes, ...pasts]));
  useNotice(handover.notes.join(' · '));
  const title = titled('Handover', formatRange(range, { utc, now }));
  return <PageRows title={title} rows={rows} list={list} watched={alarms[0] ?? { loading }} />;
}

/** Who silenced each alarm, when and why. */
export function SilencedView({ filter = '' }: { readonly filter?: string }): ReactNode {
  const app = useAppContext();
  const { source } = app;
  const watched = useWatch(source.alarms());
  const { alarms = NO_ALARMS, failures = [] } = watched.value ?? {};
  const context = useRowContext(source.places, alarms);
  const silenced = useMemo(() => {
    const all = alarms.map((alarm) => alarmRow(alarm, context)).filter((row) => silences(row).length > 0);
    return sortRows(all.filter(parseFilter(filter).matches));
  }, [alarms, context, filter]);
  const lacksMutes = context.unknown.includes('mutes');
  const loading = watched.loading || !(context.mutesKnown || lacksMutes);
  const silencers = useWatches(
    useMemo(() => (loading ? [] : watchSilencers(source, silenced, app)), [loading, source, silenced, app]),
  );
  const found = silencers.map(({ value }) => value);
  const isAsking = loading || silencers.some((one) => one.loading);
  const writeTime = useWriteTime();
  const labelOf = placeLabeller(source.places);
  const rows = silenced.map((row) => ({
    key: row.key,
    alarm: row.alarm,
    subject: `${labelOf(row.alarm.place)} ${row.alarm.name}`.trimStart(),
    words: isAsking
      ? `${silences(row).join(', ')}…`
      : silencersOf(row, found)
          .map((one) => silencerWords(one, writeTime))
          .join('; '),
  }));
  const list = usePageList(rows, loading);
  useFreshness(watched);
  const notes = [
    ...describePlaceFailures(failures),
    ...(lacksMutes ? ['Mutes could not be read, so muted alarms are missing'] : []),
    ...found.flatMap((one) => one?.notes ?? []),
  ];
  useNotice(notes.join(' · '));
  return <PageRows title={titled('Silenced', filter)} rows={rows} list={list} watched={{ ...watched, loading }} />;
}
