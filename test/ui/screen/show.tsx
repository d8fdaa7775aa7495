import { openScreen } from '../../../src/ui/screen/screen.tsx';
import { openEmulator } from '../../support/emulator.ts';

/** A component on a screen in the emulator, painted. */
export async function show(node, { width = 40, height = 10, env, ...options } = {}) {
  const emulator = openEmulator({ width, height, env });
  const screen = emulator.attach(openScreen(emulator.terminal, node, options));
  await emulator.settle();
  return { ...emulator, screen };
}
