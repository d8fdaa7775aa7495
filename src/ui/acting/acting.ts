import { planSetState } from '../../actions/alarm/set-state.ts';
import { ALARM_STATES, type Alarm } from '../../core/alarm/alarm.ts';
import { useDialogs } from '../dialogs/use-dialogs.tsx';
import { usePlan } from '../dialogs/use-plan.tsx';
import { useKeys } from '../keys/use-keys.ts';
import { useSession } from '../shell/session.ts';
import { useCurrentSubject } from '../shell/use-offers.ts';
import { ACTING_KEYS } from './keys.ts';

export function Acting(): null {
  const session = useSession();
  const dialogs = useDialogs();
  const carryOut = usePlan();
  const { alarm } = useCurrentSubject();

  async function setState(target: Alarm): Promise<void> {
    const choices = ALARM_STATES.map((state) => ({
      value: state,
      label: state,
      detail: state === target.state ? 'now' : '',
    }));
    const state = await dialogs.pick({ title: `Set ${target.name} to`, choices });
    if (!state) return;
    const reason = await dialogs.ask({
      title: 'Why?',
      help: 'Whoever is notified reads this. Your name is added.',
      parse: (text) => text,
    });
    if (reason !== undefined) await carryOut((signal) => planSetState(session, target, { state, reason }, signal));
  }
  useKeys(ACTING_KEYS, { setState: alarm && session.live && (() => setState(alarm)) });
  return null;
}
