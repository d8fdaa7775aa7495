import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Folders, PRIVATE_FILE, PRIVATE_FOLDER } from './folders.ts';

/** What the app remembers between runs. Nothing here throws: what cannot be stored is kept for this run only. */
export interface Memory {
  /** The latest value from any pane. It may be of any shape, so check it. */
  get(key: string): unknown;
  /** To add to a list without losing another pane's additions, `get` it just before. */
  set(key: string, value: unknown): void;
}

const VERSION = 1;

/** Each key has a file of its own, replaced whole, so that panes need no lock and never undo each other's keys. */
export function openMemory(folders: Folders): Memory {
  const folder = join(folders.state, 'memory');
  const unsaved = new Map<string, unknown>();
  const fileOf = (key: string): string =>
    join(folder, `${createHash('sha256').update(key).digest('hex').slice(0, 24)}.json`);

  function read(key: string): { readonly version?: unknown; readonly value?: unknown } | undefined {
    try {
      return JSON.parse(readFileSync(fileOf(key), 'utf8'));
    } catch {
      return undefined;
    }
  }

  function save(key: string, value: unknown): boolean {
    if (Number(read(key)?.version) > VERSION) return false;
    const draft = `${fileOf(key)}.${process.pid}`;
    try {
      mkdirSync(folder, { recursive: true, mode: PRIVATE_FOLDER });
      writeFileSync(draft, JSON.stringify({ version: VERSION, key, value }), { mode: PRIVATE_FILE });
      renameSync(draft, fileOf(key));
      return true;
    } catch {
      return false;
    }
  }

  return {
    get(key) {
      if (unsaved.has(key)) return unsaved.get(key);
      const stored = read(key);
      return stored?.version === VERSION ? stored.value : undefined;
    },
    set(key, value) {
      if (save(key, value)) unsaved.delete(key);
      else unsaved.set(key, value);
    },
  };
}
