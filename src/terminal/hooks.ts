import { createContext, useContext, useLayoutEffect } from 'react';
import type { Cancel } from '../lib/time/clock.ts';
import type { GlyphSet } from './display.ts';
import type { KeyHandler } from './key.ts';
import type { Size } from './terminal.ts';
import type { Theme } from './theme/theme.ts';

/** What a component can ask of the screen. */
export interface ScreenControls {
  /** Braille needs `unicode`. Other symbols can always be drawn, since the painter replaces them if need be. */
  readonly glyphs: GlyphSet;
  /** False for a frame that is printed once, which takes no keys. */
  readonly live: boolean;
  theme(): Theme;
  setTheme(theme: Theme): void;
  /** Copies text to the clipboard. No terminal reports whether that worked, so callers should show the text too. */
  copy(text: string): void;
  bell(): void;
  /** A desktop notification, and the bell for terminals that have none. */
  notify(text: string): void;
  /** Gives the terminal to another program, such as an editor, and repaints afterwards. */
  lendTerminal<T>(run: () => Promise<T> | T): Promise<T>;
  /** Until it is cancelled, Ctrl-Z calls `onRefused` and stops nothing. */
  refuseSuspend(onRefused: () => void): Cancel;
  close(): void;
}

export interface ScreenState {
  readonly controls: ScreenControls;
  readonly keyHandlers: Set<KeyHandler>;
  /** Called once, after the next paint or before the next key. A printed frame has none. */
  readonly afterPaint?: Set<() => void>;
}

export const ScreenContext = createContext<ScreenState | undefined>(undefined);
export const SizeContext = createContext<Size>({ width: 0, height: 0 });

export function useScreenState(): ScreenState {
  const screen = useContext(ScreenContext);
  if (!screen) throw new Error('This component must be drawn by openScreen or renderFrame');
  return screen;
}

export function useScreen(): ScreenControls {
  return useScreenState().controls;
}

export function useSize(): Size {
  return useContext(SizeContext);
}

/** Each key comes after React has committed everything that the key before set off, effects included. */
export function useKeyInput(handler: KeyHandler): void {
  const { keyHandlers } = useScreenState();
  useLayoutEffect(() => {
    keyHandlers.add(handler);
    return () => void keyHandlers.delete(handler);
  }, [keyHandlers, handler]);
}
