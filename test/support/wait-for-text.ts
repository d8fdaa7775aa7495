import { vi } from 'vitest';

/** Waits until text or a pattern is, or is not, on a screen. On failure it prints the screen. */
export function waitForText(readScreen, wanted, present, interval = 5) {
  const check = async () => {
    const screen = await readScreen();
    const found = typeof wanted === 'string' ? screen.includes(wanted) : wanted.test(screen);
    if (found !== present) throw new Error(`Expected ${present ? '' : 'not '}to see ${wanted} on:\n${screen}\n`);
    return screen;
  };
  return vi.waitFor(check, { timeout: 30_000, interval });
}
