import { randomUUID } from 'node:crypto';
import {
  appendFileSync,
  closeSync,
  constants,
  existsSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';

const PRIVATE_FOLDER = 0o700;
export const PRIVATE_FILE = 0o600;
export const DRAFT_PREFIX = '.saving-';

export function makeFolder(folder: string): void {
  mkdirSync(folder, { recursive: true, mode: PRIVATE_FOLDER });
}

/** The folder is nearly always there, so it is made only once `open` has failed. */
function inFolder<T>(path: string, open: () => T): T {
  try {
    return open();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    makeFolder(dirname(path));
    return open();
  }
}

/** Writes a file that only the user can read, and creates its folder if need be. */
export function writePrivately(path: string, data: string | Uint8Array, flag: 'w' | 'wx' = 'w'): void {
  inFolder(path, () => writeFileSync(path, data, { mode: PRIVATE_FILE, flag }));
}

/**
 * For a small file that changes all the time. It is written over in place, so whatever lay beyond `data` stays. To
 * truncate or replace it would make ext4 write it to the disk, which takes milliseconds.
 */
export function overwriteFile(path: string, data: string): void {
  const file = inFolder(path, () => openSync(path, constants.O_WRONLY | constants.O_CREAT, PRIVATE_FILE));
  try {
    writeFileSync(file, data);
  } finally {
    closeSync(file);
  }
}

/** A single append is never interleaved with another, so processes need no lock. `flush` waits for the disk. */
export function appendPrivately(path: string, text: string, { flush = false } = {}): void {
  inFolder(path, () => appendFileSync(path, text, { mode: PRIVATE_FILE, flush }));
}

/** The real file behind `path`. Replacing that one keeps a symbolic link intact. */
export function followLinks(path: string): string {
  return existsSync(path) ? realpathSync(path) : path;
}

/** A unique name for a temporary file, on the same file system as `path`. */
export function draftBeside(path: string): string {
  return join(dirname(path), DRAFT_PREFIX + randomUUID());
}

/** Replaces a file atomically: readers see the old content or the new, never a part. `rest` follows `data`. */
export function replaceFile(path: string, data: string | Uint8Array, rest?: Uint8Array): void {
  const draft = draftBeside(path);
  try {
    writePrivately(draft, data);
    if (rest) appendFileSync(draft, rest);
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
}
