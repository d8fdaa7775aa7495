import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Line } from '../../lib/text/line.ts';
import type { Display } from '../display.ts';
import { replaceCells } from '../glyphs.ts';
import { type Terminal, terminalSize } from '../terminal.ts';
import { createPens, type Pens } from '../theme/pens.ts';
import type { Theme } from '../theme/theme.ts';
import { DisplayList } from './display-list.ts';
import { updateFrame, wholeFrame } from './frame-diff.ts';
import { Grid } from './grid.ts';

/** Painting waits for the end of a burst of keys, but only this many turns, so that a held key shows progress. */
const MOST_TURNS_SKIPPED = 50;
/** Days of logs can bring new links and characters without end, so past this many the painter starts afresh. */
const MOST_CODES = 20_000;

interface PainterOptions {
  readonly terminal: Terminal;
  readonly display: Display;
  readonly theme: Theme;
  /** Brings the view up to date, which may itself ask for a frame or change the theme. */
  prepare(): void;
  draw(list: DisplayList): void;
  /** Adds what the view left out to show the rest sooner. Returns whether there was anything. */
  fillIn(): boolean;
  isAboutToChange(): boolean;
  onError(error: unknown): void;
}

/** Decides when to paint: once for each turn of the event loop, and never while the last frame is still on its way. */
export class Painter {
  theme: Theme;
  private pens: Pens;
  /** `shown` is what the terminal has. `draft` is the same between frames, and is painted on first. */
  private last: { readonly list: DisplayList; readonly shown: Grid; readonly draft: Grid } | undefined;
  private isActive = false;
  private isOutdated = false;
  private working: Promise<void> | undefined;

  constructor(private readonly options: PainterOptions) {
    this.theme = options.theme;
    this.pens = createPens(options.theme, options.display.colors);
  }

  /** Paints lines from the top, before there is a view. */
  showLines(lines: readonly Line[]): void {
    void this.write((list) => {
      for (const [row, line] of lines.entries()) list.line(0, row, line, false, list.area);
    });
  }

  /** Paints at once, ahead of the loading that the first render has set off. */
  start(): void {
    this.isActive = true;
    this.working = this.paint()
      .then(() => this.work())
      .catch(this.options.onError);
  }

  /** Starts again, assuming nothing about what the terminal shows. */
  repaint(): void {
    this.isActive = true;
    this.last = undefined;
    this.request();
  }

  pause(): void {
    this.isActive = false;
  }

  setTheme(theme: Theme): void {
    this.theme = theme;
    this.pens = createPens(theme, this.options.display.colors);
    this.request();
  }

  request(): void {
    this.isOutdated = true;
    if (this.isActive) this.working ??= this.work().catch(this.options.onError);
  }

  /** Settles when the terminal has been given the latest frame. */
  async painted(): Promise<void> {
    await this.working;
  }

  private async work(): Promise<void> {
    while (this.isActive && this.isOutdated) {
      await nextTurn();
      for (let turn = 0; turn < MOST_TURNS_SKIPPED && this.options.isAboutToChange(); turn++) await nextTurn();
      if (this.isActive) this.options.prepare();
      await this.paint();
    }
    this.working = undefined;
  }

  private async paint(): Promise<void> {
    if (!this.isActive) return;
    const { draw, fillIn } = this.options;
    const writes = [this.write(draw)];
    while (fillIn() && this.isActive) writes.push(this.write(draw));
    await Promise.all(writes);
  }

  private async write(draw: PainterOptions['draw']): Promise<void> {
    const changes = this.nextFrame(draw);
    if (!changes) return;
    const { terminal } = this.options;
    const written = new Promise((resolve) => terminal.output.write(changes, resolve));
    terminal.yieldCore();
    await written;
  }

  private nextFrame(draw: PainterOptions['draw']): string {
    const { terminal, display } = this.options;
    const { glyphs } = display;
    const last = this.last && this.last.draft.codes.size < MOST_CODES ? this.last : undefined;
    const draft = last?.draft ?? new Grid(terminalSize(terminal));
    const list = new DisplayList(draft, this.pens);
    draw(list);
    this.isOutdated = false;
    const rows: number[] = [];
    for (let row = 0; row < draft.height; row++) {
      const source = last && list.sourceOf(row, last.list);
      if (source === row) continue;
      rows.push(row);
      if (last && source !== undefined) {
        draft.copyRow(row, last.shown, source);
        continue;
      }
      list.paintRow(draft, row);
      if (glyphs !== 'unicode') draft.changeGlyphs(row, (cells) => replaceCells(cells, glyphs));
      draft.simplifySpaces(row);
    }
    this.last = { list, shown: last?.shown ?? draft.copy(), draft };
    return last ? updateFrame(last.shown, draft, rows, display) : wholeFrame(draft, display);
  }
}
