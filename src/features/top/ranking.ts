import { max, median } from 'd3-array';
import type { Failure } from '../../lib/failure.ts';
import { MINUTE } from '../../lib/time/clock.ts';
import type { TimeRange } from '../../lib/time/range.ts';
import { figuresOfReading, type ResourceFigures } from './figures.ts';
import type { TopColumn, TopResource } from './resources.ts';
import type { TopSort } from './target.ts';
import type { UnitGroup } from './units.ts';

/** A change of this size is marked. */
export const NOTABLE_CHANGE = 2;
/** The size of going silent or falling to zero. A rise from 35% to 97% among similar hosts is about 6. */
const STOPPING = 4;
/** A change is never measured against less than this share of the resource's level, or of a typical resource's. */
const LEAST_SHARE = 0.1;
/** The smallest move of a percentage that counts, since an idle machine often doubles its load. */
const LEAST_PERCENT = 2;
const SHORTEST_SILENCE = 5 * MINUTE;
/** A resource is new if it has been known for less than this share of the time that a typical one has. */
const NEW_SHARE = 1 / 3;

export interface TopRow {
  readonly resource: TopResource;
  /** Absent until it has been read, and for a resource that lacks the metric. */
  readonly figures?: ResourceFigures;
  readonly hasMetric: boolean;
  /** Of all its figures. */
  readonly unit?: string;
  /** Rows are compared only within a group of units. The largest is 0. */
  readonly group: number;
  readonly error?: Failure;
  /** It reported earlier in the range, and has stopped. */
  readonly isSilent: boolean;
  /** It began to report late in the range, unlike most of the others. */
  readonly isNew: boolean;
  readonly now?: number;
  /** How far it is from its usual level, in multiples of its ordinary variation. Negative for a fall. */
  readonly change?: number;
}

/** How far behind the slower of the reporting resources are. One that is two points behind them has stopped. */
function lagOfPeers(all: readonly ResourceFigures[]): number {
  const lags = all.flatMap(({ latest, isOverdue, lag }) => (latest && !isOverdue ? lag : [])).sort((a, b) => b - a);
  return lags.length < 3 ? Infinity : (lags[Math.max(1, Math.floor(lags.length / 10))] ?? Infinity);
}

function changeOf(
  { usual, latest, silenceWeight }: ResourceFigures,
  isSilent: boolean,
  least: number,
): number | undefined {
  if (isSilent) return -STOPPING * silenceWeight ** 3;
  if (!usual || !latest) return undefined;
  const difference = latest.value - usual.median;
  if (difference === 0) return 0;
  const ordinary = (difference > 0 ? usual.above : usual.below) + LEAST_SHARE * Math.abs(usual.median) + least;
  return latest.value === 0 && usual.wasNeverZero ? Math.min(-STOPPING, difference / ordinary) : difference / ordinary;
}

/**
 * A new resource has little past. It stands out too if it is above the `ceiling` that the others keep under, as the
 * first errors of a count are. A fall is mostly a machine that has finished starting up.
 */
function changeOfNew(own: ResourceFigures, ceiling: number, least: number): number | undefined {
  const [change, value] = [changeOf(own, false, least), own.latest?.value ?? 0];
  const excess = (value - ceiling) / (LEAST_SHARE * Math.abs(ceiling) + least);
  if (value > 0 && excess >= NOTABLE_CHANGE) return Math.max(change ?? 0, NOTABLE_CHANGE);
  return change === undefined || value === 0 ? change : Math.max(change, -NOTABLE_CHANGE / 2);
}

interface ColumnData {
  readonly column: TopColumn;
  readonly groups: readonly UnitGroup[];
  readonly range: TimeRange;
}

/** A row for each resource, in the order given within each group. Those that have not been read are in the first. */
export function rowsOf(resources: readonly TopResource[], data: ColumnData): TopRow[] {
  const groupOf = ({ key }: TopResource): number =>
    Math.max(
      0,
      data.groups.findIndex(({ readings }) => readings.has(key)),
    );
  return data.groups.flatMap((_, group) =>
    rowsOfGroup(
      resources.filter((one) => groupOf(one) === group),
      data,
      group,
    ),
  );
}

function rowsOfGroup(
  resources: readonly TopResource[],
  { column, groups, range }: ColumnData,
  group: number,
): TopRow[] {
  const { readings, unit } = groups[group] ?? {};
  const figures = resources.map(({ key }) => figuresOfReading(readings?.get(key), column.metrics.get(key), range));
  const read = figures.filter((one) => one !== undefined);
  const peers = lagOfPeers(read);
  const levels = read.map(({ usual, latest }) => Math.max(Math.abs(usual?.median ?? 0), Math.abs(latest?.value ?? 0)));
  const typical = median(levels.filter((level) => level > 0)) ?? 0;
  const least = Math.max(LEAST_SHARE * typical, unit === 'Percent' ? LEAST_PERCENT : 0);
  const newWithin = NEW_SHARE * (median(read, ({ knownFor }) => knownFor) ?? 0);
  const ceiling =
    max(read, ({ usual, knownFor }) => (usual && knownFor >= newWithin ? usual.median + usual.above : 0)) ?? 0;
  return resources.map((resource, index): TopRow => {
    const own = figures[index];
    const isSilent = !!own?.latest && (own.isOverdue || own.lag - peers >= Math.max(2 * own.gap, SHORTEST_SILENCE));
    const isNew = !!own && !isSilent && own.knownFor < newWithin;
    return {
      resource,
      figures: own,
      unit,
      group,
      hasMetric: column.metrics.has(resource.key),
      error: readings?.get(resource.key)?.error,
      isSilent,
      isNew,
      now: isSilent ? undefined : own?.latest?.value,
      change: own && (isNew ? changeOfNew(own, ceiling, least) : changeOf(own, isSilent, least)),
    };
  });
}

const SORT_KEYS: Readonly<Record<TopSort, (row: TopRow) => number | undefined>> = {
  now: ({ now }) => now,
  max: ({ figures }) => figures?.max,
  change: ({ change }) => (change === undefined ? undefined : Math.abs(change)),
};

/** In either direction, each group is ranked by itself with the rows that lack the figure last. Rows with no points end the list. */
export function sortRows(rows: readonly TopRow[], sort: TopSort, reverse = false): TopRow[] {
  const keyed = rows.map((row) => ({ row, key: SORT_KEYS[sort](row) }));
  const sortGroup = ({ row, key }: (typeof keyed)[number]): number =>
    key !== undefined ? 0 : row.figures?.latest ? 1 : row.figures ? 2 : 3;
  const part = ({ row }: (typeof keyed)[number]): number => (row.figures?.latest ? row.group : Number.MAX_SAFE_INTEGER);
  const sign = reverse ? -1 : 1;
  return keyed
    .sort(
      (a, b) =>
        part(a) - part(b) ||
        sortGroup(a) - sortGroup(b) ||
        sign * ((b.key ?? 0) - (a.key ?? 0) || (b.row.now ?? 0) - (a.row.now ?? 0)),
    )
    .map(({ row }) => row);
}
