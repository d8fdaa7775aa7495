import { appendFileSync, mkdirSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Clock } from '../core/clock.ts';
import { Failure } from '../core/failure.ts';
import type { Log } from '../core/log.ts';
import { type Folders, PRIVATE_FILE, PRIVATE_FOLDER } from './folders.ts';

const LARGEST = 5_000_000;

export function debugLogPath(folders: Pick<Folders, 'state'>): string {
  return join(folders.state, 'debug.log');
}

/** One JSON object a line, shared by all panes. A full log becomes `debug.log.1`, so a forgotten pane fills no disk. */
export function openDebugLog(folders: Pick<Folders, 'state'>, clock: Clock): Log {
  const path = debugLogPath(folders);
  const append: Log = (event, details) => {
    if ((statSync(path, { throwIfNoEntry: false })?.size ?? 0) > LARGEST) renameSync(path, `${path}.1`);
    const line = JSON.stringify({ time: new Date(clock.now()).toISOString(), pid: process.pid, event, ...details });
    appendFileSync(path, `${line}\n`, { mode: PRIVATE_FILE });
  };

  try {
    mkdirSync(folders.state, { recursive: true, mode: PRIVATE_FOLDER });
    append('start', { format: 1, node: process.version });
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    throw new Failure('file', `The debug log ${path} cannot be written (${code})`, { cause });
  }
  return (event, details) => {
    try {
      append(event, details);
    } catch {
      // A disk that fills up must not take the call that was being logged down with it.
    }
  };
}
