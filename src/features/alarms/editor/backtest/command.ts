import { drawChart } from '../../../../chart/chart.ts';
import { EXIT, type ExitCode } from '../../../../cli/command.ts';
import type { CommandContext } from '../../../../cli/context.ts';
import { rangeFromFlags } from '../../../../cli/typed-times.ts';
import type { Alarm } from '../../../../cloudwatch/alarm/alarm.ts';
import type { StateSpan } from '../../../../cloudwatch/alarm/history/timeline.ts';
import { alarmQueries } from '../../../../cloudwatch/alarm/queries.ts';
import { conditionWords } from '../../../../cloudwatch/alarm/text/condition.ts';
import { isBand, type Plotted, plotSeries, within } from '../../../../cloudwatch/graph/plotted.ts';
import { graphRequest } from '../../../../cloudwatch/graph/request.ts';
import type { SeriesRequest, SeriesSet } from '../../../../cloudwatch/series.ts';
import { loaded, settled } from '../../../../data/watch.ts';
import { Failure } from '../../../../lib/failure.ts';
import type { Line } from '../../../../lib/text/line.ts';
import { formatIso, formatRange, formatTime, formatTimestamp } from '../../../../lib/time/format.ts';
import { spanOf, type TimeRange } from '../../../../lib/time/range.ts';
import { requireOneResource } from '../../bulk/command.ts';
import { type CommandDraft, draftEither, readPutRequest, requireValid } from '../command/drafting.ts';
import type { AlarmOptions } from '../command/flags.ts';
import { billingHint } from '../draft/recipe.ts';
import {
  type Backtest,
  backtestDetail,
  backtestGraph,
  backtestLimits,
  runBacktest,
  usualBacktestRange,
} from './backtest.ts';
import { realStates, watchByWallClock, watchRealStates } from './load.ts';
import { actualFiringsLine, backtestLine, firingLines } from './text.ts';

const CHART_HEIGHT = 14;

interface BacktestResult {
  readonly backtest: Backtest;
  readonly range: TimeRange;
  readonly series: readonly Plotted[];
  readonly notes: readonly string[];
}

export async function readBacktest(
  context: CommandContext,
  { draft, place, region }: CommandDraft,
  asked: TimeRange | undefined,
): Promise<BacktestResult> {
  const { definition } = draft;
  const { source } = await context.connect();
  const range = asked ?? usualBacktestRange(definition);
  const graph = backtestGraph(definition, range);
  if (!graph)
    throw new Failure(
      'unsupported',
      'Only an alarm on metrics can be backtested: this one is a composite, log or PromQL alarm',
    );
  const now = source.now();
  const { start, end } = spanOf(range, now);
  if (start >= now) throw new Failure('usage', 'That range is in the future');
  const read = (request: SeriesRequest): Promise<SeriesSet> =>
    loaded(watchByWallClock(source, definition, request) ?? source.series(request));
  const detailRequest = backtestDetail(definition, range, place);
  const [set, detail] = await Promise.all([
    read(graphRequest({ ...graph, ...place }, now, 0)),
    detailRequest && read(detailRequest),
  ]);
  const backtest = runBacktest(definition, set.series, detail?.series ?? [], { start, end: Math.min(end, now) });
  if (backtest instanceof Failure) throw backtest;
  const empty =
    backtest.points === 0 && !backtest.incomplete
      ? ['There is no data in this range.', billingHint(definition, region) ?? []].flat()
      : [];
  const notes = new Set([
    ...empty,
    ...set.notes,
    ...set.series.flatMap((series) => series.notes),
    ...backtestLimits(definition, backtest),
  ]);
  return { backtest, range, series: plotSeries(graph, { set }), notes: [...notes] };
}

async function readActualStates(context: CommandContext, alarm: Alarm): Promise<StateSpan[] | Failure> {
  const { source } = await context.connect();
  const { value = [], error } = await settled(watchRealStates(source, alarm));
  return error ?? realStates(alarm, value, source.now());
}

function chartOf(
  context: CommandContext,
  { draft }: CommandDraft,
  { backtest, series }: BacktestResult,
  real: readonly StateSpan[] | undefined,
): Line[] {
  const { Threshold } = draft.definition;
  const shown = series.map((one) => within(one, backtest.span));
  const [lower, upper] = shown.filter(isBand);
  const { glyphs } = context.style.display;
  return drawChart({
    width: context.size.width,
    height: context.flags.height ?? CHART_HEIGHT,
    span: backtest.span,
    series: shown.filter((one) => !isBand(one)),
    utc: context.utc,
    ascii: glyphs === 'ascii',
    style: 'line',
    levels: Threshold === undefined || alarmQueries(draft.definition)?.band ? [] : [{ value: Threshold }],
    envelopes: lower && upper ? [{ edges: [lower, upper] }] : [],
    ribbons: [{ label: 'would', states: backtest.states }, ...(real ? [{ label: 'did', states: real }] : [])],
  });
}

export async function backtestAlarm(
  context: CommandContext,
  [name]: readonly string[],
  options: AlarmOptions,
): Promise<ExitCode> {
  const { output, utc } = context;
  const asked = await rangeFromFlags(context);
  const drafted = await draftEither(context, await readPutRequest(context, name, options));
  requireValid(drafted);
  await requireOneResource(context, drafted);
  const { definition } = drafted.draft;
  const tested = await readBacktest(context, drafted, asked);
  const { backtest, range } = tested;
  const history = drafted.original && (await readActualStates(context, drafted.original));
  const real = history instanceof Failure ? undefined : history;
  const notes = [
    ...(history instanceof Failure ? [`What really happened is not known: ${history.message}`] : []),
    ...tested.notes,
  ];
  const { start, end } = backtest.span;
  const { initial, incomplete } = backtest;
  const finish = (): ExitCode => {
    if (incomplete) output.note(`cwtop: incomplete: ${incomplete}`);
    return incomplete ? EXIT.failed : EXIT.done;
  };

  if (context.mode === 'json') {
    const transitions = backtest.transitions.map(({ time, state }) => ({ time: formatIso(time), state }));
    const actual = real
      ?.filter((span) => span.start > start && span.start <= end)
      .map((span) => ({ time: formatIso(span.start), state: span.state }));
    output.json({ start: formatIso(start), end: formatIso(end), initial, transitions, actual, notes, incomplete });
    return finish();
  }
  const style = { utc, now: context.now() };
  output.lines([
    [
      { text: definition.AlarmName ?? '', role: 'heading' },
      { text: `  ${conditionWords(definition)}  ${formatRange(range, style)}` },
    ],
    ...(backtest.points > 0 ? chartOf(context, drafted, tested, real) : []),
    backtestLine(backtest, 'last' in range),
    ...firingLines(backtest, (time) => formatTimestamp(time, utc)),
    ...(real ? [actualFiringsLine(real, backtest.span, (time) => formatTime(time, style))] : []),
  ]);
  for (const note of notes) output.note(note);
  return finish();
}
