import { useMemo, useState } from 'react';
import type { Graph, GraphRow } from '../../cloudwatch/graph/graph.ts';
import { EVERY_VALUE } from '../../cloudwatch/graph/typed-metric.ts';
import type { ResourceNames } from '../../cloudwatch/resource-names.ts';
import { COMMON_STATISTICS, normalizeStatistic } from '../../cloudwatch/statistic.ts';
import { Failure } from '../../lib/failure.ts';
import { counted } from '../../lib/text/count.ts';
import type { List } from '../../ui/controls/use-list.ts';
import { useCopy } from '../../ui/dialogs/use-copy.tsx';
import { useDialogs } from '../../ui/dialogs/use-dialogs.tsx';
import { useOpenGraph } from '../../ui/graph/use-open-graph.ts';
import { useTimeNavigation } from '../../ui/graph/use-time-navigation.ts';
import { COMMON_KEYS } from '../../ui/keys/groups.ts';
import { useKeys } from '../../ui/keys/use-keys.ts';
import { useNavigation } from '../../ui/shell/shell.ts';
import { type RecordableView, usePublishSelection } from '../../ui/shell/slots.ts';
import { TOP_KEYS } from './keys.ts';
import type { TopRow } from './ranking.ts';
import { recordedRanking } from './recorded-ranking.ts';
import { fixedDimensions, type TopResource } from './resources.ts';
import { sortOf, TOP_SORTS, type TopTarget } from './target.ts';
import type { LiveRanking } from './use-ranking.ts';

/** The most metrics that one graph can hold. */
const MOST_MARKS = 500;

/** By the resource's key. */
export type MarkedResources = ReadonlyMap<string, TopResource>;

const NO_MARKS: MarkedResources = new Map();

/** Binds the keys that change what is ranked, and how. */
export function useRankingKeys(target: TopTarget, live: LiveRanking, change: (target: TopTarget) => void): void {
  const dialogs = useDialogs();
  const navigation = useNavigation();
  const { listed, ranking, window } = live;
  const set = (changes: Partial<TopTarget>): void => change({ ...target, ...changes });
  const next = TOP_SORTS[(TOP_SORTS.indexOf(sortOf(target)) + 1) % TOP_SORTS.length];
  const columns = target.metric === undefined && listed && listed.columns.length > 1 ? listed.columns : undefined;
  const stepColumn = (by: number) => (): void => {
    const at = ranking ? (columns?.indexOf(ranking) ?? 0) : 0;
    set({ column: columns?.at((at + by) % columns.length)?.name });
  };

  async function pickDimensions(): Promise<void> {
    const choices = (listed?.otherSets ?? []).map(({ names, count }) => ({
      value: names,
      label: names.join(', '),
      detail: counted(count, 'row'),
    }));
    const names = await dialogs.pick({ title: 'One row for each', choices });
    const fixed = fixedDimensions(target);
    const any = (name: string) => fixed.find((one) => one.name === name) ?? { name, value: EVERY_VALUE };
    if (names) set({ dimensions: names.map(any) });
  }
  async function pickStatistic(): Promise<void> {
    const choices = (stats: readonly (string | undefined)[]) =>
      stats.flatMap((stat) => (stat ? [{ value: stat, label: stat }] : []));
    const stat = await dialogs.pick({
      title: 'Statistic',
      choices: choices(COMMON_STATISTICS),
      current: ranking?.stat,
      typed: (text) => choices([normalizeStatistic(text)]),
    });
    if (stat) set({ stat });
  }

  useTimeNavigation({
    range: window.range,
    onRange: (range) => set({ range }),
    period: target.period,
    onPeriod: (period) => set({ period }),
  });
  useKeys(TOP_KEYS, {
    sort: ranking && { run: () => set({ sort: next }), label: `sort by ${next}` },
    reverse: ranking && (() => set({ reverse: !target.reverse })),
    nextColumn: columns && stepColumn(1),
    previousColumn: columns && stepColumn(-1),
    onlyColumn:
      target.metric === undefined &&
      ranking &&
      (() => navigation.push({ view: 'top', ...target, metric: ranking.name, sort: sortOf(target) })),
    by: !!listed?.otherSets.length && pickDimensions,
    statistic: ranking && target.metric !== undefined && pickStatistic,
  });
}

/** Binds the keys that act on the selected row, or on the marked ones, and offers it to logs, why and a new alarm. */
export function useRowActions(
  target: TopTarget,
  { ranking, window, alarmsOn, watched, isListingCut }: LiveRanking,
  list: List<TopRow>,
  rows: readonly TopRow[],
  names: ResourceNames,
): MarkedResources {
  const { place, period, dimensions } = target;
  const graphs = useOpenGraph();
  const navigation = useNavigation();
  const copy = useCopy();
  // Other dimensions make other rows, to which the marks do not apply.
  const [kept, keep] = useState({ dimensions, marks: NO_MARKS });
  const marks = kept.dimensions === dimensions ? kept.marks : NO_MARKS;
  const setMarks = (next: MarkedResources): void => keep({ dimensions, marks: next });
  const selected = list.selected?.resource;
  const chosen = useMemo(() => (marks.size > 0 || !selected ? [...marks.values()] : [selected]), [marks, selected]);
  const graph = useMemo((): Graph | undefined => {
    const metrics = chosen.flatMap(({ key }) => ranking?.metrics.get(key) ?? []);
    if (!ranking || metrics.length === 0) return undefined;
    const rows = metrics.map(
      (metric, at): GraphRow => ({ kind: 'metric', id: `m${at + 1}`, metric, stat: ranking.stat }),
    );
    return { rows, range: window.range, ...(period ? { period } : {}), ...place };
  }, [chosen, ranking, window, period, place]);
  const read = watched.loading || watched.fetchedAt === undefined ? undefined : watched.value;
  const recordable = useMemo((): RecordableView | undefined => {
    if (!ranking || !read) return undefined;
    const route = { view: 'top', ...recordedRanking(target, window, ranking, { read, names, isListingCut }) } as const;
    return { route, name: `top ${ranking.name}`, range: window.range };
  }, [target, window, ranking, read, names, isListingCut]);
  usePublishSelection({ graph, recordable });

  function mark(more: readonly TopResource[]): void {
    const marked = new Map([...marks, ...more.slice(0, MOST_MARKS + 1).map((one) => [one.key, one] as const)]);
    if (marked.size > MOST_MARKS) {
      throw new Failure('refused', `A graph holds at most ${MOST_MARKS} metrics, so filter the list first`);
    }
    setMarks(marked);
  }
  function toggle(resource: TopResource): void {
    if (marks.has(resource.key)) setMarks(new Map([...marks].filter(([key]) => key !== resource.key)));
    else mark([resource]);
    list.move(1);
  }
  const [alarm] = selected ? alarmsOn(selected) : [];
  const disabled = graph ? undefined : `This resource has no ${ranking?.name}`;
  const label = marks.size > 0 ? `graph ${marks.size} marked` : 'graph';
  useKeys(COMMON_KEYS, {
    open: chosen.length > 0 && { run: () => graph && graphs.open(graph), label, disabled },
    mark: selected && (() => toggle(selected)),
    copy: chosen.length > 0 && (() => copy(counted(chosen.length, 'id'), chosen.map((one) => one.label).join('\n'))),
  });
  useKeys(TOP_KEYS, {
    add: graph && (() => graphs.add(graph)),
    alarm: alarm && (() => navigation.push({ view: 'alarm', target: { name: alarm.name, place: alarm.place } })),
    markAll: selected && (() => mark(rows.map(({ resource }) => resource))),
    clearMarks: marks.size > 0 && (() => setMarks(NO_MARKS)),
  });
  return marks;
}
