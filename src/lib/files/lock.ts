import { randomUUID } from 'node:crypto';
import { readdirSync, rmSync, statSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as wait } from 'node:timers/promises';
import { digest } from '../digest.ts';
import { Failure } from '../failure.ts';
import { writePrivately } from './private-file.ts';

const PREFIX = '.lock-';
/** A lock is held for milliseconds. An older claim is ignored, since its owner may have died on another machine. */
const LONGEST_HOLD = 30_000;

const thisHost = (): string => digest(hostname(), 8);

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/**
 * `now` is by the file system's clock, which on a network share can be minutes from this machine's. If that clock has
 * stepped back, a live claim and a dead one both look new. So a claim is also timed from when it was `firstSeen`.
 */
function stillClaims(folder: string, claim: string, now: number, firstSeen: Map<string, number>): boolean {
  const [host, pid] = claim.slice(PREFIX.length).split('-');
  const made = statSync(join(folder, claim), { throwIfNoEntry: false })?.mtimeMs;
  if (made === undefined) return false;
  // An owner that is waiting too makes its claim again under the same name.
  const version = `${claim} ${made}`;
  const seenAt = firstSeen.get(version) ?? performance.now();
  firstSeen.set(version, seenAt);
  const age = Math.max(now - made, performance.now() - seenAt);
  if (age < LONGEST_HOLD && (host !== thisHost() || isRunning(Number(pid)))) return true;
  rmSync(join(folder, claim), { force: true });
  return false;
}

/**
 * Runs `work` while no other process holds the lock on this folder, and creates the folder if need be. Each process
 * writes a claim file with a unique name and goes ahead only if it sees no other. A dead holder's claim can therefore
 * be removed at once, without a race.
 */
export async function withFolderLock<T>(folder: string, work: () => T): Promise<T> {
  const own = `${PREFIX}${thisHost()}-${process.pid}-${randomUUID()}`;
  const firstSeen = new Map<string, number>();
  const giveUpAt = performance.now() + 2 * LONGEST_HOLD;
  for (; performance.now() < giveUpAt; await wait(5 + Math.random() * 40)) {
    writePrivately(join(folder, own), '');
    try {
      const now = statSync(join(folder, own), { throwIfNoEntry: false })?.mtimeMs;
      // This process stalled for so long that another has removed its claim.
      if (now === undefined) continue;
      const others = readdirSync(folder).filter((name) => name.startsWith(PREFIX) && name !== own);
      // Every claim is looked at, so that several dead ones age together.
      if (others.filter((claim) => stillClaims(folder, claim, now, firstSeen)).length === 0) return work();
    } finally {
      rmSync(join(folder, own), { force: true });
    }
  }
  throw new Failure('file', `Another cwtop is still writing in ${folder}`);
}
