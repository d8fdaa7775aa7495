import type { CommandSpec } from '../../cli/command.ts';
import { durationBetween, VIEW_FLAGS } from '../../cli/flags.ts';
import { type AlarmState, parseState } from '../../cloudwatch/alarm/alarm.ts';
import { Failure } from '../../lib/failure.ts';
import { DAY, SECOND } from '../../lib/time/clock.ts';

const ALARM_NAME = ['<name>', "the alarm's name or ARN"] as const;
const FILTER = {
  flags: '--filter <text>',
  description: 'names, globs, ARNs, -word, state:, ns:, action: and is: terms; repeat it for alternatives',
  repeatable: true,
};
const MARKDOWN = { flags: '--markdown', description: 'print it as Markdown' };

function readState(text: string): AlarmState {
  const state = parseState(text);
  if (!state) throw new Failure('usage', `"${text}" is not one of ALARM, OK, INSUFFICIENT_DATA`);
  return state;
}

export const ALARMS_COMMANDS: readonly CommandSpec[] = [
  {
    path: '',
    summary: 'Amazon CloudWatch in a terminal. With no command, it opens on the alarms.',
    takes: [...VIEW_FLAGS, 'places'],
    examples: ['cwtop --sandbox', 'cwtop --region us-east-1,eu-west-1'],
    load: async () => (await import('./list/command.ts')).listAlarms,
  },
  {
    path: 'alarms',
    summary: 'List alarms, firing first',
    options: [
      FILTER,
      { flags: '--state <state>', description: 'only ALARM, OK or INSUFFICIENT_DATA', parse: readState },
      {
        flags: '--silenced',
        description: 'only alarms that are muted, suppressed or have their actions off, with who did it, when and why',
      },
      {
        flags: '--check',
        description: 'print the list, and exit with 3 if an alarm in it is firing, or 1 if it covers no alarm',
      },
    ],
    takes: [...VIEW_FLAGS, 'places'],
    examples: [
      "cwtop alarms --filter 'checkout -latency'",
      'cwtop alarms --state alarm --json',
      'cwtop alarms --silenced',
    ],
    load: async () => (await import('./list/command.ts')).listAlarms,
  },
  {
    path: 'alarms show',
    summary: 'Show one alarm: its graph and threshold, reason, actions and history',
    arguments: [ALARM_NAME],
    takes: [...VIEW_FLAGS, 'places', 'range'],
    examples: ['cwtop alarms show checkout-5xx', 'cwtop alarms show checkout-5xx --since 1d'],
    load: async () => (await import('./detail/command.ts')).showAlarm,
  },
  {
    path: 'alarms history',
    summary: "Show an alarm's history, newest first",
    arguments: [ALARM_NAME],
    takes: [...VIEW_FLAGS, 'range'],
    examples: ['cwtop alarms history checkout-5xx'],
    load: async () => (await import('./detail/command.ts')).showHistory,
  },
  {
    path: 'alarms wait',
    summary: 'Wait until alarms have been calm for a while: exit with 0 then, 3 if one fires, or 1 if it cannot tell',
    options: [
      { ...FILTER, description: 'names, globs, ARNs, -word, ns: and action: terms; repeat it for alternatives' },
      { flags: '--ok-for <duration>', description: 'how long they must be calm', parse: durationBetween(SECOND, DAY) },
      {
        flags: '--timeout <duration>',
        description: 'let a firing restart the clock, and give up after this long',
        parse: durationBetween(SECOND, 7 * DAY),
      },
      { flags: '--allow-no-data', description: 'count no data as calm for alarms that treat it as missing' },
    ],
    takes: ['account', 'places', 'display', 'json'],
    examples: ['cwtop alarms wait --filter search-5xx --ok-for 2s'],
    load: async () => (await import('./wait/command.ts')).waitForCalm,
  },
  {
    path: 'alarms report',
    summary: 'Review which alarms fired, over the last week by default, and how the noisy ones could be quieter',
    options: [
      FILTER,
      MARKDOWN,
      { flags: '--csv', description: 'print one row for each alarm' },
      { flags: '--no-proposals', description: "do not read noisy alarms' metrics to propose a change" },
    ],
    takes: [...VIEW_FLAGS, 'places', 'range'],
    examples: ['cwtop alarms report', 'cwtop alarms report --since 1d --markdown'],
    load: async () => (await import('./report/command.ts')).reportAlarms,
  },
  {
    path: 'alarms handover',
    summary:
      'Show the next shift what is firing and silenced, and what fired, lost its data or was changed in the last 12 hours',
    options: [MARKDOWN],
    takes: [...VIEW_FLAGS, 'places', 'range'],
    examples: ['cwtop alarms handover', 'cwtop alarms handover --since 8h --markdown'],
    load: async () => (await import('./handover/command.ts')).handOver,
  },
  {
    path: 'status',
    summary: 'Print one line for a tmux status bar or a prompt',
    options: [
      {
        flags: '--format <template>',
        description: 'text with {count}, {glyph}, {state}, {names}, {profile}, {account}, {region} and {age}',
      },
      { flags: '--tmux', description: "colour the line in tmux's notation" },
    ],
    takes: ['account', 'places', 'display', 'json'],
    examples: ['cwtop status', "cwtop status --format '{glyph} {count}' --tmux"],
    load: async () => (await import('./status/command.ts')).printStatus,
  },
];
