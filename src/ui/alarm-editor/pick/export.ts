import type { Draft } from '../../../core/alarm/draft/draft.ts';
import { putOf } from '../../../core/alarm/put-input.ts';
import type { Place } from '../../../core/place.ts';
import { EXPORT_FORMATS } from '../../../text/alarm/export/export.ts';
import type { Hands } from '../hands.ts';

export async function exportDraft({ session, dialogs, copy }: Hands, draft: Draft, place: Place): Promise<void> {
  const choices = EXPORT_FORMATS.map((value) => ({ value, label: value.label }));
  const format = await dialogs.pick({ title: 'Copy the alarm as', choices });
  if (!format) return;
  const { region } = await session.source.connection(place).account();
  await copy(`the ${format.label}`, format.write(putOf(draft, draft.tags), region));
}
