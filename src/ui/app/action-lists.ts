// The actions that work right now, as help and the palette list them.
import { fitText } from '../../lib/text/fit.ts';
import type { Line } from '../../lib/text/line.ts';
import { textWidth } from '../../lib/text/width.ts';
import { wrapLine } from '../../lib/text/wrap.ts';
import type { Choice } from '../dialogs/picker.tsx';
import type { ActiveBinding } from '../keys/bindings.ts';
import type { KeyGroup } from '../keys/groups.ts';
import { keyLabels } from '../keys/keymap.ts';
import type { PaletteEntry } from './palette.tsx';

/** The groups that are the same in every view, which come last. */
const GENERAL_GROUPS: readonly string[] = [
  'list',
  'announced',
  'onCall',
  'regions',
  'record',
  'snapshot',
  'usage',
  'app',
];

/** Groups that are neither one view's own nor general are for what is selected. */
const FOR_SELECTION = -1;

/**
 * This view's own actions first. Then those for what is selected, beginning with the group that the hints begin with.
 * Within a group they are in the order that they were written.
 */
function inReadingOrder(active: readonly ActiveBinding[]): Map<KeyGroup, ActiveBinding[]> {
  const rank = ({ id, views }: KeyGroup): number => {
    if (id === 'view') return FOR_SELECTION - 2;
    return views?.length === 1 ? FOR_SELECTION - 1 : GENERAL_GROUPS.indexOf(id);
  };
  const place = ({ action }: ActiveBinding): number => Object.keys(action.group.actions).indexOf(action.name);
  const membersOf = (group: KeyGroup): ActiveBinding[] =>
    active.filter(({ action }) => action.group === group).sort((a, b) => place(a) - place(b));
  const firstHint = (group: KeyGroup): number =>
    rank(group) === FOR_SELECTION ? Math.min(...membersOf(group).map(({ action }) => action.hint ?? 100)) : 0;
  const groups = [...new Set(active.map(({ action }) => action.group))];
  groups.sort((a, b) => rank(a) - rank(b) || firstHint(a) - firstHint(b));
  return new Map(groups.map((group) => [group, membersOf(group)]));
}

function describeBinding({ action, label }: ActiveBinding): string {
  const addsNothing = !label || label === action.label || action.description.endsWith(` ${label}`);
  return addsNothing ? action.description : `${action.description} (${label})`;
}

export function helpLines(active: readonly ActiveBinding[], paletteKey: string, width: number): Line[] {
  const worthListing = active.filter(
    ({ keys, action }) => keys.length > 0 || (action.keys.length === 0 && action.group.views),
  );
  const keysOf = ({ keys }: ActiveBinding): string => keyLabels(keys).join(' ') || `${paletteKey} palette`;
  const keysWidth = Math.min(Math.floor(width / 2), 2 + Math.max(...worthListing.map((one) => textWidth(keysOf(one)))));
  const rows = (binding: ActiveBinding): Line[] => {
    const { keys, disabled } = binding;
    const words: Line = [
      { text: describeBinding(binding), role: disabled ? 'muted' : undefined },
      { text: disabled ? ` · ${disabled}` : '', role: 'muted' },
    ];
    return wrapLine(words, width - keysWidth).map((line, row) => [
      { text: `${fitText(row === 0 ? keysOf(binding) : '', keysWidth - 1)} `, role: keys.length > 0 ? 'key' : 'muted' },
      ...line,
    ]);
  };
  return [...inReadingOrder(worthListing)]
    .flatMap(([group, members]): Line[] => [[], [{ text: group.title, role: 'heading' }], ...members.flatMap(rows)])
    .slice(1);
}

export function paletteActions(active: readonly ActiveBinding[]): Choice<PaletteEntry>[] {
  const worthListing = active.filter(({ action }) => action.group.id !== 'list' && action.id !== 'app.palette');
  return [...inReadingOrder(worthListing).values()].flat().map((binding) => ({
    value: binding,
    label: describeBinding(binding),
    alias: binding.action.label.toLowerCase(),
    detail: binding.disabled ?? keyLabels(binding.keys)[0],
  }));
}
