import { someOf } from '../../../actions/alarm/consent.ts';
import { statesOf } from '../../../actions/alarm/survey.ts';
import { alarmFromDefinition } from '../../../core/alarm/alarm.ts';
import { ruleTree } from '../../../core/alarm/composite/composite.ts';
import { evaluateRule, parseRule, ruleChildren } from '../../../core/alarm/composite/rule.ts';
import { toFailure } from '../../../core/failure.ts';
import type { Line } from '../../../core/line.ts';
import type { Watched } from '../../../core/watched.ts';
import type { AlarmList } from '../../../live/source.ts';
import { stateLabel } from '../../../text/alarm/state.ts';
import { treeLine } from '../../../text/alarm/tree.ts';
import { wrapText } from '../../../text/wrap.ts';
import { indexAlarms } from '../../alarms/use-row-context.ts';

/** The rule's present value, or why it has none. */
export function ruleValueLines(text: string, { value, loading, error }: Watched<AlarmList>, width: number): Line[] {
  try {
    if (!text.trim()) return [];
    const rule = parseRule(text);
    if (error) throw error;
    if (loading) return [[{ text: 'Reading the alarms…', role: 'muted' }]];
    const states = statesOf(value?.alarms ?? []);
    const missing = ruleChildren(rule).filter((name) => !states.has(name));
    if (missing.length > 0) return wrapText(`There is no alarm named ${someOf(missing)}`, width, { role: 'error' });
    return [
      [{ text: 'The rule is now ' }, stateLabel(evaluateRule(rule, (name) => states.get(name)) ? 'ALARM' : 'OK')],
    ];
  } catch (failure) {
    return wrapText(toFailure(failure).message, width, { role: 'error' });
  }
}

export function ruleTreeLines(AlarmRule: string, { alarms }: AlarmList, width: number, now: number): Line[] {
  const root = alarmFromDefinition({ AlarmRule }, 'CompositeAlarms', alarms[0]?.place ?? {});
  const tree = ruleTree(root, indexAlarms(alarms));
  return tree.map((_, index) => treeLine(tree, index, { width, now, first: undefined }));
}
