import type { ReactNode } from 'react';
import { useKeys } from '../keys/use-keys.ts';
import { useSession } from '../shell/session.ts';
import { useNavigation } from '../shell/shell.ts';
import { useStore } from '../shell/store.ts';
import { useCurrentSubject } from '../shell/use-offers.ts';
import { EDITOR_KEYS } from './keys.ts';
import { useAlarmEdits, useOpening } from './use-opening.ts';

/** A recording has no account to change. */
export function EditorCompanion(): ReactNode {
  return useSession().source.recordedAt === undefined && <EditorKeys />;
}

function EditorKeys(): null {
  const { alarm, graph, markedAlarms = [] } = useCurrentSubject();
  const { pane } = useStore(useNavigation().whereabouts);
  const open = useOpening();
  const composite = markedAlarms.length > 0 && {
    run: open((openers, hands) => openers.openComposite(hands, markedAlarms)),
    label: 'new composite',
  };
  useKeys(EDITOR_KEYS, {
    create: composite || (graph && open((openers, hands) => openers.openFromGraph(hands, graph))),
    ...useAlarmEdits(alarm),
    recipe: open((openers, hands) => openers.openRecipe(hands)),
    audit: pane === 'alarms' && open((openers, hands) => openers.openAudit(hands, alarm?.place)),
  });
  return null;
}
