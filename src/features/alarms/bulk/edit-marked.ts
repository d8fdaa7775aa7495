// One change to each of the marked alarms.

import { readNamedAlarms } from '../../../aws/read/alarms.ts';
import { readTopics } from '../../../aws/read/topics.ts';
import { someOf } from '../../../changes/consent.ts';
import type { Plan } from '../../../changes/plan.ts';
import { asOneCommand, type ChangeContext } from '../../../changes/record.ts';
import { combinePlans } from '../../../changes/undo.ts';
import { actionArns, readAction } from '../../../cloudwatch/alarm/action.ts';
import { ALARM_STATES, type Alarm, type AlarmDefinition, type AlarmState } from '../../../cloudwatch/alarm/alarm.ts';
import { MISSING_DATA_MODES } from '../../../cloudwatch/alarm/evaluation/criteria.ts';
import { canBePut, putChanges, putOf } from '../../../cloudwatch/alarm/put-input.ts';
import { alarmQueries } from '../../../cloudwatch/alarm/queries.ts';
import { type ProfileRegion, placeKey } from '../../../cloudwatch/place.ts';
import type { DataSource } from '../../../data/source.ts';
import { Failure, orFailure } from '../../../lib/failure.ts';
import { groupBy } from '../../../lib/group.ts';
import { counted } from '../../../lib/text/count.ts';
import type { RunPlan } from '../../../ui/dialogs/use-plan.tsx';
import type { EditorContext } from '../editor/context.ts';
import { ACTION_FIELDS } from '../editor/draft/draft.ts';
import { applyFields } from '../editor/draft/shape.ts';
import { planSave } from '../editor/save/save.ts';
import { mapFewAtOnce } from '../within-budget.ts';
import { fillEdit } from './expand.ts';

/** The fields to set, or nothing for an alarm that has no such field. */
type FieldEdit = (definition: AlarmDefinition) => AlarmDefinition | undefined;
type AskEdit = (editor: EditorContext, alarms: readonly Alarm[]) => Promise<FieldEdit | undefined>;

const PERIODS = { '1 minute': 60, '5 minutes': 300, '15 minutes': 900, '1 hour': 3600, '1 day': 86_400 };

const onMetrics =
  (fields: AlarmDefinition): FieldEdit =>
  (definition) =>
    alarmQueries(definition) && fields;

/** The ARN of the topic that was picked, as a list that is empty for nobody. */
export async function pickTopic(
  { app, dialogs }: EditorContext,
  place: ProfileRegion,
  title: string,
  offersNobody: boolean,
): Promise<readonly string[] | undefined> {
  const topics = await dialogs.waitFor('Listing topics', (signal) =>
    orFailure(readTopics(app.source.connection(place), { signal })),
  );
  const listed = (topics instanceof Failure ? [] : topics).map((arn) => ({
    value: [arn],
    label: readAction(arn).label,
  }));
  return dialogs.pick<readonly string[]>({
    title,
    placeholder: topics instanceof Failure ? `paste an ARN: ${topics.message}` : 'pick one, or paste an ARN',
    choices: [...listed, ...(offersNobody ? [{ value: [], label: 'nobody' }] : [])],
    typed: (text) => (text.startsWith('arn:') ? [{ value: [text], label: text }] : []),
  });
}

const askThreshold: AskEdit = ({ dialogs }) =>
  dialogs.ask<FieldEdit>({
    title: 'Threshold',
    help: "A number, in each metric's own unit.",
    parse(text) {
      const Threshold = Number(text.trim() || Number.NaN);
      if (!Number.isFinite(Threshold)) throw new Failure('invalid', 'Type a number');
      return (definition) => (definition.Threshold === undefined ? undefined : { Threshold });
    },
  });

const askDatapoints: AskEdit = ({ dialogs }) =>
  dialogs.ask<FieldEdit>({
    title: 'How many periods must breach',
    help: 'Such as 3 of 5, or 3 for three in a row.',
    parse(text) {
      const [, breaching, of = breaching] = /^\s*(\d+)\s*(?:(?:of|\/)\s*(\d+)\s*)?$/.exec(text) ?? [];
      const [DatapointsToAlarm, EvaluationPeriods] = [Number(breaching), Number(of)];
      if (!(DatapointsToAlarm >= 1 && DatapointsToAlarm <= EvaluationPeriods)) {
        throw new Failure('invalid', 'Type M of N, with M from 1 to N');
      }
      return onMetrics({ DatapointsToAlarm, EvaluationPeriods });
    },
  });

const askPeriod: AskEdit = ({ dialogs }) =>
  dialogs.pick({
    title: 'Period',
    choices: Object.entries(PERIODS).map(([label, Period]) => ({ label, value: onMetrics({ Period }) })),
  });

const askMissingData: AskEdit = ({ dialogs }) =>
  dialogs.pick({
    title: 'Treat missing data as',
    choices: MISSING_DATA_MODES.map((label) => ({ label, value: onMetrics({ TreatMissingData: label }) })),
  });

const askDescription: AskEdit = ({ dialogs }) =>
  dialogs.ask<FieldEdit>({
    title: 'Description',
    help: 'It replaces the description of each alarm.',
    parse: (AlarmDescription) => () => ({ AlarmDescription }),
  });

const askTopic =
  (state: AlarmState): AskEdit =>
  async (editor, alarms) => {
    if (new Set(alarms.map(({ place }) => placeKey(place))).size > 1) {
      throw new Failure('refused', 'A topic belongs to one region, and the marked alarms are in several');
    }
    const added = await pickTopic(editor, alarms[0]?.place ?? {}, `On ${state}, also notify`, false);
    return (
      added &&
      ((definition) => ({ [ACTION_FIELDS[state]]: [...new Set([...actionArns(definition, state), ...added])] }))
    );
  };

const askRemoval: AskEdit = ({ dialogs }, alarms) => {
  const held = alarms.flatMap(({ definition }) => ALARM_STATES.flatMap((state) => actionArns(definition, state)));
  if (held.length === 0) throw new Failure('refused', 'The marked alarms have no actions');
  const removing =
    (arn: string): FieldEdit =>
    (definition) =>
      Object.fromEntries(
        ALARM_STATES.map((state) => [ACTION_FIELDS[state], actionArns(definition, state).filter((one) => one !== arn)]),
      );
  const choices = [...new Set(held)].map((arn) => ({
    value: removing(arn),
    label: readAction(arn).label,
    detail: arn,
  }));
  return dialogs.pick({ title: 'Remove from every state', choices });
};

const EDITS: Readonly<Record<string, AskEdit>> = {
  threshold: askThreshold,
  'datapoints to alarm (M of N)': askDatapoints,
  period: askPeriod,
  'missing data': askMissingData,
  'add a topic on ALARM': askTopic('ALARM'),
  'add a topic on OK': askTopic('OK'),
  'remove an action': askRemoval,
  description: askDescription,
};

async function planEdits(
  caller: ChangeContext & { readonly source: DataSource },
  marked: readonly Alarm[],
  edit: FieldEdit,
  signal: AbortSignal,
): Promise<Plan> {
  const context = asOneCommand(caller);
  // A list can be a minute behind, and an edit must start from the alarm as it is.
  const read = await Promise.all(
    [...groupBy(marked, ({ place }) => placeKey(place)).values()].map((some) => {
      const names = some.map(({ name }) => name);
      return readNamedAlarms(context.source.connection(some[0]?.place), names, { signal });
    }),
  );
  const present = read.flat();
  const arns = new Set(present.map(({ definition }) => definition.AlarmArn));
  const left = marked.flatMap(({ name, definition }) =>
    arns.has(definition.AlarmArn) ? [] : { name, why: 'deleted' },
  );
  const requests = present.flatMap((original) => {
    const { name, listedIn, place } = original;
    const fields = canBePut(original) ? edit(original.definition) : undefined;
    const draft = fields && fillEdit({ listedIn, definition: applyFields(original.definition, fields) }, original);
    if (draft && putChanges(putOf(original), putOf(draft)).length > 0) {
      return { draft, place, original, preview: [], conflictHint: 'Look at their change, and try again.' };
    }
    left.push({ name, why: draft ? 'already so' : 'no such field' });
    return [];
  });
  const notes = [...groupBy(left, ({ why }) => why)].map(
    ([why, same]) => `Left out (${why}): ${someOf(same.map(({ name }) => name))}.`,
  );
  if (requests.length === 0) throw new Failure('refused', `Nothing to change. ${notes.join(' ')}`);
  const parts = await mapFewAtOnce(requests, async (request) => ({
    label: request.original.name,
    plan: await orFailure(planSave(context, { ...request, together: requests.length }, signal)),
  }));
  const plan = combinePlans(`Edit ${counted(parts.length, 'alarm')}`, parts);
  return { ...plan, warnings: [...plan.warnings, ...notes] };
}

/** Asks what to change, and makes that change to every alarm as one command. True if all of it was done. */
export async function editMarked(editor: EditorContext, marked: readonly Alarm[], runPlan: RunPlan): Promise<boolean> {
  const choices = Object.entries(EDITS).map(([label, ask]) => ({ label, value: { ask } }));
  const picked = await editor.dialogs.pick({ title: `Edit ${counted(marked.length, 'marked alarm')}`, choices });
  const edit = await picked?.ask(editor, marked);
  return edit !== undefined && runPlan((signal) => planEdits(editor.app, marked, edit, signal));
}
