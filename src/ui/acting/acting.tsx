import type { ReactNode } from 'react';
import { useAlarmEdits } from '../alarm-editor/use-opening.ts';
import { useDialogs } from '../dialogs/use-dialogs.tsx';
import { useKeys } from '../keys/use-keys.ts';
import { useSession } from '../shell/session.ts';
import { useNavigation } from '../shell/shell.ts';
import { useCurrentSubject } from '../shell/use-offers.ts';
import { ChangesView } from './changes-view.tsx';
import { ACTING_KEYS, RECORD_KEYS } from './keys.ts';
import { useDeeds } from './use-deeds.ts';
import { useRestoreOffer } from './use-restore-offer.ts';

/** A recording has no account to change. */
export function Acting(): ReactNode {
  return useSession().source.recordedAt === undefined && <ActingKeys />;
}

function ActingKeys(): null {
  const dialogs = useDialogs();
  const navigation = useNavigation();
  const { alarm, markedAlarms = [], clearMarks } = useCurrentSubject();
  const deeds = useDeeds(alarm, markedAlarms, clearMarks);
  const edits = useAlarmEdits(alarm);
  const openRecord = (): void => navigation.push(<ChangesView />);

  async function menu(): Promise<void> {
    const choices = [
      ...Object.values(deeds).map(({ run, label, target }) => ({ value: run, label, detail: target })),
      ...(edits
        ? [
            { value: edits.edit, label: 'Edit, with a backtest', detail: alarm?.name },
            { value: edits.copy, label: 'Copy to a new alarm', detail: alarm?.name },
            { value: edits.export, label: 'Export as code', detail: alarm?.name },
          ]
        : []),
      { value: openRecord, label: 'Show the record of changes', detail: 'to undo one' },
    ];
    await (await dialogs.pick<() => unknown>({ title: 'Actions', choices }))?.();
  }

  const handlers = Object.fromEntries(Object.entries(deeds).map(([name, { run }]) => [name, run]));
  const mute = deeds.mute && { run: deeds.mute.run, label: markedAlarms.length > 0 ? 'mute marked' : undefined };
  useKeys(ACTING_KEYS, { ...handlers, mute, menu: Object.keys(deeds).length > 0 && menu });
  useKeys(RECORD_KEYS, { open: openRecord });
  useRestoreOffer();
  return null;
}
