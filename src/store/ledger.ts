import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DAY, MINUTE } from '../core/clock.ts';
import type { Ledger, Seat } from '../core/ledger.ts';
import { type Folders, PRIVATE_FILE, PRIVATE_FOLDER } from './folders.ts';

const POST_LIFE = MINUTE;
const ACCOUNT_LIFE = 30 * DAY;

/**
 * Every seat writes a file of its own and only reads the others', so there is no lock for a dead or stopped process
 * to hold. Ages are the file system's, hence `Date.now()` rather than a Clock.
 */
export function openLedger(folders: Pick<Folders, 'cache'>): Ledger {
  const posts = join(folders.cache, 'ledger', 'v1', 'posts');
  const accounts = join(folders.cache, 'ledger', 'v1', 'accounts');
  const ownPosts = new Map<string, { board: string; entry: object }>();
  let prunedAt = 0;

  function sit(board: string, onUnshared: (reason: string) => void): Seat {
    let name = '';
    let postedAt = 0;
    return {
      post(entry) {
        // Another process may be about to prune an old file, so its name is not used again.
        if (Date.now() - postedAt > POST_LIFE) {
          ownPosts.delete(name);
          name = `${board}.${randomUUID()}.json`;
        }
        postedAt = Date.now();
        ownPosts.set(name, { board, entry });
        if (postedAt - prunedAt > POST_LIFE) {
          prunedAt = postedAt;
          prune(posts, 2 * POST_LIFE);
        }
        const problem = replace(join(posts, name), entry);
        if (problem) onUnshared(`${folders.cache} cannot be written (${problem})`);
      },
      others() {
        const here = [...ownPosts].filter(([file, post]) => file !== name && post.board === board);
        const elsewhere = list(posts).filter((file) => file.startsWith(`${board}.`) && !ownPosts.has(file));
        return [...here.map(([, post]) => post.entry), ...elsewhere.map((file) => read(join(posts, file)))];
      },
    };
  }

  return {
    sit,
    rememberAccount(identity, accountId) {
      prune(accounts, ACCOUNT_LIFE);
      replace(join(accounts, `${identity}.json`), accountId);
    },
    recallAccount(identity) {
      const accountId = read(join(accounts, `${identity}.json`));
      return typeof accountId === 'string' && /^\d{12}$/.test(accountId) ? accountId : undefined;
    },
  };
}

/** Readers see the old content or the new, never a part. Returns the error's code if it failed. */
function replace(path: string, value: unknown): string | undefined {
  const draft = join(dirname(path), `draft-${randomUUID()}`);
  try {
    mkdirSync(dirname(path), { recursive: true, mode: PRIVATE_FOLDER });
    writeFileSync(draft, JSON.stringify(value), { mode: PRIVATE_FILE });
    renameSync(draft, path);
    return undefined;
  } catch (error) {
    quietly(() => rmSync(draft, { force: true }));
    return (error as NodeJS.ErrnoException).code ?? String(error);
  }
}

function prune(folder: string, life: number): void {
  for (const file of list(folder)) {
    const path = join(folder, file);
    quietly(() => Date.now() - statSync(path).mtimeMs > life && rmSync(path));
  }
}

const list = (folder: string): string[] => quietly(() => readdirSync(folder)) ?? [];
const read = (path: string): unknown => quietly(() => JSON.parse(readFileSync(path, 'utf8')));

/** Any file here may be pruned by another process at any moment. */
function quietly<T>(run: () => T): T | undefined {
  try {
    return run();
  } catch {
    return undefined;
  }
}
