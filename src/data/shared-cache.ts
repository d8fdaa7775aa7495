import { randomUUID } from 'node:crypto';
import { closeSync, existsSync, openSync, readFileSync, readSync, unlinkSync } from 'node:fs';
import { rmdir } from 'node:fs/promises';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { DIGEST_LENGTH, digest } from '../lib/digest.ts';
import { namesIn, prune, quietly } from '../lib/files/expendable.ts';
import type { Folders } from '../lib/files/folders.ts';
import { overwriteFile, replaceFile, writePrivately } from '../lib/files/private-file.ts';
import { type Clock, DAY } from '../lib/time/clock.ts';

/**
 * A disk cache through which cwtop processes share replies. It never throws: a process that cannot share fetches for
 * itself.
 */
export interface SharedCache {
  /** Returns undefined when the item is missing, damaged, or still at the `known` revision. */
  read<T>(name: string, known?: string): { readonly value: T; readonly revision: string } | undefined;
  /** Returns the item's revision, so that its writer need not read it back, or undefined if it could not be written. */
  write(name: string, value: unknown): string | undefined;
  revisionOf(name: string): string | undefined;
  remove(name: string): void;
  names(): string[];
  /**
   * Takes or renews the lock for fetching something. The lock expires after `ms`, so a dead process blocks nobody for
   * long.
   */
  claim(name: string, ms: number): boolean;
  release(name: string): void;
}

export const NO_SHARED_CACHE: SharedCache = {
  read: () => undefined,
  write: () => undefined,
  revisionOf: () => undefined,
  remove() {},
  names: () => [],
  claim: () => true,
  release() {},
};

const VERSION = 'v1';

const rootOf = (folders: Folders): string => join(folders.cache, 'shared');

export const scopeOf = (topic: string, identity: string): string => `${topic} ${identity}`;

function revisionOf(path: string): string {
  const file = openSync(path, 'r');
  try {
    const head = Buffer.alloc(DIGEST_LENGTH);
    return head.toString('latin1', 0, readSync(file, head));
  } finally {
    closeSync(file);
  }
}

/** An item is its checksum, then its value in V8's format, which keeps dates as dates. */
export function openSharedCache(folders: Folders, clock: Clock, scope: string): SharedCache {
  const folder = join(rootOf(folders), `${VERSION}-${digest(scope)}`);
  const owner = randomUUID();
  const claimPath = (name: string): string => join(folder, `${name}.claim`);
  const holderOf = (name: string): string[] | undefined =>
    existsSync(claimPath(name)) ? quietly(() => readFileSync(claimPath(name), 'utf8').split(' ')) : undefined;

  return {
    read: <T>(name: string, known?: string) =>
      quietly(() => {
        if (known !== undefined && revisionOf(join(folder, name)) === known) return undefined;
        const bytes = readFileSync(join(folder, name));
        const [revision, body] = [bytes.toString('latin1', 0, DIGEST_LENGTH), bytes.subarray(DIGEST_LENGTH)];
        return digest(body) === revision ? { value: deserialize(body) as T, revision } : undefined;
      }),
    write(name, value) {
      const body = serialize(value);
      const revision = digest(body);
      return quietly(() => {
        // Joining the two would copy a body of many megabytes.
        replaceFile(join(folder, name), revision, body);
        return revision;
      });
    },
    revisionOf: (name) => quietly(() => revisionOf(join(folder, name))),
    remove: (name) => quietly(() => unlinkSync(join(folder, name))),
    names: () => namesIn(folder).filter((name) => !name.includes('.')),
    claim(name, ms) {
      const holder = holderOf(name);
      // The age is absolute, so that setting the clock back cannot prolong a claim.
      if (holder && holder[0] !== owner && Math.abs(clock.now() - Number(holder[1])) < ms) return false;
      const taken = quietly(() => {
        const claim = `${owner} ${clock.now()} `;
        if (holder) overwriteFile(claimPath(name), claim);
        else writePrivately(claimPath(name), claim, 'wx');
        return true;
      });
      // Failing to create it means either that another process just did, or that the folder cannot be written.
      return taken ?? (holder !== undefined || holderOf(name) === undefined);
    },
    release(name) {
      if (holderOf(name)?.[0] === owner) quietly(() => unlinkSync(claimPath(name)));
    },
  };
}

/** Removes what no process has written for a day. `now` is compared with the files' own times. */
export async function pruneSharedCaches(folders: Folders, now: number): Promise<void> {
  for (const name of namesIn(rootOf(folders))) {
    const folder = join(rootOf(folders), name);
    if ((await prune(folder, { before: now - DAY })) === 0) await rmdir(folder).catch(() => {});
  }
}
