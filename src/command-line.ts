import { EXIT } from './cli/command.ts';
import type { Outside } from './cli/context.ts';
import { watchWrites } from './cli/output.ts';
import { repeatOrRun } from './features/alarms/status/repeat.ts';
import { safeText } from './lib/text/safe.ts';

async function parseAndRun(argv: readonly string[], outside: Outside): Promise<number> {
  const [{ runAsTyped }, { FEATURES }] = await Promise.all([import('./cli/run.ts'), import('./features/index.ts')]);
  return runAsTyped(argv, { ...outside, features: FEATURES });
}

/** Runs one command line. It never throws: a failure is one line on standard error and an exit code. */
export async function runCommandLine(argv: readonly string[], outside: Outside): Promise<number> {
  const { output, errors } = outside.terminal;
  const [lostData, lostNotes] = [watchWrites(output, 'standard output'), watchWrites(errors, 'standard error')];
  const run = (): Promise<number> => parseAndRun(argv, outside);
  const code = await (argv[0] === 'status' ? repeatOrRun(argv, outside, run) : run());
  const lost = await lostData();
  if (lost) errors.write(`cwtop: ${safeText(lost.message)}\n`);
  return code === EXIT.done && (lost ?? (await lostNotes())) ? EXIT.failed : code;
}
