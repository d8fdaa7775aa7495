import { setImmediate as nextTurn } from 'node:timers/promises';
import { CommanderError } from 'commander';
import { describeFailure, Failure, toFailure } from '../lib/failure.ts';
import { quietly } from '../lib/files/expendable.ts';
import { safeText } from '../lib/text/safe.ts';
import { signalExitCode } from '../terminal/process-terminal.ts';
import { type CommandSpec, EXIT, type ExitCode, Interrupted } from './command.ts';
import type { Runtime } from './context.ts';
import { createContext } from './context.ts';
import { commandsOf } from './feature.ts';
import { checkFlags, commandStart } from './flags.ts';
import { noteInvocation, noteWrongUsage } from './last-command.ts';
import { buildProgram, type Invocation } from './program.ts';

export async function runAsTyped(argv: readonly string[], runtime: Runtime): Promise<number> {
  const word = argv[commandStart(argv)];
  const wrap = await commandsOf(runtime.features)
    .find(({ path }) => path === word)
    ?.wrap?.();
  return wrap ? wrap(argv, runtime, runAndReport) : runAndReport(argv, runtime);
}

async function runAndReport(argv: readonly string[], runtime: Runtime): Promise<number> {
  try {
    const invocation = await parseOrExplain(argv, runtime);
    return invocation ? await invoke(invocation, runtime) : EXIT.done;
  } catch (error) {
    if (error instanceof Interrupted) return signalExitCode(error.signal);
    const failure = toFailure(error);
    runtime.terminal.errors.write(`cwtop: ${safeText(describeFailure(failure))}\n`);
    return failure.kind === 'usage' ? EXIT.usage : EXIT.failed;
  }
}

async function parseOrExplain(argv: readonly string[], runtime: Runtime): Promise<Invocation | undefined> {
  const commands = commandsOf(runtime.features);
  try {
    return parseAmongNamed(commands, argv) ?? parse(commands, argv, (text) => runtime.terminal.output.write(text));
  } catch (error) {
    const { explainAwsSpelling } = await import('./aws-cli/translate.ts');
    let meant = argv;
    const explained = explainAwsSpelling(commands, argv, (words) => {
      meant = words;
      parse(commands, words, () => {});
    });
    await noteWrongUsage(meant, commands, runtime);
    throw explained ?? error;
  }
}

/** Building every command's parser slows each start, and only help and the wording of a mistake need them all. */
function parseAmongNamed(commands: readonly CommandSpec[], argv: readonly string[]): Invocation | undefined {
  const named = commands.filter(({ path }) => path === '' || argv.includes(path.split(' ')[0] ?? ''));
  return quietly(() => parse(named, argv, () => {}));
}

/** Returns undefined when help or the version was asked for, and has been printed. */
function parse(
  commands: readonly CommandSpec[],
  argv: readonly string[],
  print: (text: string) => void,
): Invocation | undefined {
  let parsed: Invocation | undefined;
  const program = buildProgram(commands, print, (invocation) => {
    parsed = invocation;
  });
  try {
    program.parse(argv, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode !== 0) throw new Failure('usage', error.message.replace(/^error: /, '').replace('\n', ' '));
  }
  return parsed;
}

async function invoke(invocation: Invocation, runtime: Runtime): Promise<ExitCode> {
  const { spec, args, flags, options } = invocation;
  const settleNote = await noteInvocation(invocation, runtime);
  // A view that is saved as a picture does not open, even on a terminal.
  const context = await createContext(flags, runtime, spec.takes.includes('view') && !('svg' in options));
  // A group's name has only now become its members.
  checkFlags(context.flags, spec.takes, `cwtop ${spec.path}`.trim());
  try {
    if (flags.sandbox && context.mode === 'live') {
      // The sandbox's thread gets going while this one loads the view, which will hear of any failure.
      context.connect().catch(() => {});
      await nextTurn();
    }
    const run = await spec.load?.();
    return (await run?.(context, args, options as never)) ?? EXIT.done;
  } finally {
    await settleNote?.(context);
    await context.close();
  }
}
