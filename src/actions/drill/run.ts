import type { Connection } from '../../aws/connection.ts';
import { readAlarm } from '../../aws/read/alarms.ts';
import type { Alarm, AlarmState } from '../../core/alarm/alarm.ts';
import type { Family } from '../../core/alarm/composite/reach.ts';
import type { Api } from '../../core/api.ts';
import type { ChangeOf } from '../../core/change.ts';
import { describeFailure, Failure, toFailure } from '../../core/failure.ts';
import { stateInput } from '../alarm/forcing.ts';
import { withGrace } from '../alarm/grace.ts';
import { endChange, type Recorder } from '../changes/record.ts';
import type { Execution, Step } from '../plan.ts';
import { type Awaited, watchOutcomes } from './outcomes.ts';
import { checkParents, type Drill, drillReason, restore } from './restore.ts';

export interface DrillRun {
  readonly recorder: Recorder;
  readonly connection: Connection;
  /** Already in the record, where the next start finds it if this process dies. */
  readonly drill: ChangeOf<'drill'>;
  readonly family: Family;
  readonly awaited: readonly Awaited[];
  readonly wait: number;
}

/** An alarm that is OK is not set to OK: all that could do is to resolve a page that has just gone out. */
export function drillPath({ state }: Alarm): AlarmState[] {
  return state === 'OK' ? ['ALARM'] : ['OK', 'ALARM'];
}

export function drillInput(drill: Pick<Drill, 'id' | 'who'>, alarm: Alarm, state: AlarmState): Api.SetAlarmStateInput {
  return stateInput(alarm, state, drillReason(drill, 'a test of its actions, not an incident'));
}

export async function runDrill(run: DrillRun, { signal, report }: Execution): Promise<void> {
  const { recorder, connection, drill, family, awaited, wait } = run;
  const { alarm } = family;
  const { clock } = recorder;
  const steps: Step[] = [];
  const tell = (step: Step): void => {
    steps.push(step);
    report(step);
  };
  const startedAt = connection.now();
  let sent = false;
  let lost = false;

  try {
    for (const state of drillPath(alarm)) {
      if (sent && (await readAlarm(connection, alarm.name, { signal })).state === 'ALARM') {
        throw new Failure('refused', 'The drill stopped, since the alarm fired by itself');
      }
      signal.throwIfAborted();
      // A write that is abandoned on its way could land after the alarm has been restored.
      await withGrace(clock, signal, (late) =>
        connection.call('SetAlarmState', drillInput(drill, alarm, state), { signal: late }),
      );
      sent = true;
      tell({ ok: true, text: `Set ${alarm.name} to ${state}` });
    }
    await watchOutcomes({ connection, clock, drill, name: alarm.name, startedAt, wait }, awaited, {
      signal,
      report: tell,
    });
  } catch (error) {
    const failure = toFailure(error);
    lost = failure.kind === 'unknown-fate';
    tell({ ok: false, text: failure.kind === 'cancelled' ? 'The drill was stopped early' : describeFailure(failure) });
  }

  const isSettled = (sent || lost) && (await putBack(run, { signal, report: tell }));
  // Failing to look at the parents leaves nothing to restore.
  for (const step of isSettled ? await checkParents(connection, family).catch(parentsUnchecked) : []) tell(step);
  const note = steps.find(({ ok }) => !ok)?.text ?? 'Every action ran';
  // A lost write may yet arrive, so the next start looks once more.
  endChange(recorder, drill, { outcome: !sent && !lost ? 'failed' : isSettled && !lost ? 'done' : 'unknown', note });
}

function parentsUnchecked(error: unknown): Step[] {
  return [{ ok: false, text: `Whether a parent really fired meanwhile is not known. ${toFailure(error).message}` }];
}

async function putBack(
  { recorder, connection, drill, family }: DrillRun,
  { signal, report }: Execution,
): Promise<boolean> {
  try {
    for (const step of await restore(connection, recorder.clock, drill, signal)) report(step);
    return true;
  } catch (error) {
    const why = toFailure(error).message.replace(/\.$/, '');
    report({
      ok: false,
      text: `${family.alarm.name} may still be in the drill's state. ${why}. To restore it: cwtop changes undo ${drill.id}`,
    });
    return false;
  }
}
