import type { AlarmDefinition, AlarmState } from '../../core/alarm/alarm.ts';
import { conditionOf } from '../../core/alarm/condition.ts';
import { bandOf, breachTest, criteriaOf } from '../../core/alarm/evaluation/criteria.ts';
import { evaluateAlarm, evaluationRange } from '../../core/alarm/evaluation/evaluate.ts';
import { alarmQueries } from '../../core/alarm/queries.ts';
import { MINUTE, SECOND } from '../../core/clock.ts';
import type { CallOptions, Connection } from '../connection.ts';
import { readTraces } from './series.ts';

/** The state that an alarm's data gives it now, or its own where gaps keep that. Nothing when that cannot be told. */
export async function readVerdict(
  connection: Connection,
  definition: AlarmDefinition,
  options?: CallOptions,
): Promise<AlarmState | undefined> {
  const reads = alarmQueries(definition);
  if (!reads) return undefined;
  const { period, watched, band } = reads;
  const criteria = criteriaOf(definition, period);
  const end = connection.now() - (connection.now() % Math.min(MINUTE, period * SECOND));
  const queries = reads.queries.map((query) => ({ ...query, period: query.period ?? period }));
  const { byId, notes } = await readTraces(
    connection,
    queries,
    { start: end - evaluationRange(criteria), end },
    options,
  );
  const traces = byId.get(watched.id) ?? [];
  if (traces.some(({ status }) => status !== 'Complete')) return undefined;
  const breaches = breachTest(conditionOf(definition), bandOf(byId.get(band?.id ?? '') ?? []));
  const present = definition.StateValue ?? 'INSUFFICIENT_DATA';
  // A query that matches nothing gives no series at all, which is missing data unless CloudWatch has said why.
  const lines = traces.length > 0 || notes.length > 0 ? traces : [{ times: [], values: [] }];
  const states = lines.map((points) => evaluateAlarm(points, criteria, breaches, end, present).state);
  return states.includes('ALARM') ? 'ALARM' : states[0];
}
