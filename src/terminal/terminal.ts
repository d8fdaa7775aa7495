import type { Readable, Writable } from 'node:stream';
import type { Environment } from '../lib/environment.ts';
import type { Cancel, Clock } from '../lib/time/clock.ts';

export interface Size {
  readonly width: number;
  readonly height: number;
}

export type EndingSignal = 'SIGHUP' | 'SIGINT' | 'SIGQUIT' | 'SIGTERM';

/** Why a screen closed. A terminal that went away counts as SIGHUP. */
export type ScreenExit =
  | { readonly reason: 'quit' }
  | { readonly reason: 'signal'; readonly signal: EndingSignal }
  | { readonly reason: 'crash'; readonly error: unknown };

/** What can happen to the process while a screen is open. */
export interface ProcessEvents {
  end(ending: ScreenExit): void;
  suspend(): void;
  /** The process was stopped without warning, so the shell may have used the terminal since. */
  continued(): void;
  /** Something wrote to the console or to standard error. */
  strayOutput(text: string): void;
}

export interface Terminal {
  readonly input: Readable & { readonly isTTY?: boolean; setRawMode?(raw: boolean): unknown };
  /** Emits `resize`. */
  readonly output: Writable & { readonly isTTY?: boolean; readonly columns?: number; readonly rows?: number };
  readonly errors: Writable & { readonly isTTY?: boolean };
  readonly env: Environment;
  /** Times the waits for the rest of an escape sequence and for output to drain. */
  readonly clock: Clock;
  /** Makes the keyboard standard input, after a pipe has been read to its end. Does nothing if there is no keyboard. */
  switchToKeyboard(): void;
  watchProcess(events: ProcessEvents): Cancel;
  /** Makes sure that the process is gone within two seconds. */
  exitSoon(signal: EndingSignal): void;
  /** Whether a write waits for a terminal that is not keeping up, and so halts everything else. */
  setBlocking(blocking: boolean): void;
  /** Stops the process as Ctrl-Z would, until `fg`. */
  stop(): Promise<void>;
  /** Until it is cancelled, Ctrl-Z calls `onRefused` and stops nothing. An open screen has its own way to refuse. */
  refuseSuspend(onRefused: () => void): Cancel;
  /** Puts text in tmux's paste buffer, and through tmux on the clipboard. */
  copyThroughTmux(text: string): void;
  /** Lets whatever reads the terminal run, before the process goes on with its work. */
  yieldCore(): void;
  /** Collects young garbage once the keys pause. */
  collectGarbageSoon(): void;
}

/** Whether a live view can open. If not, a command prints one frame as text. */
export function isInteractive({ input, output, env }: Terminal): boolean {
  return Boolean(input.isTTY && output.isTTY) && env.TERM !== 'dumb';
}

/** A serial line, or a container's terminal just after it starts, reports a size of zero. */
export function terminalSize({ output, env }: Terminal): Size {
  const orElse = (text: string | undefined, usual: number): number =>
    /^[1-9]\d{0,3}$/.test(text ?? '') ? Number(text) : usual;
  return { width: output.columns || orElse(env.COLUMNS, 80), height: output.rows || orElse(env.LINES, 24) };
}
