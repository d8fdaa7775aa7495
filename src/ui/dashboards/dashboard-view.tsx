import { type ReactNode, useEffect, useMemo, useRef, useState } from 'react';
import { SECOND } from '../../core/clock.ts';
import { type DashboardRef, type Layout, otherAccountNote, remoteNameOf } from '../../core/dashboard/layout.ts';
import { describeFailure } from '../../core/failure.ts';
import { type OpenedDashboard, watchTarget } from '../../live/dashboard/target.ts';
import { useKeys } from '../keys/use-keys.ts';
import { useScreen } from '../screen/hooks.ts';
import { useLayer } from '../shell/layer.ts';
import { useSession } from '../shell/session.ts';
import { useMessages } from '../shell/shell.ts';
import { createStore, useStore } from '../shell/store.ts';
import { useNow } from '../shell/use-now.ts';
import { useNotice } from '../shell/use-offers.ts';
import { useWatch } from '../shell/use-watch.ts';
import { Placeholder } from '../widgets/placeholder.tsx';
import type { Editor } from './edit/editor.ts';
import { type LayoutState, type OpenLayout, openLayout } from './edit/open-layout.ts';
import { DashboardGrid, type DashboardGridProps } from './grid/dashboard-grid.tsx';
import { DASHBOARD_KEYS } from './keys.ts';
import { KIND_NAMES, useSwitcher } from './list/entries.ts';
import { useLayouts } from './use-layouts.ts';
import { useLibraryKeys, useSaveCopy } from './use-library.ts';

const NO_LAYOUT = createStore<LayoutState>({ canUndo: false });

export interface DashboardViewProps
  extends Pick<DashboardGridProps, 'values' | 'viewing' | 'refresh' | 'screenHeight'> {
  readonly target: DashboardRef;
  /** What the command line has read already. A file can be opened no other way. */
  readonly opened?: OpenedDashboard;
}

/** A layout, a file, one of the account's dashboards or an automatic one, and any that the user switches to. */
export function DashboardView(first: DashboardViewProps): ReactNode {
  const [visits, setVisits] = useState<readonly DashboardRef[]>([]);
  const switched = visits.at(-1);
  const props = switched ? { target: switched, refresh: first.refresh } : first;
  return <OneDashboard key={visits.length} {...props} switchTo={(target) => setVisits([...visits, target])} />;
}

function OneDashboard({
  target: first,
  opened,
  switchTo,
  ...given
}: DashboardViewProps & { switchTo(target: DashboardRef): void }): ReactNode {
  const { source, jobs } = useSession();
  const interactive = useScreen().live;
  const { width, height } = useLayer();
  const layouts = useLayouts();
  const messages = useMessages();
  const saveCopy = useSaveCopy();
  const open = (name: string): OpenLayout =>
    openLayout(layouts, name, (path) =>
      messages.say(`Another pane changed the same thing; its version is in ${path}`, 'warning'),
    );
  const [{ target, saved }, setSaved] = useState(() => ({
    target: first,
    saved: first.kind === 'layout' ? open(first.name) : undefined,
  }));
  // An edit that had to save a copy first goes on in the handler that was made before there was one.
  const latest = useRef(saved);
  const state = useStore(saved?.state ?? NO_LAYOUT);
  const fetched = useWatch(watchTarget(source, target));
  const fromAccount = useMemo(
    (): Layout | undefined => fetched.value && { body: fetched.value, preferences: {} },
    [fetched.value],
  );
  const layout = saved ? state.layout : target.kind === 'file' ? opened?.layout : fromAccount;

  const accountId = useWatch(source.account()).value?.accountId;
  const failure = state.failure ?? fetched.error;
  useNotice(layout && failure && describeFailure(failure), 'error');
  useNotice(layout && otherAccountNote(layout, accountId));
  useNotice(opened?.notes.join('. '));

  function becomeLayout(name: string): void {
    latest.current = open(name);
    setSaved({ target: { kind: 'layout', name }, saved: latest.current });
  }
  const track = async (job: Promise<void> | undefined): Promise<void> => job && jobs.track(job);
  const editor: Editor = {
    ready: saved !== undefined,
    async prepare() {
      const name = latest.current
        ? undefined
        : await saveCopy(target, layout, 'Edits are made to a layout. The original stays as it is.');
      if (name !== undefined) becomeLayout(name);
      return latest.current !== undefined;
    },
    edit: (change, preferring) => track(latest.current?.edit(change, preferring)),
    prefer: (change) => track(latest.current?.prefer(change)),
    undo: state.canUndo ? () => track(saved?.undo()) : undefined,
  };

  const keys = <DashboardKeys target={target} saved={saved} switchTo={switchTo} becomeLayout={becomeLayout} />;
  if (!layout) {
    return (
      <>
        {keys}
        <Placeholder
          watched={{ loading: !failure, error: failure }}
          what={target.name}
          empty=""
          width={width}
          height={height}
        />
      </>
    );
  }
  return (
    <DashboardGrid
      {...given}
      name={target.kind === 'file' ? (opened?.name ?? target.name) : target.name}
      origin={KIND_NAMES[target.kind]}
      body={layout.body}
      preferences={layout.preferences}
      remoteName={remoteNameOf(target, layout)}
      editor={interactive ? editor : undefined}
    >
      {interactive && keys}
    </DashboardGrid>
  );
}

interface DashboardKeysProps {
  readonly target: DashboardRef;
  readonly saved: OpenLayout | undefined;
  switchTo(target: DashboardRef): void;
  becomeLayout(name: string): void;
}

/** Also notices what other panes save. It draws nothing, so its ticking costs no frame. */
function DashboardKeys({ target, saved, switchTo, becomeLayout }: DashboardKeysProps): ReactNode {
  const pickDashboard = useSwitcher();
  useNow(2 * SECOND);
  useEffect(() => saved?.check());
  useLibraryKeys(target, (name) => {
    if (name !== undefined && (target.kind !== 'layout' || name !== target.name)) becomeLayout(name);
    else saved?.check();
  });
  useKeys(DASHBOARD_KEYS, {
    async switch() {
      const chosen = await pickDashboard(target);
      if (chosen) switchTo(chosen);
    },
  });
  return null;
}
