import { isObject } from '../../json.ts';
import { type Body, canonicalJson, sameJson, widgetsOf } from '../body.ts';
import { asObject, withoutUndefined } from '../loose.ts';

const POSITION = /^(x|y|width|height)$/;

/** Ever weaker signs that two widgets are versions of one. */
const LIKENESSES: readonly ((widget: unknown) => unknown)[] = [
  (widget) => widget,
  (widget) => asObject(widget).properties,
  (widget) => asObject(asObject(widget).properties).metrics,
  (widget) => [asObject(widget).type, asObject(widget).x, asObject(widget).y],
];

/** For each widget of `base`, the index of what it has become. Nothing when it was removed. */
function descendants(base: readonly unknown[], changed: readonly unknown[]): (number | undefined)[] {
  const found: (number | undefined)[] = base.map(() => undefined);
  const free = new Set(changed.keys());
  for (const likeness of LIKENESSES) {
    const waiting = new Map<string, number[]>();
    for (const index of free) {
      const key = canonicalJson(likeness(changed[index]));
      waiting.set(key, [...(waiting.get(key) ?? []), index]);
    }
    waiting.delete('');
    for (const [index, widget] of base.entries()) {
      found[index] ??= waiting.get(canonicalJson(likeness(widget)))?.shift();
      free.delete(found[index] ?? -1);
    }
  }
  return found;
}

/** Where both changed one thing, mine wins and `clash` is told. */
function mergeValue(base: unknown, mine: unknown, theirs: unknown, clash: () => void): unknown {
  if (sameJson(mine, base)) return theirs;
  if (sameJson(theirs, base) || sameJson(theirs, mine)) return mine;
  if (!isObject(mine) || !isObject(theirs)) {
    clash();
    return mine;
  }
  const keys = Object.keys({ ...theirs, ...mine });
  const merged = keys.map((key) => [
    key,
    mergeValue(asObject(base)[key], mine[key], theirs[key], POSITION.test(key) ? () => {} : clash),
  ]);
  return withoutUndefined(Object.fromEntries(merged));
}

export interface Merged {
  readonly body: Body;
  /** Both changed the same thing, so `theirs` holds something that `body` does not. */
  readonly clashed: boolean;
}

/** Joins two edits of `base`. A widget that one changed and the other removed is kept. */
export function mergeBodies(base: Body, mine: Body, theirs: Body): Merged {
  if (sameJson(base, theirs)) return { body: mine, clashed: false };
  let clashed = false;
  const clash = (): void => {
    clashed = true;
  };
  const [old, my, their] = [widgetsOf(base), widgetsOf(mine), widgetsOf(theirs)];
  const [inMine, inTheirs] = [descendants(old, my), descendants(old, their)];
  const kept = old.flatMap((widget, index) => {
    const [a, b] = [my[inMine[index] ?? -1], their[inTheirs[index] ?? -1]];
    if (a !== undefined && b !== undefined) return [mergeValue(widget, a, b, clash)];
    const survivor = a ?? b;
    return survivor === undefined || sameJson(survivor, widget) ? [] : [survivor];
  });
  const added = (widgets: readonly unknown[], old: readonly (number | undefined)[]): unknown[] =>
    widgets.filter((_, index) => !old.includes(index));
  const widgets = [...kept, ...added(their, inTheirs), ...added(my, inMine)];
  const rest = mergeValue({ ...base, widgets: 0 }, { ...mine, widgets: 0 }, { ...theirs, widgets: 0 }, clash);
  return { body: { ...asObject(rest), widgets }, clashed };
}
