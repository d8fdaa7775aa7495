import { ENTER_SCREEN, LEAVE_SCREEN, setMouse } from './escapes.ts';
import type { Terminal } from './terminal.ts';

/** Switches the terminal between full-screen use and the state in which the shell left it. */
export class Modes {
  isTaken = false;

  constructor(
    private readonly terminal: Terminal,
    private readonly mouse: boolean,
    private readonly onInput: (bytes: Buffer | string) => void,
  ) {}

  take(): void {
    const { input, output } = this.terminal;
    // Node skips a mode that it believes is already set, although a shell may have changed it since.
    if (this.isTaken) input.setRawMode?.(false);
    else input.on('data', this.onInput).resume();
    this.isTaken = true;
    input.setRawMode?.(true);
    this.terminal.setBlocking(false);
    output.write(ENTER_SCREEN + (this.mouse ? setMouse(true) : ''));
  }

  /** Settles once the terminal has been sent everything, or after `patience` milliseconds if it is stuck. */
  async giveBack(patience: number): Promise<void> {
    if (!this.isTaken) return;
    this.isTaken = false;
    const { input, output, clock } = this.terminal;
    input.off('data', this.onInput).pause();
    input.setRawMode?.(false);
    await new Promise<void>((resolve) => {
      const cancel = clock.after(patience, resolve);
      output.write((this.mouse ? setMouse(false) : '') + LEAVE_SCREEN, () => {
        cancel();
        if (!this.isTaken) this.terminal.setBlocking(true);
        resolve();
      });
    });
  }
}
