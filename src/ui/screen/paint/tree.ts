import type { DOMElement } from 'ink';
import type { Line } from '../../../core/line.ts';
import type { Pens } from '../../theme/pens.ts';
import { linkAddress } from '../escapes.ts';
import { insideBorder, paintBorder } from './border.ts';
import { type Area, type Grid, overlap } from './grid.ts';
import { inkColor, inkTextRows } from './ink-text.ts';
import { remember } from './remember.ts';

/** What `Lines` and `Cover` leave on their elements for the painter. */
export interface Marks {
  readonly lines?: readonly Line[];
  readonly selected?: number | boolean;
  readonly covers?: boolean;
}

/** What a box hands down to its children. */
interface Surroundings {
  readonly origin: Area;
  /** Ink's own rule: only `overflow="hidden"` clips. */
  readonly clip: Area;
  /** The rule for `Lines`: every box around it clips, as far out as an absolute one. */
  readonly bounds: Area;
}

const YOGA_DISPLAY_NONE = 1;
const NO_TEXT = { text: '' };
const addressOf = remember(linkAddress);

function paintLines(grid: Grid, pens: Pens, { lines = [], selected }: Marks, box: Area, clip: Area): void {
  for (let row = clip.top; row < clip.bottom; row++) {
    const index = row - box.top;
    const isSelected = selected === true || selected === index;
    if (isSelected) grid.blank({ ...clip, top: row, bottom: row + 1 }, pens.forSegment(NO_TEXT, true));
    let column = box.left;
    for (const segment of lines[index] ?? []) {
      const link = segment.link ? addressOf(segment.link) : '';
      const run = { text: segment.text, pen: pens.forSegment(segment, isSelected), link };
      column = grid.write(column, row, run, clip);
    }
  }
}

function paintText(grid: Grid, pens: Pens, node: DOMElement, box: Area, clip: Area): void {
  for (const [index, parts] of inkTextRows(node, box.right - box.left).entries()) {
    let column = box.left;
    for (const { text, style } of parts) {
      column = grid.write(column, box.top + index, { text, pen: pens.forStyle(style), link: '' }, clip);
    }
  }
}

function clipOverflow({ overflowX, overflowY }: DOMElement['style'], inside: Area, clip: Area): Area {
  if (overflowX !== 'hidden' && overflowY !== 'hidden') return clip;
  const { left, right } = overflowX === 'hidden' ? inside : clip;
  const { top, bottom } = overflowY === 'hidden' ? inside : clip;
  return overlap(clip, { left, top, right, bottom });
}

function paintNode(grid: Grid, pens: Pens, node: DOMElement, around: Surroundings): void {
  const { yogaNode, style } = node;
  if (!yogaNode || yogaNode.getDisplay() === YOGA_DISPLAY_NONE) return;
  const layout = yogaNode.getComputedLayout();
  const [left, top] = [around.origin.left + layout.left, around.origin.top + layout.top];
  const box = { left, top, right: left + layout.width, bottom: top + layout.height };
  const bounds = style.position === 'absolute' ? around.clip : around.bounds;
  const marks = node.attributes as Marks;
  if (marks.lines) paintLines(grid, pens, marks, box, overlap(bounds, box));
  else if (node.nodeName === 'ink-text') paintText(grid, pens, node, box, around.clip);
  else paintBox(grid, pens, node, box, { ...around, bounds });
}

function paintBox(grid: Grid, pens: Pens, node: DOMElement, box: Area, { clip, bounds }: Surroundings): void {
  const { style } = node;
  const inside = insideBorder(style, box);
  if (style.backgroundColor || (style as Marks).covers) {
    grid.blank(overlap(clip, inside), pens.forStyle({ background: inkColor(style.backgroundColor) }));
  }
  paintBorder(grid, pens, style, box, clip);
  const within = { origin: box, clip: clipOverflow(style, inside, clip), bounds: overlap(bounds, inside) };
  for (const child of node.childNodes) if (child.nodeName !== '#text') paintNode(grid, pens, child, within);
}

/** Draws Ink's laid-out tree. This reads fields that Ink types but does not document, which is why Ink is pinned. */
export function paintTree(grid: Grid, pens: Pens, root: DOMElement): void {
  grid.clear(pens.blank);
  paintNode(grid, pens, root, { origin: grid.area, clip: grid.area, bounds: grid.area });
}
