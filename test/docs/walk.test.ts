// Replays docs/walk.md. In its tables, `this` is a key or the text to expect, and **this** is typed.

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { MINUTE, SECOND } from '../../src/lib/time/clock.ts';
import { openApp } from '../support/app.ts';
import { unlimitedHome } from '../support/aws.ts';
import { fakeClock } from '../support/fake-clock.ts';
import { watchNetwork } from '../support/live.ts';
import { scratchFolder } from '../support/scratch.ts';

/** How long the reader spends on each row, and how long they wait for an answer unless the row says otherwise. */
const READING = 15 * SECOND;
const PATIENCE = 15 * SECOND;

const ROWS = [...readFileSync('docs/walk.md', 'utf8').matchAll(/^\| (.*`.*) \| (.*) \|$/gm)].map(([row, act, see]) => ({
  row,
  inputs: [...act.matchAll(/`([^`]+)`|\*\*(.+?)\*\*/g)].map(([, key, typed]) => ({ key, typed })),
  patience: /wait up to (\d+) minutes/.exec(act)?.[1] * MINUTE || PATIENCE,
  texts: [...see.matchAll(/`([^`]+)`/g)].map(([, text]) => text),
}));

function workInScratchFolder() {
  const [before, folder] = [process.cwd(), scratchFolder()];
  process.chdir(folder);
  onTestFinished(() => process.chdir(before));
  return folder;
}

test('the walk leads from the page to the review in ten minutes, at 80x24', { timeout: 300_000 }, async () => {
  const folder = workInScratchFolder();
  const clock = fakeClock(Date.parse('2026-03-02T12:00:20Z'));
  const began = clock.now();
  const quiet = watchNetwork();
  const app = await openApp({ args: ['--sandbox', '--utc'], home: unlimitedHome(), clock, width: 80, height: 24 });
  async function pass(ms) {
    await vi.dynamicImportSettled();
    await clock.advance(ms, quiet);
    await app.settle();
  }
  await pass(READING);

  for (const { row, inputs, patience, texts } of ROWS) {
    expect([inputs.length, texts.length], row).not.toContain(0);
    for (const { key, typed } of inputs) {
      await (key ? app.press(key === 'esc' ? 'escape' : key) : app.type(typed));
      await pass(SECOND / 2);
    }
    const missing = () => texts.filter((text) => !app.text().includes(text));
    for (const end = clock.now() + patience; missing().length > 0 && clock.now() < end; ) await pass(SECOND);
    expect(missing(), `${row}\n${app.text()}\n`).toEqual([]);
    await pass(READING);
  }

  expect(clock.now() - began).toBeLessThan(10 * MINUTE);
  const [review, snapshot] = ['.md', '.json'].map((ending) =>
    readdirSync(folder).find((name) => name.endsWith(ending)),
  );
  expect(readFileSync(join(folder, review), 'utf8')).toMatch(/deployed order-worker.*too many connections/s);
  expect(JSON.parse(readFileSync(join(folder, snapshot), 'utf8')).format).toBe('cwtop snapshot');
});
