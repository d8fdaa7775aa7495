import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Change, Ending, Intent, Where } from '../core/change.ts';
import { digest } from '../core/digest.ts';
import { isObject } from '../core/json.ts';
import type { Folders } from './folders.ts';
import { appendPrivately } from './private-file.ts';
import { fileFailure } from './text-file.ts';

const VERSION = 1;

export interface ChangeRecord {
  /** Newest first. */
  readonly changes: readonly Change[];
  /** Lines that are damaged, or from a newer cwtop. They stay in the file. */
  readonly unreadable: number;
}

type StateFolder = Pick<Folders, 'state'>;

const folderOf = ({ state }: StateFolder): string => join(state, 'changes');

/** Until an account's number is known, its profile stands for it. */
function prefixOf({ endpoint, accountId, profile }: Where): string {
  const owner = JSON.stringify([endpoint?.replace(/\/+$/, ''), accountId ?? { profile }]);
  return `${digest(owner, 20)}.`;
}

function fileOf(folders: StateFolder, where: Where): string {
  return join(folderOf(folders), `${prefixOf(where)}${where.region}.jsonl`);
}

/** The newline in front closes a line that a full disk cut short. */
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

/** A later ending replaces an earlier one. */
export function appendEnding(folders: StateFolder, { id, where }: Intent, ending: Ending): void {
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
  const prefixes = where ? [prefixOf(where), prefixOf({ ...where, accountId: undefined })] : [''];
  const files = recordFiles(folders).filter((name) => prefixes.some((prefix) => name.startsWith(prefix)));
  const entries = files.flatMap((name) => readEntries(join(folderOf(folders), name)));
  const changes = new Map<unknown, Change>();
  let unreadable = 0;
  for (const entry of entries) {
    const begun = changes.get(entry?.ended);
    if (isIntent(entry?.change)) changes.set(entry.change.id, entry.change);
    else if (begun && isObject(entry?.ending)) changes.set(begun.id, { ...begun, note: undefined, ...entry.ending });
    else unreadable += 1;
  }
  for (const { id, undoes, outcome } of changes.values()) {
    const undone = changes.get(undoes);
    if (undone && outcome === 'done') changes.set(undoes, { ...undone, undoneBy: id });
  }
  return { changes: [...changes.values()].reverse().sort((a, b) => b.time - a.time), unreadable };
}

/** For a private sandbox, whose port another may get next. */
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
  try {
    const entry: unknown = JSON.parse(line.trim());
    return isObject(entry) && entry.version === VERSION ? entry : undefined;
  } catch {
    return undefined;
  }
}

function isIntent(value: unknown): value is Intent {
  if (!isObject(value)) return false;
  const { id, kind, summary, time, targets, who, where } = value;
  const hasTexts = [id, kind, summary].every((text) => typeof text === 'string');
  return hasTexts && typeof time === 'number' && Array.isArray(targets) && isObject(who) && isObject(where);
}
