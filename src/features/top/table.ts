// The columns and cells of top, for the live view and for printing.

import { drawTimeAxis } from '../../chart/time-axis.ts';
import type { Alarm } from '../../cloudwatch/alarm/alarm.ts';
import { stateLabel } from '../../cloudwatch/alarm/text/state.ts';
import { fitReading, latestOf, NO_VALUE, readingLine } from '../../cloudwatch/graph/figures.ts';
import type { ResourceNames } from '../../cloudwatch/resource-names.ts';
import { formatValue } from '../../cloudwatch/unit.ts';
import type { BulkSeries } from '../../data/series/bulk.ts';
import { cutMiddle, fitText, lineWidth } from '../../lib/text/fit.ts';
import type { Line } from '../../lib/text/line.ts';
import { type Cell, fitColumns, type TableColumn, tableRow } from '../../lib/text/table.ts';
import { type Span, spanOf, type TimeRange } from '../../lib/time/range.ts';
import { figuresOfReading } from './figures.ts';
import { type HeatScale, heatStrip } from './heat-strip.ts';
import { NOTABLE_CHANGE, type TopRow } from './ranking.ts';
import type { TopColumn, TopResource, TopResources } from './resources.ts';
import type { TopSort } from './target.ts';
import { unitOfColumn } from './units.ts';

const SHORTEST_NAME = 16;
const LONGEST_NAME = 64;
const SHORTEST_ID = 9;
const SHORTEST_STRIP = 12;
const LONGEST_STRIP = 180;
const STATE_WIDTH = 8;
const GAP = 2;

const widthOf = (text: string): number => lineWidth([{ text }]);

export function nameOf({ dimensions }: TopResource, names: ResourceNames): string | undefined {
  return dimensions.flatMap(({ value }) => names.get(value) ?? [])[0];
}

/** The width of the longest name, and the width in which every name and label fit. */
export function labelWidths(resources: readonly TopResource[], names: ResourceNames): { name: number; whole: number } {
  let [name, label] = [0, 0];
  for (const resource of resources) {
    label = Math.max(label, widthOf(resource.label));
    if (names.size > 0) name = Math.max(name, widthOf(nameOf(resource, names) ?? ''));
  }
  return { name, whole: name > 0 ? name + 1 + label : label };
}

/** `ApproximateAgeOfOldestMessage` as `AgeOfOldest` over `Message`. */
function titleLines(metric: string): [string, string] {
  const name = metric.replace(/^(Approximate|HTTPCode_)|NumberOf|(?<=XX)_Count$/g, '');
  const breaks = [...name.matchAll(/(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z])|(?<=_)/g)].map(
    ({ index }) => index,
  );
  const [at] =
    name.length > 9 ? breaks.sort((a, b) => Math.abs(2 * a - name.length) - Math.abs(2 * b - name.length)) : [];
  return at === undefined ? ['', name] : [name.slice(0, at).replace(/_$/, ''), name.slice(at)];
}

export interface TopLayoutOptions {
  readonly listed: TopResources;
  readonly ranking: TopColumn;
  /** Whether the key metrics are columns, in place of one metric's figures. */
  readonly isService: boolean;
  readonly unit: string | undefined;
  readonly labelWidth: number;
  /** Infinite for a pipe, where nothing is cut. */
  readonly width: number;
  /** What the column of present values is called, since they can be from a while ago. */
  readonly nowTitle: string;
}

/** A key metric's column has its name as its id, after a space. */
const metricId = ({ name }: TopColumn): string => ` ${name}`;

export function topColumns(options: TopLayoutOptions): TableColumn[] {
  const { listed, ranking, isService, unit, labelWidth, width, nowTitle } = options;
  const isFree = !Number.isFinite(width);
  const title = listed.labelNames
    .join(', ')
    .replace(/(?<=[a-z])(Id|Name|Identifier)\b/g, '')
    .toUpperCase();
  const wanted = Math.max(labelWidth, Math.min(title.length, SHORTEST_NAME));
  const first: TableColumn[] = [
    {
      id: 'name',
      title,
      width: isFree ? wanted : Math.min(wanted, SHORTEST_NAME),
      maxWidth: Math.min(wanted, LONGEST_NAME),
    },
    { id: 'state', title: '', width: STATE_WIDTH, drop: 1 },
  ];
  const strip: TableColumn = {
    id: 'strip',
    title: '',
    width: isFree ? 36 : SHORTEST_STRIP,
    maxWidth: LONGEST_STRIP,
    drop: 3,
  };
  const figure = unit === 'Percent' ? 6 : unit?.endsWith('/Second') ? 10 : 8;
  if (!isService) {
    const columns: TableColumn[] = [
      ...first,
      { id: 'now', title: nowTitle, width: isFree ? 16 : Math.max(figure, nowTitle.length), align: 'right' },
      { id: 'before', title: 'BEFORE', width: figure, align: 'right', drop: 2 },
      { id: 'max', title: 'MAX', width: figure, align: 'right', drop: 4 },
      strip,
    ];
    return isFree ? columns : fitColumns(columns, width);
  }
  const metrics = listed.columns.map((column): TableColumn => {
    const lengths = titleLines(column.name).map(({ length }) => length);
    return { id: metricId(column), title: column.name, width: Math.max(isFree ? 16 : 8, ...lengths), align: 'right' };
  });
  if (isFree) return [...first, ...metrics];
  const fits = (columns: readonly TableColumn[]): boolean =>
    [...first, ...columns].reduce((sum, column) => sum + column.width + GAP, -GAP) <= width;
  // The columns scroll sideways, so that the one that ranks is always among them.
  let [from, to] = [0, listed.columns.indexOf(ranking) + 1];
  while (from < to - 1 && !fits(metrics.slice(from, to))) from += 1;
  while (to < metrics.length && fits(metrics.slice(from, to + 1))) to += 1;
  return fitColumns([...first, ...metrics.slice(from, to), strip], width);
}

/** The key metrics that have a column, apart from the one that ranks. */
export function otherColumns(
  { columns }: TopResources,
  ranking: TopColumn,
  shown: readonly TableColumn[],
): TopColumn[] {
  return columns.filter((column) => column !== ranking && shown.some(({ id }) => id === metricId(column)));
}

/** What the cells of all rows are drawn from. */
export interface TopTable {
  readonly columns: readonly TableColumn[];
  readonly ranking: TopColumn;
  readonly unit: string | undefined;
  readonly range: TimeRange;
  /** Of the strips. */
  readonly span: Span;
  readonly scale: HeatScale;
  /** Whether the rows that have not been read are waiting for the budget. */
  readonly isHeldBack: boolean;
  readonly others: readonly { readonly column: TopColumn; readonly read: BulkSeries | undefined }[];
  readonly now: number;
  /** Names are padded to it, so that the ids line up. */
  readonly nameWidth: number;
  /** Says when the values were read, if that is too long ago for them to pass as current. */
  readonly asOf?: string;
}

export function headingLines({ columns, ranking, span, asOf = '' }: TopTable, sort: TopSort, utc: boolean): Line[] {
  const isService = columns.some(({ id }) => id === metricId(ranking));
  const line = (index: 0 | 1): Line =>
    tableRow(columns, ({ id, title, width }): Cell => {
      const isRanking = id === metricId(ranking) || id === sort;
      const style = isRanking
        ? ({ role: 'accent', bold: true, underline: index === 1 } as const)
        : ({ role: 'muted' } as const);
      if (id.startsWith(' ')) return [{ text: titleLines(title)[index], ...style }];
      if (index === 0) return id === 'name' ? [{ text: asOf, role: 'warning' }] : '';
      return id === 'strip' ? drawTimeAxis({ span, width, utc }) : [{ text: title, ...style }];
    });
  return isService ? [line(0), line(1)] : [line(1)];
}

/** The id is cut before the name is, since the name says more. */
function labelCell({ label }: TopResource, name: string | undefined, width: number, nameWidth: number): Line {
  if (!name) return [{ text: cutMiddle(label, width) }];
  const room = Math.min(nameWidth, Math.max(width - SHORTEST_ID - 1, Math.ceil(width / 2)));
  const shown = fitText(cutMiddle(name, room), room);
  return [{ text: `${shown} ` }, { text: cutMiddle(label, width - widthOf(shown) - 1), role: 'muted' }];
}

function stateCell(row: TopRow, alarms: readonly Alarm[], isHeldBack: boolean): Line {
  const { error, figures, hasMetric, isSilent, isNew, change = 0 } = row;
  if (alarms.length > 0) return [stateLabel('ALARM')];
  if (error) return [{ text: figures ? 'stale' : 'error', role: 'error' }];
  if (isSilent) return [{ text: 'silent', role: 'warning' }];
  if (!figures) return hasMetric && isHeldBack ? [{ text: 'not read', role: 'warning' }] : [];
  if (!figures.latest) return [{ text: 'no data', role: 'muted' }];
  if (Math.abs(change) < NOTABLE_CHANGE) return isNew ? [{ text: 'new', role: 'muted' }] : [];
  return [{ text: change < 0 ? '▼ fell' : isNew ? '▲ new' : '▲ rose', role: 'warning' }];
}

function otherCell({ range, now, others }: TopTable, id: string, { key }: TopResource): Line {
  const { column, read } = others.find((other) => metricId(other.column) === id) ?? {};
  if (!column?.metrics.has(key)) return NO_VALUE;
  const reading = read?.readings.get(key);
  if (reading?.error) return [{ text: 'error', role: 'error' }];
  const figures = figuresOfReading(reading, column.metrics.get(key), range);
  if (!figures) return read?.unaffordable ? [{ text: 'not read', role: 'warning' }] : [];
  // A row that scrolls back into view may have been read long ago, which its age then shows.
  return readingLine(latestOf(figures.points, now, spanOf(range, now).end), unitOfColumn(column));
}

export function rowLine(table: TopTable, row: TopRow, name: string | undefined, alarms: readonly Alarm[]): Line {
  const { resource, figures, isSilent, hasMetric, unit, group } = row;
  const absent = figures || !hasMetric ? NO_VALUE : [];
  const figure = (value: number | undefined): Line =>
    value === undefined ? absent : [{ text: formatValue(value, unit) }];
  return tableRow(table.columns, ({ id, width }): Cell => {
    if (id === 'name') return labelCell(resource, name, width, table.nameWidth);
    if (id === 'state') return stateCell(row, alarms, table.isHeldBack);
    if (id === 'before') return figure(figures?.usual?.median);
    if (id === 'max') return figure(figures?.max);
    if (id === 'strip') return figures && group === 0 ? [heatStrip(figures, table.span, table.scale, width)] : '';
    if (id !== 'now' && id !== metricId(table.ranking)) return fitReading(otherCell(table, id, resource), width);
    // Without a column for its state, a row still has to say that its value is old.
    if (row.error && figures) return [{ text: 'stale', role: 'error' }];
    return figures?.latest && !isSilent ? fitReading(readingLine(figures.latest, unit), width) : absent;
  });
}
