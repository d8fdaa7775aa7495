import { randomUUID } from 'node:crypto';
import { statSync, unlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { namesIn, prune, quietly, readJson } from '../lib/files/expendable.ts';
import type { Folders } from '../lib/files/folders.ts';
import { overwriteFile, replaceFile } from '../lib/files/private-file.ts';
import type { Ledger, LedgerSlot } from '../lib/ledger.ts';
import { DAY, MINUTE } from '../lib/time/clock.ts';

const POST_LIFE = MINUTE;
const ACCOUNT_LIFE = 30 * DAY;

/** A post that is read while it is being written is not JSON, and is whole a moment later. */
function readPost(path: string): unknown {
  return readJson(path) ?? readJson(path);
}

/** Ages count from a file just written, since the clock of a network share can be far from this machine's. */
function pruneBeside(written: string, life: number): void {
  const now = quietly(() => statSync(written).mtimeMs);
  if (now !== undefined) void prune(dirname(written), { before: now - life });
}

/**
 * Every slot writes its own file and only reads the others', so there is no lock for a dead or stopped process to hold.
 * Files age in real time, hence `Date.now()` rather than a Clock.
 */
export function openLedger(folders: Pick<Folders, 'cache'>): Ledger {
  const posts = join(folders.cache, 'ledger', 'v1', 'posts');
  const accounts = join(folders.cache, 'ledger', 'v1', 'accounts');
  const ownPosts = new Map<string, { ledgerName: string; entry: object }>();
  /** Every region of a profile learns the same account. */
  const remembered = new Map<string, string>();
  let prunedAt = 0;
  /** Hundreds of slots can be waiting, with many profiles and regions, so those that look in one turn share a listing. */
  let listed: readonly string[] | undefined;

  function listPosts(afresh: boolean): readonly string[] {
    if (!listed) setImmediate(() => (listed = undefined));
    if (!listed || afresh) listed = namesIn(posts).filter((file) => !ownPosts.has(file));
    return listed;
  }

  function openSlot(ledgerName: string, onUnshared: (reason: string) => void): LedgerSlot {
    let name = '';
    let postedAt = 0;
    let longest = 0;
    // A slot that has just posted a claim must see every rival's, so it lists the folder again.
    let postedSince: readonly string[] | undefined;
    return {
      post(entry) {
        // Another process may be about to prune an old file, so its name is not used again.
        if (Date.now() - postedAt > POST_LIFE) {
          if (ownPosts.delete(name)) quietly(() => unlinkSync(join(posts, name)));
          name = `${ledgerName}.${randomUUID()}.json`;
        }
        postedAt = Date.now();
        ownPosts.set(name, { ledgerName, entry });
        const isDue = postedAt - prunedAt > POST_LIFE;
        if (isDue) prunedAt = postedAt;
        const prunes = isDue && listPosts(false).length > 0;
        postedSince = listed;
        const text = JSON.stringify(entry).padEnd(longest);
        longest = text.length;
        try {
          overwriteFile(join(posts, name), text);
          if (prunes) pruneBeside(join(posts, name), 2 * POST_LIFE);
        } catch (error) {
          onUnshared(`${folders.cache} cannot be written (${(error as NodeJS.ErrnoException).code ?? error})`);
        }
      },
      others() {
        const here = [...ownPosts].filter(([file, post]) => file !== name && post.ledgerName === ledgerName);
        const elsewhere = listPosts(postedSince === listed).filter((file) => file.startsWith(`${ledgerName}.`));
        return [...here.map(([, post]) => post.entry), ...elsewhere.map((file) => readPost(join(posts, file)))];
      },
    };
  }

  return {
    openSlot,
    rememberAccount(identity, accountId) {
      if (remembered.get(identity) === accountId) return;
      remembered.set(identity, accountId);
      const file = join(accounts, `${identity}.json`);
      quietly(() => replaceFile(file, JSON.stringify(accountId)));
      pruneBeside(file, ACCOUNT_LIFE);
    },
    recallAccount(identity) {
      const accountId = readJson(join(accounts, `${identity}.json`));
      return typeof accountId === 'string' && /^\d{12}$/.test(accountId) ? accountId : undefined;
    },
  };
}
