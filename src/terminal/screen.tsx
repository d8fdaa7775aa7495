import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ReactNode } from 'react';
import type { Line } from '../lib/text/line.ts';
import { detectDisplay, takesOsc } from './display.ts';
import { BELL, desktopNotification, setClipboard } from './escapes.ts';
import { FullScreen } from './full-screen.ts';
import type { ScreenControls } from './hooks.ts';
import { createDecoder } from './input/decoder.ts';
import type { Key, KeyHandler } from './key.ts';
import { createKeyQueue } from './key.ts';
import { mount } from './mount.tsx';
import { Painter } from './paint/painter.ts';
import { type ScreenExit, type Terminal, terminalSize } from './terminal.ts';
import { DEFAULT_THEME } from './theme/built-in-themes.ts';
import type { Theme } from './theme/theme.ts';

export interface ScreenOptions {
  readonly theme?: Theme;
  readonly ascii?: boolean;
  readonly mouse?: boolean;
  /** Shown while Ink loads and the app renders for the first time. */
  readonly opening?: readonly Line[];
  /** What the app is loading before it can take the next key, if anything. */
  pending?(): Promise<unknown> | undefined;
  /** Told when Ctrl-Z or another program takes the terminal away, and when it comes back. */
  onSuspend?(suspended: boolean): void;
  /** Gets what libraries write to the console, which would otherwise be dropped. */
  onStrayOutput?(text: string): void;
}

export interface Screen extends ScreenControls {
  /** Settles, and never rejects, once the terminal is restored. */
  readonly closed: Promise<ScreenExit>;
  /** Settles when every key so far has been handled and the result painted. */
  idle(): Promise<void>;
}

type Announcers = Pick<ScreenControls, 'copy' | 'bell' | 'notify'>;

function announcers(terminal: Terminal, fullScreen: FullScreen): Announcers {
  const { env } = terminal;
  const send = (sequence: string): void => {
    if (fullScreen.isHeld) terminal.output.write(sequence);
  };
  return {
    copy(text) {
      if (takesOsc(env)) send(setClipboard(text, env));
      if (env.TMUX) terminal.copyThroughTmux(text);
    },
    bell: () => send(BELL),
    notify: (text) => send((takesOsc(env) ? desktopNotification(text, env) : '') + BELL),
  };
}

/** Takes over the terminal and shows `app` on it. Ctrl-Z and Ctrl-L are handled here; Ctrl-C is the app's. */
export function openScreen(terminal: Terminal, app: ReactNode, options: ScreenOptions = {}): Screen {
  const display = detectDisplay(terminal.output, terminal.env, options.ascii);
  const keyHandlers = new Set<KeyHandler>();
  const afterPaint = new Set<() => void>();
  const keys = createKeyQueue(handleKey, crash);
  const decoder = createDecoder(terminal.clock, keys.push);
  const painter = new Painter({
    terminal,
    display,
    theme: options.theme ?? DEFAULT_THEME,
    prepare: () => mounted.settle(),
    draw: (list) => mounted.draw(list),
    fillIn,
    isAboutToChange: keys.hasMore,
    onError: crash,
  });
  const fullScreen = new FullScreen(terminal, {
    mouse: options.mouse ?? false,
    onInput: decoder.write,
    onRedrawNeeded: redraw,
    onRelease() {
      painter.pause();
      decoder.reset();
      keys.clear();
    },
    onSuspend: (suspended) => options.onSuspend?.(suspended),
    onStrayOutput: (text) => options.onStrayOutput?.(text),
  });
  const controls: ScreenControls = {
    ...announcers(terminal, fullScreen),
    glyphs: display.glyphs,
    live: true,
    theme: () => painter.theme,
    setTheme: (theme) => painter.setTheme(theme),
    lendTerminal: (run) => fullScreen.lend(run),
    refuseSuspend: (onRefused) => fullScreen.refuseSuspend(onRefused),
    close: () => fullScreen.end({ reason: 'quit' }),
  };
  if (options.opening && fullScreen.isHeld) painter.showLines(options.opening);
  const screen = { controls, keyHandlers, afterPaint };
  const mounted = mount(app, {
    screen,
    size: terminalSize(terminal),
    onCommit: () => painter.request(),
    onError: crash,
  });
  if (fullScreen.isHeld) painter.start();

  function crash(error: unknown): void {
    fullScreen.end({ reason: 'crash', error });
  }

  function fillIn(): boolean {
    const waiting = [...afterPaint];
    afterPaint.clear();
    for (const run of waiting) run();
    if (waiting.length > 0) mounted.settle();
    return waiting.length > 0;
  }

  function redraw(): void {
    painter.repaint();
    mounted.resize(terminalSize(terminal));
  }

  async function handleKey(key: Key): Promise<void> {
    if (key.name === 'ctrl-z') return fullScreen.suspend();
    if (key.name === 'ctrl-l') return redraw();
    terminal.collectGarbageSoon();
    await settle();
    while (fillIn()) await settle();
    for (const handler of [...keyHandlers]) await handler(key);
    await settle();
  }

  /** A view that has loaded can start loading another. */
  async function settle(): Promise<void> {
    mounted.settle();
    for (let pending = options.pending?.(); pending; pending = options.pending?.()) {
      await pending;
      mounted.settle();
    }
  }

  async function idle(): Promise<void> {
    await nextTurn();
    await keys.drained();
    await settle();
    await painter.painted();
  }

  return { ...controls, closed: fullScreen.ended.finally(mounted.unmount), idle };
}
