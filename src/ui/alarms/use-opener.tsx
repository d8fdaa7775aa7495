import { useMemo } from 'react';
import { toFailure } from '../../core/failure.ts';
import type { Place } from '../../core/place.ts';
import type { Source } from '../../live/source.ts';
import { parseTarget } from '../../text/alarm/target.ts';
import { DashboardView } from '../dashboards/dashboard-view.tsx';
import { useDialogs } from '../dialogs/use-dialogs.tsx';
import { GraphPane } from '../graph/graph-pane.tsx';
import type { TextOpener } from '../shell/offers.ts';
import { useSession } from '../shell/session.ts';
import { useNavigation } from '../shell/shell.ts';
import { useTextOpener } from '../shell/use-offers.ts';
import { AlarmView } from './alarm-view.tsx';
import { locateAlarm, placesFor, placesShowing } from './locate.ts';

/** Lets the palette open what a page held, as `cwtop open` does. */
export function useOpener(): void {
  const { source, clock, moveTo } = useSession();
  const navigation = useNavigation();
  const dialogs = useDialogs();
  const opener = useMemo((): TextOpener => {
    const enter = async (place: Place | undefined, alone = false): Promise<void> => {
      const places = place && alone ? [place] : await placesShowing(source, place);
      if (places !== source.places) moveTo(places);
    };
    const open = async (text: string): Promise<void> => {
      const target = parseTarget(text, source.now());
      if (target.kind === 'alarm') {
        const alarm = await dialogs.waitFor(`Looking for ${target.name}`, () => locateAlarm(source, clock, target));
        await enter(alarm.place);
        navigation.push(<AlarmView target={alarm} />, 'alarms');
        return;
      }
      const [place] = await dialogs.waitFor('Checking the account', () => placesFor(source, target));
      // A dashboard is read through the first place, so that one must be its account.
      await enter(place, target.kind === 'dashboard' && place?.profile !== source.places[0]?.profile);
      if (target.kind === 'graph') navigation.show('graph', <GraphPane initial={{ ...place, ...target.graph }} />);
      else navigation.push(<DashboardView target={{ kind: 'remote', name: target.name }} />, 'dashboards');
    };
    return { describe: (text) => describe(text, source), open };
  }, [source, clock, moveTo, navigation, dialogs]);
  useTextOpener(opener);
}

function describe(text: string, source: Source): string {
  try {
    const target = parseTarget(text, source.now());
    return `Open the ${target.kind}${target.kind === 'graph' ? '' : ` ${target.name}`}${target.region ? ` in ${target.region}` : ''}`;
  } catch (error) {
    return toFailure(error).message;
  }
}
