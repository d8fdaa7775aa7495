import type { CommandSpec } from '../frame/command.ts';
import type { FlagGroup } from '../frame/flags.ts';

const CHANGE_FLAGS: readonly FlagGroup[] = ['account', 'change', 'json'];
const NAME = ['<name>', "the alarm's name or ARN"] as const;

export const ACTING_COMMANDS: readonly CommandSpec[] = [
  {
    path: 'alarms set-state',
    summary: "Force an alarm's state, which runs its real actions",
    arguments: [NAME, ['<state>', 'ALARM, OK or INSUFFICIENT_DATA']],
    options: [{ flags: '--reason <text>', description: 'why; who ran it is added' }],
    takes: CHANGE_FLAGS,
    examples: ["cwtop alarms set-state orders-queue-age ALARM --reason 'Testing the pager' --dry-run"],
    load: async () => (await import('./alarms.ts')).setState,
  },
];
