import { defineKeys } from '../../ui/keys/groups.ts';

export const GRAPH_KEYS = defineKeys({
  id: 'graph',
  title: 'Graph',
  views: ['graph'],
  actions: {
    statistic: { keys: ['s'], label: 'statistic', description: 'Pick or type a statistic', hint: 20 },
    addExpression: {
      keys: ['a'],
      label: 'expression',
      description: 'Add metric math, a SEARCH or a query',
      hint: 56,
      means: 'add',
    },
    addPromql: { keys: ['Q'], label: 'PromQL', description: 'Add a PromQL query', hint: 65, means: 'another query' },
    ratio: { keys: ['%'], label: 'ratio', description: 'Add one series as a percentage of another', hint: 57 },
    duplicate: { keys: ['D'], label: 'duplicate', description: 'Duplicate the selected series' },
    remove: { keys: ['delete', 'backspace'], label: 'remove', description: 'Remove the selected series' },
    axis: { keys: [], label: 'other axis', description: 'Move the selected series to the other axis' },
    undo: { keys: ['u'], label: 'undo', description: 'Undo the last change, or bring back a replaced graph', hint: 80 },
    peak: { keys: ['^'], label: 'peak', description: 'Put the cursor on the highest point of the selected series' },
    sort: { keys: ['O'], label: 'sort', description: 'Sort the series by maximum, last value or minimum', hint: 35 },
    compare: { keys: ['~'], label: 'compare', description: 'Overlay yesterday or last week', hint: 62 },
    style: { keys: ['v'], label: 'style', description: 'Draw as a line, braille, stacked area or ASCII', hint: 63 },
    table: { keys: ['T'], label: 'table', description: 'Switch between the chart and a table of its points', hint: 64 },
    bounds: { keys: [], label: 'bounds', description: 'Set the bounds of the selected series’ axis' },
    log: { keys: [], label: 'log scale', description: 'Switch the selected series’ axis to or from a log scale' },
    title: { keys: [], label: 'title', description: 'Set the title' },
    thresholds: { keys: ['A'], label: 'thresholds', description: 'Show or hide the thresholds of alarms' },
    notes: { keys: ['i'], label: 'notes', description: 'Read all the notes on this graph', hint: 40, means: 'details' },
    clearHighlight: { keys: ['escape'], label: 'show all', description: 'Stop highlighting one series', hint: 7 },
  },
});
