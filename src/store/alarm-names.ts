import { readFileSync } from 'node:fs';
import { mkdir, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { type Folders, PRIVATE_FILE, PRIVATE_FOLDER } from './folders.ts';
import { digest } from './shelf.ts';

const VERSION = 1;

const folderOf = ({ cache }: Folders): string => join(cache, 'alarm-names');

/** The names last seen under `key`, for shell completion, which can wait for neither a sign-in nor the network. */
export function readAlarmNames(folders: Folders, key: string): string[] {
  try {
    const { version, names } = JSON.parse(readFileSync(join(folderOf(folders), digest(key)), 'utf8'));
    return version === VERSION ? (names as unknown[]).map(String) : [];
  } catch {
    return [];
  }
}

export async function writeAlarmNames(folders: Folders, key: string, names: readonly string[]): Promise<void> {
  const file = join(folderOf(folders), digest(key));
  try {
    await mkdir(folderOf(folders), { recursive: true, mode: PRIVATE_FOLDER });
    await writeFile(`${file}.draft`, JSON.stringify({ version: VERSION, names }), { mode: PRIVATE_FILE });
    await rename(`${file}.draft`, file);
  } catch {
    // Completion does without.
  }
}
