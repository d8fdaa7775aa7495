import { defineKeys } from '../../ui/keys/groups.ts';

export const OPEN_LOGS_KEYS = defineKeys({
  id: 'logs',
  title: 'From anything to its logs',
  actions: {
    open: {
      keys: ['L'],
      label: 'logs',
      description: 'Open the logs behind this, at the cursor or when it fired',
      hint: 13,
      means: 'the logs behind this',
    },
  },
});

export const LOG_GROUP_KEYS = defineKeys({
  id: 'logGroups',
  title: 'Log groups',
  views: ['log groups'],
  actions: {
    patterns: { keys: ['p'], label: 'patterns', description: 'Group the recent lines by their shape', hint: 20 },
    query: { keys: ['i'], label: 'query', description: 'Write a Logs Insights query', hint: 21 },
    sort: { keys: ['O'], label: 'sort', description: 'Sort by size, or by name', hint: 61 },
    clearMarks: { keys: ['c'], label: 'clear marks', description: 'Clear the marks', hint: 62 },
  },
});

export const LOG_KEYS = defineKeys({
  id: 'log',
  title: 'Log lines and patterns',
  views: ['log'],
  actions: {
    live: { keys: ['='], label: 'follow', description: 'Go to the present, and follow it', hint: 6, means: 'live' },
    context: {
      keys: ['o'],
      label: 'context',
      description: 'Open this line in its stream, with the lines around it',
      hint: 20,
      means: 'open elsewhere',
    },
    request: {
      keys: ['r'],
      label: 'request',
      description: 'Show all lines with this request id',
      hint: 21,
      means: 'related',
    },
    patterns: { keys: ['p'], label: 'patterns', description: 'Group the lines by their shape, or list them', hint: 12 },
    query: { keys: ['i'], label: 'query', description: 'Write a Logs Insights query on these groups', hint: 22 },
    search: { keys: ['s'], label: 'search', description: 'Search the loaded lines for plain text', hint: 51 },
    range: { keys: ['t'], label: 'range', description: 'Pick or type a time range', hint: 52 },
    unfold: { keys: ['z'], label: 'unfold', description: 'Unfold or fold this line’s stack trace', hint: 19 },
    wrap: { keys: ['v'], label: 'wrap', description: 'Wrap long lines, or cut them', hint: 53, means: 'style' },
    groups: { keys: ['b'], label: 'groups', description: 'Choose other log groups', hint: 54, means: 'switch' },
    late: { keys: ['<'], label: 'late line', description: 'Go back to the line that last arrived late', hint: 7 },
  },
});
