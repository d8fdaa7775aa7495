import { useSyncExternalStore } from 'react';
import { Lines } from '../../src/terminal/lines.tsx';
import { openScreen } from '../../src/terminal/screen.tsx';
import { openEmulator } from '../support/emulator.ts';

/** A component on a screen in the emulator, painted. */
export async function show(node, { width = 40, height = 10, env, ...options } = {}) {
  const emulator = openEmulator({ width, height, env });
  const screen = emulator.attach(openScreen(emulator.terminal, node, options));
  await emulator.settle();
  return { ...emulator, screen };
}

function Changing({ subscribe, read, selected, width }) {
  return <Lines lines={useSyncExternalStore(subscribe, read)} selected={selected} width={width} />;
}

/** Lines on a screen, which `draw` replaces. */
export async function showLines(first, { selected, linesWidth, ...options } = {}) {
  let lines = first;
  let changed;
  const subscribe = (listener) => {
    changed = listener;
    return () => {};
  };
  const app = await show(
    <Changing subscribe={subscribe} read={() => lines} selected={selected} width={linesWidth} />,
    options,
  );
  async function draw(next) {
    lines = next;
    changed();
    await app.settle();
  }
  return { ...app, draw };
}
