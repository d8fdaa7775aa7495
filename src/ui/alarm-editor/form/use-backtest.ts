import { useMemo } from 'react';
import type { Alarm, AlarmDefinition } from '../../../core/alarm/alarm.ts';
import { conditionOf } from '../../../core/alarm/condition.ts';
import { type Backtest, backtestGraph, runBacktest } from '../../../core/alarm/draft/backtest.ts';
import { spreadOf, stepFor, suggestThreshold } from '../../../core/alarm/draft/threshold.ts';
import type { StateSpan } from '../../../core/alarm/history/ribbon.ts';
import { alarmQueries } from '../../../core/alarm/queries.ts';
import { MINUTE } from '../../../core/clock.ts';
import { Failure } from '../../../core/failure.ts';
import type { Graph } from '../../../core/graph.ts';
import type { Place } from '../../../core/place.ts';
import { spanOf, type TimeRange } from '../../../core/range.ts';
import type { Watched } from '../../../core/watched.ts';
import { realStates, watchRealStates } from '../../../live/real-states.ts';
import type { SeriesInterest } from '../../../live/source.ts';
import { unitOf } from '../../../text/alarm/condition.ts';
import { type LiveGraph, useGraph } from '../../graph/use-graph.ts';
import { useSession } from '../../shell/session.ts';
import { useFreshness } from '../../shell/use-offers.ts';
import { useWatch } from '../../shell/use-watch.ts';

/** `passing`, so that stepping through periods fetches only the one that is stopped at. */
const INTEREST: SeriesInterest = { focus: true, passing: true, every: 5 * MINUTE };

export interface Trial {
  /** What was typed, with a suggested threshold if it had none. */
  readonly definition: AlarmDefinition;
  readonly isSuggested: boolean;
  readonly unit: string | undefined;
  readonly step: number;
  readonly range: TimeRange;
  /** It has no rows when the alarm reads no metric. */
  readonly graph: Graph;
  readonly live: LiveGraph;
  readonly backtest: Backtest | undefined;
  readonly failure: Failure | undefined;
  /** What the saved alarm did. Absent for a new one. */
  readonly real: Watched<readonly StateSpan[]> | undefined;
}

function useRealStates(original: Alarm | undefined, now: number): Trial['real'] {
  const { source } = useSession();
  const history = useWatch(original && watchRealStates(source, original));
  return useMemo(
    () => original && { ...history, value: history.value && realStates(original, history.value, now + MINUTE) },
    [original, history, now],
  );
}

/** The data is fetched for what the alarm reads. Its threshold, operator and M of N only replay that data. */
export function useBacktest(
  typed: AlarmDefinition,
  place: Place,
  range: TimeRange,
  original: Alarm | undefined,
): Trial {
  const wanted = JSON.stringify({ ...(backtestGraph(typed, range) ?? { rows: [], range }), ...place });
  const graph = useMemo((): Graph => JSON.parse(wanted), [wanted]);
  const live = useGraph(graph, 0, INTEREST);
  const { value: set, fetchedAt, loading, error } = live.watched;
  useFreshness(set ? live.watched : {});

  const reads = alarmQueries(typed);
  const id = reads?.watched.id;
  const unit = live.series.find(({ queryId }) => queryId === id)?.unit ?? unitOf(conditionOf(typed));
  const spread = useMemo(
    () => spreadOf(set?.series.filter(({ queryId }) => queryId === id) ?? [], unit),
    [set, id, unit],
  );
  const isOpen = typed.Threshold === undefined && !reads?.band;
  const suggestion =
    isOpen && spread ? suggestThreshold(spread, typed.ComparisonOperator?.startsWith('Less') ?? false) : undefined;
  const definition = useMemo(
    () => (suggestion === undefined ? typed : { ...typed, Threshold: suggestion }),
    [typed, suggestion],
  );

  const result = useMemo(() => {
    if (!set || loading || fetchedAt === undefined) return undefined;
    const { start, end } = spanOf(range, fetchedAt);
    return runBacktest(definition, set.series, { start, end: Math.min(end, fetchedAt) });
  }, [definition, set, loading, fetchedAt, range]);
  const real = useRealStates(reads && original, live.now);
  const [backtest, failure] = result instanceof Failure ? [undefined, result] : [result, result ? undefined : error];
  const step = spread?.step ?? stepFor(definition.Threshold ?? 0);
  return { definition, isSuggested: suggestion !== undefined, unit, step, range, graph, live, backtest, failure, real };
}
