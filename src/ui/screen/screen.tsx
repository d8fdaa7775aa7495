import type { ReactNode } from 'react';
import type { Theme } from '../../core/theme.ts';
import { DEFAULT_THEME } from '../../store/built-in-themes.ts';
import { detectDisplay, takesOsc } from './display.ts';
import { BELL, desktopNotification, setClipboard } from './escapes.ts';
import type { ScreenControls } from './hooks.ts';
import { createDecoder } from './input/decoder.ts';
import { createKeyQueue } from './input/key-queue.ts';
import type { Key, KeyHandler } from './key.ts';
import { Modes } from './modes.ts';
import { type Mounted, mount } from './mount.tsx';
import { nextTurn } from './next-turn.ts';
import { Painter } from './paint/painter.ts';
import { type Ending, type Terminal, terminalSize } from './terminal.ts';

export interface ScreenOptions {
  readonly theme?: Theme;
  readonly ascii?: boolean;
  readonly mouse?: boolean;
  /** Told when Ctrl-Z or another program takes the terminal away, and when it comes back. */
  onSuspend?(suspended: boolean): void;
  /** Gets what libraries write to the console, which would otherwise be dropped. */
  onStrayOutput?(text: string): void;
}

export interface Screen extends ScreenControls {
  /** Settles, and never rejects, once the terminal is restored. */
  readonly closed: Promise<Ending>;
  /** Settles when every key so far has been handled and the result painted. */
  idle(): Promise<void>;
}

/** How long a slow link may take over the last frame. A signal leaves less time than a user does. */
const PATIENCE_MS = { user: 10_000, signal: 300 };

class LiveScreen implements Screen {
  readonly live = true;
  readonly glyphs: Screen['glyphs'];
  readonly closed: Promise<Ending>;
  private readonly keyHandlers = new Set<KeyHandler>();
  private readonly keys = createKeyQueue(
    (key) => this.handleKey(key),
    (error) => this.crash(error),
  );
  private readonly decoder: ReturnType<typeof createDecoder>;
  private readonly modes: Modes;
  private readonly painter: Painter;
  private readonly stopWatching: () => void;
  private readonly mounted: Mounted;
  private currentTheme: Theme;
  private isEnding = false;
  private isAway = false;
  private settleClosed: (ending: Ending) => void = () => {};

  constructor(
    private readonly terminal: Terminal,
    app: ReactNode,
    private readonly options: ScreenOptions,
  ) {
    const display = detectDisplay(terminal.output, terminal.env, options.ascii);
    const onError = (error: unknown): void => this.crash(error);
    this.glyphs = display.glyphs;
    this.currentTheme = options.theme ?? DEFAULT_THEME;
    this.closed = new Promise((resolve) => {
      this.settleClosed = resolve;
    });
    this.decoder = createDecoder(terminal.clock, this.keys.push);
    this.modes = new Modes(terminal, options.mouse ?? false, this.decoder.write);
    this.painter = new Painter({
      terminal,
      display,
      theme: this.currentTheme,
      prepare: () => this.mounted.settle(),
      draw: (grid, pens) => this.mounted.paint(grid, pens),
      isAboutToChange: this.keys.hasMore,
      onError,
    });
    this.stopWatching = this.watch();
    this.modes.take();
    const stage = { controls: this, keyHandlers: this.keyHandlers };
    this.mounted = mount(app, { stage, size: terminalSize(terminal), onCommit: () => this.painter.request(), onError });
    if (this.modes.isTaken) this.painter.repaint();
  }

  theme = (): Theme => this.currentTheme;

  setTheme = (theme: Theme): void => {
    this.currentTheme = theme;
    this.painter.setTheme(theme);
  };

  copy = (text: string): void => {
    if (takesOsc(this.terminal.env)) this.send(setClipboard(text, this.terminal.env));
    if (this.terminal.env.TMUX) this.terminal.copyThroughTmux(text);
  };

  bell = (): void => this.send(BELL);

  notify = (text: string): void => {
    this.send((takesOsc(this.terminal.env) ? desktopNotification(text, this.terminal.env) : '') + BELL);
  };

  lendTerminal = async <T,>(run: () => Promise<T> | T): Promise<T> => {
    if (this.isAway) return run();
    this.isAway = true;
    this.options.onSuspend?.(true);
    await this.giveBack(PATIENCE_MS.user);
    try {
      return await run();
    } finally {
      // A Ctrl-C that ended the other program is heard on the next turn, and was not meant for this one.
      await nextTurn();
      this.isAway = false;
      this.takeAgain();
      this.options.onSuspend?.(false);
    }
  };

  close = (): void => this.end({ reason: 'quit' });

  idle = async (): Promise<void> => {
    await nextTurn();
    await this.keys.drained();
    if (!this.isEnding) this.mounted.settle();
    await this.painter.painted();
  };

  private watch(): () => void {
    const { input, output } = this.terminal;
    const hangUp = (): void => this.end({ reason: 'signal', signal: 'SIGHUP' });
    const resize = (): void => this.redraw();
    // These stay for good: a terminal that has gone fails every later write too.
    input.on('error', hangUp).on('end', hangUp);
    output.on('error', hangUp).on('resize', resize);
    const stopWatchingProcess = this.terminal.watchProcess({
      end: (ending) => this.end(ending),
      suspend: () => void this.lendTerminal(this.terminal.stop),
      continued: () => this.takeAgain(),
      strayOutput: (text) => this.options.onStrayOutput?.(text),
    });
    return () => {
      output.off('resize', resize);
      stopWatchingProcess();
    };
  }

  private async handleKey(key: Key): Promise<void> {
    if (key.name === 'ctrl-z') return this.lendTerminal(this.terminal.stop);
    if (key.name === 'ctrl-l') return this.redraw();
    this.mounted.settle();
    for (const handler of [...this.keyHandlers]) await handler(key);
    if (!this.isEnding) this.mounted.settle();
  }

  private send(sequence: string): void {
    if (this.modes.isTaken) this.terminal.output.write(sequence);
  }

  private redraw(): void {
    if (!this.modes.isTaken) return;
    this.mounted.resize(terminalSize(this.terminal));
    if (!this.isEnding) this.painter.repaint();
  }

  private takeAgain(): void {
    if (this.isEnding || this.isAway) return;
    this.modes.take();
    this.redraw();
  }

  private giveBack(patience: number): Promise<void> {
    this.painter.pause();
    this.decoder.reset();
    this.keys.clear();
    return this.modes.giveBack(patience);
  }

  private crash(error: unknown): void {
    this.end({ reason: 'crash', error });
  }

  private end(ending: Ending): void {
    const signal = ending.reason === 'signal' ? ending.signal : undefined;
    const isForOtherProgram = this.isAway && (signal === 'SIGINT' || signal === 'SIGQUIT');
    if (this.isEnding || isForOtherProgram) return;
    this.isEnding = true;
    if (signal) this.terminal.exitSoon(signal);
    void this.giveBack(signal ? PATIENCE_MS.signal : PATIENCE_MS.user).then(() => {
      this.mounted.unmount();
      this.stopWatching();
      this.settleClosed(ending);
    });
  }
}

/** Takes over the terminal and shows `app` on it. Ctrl-Z and Ctrl-L are handled here; Ctrl-C is the app's. */
export function openScreen(terminal: Terminal, app: ReactNode, options: ScreenOptions = {}): Screen {
  return new LiveScreen(terminal, app, options);
}
