// What saving a definition would set off.

import type { CallOptions, Connection } from '../../../../aws/connection.ts';
import { ALARM_TYPES } from '../../../../aws/read/alarm-types.ts';
import { findAlarm } from '../../../../aws/read/alarms.ts';
import { nothingSent, requireUnchanged, someOf } from '../../../../changes/consent.ts';
import { type AlarmAction, actionsOn, enabledActions, repeatedActions } from '../../../../cloudwatch/alarm/action.ts';
import { type Alarm, type AlarmState, alarmFromDefinition } from '../../../../cloudwatch/alarm/alarm.ts';
import { type AlarmPut, conditionDiffers, putOf } from '../../../../cloudwatch/alarm/put-input.ts';
import { hasFiringContributors } from '../../../../cloudwatch/alarm/queries.ts';
import type { DataSource } from '../../../../data/source.ts';
import { uniqueBy } from '../../../../lib/group.ts';
import type { Line } from '../../../../lib/text/line.ts';
import { silencedBy, silenceWarnings, unlistedActionsWarning } from '../../actions/forcing.ts';
import { actionLine } from '../../actions/silencing.ts';
import { surveyAlarm, surveyNewAlarm } from '../../actions/survey.ts';
import { type Effect, effectsOf, suppressorOf } from '../../ancestors.ts';
import { readComingStates } from '../../recent-saves.ts';
import type { AlarmDraft } from '../draft/draft.ts';
import { type PossibleStates, readPossibleStates } from './possible-states.ts';

export interface SaveEffects extends Pick<PossibleStates, 'verdict' | 'failure'> {
  readonly backtested?: AlarmState;
  /** The alarm's own actions, and those of the composites above it. */
  readonly actions: readonly AlarmAction[];
  /** Why there may be more actions. */
  readonly uncertainty: string | undefined;
  /** The alarms that are firing and would stop, or might if there is no verdict. */
  readonly silenced: readonly string[];
  /** The pages that it could resolve or hold back. */
  readonly warnings: readonly string[];
  /** The definitions of the composites above it, where they matter. */
  readonly parents?: readonly AlarmPut[];
}

/** CloudWatch itself refuses a name that an alarm of another type has, so only the draft's type must be readable. */
export function findReplaced(
  connection: Connection,
  draft: AlarmDraft,
  options: CallOptions,
): Promise<Alarm | undefined> {
  const type = ALARM_TYPES.find((one) => `${one}s` === draft.listedIn);
  return findAlarm(connection, draft.definition.AlarmName ?? '', options, type);
}

interface PendingSave {
  readonly wanted: AlarmDraft;
  /** The alarm that the draft replaces, if there is one. */
  readonly present: Alarm | undefined;
  /** The state in which a backtest ended. */
  readonly backtested?: AlarmState;
  /** How many alarms the command saves, if more than this one. */
  readonly together?: number;
  readonly source: Pick<DataSource, 'poll'>;
}

/** The alarm's own actions that could run after the save. Where its condition `isKept`, only new ones count. */
function ownActions(
  wanted: Alarm,
  present: Alarm | undefined,
  { possible, mayActAgain }: PossibleStates,
  isKept: boolean,
): AlarmAction[] {
  const { definition } = wanted;
  if (definition.ActionsEnabled === false) return [];
  const isFreed = present?.definition.ActionsSuppressedBy && suppressorOf(present) !== suppressorOf(wanted);
  // An alarm that is firing already counts too: scaling repeats every minute, and the next lapse would run the rest.
  const runs = (state: AlarmState): AlarmAction[] =>
    (state === 'ALARM' || state !== wanted.state || isFreed || mayActAgain ? actionsOn : repeatedActions)(
      definition,
      state,
    );
  const isOld = (state: AlarmState, { arn }: AlarmAction): boolean =>
    isKept && enabledActions(present?.definition ?? {}, state).some((old) => old.arn === arn);
  // Each contributor runs the actions by itself, so one can recover while another keeps the alarm firing.
  const states: readonly AlarmState[] = present && hasFiringContributors(present) ? [...possible, 'OK'] : possible;
  return states.flatMap((state) => runs(state).filter((action) => !isOld(state, action)));
}

/** A save reads its effects for the question, and again before it is sent. */
async function readEffects(
  connection: Connection,
  saving: PendingSave,
  options: CallOptions,
  readsLeft: number,
): Promise<SaveEffects & { readonly silencedAlone: readonly string[] }> {
  const { present, backtested, together = 1, source } = saving;
  const status = { StateValue: present?.state, ActionsSuppressedBy: present?.definition.ActionsSuppressedBy };
  const definition = { ...saving.wanted.definition, ...status };
  const wanted = alarmFromDefinition(definition, saving.wanted.listedIn, {});
  const limits = { place: connection.place, signal: options.signal, roomFor: readsLeft };
  const states = await readPossibleStates(connection, wanted, saving, limits);
  const { verdict, failure, possible } = states;
  const isSame = present !== undefined && !conditionDiffers(present, wanted);
  // Saving a composite makes CloudWatch evaluate its rule again, which moves one whose state was forced.
  const isKept = isSame && (wanted.kind !== 'composite' || verdict === wanted.state);
  const moves = isKept ? [] : possible.filter((state) => state !== wanted.state);
  const survey = present && moves.length > 0 ? await surveyAlarm(connection, wanted.name, options.signal) : undefined;
  const related = (present ? survey : await surveyNewAlarm(connection, wanted, options)) ?? {
    alarm: wanted,
    ancestors: [],
    states: new Map(),
  };
  const { ancestors } = related;
  const alone = moves.flatMap((state) => effectsOf(related, [state]));
  const given = new Map([[wanted.name, [wanted.state, ...moves]]]);
  const coming = together > 1 ? undefined : await readComingStates(connection, source, ancestors, given, limits);
  // A composite's other children may be among the many, or just saved, and together they can move it there and back.
  const mayFollow = ({ alarm }: Effect): boolean =>
    alarm.name !== wanted.name && (!coming || (coming.get(alarm.name)?.entered.length ?? 0) > 0);
  const moved = alone.map((effect): Effect => (mayFollow(effect) ? { ...effect, when: 'now' } : effect));
  const theirs = moved.filter(({ alarm, when }) => when === 'now' && alarm.name !== wanted.name);
  const recovery =
    !isKept && present && hasFiringContributors(present) ? effectsOf({ ...related, ancestors: [] }, ['OK']) : [];
  const own = ownActions(wanted, present, states, isKept);
  const maySilence = verdict || !isSame;
  const silencing = maySilence ? [...moved, ...recovery] : [];
  return {
    ...{ verdict, failure, backtested },
    actions: uniqueBy([...own, ...theirs.flatMap((effect) => effect.actions)], (action) => action.words),
    uncertainty: survey && unlistedActionsWarning(survey),
    silenced: silencedBy(silencing),
    silencedAlone: maySilence ? silencedBy([...alone, ...recovery]) : [],
    warnings: silenceWarnings(related, silencing),
    parents: survey && !survey.unread ? ancestors.map((parent) => putOf(parent)) : undefined,
  };
}

/** Unless the budget has room for the command's second reads too, the question names every action that could run. */
export function readSaveEffects(
  connection: Connection,
  saving: PendingSave,
  options: CallOptions,
): Promise<SaveEffects> {
  return readEffects(connection, saving, options, 1 + (saving.together ?? 1));
}

export function saveEffectLines({ verdict, failure, backtested, actions }: SaveEffects): Line[] {
  const text = verdict === 'ALARM' ? 'By the data now, it is in ALARM.' : 'Its backtest ended in ALARM.';
  const heading: Line[] = [verdict, backtested].includes('ALARM') ? [[{ text, role: 'alarm' }]] : [];
  const verb = verdict ? 'Once evaluated, it may' : 'Its state cannot be foretold, so it may';
  const cause: Line[] = failure && actions.length > 0 ? [[{ text: failure.message, role: 'warning' }]] : [];
  return [...heading, ...cause, ...actions.map((action) => actionLine(verb, action))];
}

const PARENTS = 'its composite parents';

/**
 * Data and states can change while the question is on screen. That matters only if saving could now act on a resource,
 * or resolve a page.
 */
export async function requireNoNewActions(
  shown: SaveEffects,
  connection: Connection,
  saving: PendingSave,
  options: CallOptions,
): Promise<void> {
  const present = saving.present && (await findReplaced(connection, saving.wanted, options));
  const now = await readEffects(connection, { ...saving, present }, options, 1);
  const actsUnasked = now.actions.some(
    ({ notifies, words }) => !notifies && !shown.actions.some((action) => action.words === words),
  );
  // The command's earlier saves may have set a composite off by now, so only what this one does counts.
  const resolved = now.silencedAlone.filter((name) => !shown.silenced.includes(name));
  if (now.failure && (actsUnasked || resolved.length > 0))
    throw nothingSent(`the data could not be checked again. ${now.failure.message}`);
  if (actsUnasked) throw nothingSent('the actions that would run changed after the question was asked');
  if (resolved.length > 0) throw nothingSent(`this could now resolve the page of ${someOf(resolved)}`);
  if (now.parents && shown.parents) requireUnchanged({ [PARENTS]: shown.parents }, { [PARENTS]: now.parents });
  if (now.uncertainty && !shown.uncertainty) throw nothingSent(`it could not be checked again. ${now.uncertainty}`);
}
