import { type ReactNode, useMemo, useState } from 'react';
import type { Place } from '../../core/place.ts';
import { createKeymap } from '../keys/keymap.ts';
import { type Session, SessionContext, type Surroundings } from '../shell/session.ts';
import { createShell, type Shell, ShellContext } from '../shell/shell.ts';
import { KEY_GROUPS } from './features.ts';
import { Frame } from './frame.tsx';
import type { Host, Start } from './host.ts';

export interface AppProps {
  readonly surroundings: Surroundings;
  readonly host: Host;
}

export function App({ surroundings, host }: AppProps): ReactNode {
  const [shell] = useState(() => openShell(surroundings, host.start));
  const [source, setSource] = useState(surroundings.source);
  const [utc, setUtc] = useState(surroundings.utc);

  const session = useMemo((): Session => {
    const moveTo = (places: readonly Place[]): void => {
      if (!surroundings.live) return;
      shell.navigation.closePushed();
      setSource(surroundings.live.source(places));
    };
    return { ...surroundings, source, utc, setUtc, moveTo };
  }, [surroundings, shell, source, utc]);

  return (
    <SessionContext value={session}>
      <ShellContext value={shell}>
        <Frame host={host} />
      </ShellContext>
    </SessionContext>
  );
}

function openShell({ settings, clock }: Surroundings, { pane, show, push }: Start): Shell {
  const shell = createShell(createKeymap(KEY_GROUPS, settings.keys), clock);
  if (show) shell.navigation.show(pane, show);
  else shell.navigation.goTo(pane);
  if (push) shell.navigation.push(push);
  return shell;
}
