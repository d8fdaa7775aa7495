import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { digest } from '../lib/digest.ts';
import type { Folders } from '../lib/files/folders.ts';
import { appendPrivately } from '../lib/files/private-file.ts';
import { fileFailure } from '../lib/files/text-file.ts';
import { isObject, parseJson } from '../lib/json.ts';
import type { Change, ChangeOutcome, Intent, Where } from './change.ts';
import { guessCommands } from './guess-commands.ts';

const VERSION = 1;

export interface ChangeRecord {
  /** Newest first. */
  readonly changes: readonly Change[];
  /** Lines that are damaged, or from a newer cwtop. They stay in the file. */
  readonly unreadable: number;
}

type StateFolder = Pick<Folders, 'state'>;

const folderOf = ({ state }: StateFolder): string => join(state, 'changes');

/** The start of the names of an account's files. The profile is used until the account's id is known. */
export function accountPrefix({ endpoint, accountId, profile }: Where): string {
  const owner = JSON.stringify([endpoint?.replace(/\/+$/, ''), accountId ?? { profile }]);
  return `${digest(owner, 20)}.`;
}

function fileOf(folders: StateFolder, where: Where): string {
  return join(folderOf(folders), `${accountPrefix(where)}${where.region}.jsonl`);
}

/** Appends one entry. The leading newline ends any earlier line that a full disk cut short. */
function append(folders: StateFolder, where: Where, entry: object): void {
  const file = fileOf(folders, where);
  try {
    appendPrivately(file, `\n${JSON.stringify({ version: VERSION, ...entry })}\n`, { flush: true });
  } catch (error) {
    throw fileFailure('write the record of changes,', file, error);
  }
}

export function appendIntent(folders: StateFolder, intent: Intent): void {
  append(folders, intent.where, { change: intent });
}

/** Records a change's outcome. A later outcome replaces an earlier one. */
export function appendEnding(folders: StateFolder, { id, where }: Intent, ending: ChangeOutcome): void {
  append(folders, where, { ended: id, ending });
}

function recordFiles(folders: StateFolder): string[] {
  try {
    return readdirSync(folderOf(folders)).filter((name) => name.endsWith('.jsonl'));
  } catch (error) {
    const failure = fileFailure('read', folderOf(folders), error);
    if (failure.kind === 'not-found') return [];
    throw failure;
  }
}

/** An account's changes in every region or, without one, those of all accounts. */
export function readChanges(folders: StateFolder, where?: Where): ChangeRecord {
  const prefixes = where ? [accountPrefix(where), accountPrefix({ ...where, accountId: undefined })] : [''];
  const files = recordFiles(folders).filter((name) => prefixes.some((prefix) => name.startsWith(prefix)));
  const changes = new Map<unknown, Change>();
  // A clock can be set back, so within a file the order of writing decides which change is newer.
  const notBefore = new Map<string, number>();
  let unreadable = 0;
  for (const name of files) {
    let latest = 0;
    for (const entry of readEntries(join(folderOf(folders), name))) {
      const begun = changes.get(entry?.ended);
      if (isIntent(entry?.change)) {
        latest = Math.max(latest, entry.change.time);
        notBefore.set(entry.change.id, latest);
        changes.set(entry.change.id, entry.change);
      } else if (begun && isObject(entry?.ending))
        changes.set(begun.id, { ...begun, note: undefined, ...entry.ending });
      else unreadable += 1;
    }
  }
  const rank = ({ id }: Change): number => notBefore.get(id) ?? 0;
  guessCommands(changes);
  markUndone(changes);
  return { changes: [...changes.values()].reverse().sort((a, b) => rank(b) - rank(a)), unreadable };
}

/** Marks the changes that have been undone. One stays undoable while the undo of any of its targets has only failed. */
function markUndone(changes: Map<unknown, Change>): void {
  const attempts = new Map<string, Change[]>();
  for (const change of changes.values()) {
    if (change.undoes) attempts.set(change.undoes, [...(attempts.get(change.undoes) ?? []), change]);
  }
  for (const [id, tried] of attempts) {
    const done = tried.filter(({ outcome }) => outcome === 'done');
    const back = new Set(done.flatMap(({ targets }) => targets));
    const isWhole = tried.every(({ targets }) => targets.every((target) => back.has(target)));
    const undone = changes.get(id);
    if (undone && isWhole) changes.set(id, { ...undone, undoneBy: done.at(-1)?.id });
  }
}

/** Deletes what is kept for a private sandbox, since another sandbox may get the same port next. */
export function forgetChanges(folders: StateFolder, endpoint: string): void {
  try {
    const there = readChanges(folders).changes.filter(({ where }) => where.endpoint === endpoint);
    for (const { where } of there) rmSync(fileOf(folders, where), { force: true });
  } catch {
    // A file that stays does no harm, and is no reason to fail on the way out.
  }
}

function readEntries(file: string): (Readonly<Record<string, unknown>> | undefined)[] {
  try {
    return readFileSync(file, 'utf8')
      .split('\n')
      .filter((line) => line.trim() !== '')
      .map(parseEntry);
  } catch (error) {
    throw fileFailure('read', file, error);
  }
}

function parseEntry(line: string): Readonly<Record<string, unknown>> | undefined {
  const entry = parseJson(line.trim());
  return isObject(entry) && entry.version === VERSION ? entry : undefined;
}

function isIntent(value: unknown): value is Intent {
  if (!isObject(value)) return false;
  const { id, kind, summary, time, targets, who, where } = value;
  const hasTexts = [id, kind, summary].every((text) => typeof text === 'string');
  return hasTexts && typeof time === 'number' && Array.isArray(targets) && isObject(who) && isObject(where);
}
