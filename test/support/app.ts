import { onTestFinished, vi } from 'vitest';
import * as screens from '../../src/ui/screen/screen.tsx';
import { startCommand, userEnvironment } from './cli.ts';
import { openEmulator } from './emulator.ts';

const { openScreen } = screens;

/**
 * Opens the live app as the command line would, in a terminal emulator, and gives the emulator with `exited` and
 * `choose`. Options: `server` (a sandbox), `args`, `width`, `height`, `home`, `env`, `clock`.
 */
export async function openApp({ args = [], width = 120, height = 36, clock, ...user } = {}) {
  const emulator = openEmulator({ width, height, env: userEnvironment(user) });
  const { promise: opened, resolve } = withResolvers();
  // Only so that the emulator can wait until the screen is idle.
  waitingEmulators.set(emulator.terminal, (screen) => resolve(emulator.attach(screen)));
  vi.spyOn(screens, 'openScreen').mockImplementation((terminal, ...rest) => {
    const screen = openScreen(terminal, ...rest);
    waitingEmulators.get(terminal)?.(screen);
    return screen;
  });

  const { exited } = startCommand(args, emulator.terminal, clock);
  const screen = await Promise.race([opened, exited]);
  if (typeof screen === 'number') throw new Error(`cwtop exited with ${screen}: ${emulator.seen.errors}`);
  onTestFinished(async () => {
    screen.close();
    await exited;
  });
  await emulator.settle();

  return {
    ...emulator,
    exited,
    /** Narrows an open picker, or fills in an open prompt, and presses Enter. */
    async choose(text) {
      await emulator.type(text);
      await emulator.press('enter');
    },
    /** Waits until an open confirmation takes answers, and says yes. */
    async confirm() {
      await emulator.sees('Go ahead?');
      await emulator.press('y');
    },
  };
}

const waitingEmulators = new WeakMap();

function withResolvers() {
  let resolve;
  const promise = new Promise((settle) => {
    resolve = settle;
  });
  return { promise, resolve };
}
