import type { AlarmRef, AlarmState } from '../../core/alarm/alarm.ts';
import { Failure } from '../../core/failure.ts';
import { recorded, savedAlarm, whoIs } from '../changes/record.ts';
import type { Execution, Plan } from '../plan.ts';
import type { Actor } from './actor.ts';
import { requireUnchanged } from './consent.ts';
import { describeForcing, signed, stateInput } from './forcing.ts';
import { type Survey, surveyAlarm } from './survey.ts';

export interface StateWish {
  readonly state: AlarmState;
  readonly reason?: string;
  /** Write only over the state that has this reason, and so never over one that CloudWatch has set since. */
  readonly onlyOver?: string;
}

export async function planSetState(
  actor: Actor,
  { name, place }: AlarmRef,
  { state, reason, onlyOver }: StateWish,
  signal?: AbortSignal,
): Promise<Plan> {
  const connection = actor.source.connection(place);
  async function examine(signal?: AbortSignal): Promise<Survey> {
    const found = await surveyAlarm(connection, name, signal);
    if (onlyOver === undefined || found.alarm.definition.StateReason === onlyOver) return found;
    throw new Failure('refused', `There is nothing to put back: ${name} has since gone to ${found.alarm.state}`);
  }
  const survey = await examine(signal);
  const { account, alarm } = survey;
  const forcing = describeForcing(survey, [state]);
  const title = `Set ${name} to ${state}`;
  const stateReason = signed(reason?.trim() || 'Set by hand, as a test', whoIs(actor, account));
  const input = stateInput(alarm, state, stateReason);
  const lasts =
    alarm.kind === 'composite'
      ? 'A composite stays so until one of its children changes.'
      : 'It returns to its real state when it is next evaluated.';

  async function execute({ signal, report }: Execution): Promise<void> {
    const present = await examine(signal);
    requireUnchanged(forcing.premises, describeForcing(present, [state]).premises);
    const before = savedAlarm(present.alarm);
    await recorded(
      actor,
      account,
      { kind: 'set-state', summary: title, targets: [name], reason, before, state, stateReason },
      () => connection.call('SetAlarmState', input, { signal }),
    );
    report({ ok: true, text: alarm.state === state ? `${name} was already in ${state}` : `${title}. ${lasts}` });
  }

  return {
    ...forcing,
    title,
    details: [...forcing.details, [{ text: `It is now ${alarm.state}. ${lasts}`, role: 'muted' }]],
    requests: [{ operation: 'SetAlarmState', input }],
    execute,
  };
}
