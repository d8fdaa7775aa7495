import { EXIT, type ExitCode } from '../../cli/command.ts';
import type { CommandContext } from '../../cli/context.ts';
import type { Completer } from '../../cli/feature.ts';
import { rangeFromFlags } from '../../cli/typed-times.ts';
import type { Alarm } from '../../cloudwatch/alarm/alarm.ts';
import { cataloguedMetrics } from '../../cloudwatch/catalog/catalog.ts';
import { curatedServices } from '../../cloudwatch/catalog/key-metrics.ts';
import { checkRange } from '../../cloudwatch/graph/navigate.ts';
import { parseDimensions } from '../../cloudwatch/graph/typed-metric.ts';
import { NO_NAMES, resourceIdsIn } from '../../cloudwatch/resource-names.ts';
import type { BulkSeries } from '../../data/series/bulk.ts';
import type { DataSource } from '../../data/source.ts';
import { formatPrice } from '../../data/usage/budget.ts';
import { loaded, settled } from '../../data/watch.ts';
import { describeFailure, Failure } from '../../lib/failure.ts';
import { formatCount } from '../../lib/text/count.ts';
import { cutLine } from '../../lib/text/fit.ts';
import type { Line } from '../../lib/text/line.ts';
import { didYouMean } from '../../lib/text/near.ts';
import { isLive, spanOf } from '../../lib/time/range.ts';
import { heatScale, scaleLine } from './heat-strip.ts';
import { rowsOf, sortRows, type TopRow } from './ranking.ts';
import { wasListingCut } from './recorded-ranking.ts';
import {
  metricNamesOf,
  rankingColumn,
  resourcesOf,
  type TopColumn,
  type TopResource,
  type TopResources,
} from './resources.ts';
import { headingLines, labelWidths, nameOf, otherColumns, rowLine, type TopTable, topColumns } from './table.ts';
import { sortOf, type TopSort, type TopTarget } from './target.ts';
import { unitGroups } from './units.ts';
import { alarmFinder, type TopWindow, watchColumn, watchFiring, watchListings, windowOf } from './watches.ts';
import { countOfResources, otherSetsNote, rankingGaps, titleParts, whyNoResources } from './wording.ts';

interface TopOptions {
  readonly stat?: string;
  readonly sort?: TopSort;
  readonly reverse?: boolean;
  readonly column?: string;
  readonly limit?: number;
  readonly account?: string;
}

export async function runTop(context: CommandContext, args: readonly string[], options: TopOptions): Promise<ExitCode> {
  const target = await targetOf(context, args, options);
  if (context.mode === 'live' && options.limit === undefined) {
    const { openApp } = await import('../../cli/open-app.tsx');
    await openApp(context, { pane: 'metrics', push: { view: 'top', ...target } });
    return EXIT.done;
  }
  const { output, flags } = context;
  const { source } = await context.connect();
  const window = windowOf(target, source.now());
  const ranked = await readRanking(source, target, window);
  if (!ranked) {
    const note = whyNoResources(target, window, (await source.connection().account()).region);
    if (context.mode === 'json') output.json({ resources: [], notes: [note] });
    output.note(note);
    return EXIT.done;
  }
  const besidesRows = target.metric === undefined ? 4 : 3;
  const height = context.mode === 'json' || !flags.height ? Infinity : Math.max(1, flags.height - besidesRows);
  const rows = ranked.rows.slice(0, Math.min(options.limit ?? Infinity, height));
  const print = context.mode === 'json' ? printJson : printTable;
  const gaps = await print(context, source, ranked, rows);
  for (const note of ranked.notes) output.note(note);
  for (const gap of gaps) output.note(`cwtop: incomplete: ${gap}`);
  if (gaps.some((gap) => gap.endsWith('the budget')))
    output.note('Narrow it with NAME=VALUE, or raise budget in the settings.');
  return gaps.length > 0 ? EXIT.failed : EXIT.done;
}

async function targetOf(context: CommandContext, args: readonly string[], options: TopOptions): Promise<TopTarget> {
  const [namespace = '', second, ...rest] = args;
  const [metric, words] = second?.includes('=') ? [undefined, [second, ...rest]] : [second, rest];
  const { stat, sort, reverse, column, account: accountId } = options;
  if (namespace === '' || metric === '') throw new Failure('usage', 'The namespace and the metric cannot be empty');
  const services = [...curatedServices().keys()];
  if (metric === undefined && !services.includes(namespace)) {
    throw new Failure('usage', `Give a metric too: cwtop has no key metrics for ${namespace}`, {
      hint: didYouMean(namespace, services) ?? `It has them for ${services.join(', ')}.`,
    });
  }
  if (column !== undefined && metric !== undefined)
    throw new Failure('usage', 'Give either a metric or --column, not both');
  const keyMetrics = metricNamesOf({ namespace });
  if (column !== undefined && !keyMetrics.includes(column)) {
    throw new Failure('usage', `--column: ${column} is not a key metric of ${namespace}`, {
      hint: didYouMean(column, keyMetrics) ?? `They are ${keyMetrics.join(', ')}.`,
    });
  }
  const [dimensions, typed] = [parseDimensions(words), await rangeFromFlags(context)];
  const range = typed && checkRange(typed, context.now());
  return { namespace, metric, dimensions, accountId, stat, sort, reverse, column, range, period: context.flags.period };
}

interface Ranked {
  readonly target: TopTarget;
  readonly window: TopWindow;
  readonly listed: TopResources;
  readonly ranking: TopColumn;
  readonly unit: string | undefined;
  readonly rows: readonly TopRow[];
  /** Undefined when the alarms could not be read. */
  readonly alarmsOn?: (resource: TopResource) => readonly Alarm[];
  readonly gaps: readonly string[];
  readonly notes: readonly string[];
}

/** Undefined when no resource has the metric. Throws when nothing could be read. */
export async function readRanking(
  source: DataSource,
  target: TopTarget,
  window: TopWindow,
): Promise<Ranked | undefined> {
  const listings = await Promise.all(watchListings(source, target, window).map(loaded));
  const listed = resourcesOf(target, listings.flat());
  const ranking = rankingColumn(listed, target);
  if (!ranking) return undefined;
  const [{ value: read, error }, firing] = await Promise.all([
    settled(watchColumn(source, target, window, ranking)),
    settled(watchFiring(source, target)),
  ]);
  if (error && ![...(read?.readings.values() ?? [])].some(({ series }) => series)) throw error;
  const groups = unitGroups(ranking, read?.readings);
  const unit = groups[0]?.unit;
  const rows = rowsOf(listed.resources, { column: ranking, groups, range: window.range });
  return {
    ...{ target, window, listed, ranking, unit },
    rows: sortRows(rows, sortOf(target), target.reverse),
    alarmsOn: firing.value && alarmFinder(target, ranking, firing.value),
    gaps: rankingGaps(rows, read, wasListingCut(target, listings), groups),
    notes: [
      ...(target.column && target.column !== ranking.name
        ? [`None has ${target.column}, so they are ranked by ${ranking.name}.`]
        : []),
      ...(firing.error ? [`Firing alarms are not shown: ${describeFailure(firing.error)}`] : []),
      ...(target.dimensions?.length ? [] : otherSetsNote(listed)),
    ],
  };
}

/** Reads the other key metrics, for the rows that are printed only. */
async function readOthers(
  source: DataSource,
  { target, window }: Ranked,
  columns: readonly TopColumn[],
  rows: readonly TopRow[],
): Promise<{ others: TopTable['others']; gaps: string[] }> {
  const others: { column: TopColumn; read: BulkSeries | undefined }[] = [];
  const gaps: string[] = [];
  const resources = rows.map(({ resource }) => resource);
  // One after another, so that a short budget leaves whole columns.
  for (const column of columns) {
    const { value: read, error } = await settled(watchColumn(source, target, window, column, resources));
    others.push({ column, read });
    if (error) gaps.push(`${column.name} could not be read: ${describeFailure(error)}`);
    if (!read?.unaffordable) continue;
    const { count, price } = read.unaffordable;
    gaps.push(`${column.name} of ${formatCount(count)} would cost ${formatPrice(price)}, past the budget`);
  }
  return { others, gaps };
}

function figuresJson({ figures, unit, now, change, isSilent, isNew, hasMetric, error }: TopRow): object {
  return {
    unit,
    now: now ?? null,
    max: figures?.max ?? null,
    before: figures?.usual?.median ?? null,
    change: change === undefined ? null : Number(change.toFixed(2)),
    time: figures?.latest ? new Date(figures.latest.time).toISOString() : null,
    ...(figures?.latest?.partial && !isSilent ? { partial: true } : {}),
    ...(isSilent ? { silent: true } : {}),
    ...(isNew ? { new: true } : {}),
    ...(hasMetric && !figures ? { unread: error?.message ?? 'The budget has no room' } : {}),
  };
}

export async function jsonOf(
  source: DataSource,
  ranked: Ranked,
  rows: readonly TopRow[],
): Promise<{ json: object; gaps: string[] }> {
  const { target, window, listed, ranking, unit, alarmsOn } = ranked;
  const { others, gaps: more } = await readOthers(
    source,
    ranked,
    listed.columns.filter((one) => one !== ranking),
    rows,
  );
  const shown = rows.map(({ resource }) => resource);
  const columns = listed.columns.map((column) => {
    const { readings } = others.find((other) => other.column === column)?.read ?? {};
    const own =
      column === ranking ? rows : rowsOf(shown, { column, groups: unitGroups(column, readings), range: window.range });
    return { column, rows: new Map(own.map((row) => [row.resource, row])) };
  });
  const keyMetrics = (resource: TopResource): object =>
    Object.fromEntries(
      columns.flatMap(({ column, rows }) => {
        const row = rows.get(resource);
        return row?.hasMetric ? [[column.name, { stat: column.stat, ...figuresJson(row) }]] : [];
      }),
    );
  const gaps = [...ranked.gaps, ...more];
  const json = {
    ...{ namespace: target.namespace, metric: ranking.name, stat: ranking.stat, period: window.period },
    unit: ranked.rows.some(({ group }) => group > 0) ? undefined : unit,
    total: ranked.rows.length,
    ranked: ranked.rows.filter(({ figures }) => figures).length,
    resources: rows.map((row) => ({
      dimensions: Object.fromEntries(row.resource.dimensions.map(({ name, value }) => [name, value])),
      ...figuresJson(row),
      firing: alarmsOn?.(row.resource).map(({ name }) => name) ?? null,
      ...(target.metric === undefined ? { metrics: keyMetrics(row.resource) } : {}),
    })),
    notes: [...gaps, ...ranked.notes],
  };
  return { json, gaps };
}

async function printJson(
  context: CommandContext,
  source: DataSource,
  ranked: Ranked,
  rows: readonly TopRow[],
): Promise<string[]> {
  const { json, gaps } = await jsonOf(source, ranked, rows);
  context.output.json(json);
  return gaps;
}

async function printTable(
  context: CommandContext,
  source: DataSource,
  ranked: Ranked,
  rows: readonly TopRow[],
): Promise<string[]> {
  const { target, window, listed, ranking, unit, alarmsOn } = ranked;
  const { utc, flags, runtime } = context;
  const resources = rows.map(({ resource }) => resource);
  const ids = resourceIdsIn(resources.flatMap(({ dimensions }) => dimensions.map(({ value }) => value)));
  const names = ids.length > 0 ? await loaded(source.names(ids)) : NO_NAMES;
  const width = flags.width ?? (runtime.terminal.output.isTTY ? context.size.width : Infinity);
  const widths = labelWidths(resources, names);
  const columns = topColumns({
    ...{ listed, ranking, unit, width, isService: target.metric === undefined },
    labelWidth: widths.whole,
    nowTitle: isLive(window.range) ? 'NOW' : 'LAST',
  });
  const { others, gaps } = await readOthers(source, ranked, otherColumns(listed, ranking, columns), rows);
  const now = source.now();
  const table: TopTable = {
    ...{ columns, ranking, unit, others, now, range: window.range, isHeldBack: true },
    span: spanOf(window.range, now),
    scale: heatScale(ranked.rows, unit),
    nameWidth: widths.name,
  };
  const title = [...titleParts(target, ranking, window, { utc, now }), countOfResources(listed)].join(' · ');
  const lines: Line[] = [
    [{ text: title, role: 'heading' }],
    ...headingLines(table, sortOf(target), utc),
    ...rows.map((row) => rowLine(table, row, nameOf(row.resource, names), alarmsOn?.(row.resource) ?? [])),
    ...(columns.some(({ id }) => id === 'strip') ? [scaleLine(table.scale, unit)] : []),
  ];
  context.output.lines(lines.map((line) => cutLine(line, width)));
  return [...ranked.gaps, ...gaps];
}

export const completeMetric: Completer = (_context, { args }) => cataloguedMetrics(args[0] ?? '').keys();
