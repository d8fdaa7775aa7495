import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { withFolderLock } from '../../../src/lib/files/lock.ts';
import { HOUR } from '../../../src/lib/time/clock.ts';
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
