import { randomUUID } from 'node:crypto';
import { accessSync, constants, existsSync, lstatSync, realpathSync, statSync } from 'node:fs';
import { link, open, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Failure } from '../../core/failure.ts';
import type { Snapshot } from '../../core/snapshot/snapshot.ts';
import { PRIVATE_FILE } from '../folders.ts';
import { fileFailure, readText, readTextFile } from '../text-file.ts';
import { parseSnapshot, snapshotText } from './format.ts';

const MEGABYTE = 1024 * 1024;
const LARGEST_READ = 128 * MEGABYTE;
/** Half of that, so that the file still opens after Windows has saved it as UTF-16. */
const LARGEST_WRITTEN = LARGEST_READ / 2 - 1;

export async function readSnapshot(path: string): Promise<Snapshot> {
  return parseSnapshot(await readTextFile(path, LARGEST_READ), path);
}

export async function readSnapshotStream(stream: AsyncIterable<Uint8Array | string>, name: string): Promise<Snapshot> {
  return parseSnapshot(await readText(stream, name, LARGEST_READ), name);
}

/** Whether something is there already. Throws if a snapshot cannot go there, before any has been paid for. */
export function isTaken(path: string): boolean {
  try {
    if (!existsSync(dirname(path))) throw new Failure('file', `Cannot write ${path}: there is no such folder`);
    const found = statSync(path, { throwIfNoEntry: false });
    if (found ? !found.isFile() : /[/\\]$/.test(path))
      throw new Failure('file', `Cannot write ${path}: it is a folder or a device, not a file`);
    accessSync(dirname(path), constants.W_OK);
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch (error) {
    throw fileFailure('write', path, error);
  }
}

function checkedText(snapshot: Snapshot): string {
  const text = snapshotText(snapshot);
  if (Buffer.byteLength(text) > LARGEST_WRITTEN) {
    throw new Failure('refused', `The snapshot would be larger than the limit of ${LARGEST_READ / 2 / MEGABYTE} MB`, {
      hint: 'Choose a shorter range or a longer period.',
    });
  }
  // To find out now, and not weeks later, if it could not be opened.
  parseSnapshot(text, 'The snapshot');
  return text;
}

async function writeWhole(path: string, text: string): Promise<void> {
  const file = await open(path, 'wx', PRIVATE_FILE);
  try {
    await file.writeFile(text);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** A link, unlike a rename, fails if another file has taken the name in the meantime. */
async function claim(staging: string, path: string): Promise<void> {
  try {
    await link(staging, path);
  } catch (error) {
    if (isTaken(path)) throw new Failure('refused', `${path} already exists, and was left as it is`, { cause: error });
    // Some file systems have no links.
    await rename(staging, path);
  }
}

/** The file appears whole or not at all. Gives its size in bytes. */
export async function writeSnapshot(path: string, snapshot: Snapshot, replace: boolean): Promise<number> {
  const text = checkedText(snapshot);
  const target = replace && existsSync(path) ? realpathSync(path) : path;
  const staging = join(dirname(target), `.cwtop-saving-${randomUUID()}`);
  try {
    await writeWhole(staging, text);
    await (replace ? rename(staging, target) : claim(staging, target));
    return Buffer.byteLength(text);
  } catch (error) {
    throw fileFailure('write', path, error);
  } finally {
    await rm(staging, { force: true });
  }
}
