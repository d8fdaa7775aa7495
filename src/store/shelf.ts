import { createHash, randomUUID } from 'node:crypto';
import {
  closeSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { readdir, rm, rmdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { type Clock, DAY } from '../core/clock.ts';
import { type Folders, PRIVATE_FILE, PRIVATE_FOLDER } from './folders.ts';

/** Where panes leave replies for each other. It never throws: a pane that cannot share just asks for itself. */
export interface Shelf {
  /** Nothing when the item is missing, damaged, or still at the `known` revision. */
  read<T>(name: string, known?: string): { readonly value: T; readonly revision: string } | undefined;
  write(name: string, value: unknown): void;
  remove(name: string): void;
  names(): string[];
  /** Takes or renews the turn to fetch something. It runs out by itself, so a dead pane holds nobody up for long. */
  claim(name: string, ms: number): boolean;
  release(name: string): void;
}

export const NO_SHELF: Shelf = {
  read: () => undefined,
  write() {},
  remove() {},
  names: () => [],
  claim: () => true,
  release() {},
};

const VERSION = 'v1';
const REVISION_LENGTH = 32;

const rootOf = (folders: Folders): string => join(folders.cache, 'shared');

/** Short, and safe as a file's name. */
export function digest(data: string | Uint8Array): string {
  return createHash('sha256').update(data).digest('hex').slice(0, REVISION_LENGTH);
}

function attempt<T>(run: () => T): T | undefined {
  try {
    return run();
  } catch {
    return undefined;
  }
}

function revisionOf(path: string): string {
  const file = openSync(path, 'r');
  try {
    const head = Buffer.alloc(REVISION_LENGTH);
    return head.toString('latin1', 0, readSync(file, head));
  } finally {
    closeSync(file);
  }
}

/** An item is its checksum, then its value in V8's format, which keeps dates as dates. */
export function openShelf(folders: Folders, clock: Clock, scope: string): Shelf {
  const folder = join(rootOf(folders), `${VERSION}-${digest(scope)}`);
  const owner = randomUUID();
  const claimPath = (name: string): string => join(folder, `${name}.claim`);
  const holderOf = (name: string): string[] | undefined =>
    attempt(() => readFileSync(claimPath(name), 'latin1').split(' '));
  const create = (path: string, data: string | Uint8Array, flag = 'w'): void => {
    mkdirSync(folder, { recursive: true, mode: PRIVATE_FOLDER });
    writeFileSync(path, data, { mode: PRIVATE_FILE, flag });
  };

  return {
    read: <T>(name: string, known?: string) =>
      attempt(() => {
        if (known !== undefined && revisionOf(join(folder, name)) === known) return undefined;
        const bytes = readFileSync(join(folder, name));
        const [revision, body] = [bytes.toString('latin1', 0, REVISION_LENGTH), bytes.subarray(REVISION_LENGTH)];
        return digest(body) === revision ? { value: deserialize(body) as T, revision } : undefined;
      }),
    write(name, value) {
      const body = serialize(value);
      const draft = join(folder, `${owner}.draft`);
      attempt(() => {
        create(draft, Buffer.concat([Buffer.from(digest(body)), body]));
        renameSync(draft, join(folder, name));
      });
    },
    remove: (name) => attempt(() => rmSync(join(folder, name))),
    names: () => attempt(() => readdirSync(folder).filter((name) => !name.includes('.'))) ?? [],
    claim(name, ms) {
      const holder = holderOf(name);
      // Either way in time, so that setting the clock back cannot stretch a claim.
      if (holder && holder[0] !== owner && Math.abs(clock.now() - Number(holder[1])) < ms) return false;
      const taken = attempt(() => {
        create(claimPath(name), `${owner} ${clock.now()}`, holder ? 'w' : 'wx');
        return true;
      });
      // Failing to create it means either that another pane just did, or that the folder cannot be written.
      return taken ?? (holder !== undefined || holderOf(name) === undefined);
    },
    release(name) {
      if (holderOf(name)?.[0] === owner) attempt(() => rmSync(claimPath(name)));
    },
  };
}

/** Removes what no pane has written for a day. `now` is compared with the files' own times. */
export async function tidyShelves(folders: Folders, now: number): Promise<void> {
  const ignore = (): undefined => undefined;
  const pathsIn = async (folder: string): Promise<string[]> =>
    ((await readdir(folder).catch(ignore)) ?? []).map((name) => join(folder, name));
  for (const folder of await pathsIn(rootOf(folders))) {
    const files = await pathsIn(folder);
    for (const path of files) {
      const facts = await stat(path).catch(ignore);
      if (facts && now - facts.mtimeMs > DAY) await rm(path).catch(ignore);
    }
    if (files.length === 0) await rmdir(folder).catch(ignore);
  }
}
