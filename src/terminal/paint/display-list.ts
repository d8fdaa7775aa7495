import { remember } from '../../lib/remember.ts';
import type { Line } from '../../lib/text/line.ts';
import { linkAddress } from '../escapes.ts';
import type { Size } from '../terminal.ts';
import type { Pen, Pens } from '../theme/pens.ts';
import type { Area, Grid } from './grid.ts';

/** Something to write on one row, from `column` and within `clip`: a line, or text in a pen. */
interface DrawCommand {
  readonly column: number;
  readonly clip: Area;
  readonly content: Line | string;
  readonly pen: Pen;
  readonly selected: boolean;
}

const NO_TEXT = { text: '' };
const addressOf = remember(linkAddress);

function isSame(one: DrawCommand, other: DrawCommand | undefined): boolean {
  return (
    one.content === other?.content &&
    one.column === other.column &&
    one.clip.left === other.clip.left &&
    one.clip.right === other.clip.right &&
    one.pen === other.pen &&
    one.selected === other.selected
  );
}

function areSame(some: readonly DrawCommand[] = [], others?: readonly DrawCommand[]): boolean {
  return others?.length === some.length && some.every((command, index) => isSame(command, others[index]));
}

/**
 * What a frame is made of, row by row and from back to front. Lines that React did not make again are the same
 * objects, so comparing two lists finds the few rows whose cells are worth working out.
 */
export class DisplayList {
  readonly area: Area;
  private readonly rows: DrawCommand[][];

  constructor(
    { width, height }: Size,
    readonly pens: Pens,
  ) {
    this.area = { left: 0, top: 0, right: width, bottom: height };
    this.rows = Array.from({ length: height }, () => []);
  }

  line(column: number, row: number, line: Line, selected: boolean, clip: Area): void {
    if (selected) this.blank({ ...clip, top: row, bottom: row + 1 }, this.pens.forSegment(NO_TEXT, true));
    if (line.length > 0) this.add(row, { column, clip, content: line, pen: '', selected });
  }

  text(column: number, row: number, text: string, pen: Pen, clip: Area): void {
    this.add(row, { column, clip, content: text, pen, selected: false });
  }

  blank(area: Area, pen: Pen): void {
    const spaces = ' '.repeat(Math.max(0, area.right - area.left));
    for (let row = area.top; row < area.bottom; row++) this.text(area.left, row, spaces, pen, area);
  }

  /** The row of `before` that held what this row does: the same one, or a neighbour if a list has scrolled. */
  sourceOf(row: number, before: DisplayList): number | undefined {
    if (before.pens !== this.pens) return undefined;
    const commands = this.rows[row];
    if (areSame(commands, before.rows[row])) return row;
    if (areSame(commands, before.rows[row + 1])) return row + 1;
    return areSame(commands, before.rows[row - 1]) ? row - 1 : undefined;
  }

  paintRow(grid: Grid, row: number): void {
    grid.clearRow(row, this.pens.blank);
    for (const command of this.rows[row] ?? []) this.paintCommand(grid, row, command);
  }

  private add(row: number, command: DrawCommand): void {
    if (row >= command.clip.top && row < command.clip.bottom) this.rows[row]?.push(command);
  }

  private paintCommand(grid: Grid, row: number, { column, clip, content, pen, selected }: DrawCommand): void {
    if (typeof content === 'string') {
      grid.write(column, row, content, grid.codes.styleCode(pen, ''), clip);
      return;
    }
    let next = column;
    for (const segment of content) {
      const link = segment.link ? addressOf(segment.link) : '';
      const style = grid.codes.styleCode(this.pens.forSegment(segment, selected), link);
      next = grid.write(next, row, segment.text, style, clip);
    }
  }
}
