import { defineKeys } from '../keys/group.ts';

export const ACTING_KEYS = defineKeys({
  id: 'act',
  title: 'Acting on alarms',
  views: ['alarms', 'alarm', 'history'],
  actions: {
    setState: {
      keys: ['x'],
      label: 'set state',
      description: "Force the alarm's state, to test its actions",
      hint: 20,
    },
  },
});
