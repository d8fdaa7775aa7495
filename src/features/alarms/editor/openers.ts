import { readAlarm } from '../../../aws/read/alarms.ts';
import { readTags } from '../../../changes/record.ts';
import type { Alarm } from '../../../cloudwatch/alarm/alarm.ts';
import { canBePut } from '../../../cloudwatch/alarm/put-input.ts';
import type { Api } from '../../../cloudwatch/api.ts';
import type { Graph } from '../../../cloudwatch/graph/graph.ts';
import { rowLabels } from '../../../cloudwatch/graph/plotted.ts';
import { type ProfileRegion, placeKey } from '../../../cloudwatch/place.ts';
import { placeOfRow } from '../../../data/graph/facts.ts';
import { Failure } from '../../../lib/failure.ts';
import type { EditorContext } from './context.ts';
import { type AlarmDraft, anyFiring, copyOf, newDraft, ownTags } from './draft/draft.ts';
import { definitionOfRow, watchableRows } from './draft/from-graph.ts';
import { exportDraft } from './export.ts';
import { pickRecipe } from './pick/recipe.ts';
import { ownerWarning } from './save/warnings.ts';

export { AuditView } from '../audit/audit-view.tsx';
export { editMarked } from '../bulk/edit-marked.ts';
export { FormView } from './form/form-view.tsx';

/** A list can be a minute behind, and an edit must start from the alarm as it is. */
async function read({ app, dialogs }: EditorContext, listed: Alarm): Promise<[Alarm, readonly Api.Tag[] | undefined]> {
  if (!canBePut(listed))
    throw new Failure('unsupported', `cwtop cannot write alarms of this kind (${listed.listedIn})`);
  const connection = app.source.connection(listed.place);
  return dialogs.waitFor(`Reading ${listed.name}`, (signal) =>
    Promise.all([
      readAlarm(connection, listed.name, { signal }),
      readTags(connection, listed.definition.AlarmArn, { signal }),
    ]),
  );
}

/** `changes` are typed into the form, and not saved. */
export async function openEdit(editor: EditorContext, listed: Alarm, changes?: Alarm['definition']): Promise<void> {
  const [alarm, tags] = await read(editor, listed);
  const definition = { ...alarm.definition, ...changes };
  const draft: AlarmDraft = { listedIn: alarm.listedIn, definition, tags: tags && ownTags(tags) };
  editor.navigation.push({
    view: 'alarm-form',
    draft,
    place: alarm.place,
    original: alarm,
    caution: ownerWarning(alarm.name, tags),
  });
}

export async function openCopy(editor: EditorContext, listed: Alarm): Promise<void> {
  const [alarm, tags] = await read(editor, listed);
  editor.navigation.push({
    view: 'alarm-form',
    draft: copyOf(alarm, `${alarm.name}-copy`, tags),
    model: { ...alarm, tags },
    place: alarm.place,
    caution: tags ? undefined : `The tags of ${alarm.name} could not be read, so the copy has none.`,
  });
}

export async function exportSaved(editor: EditorContext, listed: Alarm): Promise<void> {
  const [alarm, tags] = await read(editor, listed);
  await exportDraft(editor, { ...alarm, tags: tags && ownTags(tags) }, alarm.place);
}

export async function openFromGraph({ dialogs, navigation }: EditorContext, graph: Graph): Promise<void> {
  const rows = watchableRows(graph);
  const labels = rowLabels(graph);
  if (rows.length === 0) throw new Failure('refused', 'This graph shows nothing that an alarm could watch');
  const choices = rows.map((value) => ({ value, label: labels.get(value.id) ?? value.id, detail: value.id }));
  const row = rows.length > 1 ? await dialogs.pick({ title: 'New alarm on', choices }) : rows[0];
  if (row)
    navigation.push({
      view: 'alarm-form',
      draft: newDraft(definitionOfRow(graph, row)),
      place: placeOfRow(graph, row),
    });
}

export function openComposite({ navigation }: EditorContext, children: readonly Alarm[]): void {
  const [place = {}, ...others] = children.map((child) => child.place);
  if (others.some((other) => placeKey(other) !== placeKey(place))) {
    throw new Failure('refused', 'The alarms of a composite must be in one account and region');
  }
  navigation.push({ view: 'alarm-form', draft: anyFiring(children.map(({ name }) => name)), place });
}

export async function openRecipe(editor: EditorContext): Promise<void> {
  const filled = await pickRecipe(editor, {}, {});
  if (filled) editor.navigation.push({ view: 'alarm-form', draft: newDraft(filled.definition), place: filled.place });
}

export function openAudit({ navigation }: EditorContext, place: ProfileRegion | undefined): void {
  navigation.push({ view: 'alarm-audit', place });
}
