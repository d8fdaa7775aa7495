import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Script } from 'node:vm';
import { threadId } from 'node:worker_threads';
import { DAY } from '../core/clock.ts';
import { PRIVATE_FILE, PRIVATE_FOLDER } from '../store/folders.ts';

/** What V8 compiled in earlier runs. A cache that is missing, damaged or cannot be written costs only time. */
export interface CodeCache {
  compile(path: string, source: string): Script;
  /** Keeps the scripts that were not in the cache, with the functions that they have run so far. */
  save(): void;
}

const FORMAT = 'v1';
const CHECKSUM_LENGTH = 20;
/** Old releases of cwtop and of Node leave files behind. One that is still in use is simply made again. */
const KEPT_FOR = 30 * DAY;
const WRITABLE_BY_OTHERS = 0o022;

/** V8 checks only the length of the source, and trusts the code. */
const checksum = (source: string, code: Buffer): Buffer => createHash('sha1').update(source).update(code).digest();

/** What is in the folder gets run, so root under `sudo -E` must not read a user's, nor leave files in it. */
function makeOwnFolder(folder: string): boolean {
  try {
    mkdirSync(folder, { recursive: true, mode: PRIVATE_FOLDER });
    const { uid, mode } = statSync(folder);
    return !process.geteuid || (uid === process.geteuid() && (mode & WRITABLE_BY_OTHERS) === 0);
  } catch {
    return false;
  }
}

function readCode(file: string, source: string): Buffer | undefined {
  try {
    const bytes = readFileSync(file);
    const code = bytes.subarray(CHECKSUM_LENGTH);
    return checksum(source, code).equals(bytes.subarray(0, CHECKSUM_LENGTH)) ? code : undefined;
  } catch {
    return undefined;
  }
}

function removeOldFiles(folder: string): void {
  for (const name of readdirSync(folder)) {
    if (Date.now() - statSync(join(folder, name)).mtimeMs > KEPT_FOR) rmSync(join(folder, name));
  }
}

export function openCodeCache(folder: string): CodeCache {
  const isUsable = makeOwnFolder(folder);
  const unsaved: { readonly file: string; readonly source: string; readonly script: Script }[] = [];
  return {
    compile(path, source) {
      const file = join(folder, `${FORMAT}-${process.version}-${process.arch}-${basename(path, '.js')}`);
      const cachedData = isUsable ? readCode(file, source) : undefined;
      const script = new Script(source, { filename: path, cachedData });
      if (isUsable && (!cachedData || script.cachedDataRejected)) unsaved.push({ file, source, script });
      return script;
    },
    save() {
      if (unsaved.length === 0) return;
      const draft = join(folder, `draft-${process.pid}-${threadId}`);
      try {
        removeOldFiles(folder);
        for (const { file, source, script } of unsaved.splice(0)) {
          const code = script.createCachedData();
          writeFileSync(draft, Buffer.concat([checksum(source, code), code]), { mode: PRIVATE_FILE });
          renameSync(draft, file);
        }
      } catch {
        // The next run tries again.
      }
    },
  };
}
