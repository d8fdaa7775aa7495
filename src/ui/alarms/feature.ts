import type { Feature } from '../shell/feature.ts';
import { AlarmsPane } from './alarms-pane.tsx';
import { ALARM_KEYS, ALARM_LIST_KEYS, ANNOUNCEMENT_KEYS, HISTORY_KEYS } from './keys.ts';
import { useAnnouncements } from './use-announcements.ts';
import { useOpener } from './use-opener.tsx';

function Companion(): null {
  useAnnouncements();
  useOpener();
  return null;
}

export const ALARMS_FEATURE: Feature = {
  pane: { id: 'alarms', title: 'Alarms', View: AlarmsPane },
  keys: [ALARM_LIST_KEYS, ALARM_KEYS, HISTORY_KEYS, ANNOUNCEMENT_KEYS],
  Companion,
};
