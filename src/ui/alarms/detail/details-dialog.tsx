import type { ReactNode } from 'react';
import type { Alarm } from '../../../core/alarm/alarm.ts';
import type { AlarmRow } from '../../../core/alarm/list/row.ts';
import { conditionWords } from '../../../text/alarm/condition.ts';
import { fact, factLines } from '../../../text/alarm/facts.ts';
import { useDialogRoom } from '../../dialogs/dialog.tsx';
import { Reader } from '../../dialogs/reader.tsx';
import { useAbout } from './use-about.ts';

const READING_WIDTH = 100;

interface DetailsProps {
  readonly row: AlarmRow;
  readonly parents: readonly Alarm[];
  close(): void;
}

export function DetailsDialog({ row, parents, close }: DetailsProps): ReactNode {
  const { width } = useDialogRoom(READING_WIDTH);
  const { name, definition } = row.alarm;
  const first = factLines([...fact('Name', name), ...fact('Condition', conditionWords(definition))], width);
  return <Reader title="Details" lines={[...first, ...useAbout(row, parents, width)]} close={close} />;
}
