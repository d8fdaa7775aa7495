import { defineKeys } from '../../ui/keys/groups.ts';

export const QUERY_KEYS = defineKeys({
  id: 'query',
  title: 'A Logs Insights query',
  views: ['log-query'],
  actions: {
    run: {
      keys: ['ctrl-r'],
      label: 'run',
      description: 'Run the query, which is billed by what it scans',
      hint: 4,
      means: 'refresh',
    },
    stop: { keys: ['escape'], label: 'stop', description: 'Stop the query', hint: 1 },
    edit: { keys: ['i'], label: 'edit', description: 'Edit the query', hint: 6, means: 'query' },
    editOutside: { keys: ['E'], label: 'editor', description: 'Edit the query in $EDITOR' },
    library: {
      keys: ['Q'],
      label: 'queries',
      description: 'Pick a recent, saved or starter query',
      hint: 12,
      means: 'another query',
    },
    groups: { keys: ['b'], label: 'groups', description: 'Choose the log groups', hint: 62, means: 'switch' },
    table: { keys: ['T'], label: 'table', description: 'Switch between the graph and the table', hint: 25 },
    context: {
      keys: ['o'],
      label: 'context',
      description: "Open this row's event in its stream, with the lines around it",
      hint: 40,
      means: 'open elsewhere',
    },
    save: { keys: [], label: 'save CSV', description: 'Save the results as a CSV file' },
  },
});

export const QUERY_FIELD_KEYS = defineKeys({
  id: 'queryField',
  title: 'Typing a Logs Insights query',
  views: ['dialog'],
  actions: {
    earlier: { keys: ['up', 'ctrl-p'], label: 'history', description: 'Go up a line, or to an earlier query', hint: 6 },
    later: { keys: ['down', 'ctrl-n'], label: 'later', description: 'Go down a line, or to a later query' },
    newLine: { keys: ['ctrl-o'], label: 'new line', description: 'Begin a new line', hint: 7 },
  },
});
