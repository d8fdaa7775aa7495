import { useContext, useLayoutEffect, useMemo, useSyncExternalStore } from 'react';
import type { Alarm } from '../../cloudwatch/alarm/alarm.ts';
import type { ShownDashboard } from '../../cloudwatch/dashboard/viewing.ts';
import type { Graph } from '../../cloudwatch/graph/graph.ts';
import type { Watch } from '../../data/watch.ts';
import type { Role } from '../../lib/text/line.ts';
import type { TimeRange } from '../../lib/time/range.ts';
import type { Watched } from '../../lib/watched.ts';
import { useStoreAfterPaint } from '../../terminal/after-paint.ts';
import type { Route } from '../routes.ts';
import { useAppContext, useViewport } from './app-context.ts';
import { useShell } from './shell.ts';
import { type Store, useStore } from './store.ts';
import { WatchCollector } from './use-watch.ts';

/** A view that a snapshot can keep, through the `recordings` of its feature's manifest. */
export interface RecordableView {
  /** Opens the view again as it is shown. */
  readonly route: Route;
  readonly name: string;
  /** The time that it is about, for the alarms that are saved with it. */
  readonly range: TimeRange;
  /** What the file will hold that its reader might not expect, such as `lines of logs`. */
  readonly holds?: string;
}

/** What the view on screen is about, so that another feature's keys can act on it. */
export interface ViewSelection {
  readonly graph?: Graph;
  readonly alarm?: Alarm;
  /** Marked rows, those that a filter hides included. */
  readonly markedAlarms?: readonly Alarm[];
  readonly clearMarks?: () => void;
  readonly dashboard?: ShownDashboard;
  /** The time range of a view that has no graph. */
  readonly range?: TimeRange;
  /** The time under the cursor, while one is shown. */
  readonly cursor?: number;
  readonly recordable?: RecordableView;
  /** The lines behind the view, where it knows its own log groups. */
  readonly logs?: Route;
}

export interface Notice {
  readonly text: string;
  /** Shown instead where the text does not fit. */
  readonly brief?: string;
  readonly role: Role;
}

export type Freshness = Pick<Watched<unknown>, 'fetchedAt' | 'staleAt' | 'error'>;

/** Something that the palette can do with the text typed or pasted into it. */
export interface TextOpener {
  /** The entry's label, or nothing when the text is not for this opener. */
  describe(text: string): string | undefined;
  open(text: string): unknown;
}

export interface SlotKinds {
  selection: ViewSelection;
  freshness: Freshness;
  notice: Notice;
  headerItem: Notice;
  opener: TextOpener;
}

/** What the components on screen tell the frame, by kind. */
export type FrameSlots = { readonly [Kind in keyof SlotKinds]: Store<readonly SlotKinds[Kind][]> };

function useFillSlot<Kind extends keyof SlotKinds>(kind: Kind, entry: SlotKinds[Kind] | undefined): void {
  const store: Store<readonly SlotKinds[Kind][]> = useShell().slots[kind];
  const { visible } = useViewport();
  useLayoutEffect(() => {
    if (!visible || !entry) return;
    store.set([...store.get(), entry]);
    return () => store.set(store.get().filter((other) => other !== entry));
  }, [store, visible, entry]);
}

export function useSlot<Kind extends keyof SlotKinds>(kind: Kind): readonly SlotKinds[Kind][] {
  return useStore<readonly SlotKinds[Kind][]>(useShell().slots[kind]);
}

/** The first error of the data on screen that passes the test. The component does not render as more data arrives. */
export function useShownError(test: (freshness: Freshness) => boolean): Freshness['error'] {
  const { freshness } = useShell().slots;
  return useSyncExternalStore(freshness.subscribe, () => freshness.get().find((one) => one.error && test(one))?.error);
}

/** Says what this view is about. */
export function usePublishSelection(given: ViewSelection): void {
  const { graph, alarm, markedAlarms, clearMarks, dashboard, range, cursor, recordable, logs } = given;
  const selection = useMemo(
    () => ({ graph, alarm, markedAlarms, clearMarks, dashboard, range, cursor, recordable, logs }),
    [graph, alarm, markedAlarms, clearMarks, dashboard, range, cursor, recordable, logs],
  );
  useFillSlot('selection', selection);
}

/** Many features read the selection after each key, so it is merged once for all of them. */
const mergedSelections = new WeakMap<readonly ViewSelection[], ViewSelection>();

/** What the view on screen is about. Only for `alwaysMounted` code: a view that also published it would loop. */
export function useCurrentSelection(): ViewSelection {
  const { subscribe, get } = useShell().slots.selection;
  const published = useStoreAfterPaint(subscribe, get);
  let merged = mergedSelections.get(published);
  if (!merged) {
    const parts = published.flatMap((selection) => Object.entries(selection));
    merged = Object.fromEntries(parts.filter(([, value]) => value !== undefined));
    mergedSelections.set(published, merged);
  }
  return merged;
}

/** Puts the age of this data in the header, with its error and a stale mark when they apply. */
export function useFreshness({ fetchedAt, staleAt, error }: Freshness): void {
  const freshness = useMemo(() => ({ fetchedAt, staleAt, error }), [fetchedAt, staleAt, error]);
  useFillSlot('freshness', freshness);
}

/** Like `useFreshness`, but a poll that changes only the age renders nothing. */
export function useFreshnessOf(watch: Watch<unknown>): void {
  const store = useShell().slots.freshness;
  const { source } = useAppContext();
  const { visible } = useViewport();
  const isStill = useContext(WatchCollector) !== undefined;
  // biome-ignore lint/correctness/useExhaustiveDependencies: a watch is made on every render, and known by its key
  useLayoutEffect(() => {
    if (!visible || isStill) return;
    let entry: Freshness | undefined;
    const others = (): Freshness[] => store.get().filter((other) => other !== entry);
    const show = (): void => {
      const [kept, { fetchedAt, staleAt, error }] = [others(), watch.get()];
      entry = { fetchedAt, staleAt, error };
      store.set([...kept, entry]);
    };
    const unsubscribe = watch.subscribe(show);
    show();
    return () => {
      unsubscribe();
      store.set(others());
    };
  }, [store, visible, isStill, source, watch.key]);
}

/** A line above the hints, while `text` is given. Where it gets no row, `brief` is shown at the top right instead. */
export function useNotice(text: string | undefined, role: Role = 'warning', brief?: string): void {
  const notice = useMemo(() => (text ? { text, brief, role } : undefined), [text, brief, role]);
  useFillSlot('notice', notice);
}

/** A few characters in the header. Muted ones are the first to go when it is narrow. */
export function useHeaderItem(text: string | undefined, role: Role = 'muted', brief?: string): void {
  const item = useMemo(() => (text ? { text, brief, role } : undefined), [text, brief, role]);
  useFillSlot('headerItem', item);
}

export function useTextOpener(opener: TextOpener): void {
  useFillSlot('opener', opener);
}
