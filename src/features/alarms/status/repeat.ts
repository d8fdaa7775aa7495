// A status bar runs the same command line every few seconds. Most of a run goes on finding out whose cache to read, so
// that is remembered for as long as the words, the variables and the files are the same. The alarms never are.
import { randomUUID } from 'node:crypto';
import { lstatSync, readFileSync, statSync } from 'node:fs';
import type { Connection } from '../../../aws/connection.ts';
import { signInFiles } from '../../../aws/setup/files.ts';
import { EXIT } from '../../../cli/command.ts';
import type { CommandContext, Outside } from '../../../cli/context.ts';
import { createOutput } from '../../../cli/output.ts';
import { sharedFiring } from '../../../data/alarms/firing.ts';
import { settingsFile } from '../../../data/settings/settings.ts';
import { openSharedCache, type SharedCache } from '../../../data/shared-cache.ts';
import { digest } from '../../../lib/digest.ts';
import type { Environment } from '../../../lib/environment.ts';
import { userFolders } from '../../../lib/files/folders.ts';
import { MINUTE } from '../../../lib/time/clock.ts';
import { detectDisplay } from '../../../terminal/display.ts';
import type { Terminal } from '../../../terminal/terminal.ts';
import { loadTheme } from '../../../terminal/theme/themes.ts';
import { MAX_AGE, printReadings, type StatusReading, type StatusShape, statusOf } from './line.ts';

/** What a command line came to. Panes of two releases may share these, so the topic changes whenever the shape does. */
interface Lookup {
  readonly key: string;
  readonly at: number;
  readonly places: readonly { readonly where: StatusReading['where']; readonly identity: string }[];
  readonly shape: StatusShape;
  readonly theme: string;
  readonly ascii?: boolean;
}

const TOPIC = 'status 1';
const ITEM = 'lookups';
const MOST_KEPT = 16;
const LARGEST_FILE = 4 * 1024 * 1024;
const KEPT_FOR = 10 * MINUTE;
/** A shell changes these between one prompt and the next. */
const WORKING_FOLDER = /^(OLD)?PWD$/;

/** The command lines that are being run in full, with the files as they were before the run read them. */
const running = new WeakMap<Terminal, { readonly key: string; readonly files: string }>();

/** What cannot be compared, such as a pipe, counts as changed each time. */
function contentOf(path: string): string | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    // Unlike a missing file, a broken link to the settings is a mistake to tell of.
    if (!stats) return lstatSync(path, { throwIfNoEntry: false }) && 'broken link';
    if (stats.isFile() && stats.size <= LARGEST_FILE) return digest(readFileSync(path));
  } catch {
    // The full run says what is wrong with it.
  }
  return randomUUID();
}

function filesOf(env: Environment): string {
  return [settingsFile(userFolders(env)), ...signInFiles(env)].map(contentOf).join();
}

function openLookups({ terminal, clock }: Outside): { readonly shared: SharedCache; readonly lookups: Lookup[] } {
  const shared = openSharedCache(userFolders(terminal.env), clock, TOPIC);
  const all = shared.read<Lookup[]>(ITEM)?.value ?? [];
  return { shared, lookups: all.filter(({ at }) => Math.abs(clock.now() - at) < KEPT_FOR) };
}

/** Prints only if every place has a whole and recent answer in the cache, and says whether it did. */
async function printFromCache(
  { places, shape, theme: name, ascii }: Lookup,
  { terminal, clock }: Outside,
): Promise<boolean> {
  const [folders, now] = [userFolders(terminal.env), clock.now()];
  const theme = await loadTheme(name, folders).catch(() => undefined);
  const readings = places.map(({ where, identity }) => {
    const firing = sharedFiring(folders, clock, identity, where, MAX_AGE);
    return { where, now, status: statusOf(firing, now) };
  });
  if (!theme || readings.some(({ status }) => status.kind !== 'current')) return false;
  const display = detectDisplay(terminal.output, terminal.env, ascii);
  printReadings(createOutput(terminal, { display, theme }), readings, shape);
  return true;
}

async function repeat(argv: readonly string[], outside: Outside): Promise<boolean> {
  const { env } = outside.terminal;
  const files = filesOf(env);
  const key = digest(JSON.stringify([argv, Object.entries(env).filter(([name]) => !WORKING_FOLDER.test(name)), files]));
  const lookup = openLookups(outside).lookups.find((one) => one.key === key);
  if (lookup && (await printFromCache(lookup, outside))) return true;
  running.set(outside.terminal, { key, files });
  return false;
}

export async function repeatOrRun(
  argv: readonly string[],
  outside: Outside,
  run: () => Promise<number>,
): Promise<number> {
  // The full run says what is wrong, such as that the user has no home folder.
  return (await repeat(argv, outside).catch(() => false)) ? EXIT.done : run();
}

/** Keeps nothing if the next run would have something to say, or to ask, before it reads the cache. */
export async function rememberLookup(
  { runtime, env, flags, problems, themeName: theme, clock }: CommandContext,
  readings: readonly { readonly connection: Connection; readonly where: StatusReading['where'] }[],
  shape: StatusShape,
): Promise<void> {
  const { key, files } = running.get(runtime.terminal) ?? {};
  if (shape.isOfAll || flags.sandbox || flags.debug || problems.length > 0) return;
  if (!key || files !== filesOf(env)) return;
  const places: Lookup['places'][number][] = [];
  for (const { connection, where } of readings) {
    const identity = await connection.fixedIdentity();
    if (!identity || !where.accountId) return;
    places.push({ where, identity });
  }
  const { shared, lookups } = openLookups(runtime);
  const lookup: Lookup = { key, at: clock.now(), places, shape, theme, ascii: flags.ascii };
  shared.write(ITEM, [lookup, ...lookups.filter((other) => other.key !== key)].slice(0, MOST_KEPT));
}
