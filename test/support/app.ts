import { onTestFinished } from 'vitest';
import * as screens from '../../src/terminal/screen.tsx';
import { startCommand, userEnvironment } from './cli.ts';
import { openEmulator } from './emulator.ts';
import { skipPauses } from './skip-pauses.ts';

const { openScreen } = screens;
const onScreen = new WeakMap();

// The emulator needs the screen, to wait until it is idle. A spy would keep every app of the whole run in memory.
Object.assign(screens, {
  openScreen(terminal, ...rest) {
    const screen = openScreen(terminal, ...rest);
    onScreen.get(terminal)?.(screen);
    return screen;
  },
});

/** The keys that run an action from the palette, given the start of its description. */
export const viaPalette = (text) => [':', ...[...text].map((key) => (key === ' ' ? 'space' : key)), 'enter'];

/**
 * Opens the live app as the command line would, in a terminal emulator, and gives the emulator with `exited` and
 * `choose`. Options: `server` (a sandbox), `args`, `width`, `height`, `home`, `env`, `clock`.
 */
export async function openApp({ args = [], width = 120, height = 36, clock: own, ...user } = {}) {
  const emulator = openEmulator({ width, height, env: userEnvironment(user) });
  const { clock, sees } = skipPauses(emulator, own);
  let screen;
  const opened = new Promise((resolve) => {
    onScreen.set(emulator.terminal, (latest) => {
      screen = emulator.attach(latest);
      resolve();
    });
  });

  const { exited } = startCommand(args, emulator.terminal, clock);
  const code = await Promise.race([opened, exited]);
  if (!screen) throw new Error(`cwtop exited with ${code}: ${emulator.seen.errors}`);
  onTestFinished(async () => {
    screen.close();
    await exited;
  });
  await emulator.settle();

  return {
    ...emulator,
    exited,
    sees,
    /** Narrows an open picker, or fills in an open prompt, and presses Enter. */
    async choose(text) {
      await emulator.type(text);
      await emulator.press('enter');
    },
    /** Waits until an open confirmation takes answers, and says yes. */
    async confirm() {
      await sees('Go ahead?');
      await emulator.press('y');
    },
  };
}
