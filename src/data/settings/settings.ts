import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { type Failure, toFailure } from '../../lib/failure.ts';
import type { Folders } from '../../lib/files/folders.ts';
import { fileFailure, readTextFile } from '../../lib/files/text-file.ts';
import { DEFAULT_SETTINGS, type Settings } from '../../lib/settings.ts';

interface LoadedSettings {
  readonly file: string;
  /** Read-only if there is any problem, since the part that could not be read may be the one that says so. */
  readonly settings: Settings;
  readonly problems: readonly Failure[];
}

const LARGEST_FILE = 256 * 1024;

export const settingsFile = (folders: Folders): string => join(folders.config, 'config.json');

/** A broken symbolic link counts as existing, so that it is reported and not ignored. */
function exists(file: string): boolean {
  try {
    return lstatSync(file, { throwIfNoEntry: false }) !== undefined;
  } catch (error) {
    // HOME=/dev/null, as service accounts have.
    if ((error as NodeJS.ErrnoException).code === 'ENOTDIR') return false;
    throw fileFailure('read', file, error);
  }
}

async function read(file: string, operations?: readonly string[]): Promise<Omit<LoadedSettings, 'file'>> {
  if (!exists(file)) return { settings: DEFAULT_SETTINGS, problems: [] };
  const text = await readTextFile(file, LARGEST_FILE);
  const { parseSettings } = await import('./settings-schema.ts');
  return parseSettings(text, file, operations);
}

/**
 * Never throws, and never writes. The file is conf's `config.json`, but conf would rewrite it and lose its comments.
 * `operations` are the names that `limits` may use.
 */
export async function loadSettings(folders: Folders, operations?: readonly string[]): Promise<LoadedSettings> {
  const file = settingsFile(folders);
  const { settings, problems } = await read(file, operations).catch((error: unknown) => ({
    settings: DEFAULT_SETTINGS,
    problems: [toFailure(error)],
  }));
  return { file, settings: problems.length > 0 ? { ...settings, readOnly: true } : settings, problems };
}
