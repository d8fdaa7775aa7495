import type { ReactNode } from 'react';
import type { ScreenControls } from './hooks.ts';
import { mount } from './mount.tsx';
import { DisplayList } from './paint/display-list.ts';
import { Grid } from './paint/grid.ts';
import { printingPens, printRuns, type TextOptions } from './plain.ts';
import type { Size } from './terminal.ts';
import { DEFAULT_THEME } from './theme/built-in-themes.ts';
import { createPens, type Pens } from './theme/pens.ts';

function idleControls({ display, theme = DEFAULT_THEME }: TextOptions): ScreenControls {
  const ignore = (): void => {};
  return {
    glyphs: display?.glyphs ?? 'unicode',
    live: false,
    theme: () => theme,
    setTheme: ignore,
    copy: ignore,
    bell: ignore,
    notify: ignore,
    lendTerminal: async (run) => run(),
    refuseSuspend: () => ignore,
    close: ignore,
  };
}

function paint(node: ReactNode, size: Size, options: TextOptions, pens: Pens): Grid {
  const errors: unknown[] = [];
  const screen = { controls: idleControls(options), keyHandlers: new Set<never>() };
  const mounted = mount(node, { screen, size, onCommit: () => {}, onError: (error) => errors.push(error) });
  try {
    if (errors.length > 0) throw errors[0];
    const [grid, list] = [new Grid(size), new DisplayList(size, pens)];
    mounted.draw(list);
    for (let row = 0; row < size.height; row++) list.paintRow(grid, row);
    return grid;
  } finally {
    mounted.unmount();
  }
}

/** One frame as text, for `--once` and pipes, without its trailing blank rows. Each row ends in a newline. */
export function renderFrame(node: ReactNode, size: Size, options: TextOptions = {}): string {
  const grid = paint(node, size, options, printingPens(options));
  const rows = Array.from({ length: size.height }, (_, row) => `${printRuns(grid.runs(row), options)}\n`);
  return rows.slice(0, rows.findLastIndex((row) => row !== '\n') + 1).join('');
}

/** One frame as cells in the theme's true colours, for a picture. */
export function renderGrid(node: ReactNode, size: Size, options: Required<TextOptions>): Grid {
  return paint(node, size, options, createPens(options.theme, 'true'));
}
