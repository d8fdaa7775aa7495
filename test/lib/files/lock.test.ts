import { readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { withFolderLock } from '../../../src/lib/files/lock.ts';
import { HOUR, SECOND } from '../../../src/lib/time/clock.ts';
import { scratchFolder } from '../../support/scratch.ts';

test("a lock waits for a fresh claim although this machine's clock is ahead of the file system's", async () => {
  const folder = scratchFolder();
  const theirs = '.lock-elsewhere-1-a';
  writeFileSync(join(folder, theirs), '');
  const ahead = Date.now() + HOUR;
  vi.spyOn(Date, 'now').mockReturnValue(ahead);
  const work = vi.fn();
  const locked = withFolderLock(folder, work);
  expect([readdirSync(folder), work.mock.calls]).toEqual([[theirs], []]);
  rmSync(join(folder, theirs));
  await locked;
  expect(work).toHaveBeenCalledOnce();
});

describe("after the file system's clock has stepped back", () => {
  /** A save that finds these claims, dated an hour ahead. `pass` moves time on, and waits until it has looked again. */
  function saveBehind(...claims) {
    const folder = scratchFolder();
    function claim(name) {
      const ahead = new Date(Date.now() + HOUR);
      writeFileSync(join(folder, name), '');
      utimesSync(join(folder, name), ahead, ahead);
    }
    claims.forEach(claim);
    const elapsed = vi.spyOn(performance, 'now').mockReturnValue(0);
    // It picks a delay after each look.
    const delays = vi.spyOn(Math, 'random').mockReturnValue(0);
    const work = vi.fn();
    const locked = withFolderLock(folder, work);
    async function pass(ms) {
      elapsed.mockReturnValue(performance.now() + ms);
      delays.mockClear();
      await vi.waitUntil(() => delays.mock.calls.length + work.mock.calls.length, { timeout: 30_000, interval: 5 });
    }
    return { folder, claim, work, locked, pass };
  }

  test('dead claims from other hosts are waited for once, together, and removed', async () => {
    const { folder, work, locked, pass } = saveBehind('.lock-elsewhere-1-a', '.lock-another-2-b');
    await pass(29 * SECOND);
    expect(work).not.toHaveBeenCalled();
    await pass(2 * SECOND);
    expect(work).toHaveBeenCalledOnce();
    await locked;
    expect(readdirSync(folder)).toEqual([]);
  });

  test('a claim that its owner has made again is still waited for', async () => {
    const theirs = '.lock-elsewhere-1-a';
    const { folder, claim, work, locked, pass } = saveBehind(theirs);
    await pass(29 * SECOND);
    claim(theirs);
    await pass(2 * SECOND);
    expect([readdirSync(folder), work.mock.calls]).toEqual([[theirs], []]);
    rmSync(join(folder, theirs));
    await locked;
    expect(work).toHaveBeenCalledOnce();
  });
});
