import { Command, Option } from 'commander';
import manifest from '../../../package.json' with { type: 'json' };
import { Failure } from '../../core/failure.ts';
import { didYouMean } from '../../text/near.ts';
import type { CommandSpec, OptionSpec } from './command.ts';
import { checkFlags, FLAG_GROUPS, type FlagGroup, type SharedFlags } from './flags.ts';

export interface Invocation {
  readonly spec: CommandSpec;
  readonly args: readonly string[];
  readonly flags: SharedFlags;
  readonly options: object;
}

function toOption({ flags, description, choices, repeatable, once, parse }: OptionSpec): Option {
  const option = new Option(flags, description);
  if (choices) option.choices(choices);
  if (!parse && !repeatable && !once && !choices) return option;
  const read = (text: string): unknown => {
    try {
      if (parse) return parse(text);
      const choice = choices?.find((candidate) => candidate.toLowerCase() === text.toLowerCase());
      if (choices && !choice) throw new Failure('usage', `"${text}" is not one of ${choices.join(', ')}`);
      return choice ?? text;
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      throw new Failure('usage', `${option.long}: ${error.message}`, { hint: error.hint });
    }
  };
  const many = repeatable || option.variadic;
  return option.argParser((text, earlier: unknown) => {
    if (once && earlier !== undefined) throw new Failure('usage', `${option.long} may be given only once`);
    return many ? [...(Array.isArray(earlier) ? earlier : []), read(text)] : read(text);
  });
}

function refuseUnknownCommand(command: Command, name: string): never {
  const known = command.commands.map((child) => child.name());
  const [typed] = command.args;
  if (typed === undefined) throw new Failure('usage', `${name} needs one of: ${known.join(', ')}`);
  throw new Failure('usage', `"${name} ${typed}" is not a command`, {
    hint: didYouMean(typed, known) ?? `See ${name} --help.`,
  });
}

/** Builds the parser. The spec with an empty path is `cwtop` itself. */
export function buildProgram(
  specs: readonly CommandSpec[],
  print: (text: string) => void,
  invoke: (invocation: Invocation) => void,
): Command {
  // With -V, any value that begins so, as a reason may, would print the version and end with success.
  const program = new Command('cwtop').version(manifest.version, '--version').exitOverride().helpCommand(false);
  program.configureOutput({ writeOut: print, writeErr: () => {} });
  const shared = Object.entries(FLAG_GROUPS).flatMap(([group, options]) =>
    options.map((spec) => ({ group: group as FlagGroup, option: toOption(spec) })),
  );
  for (const { option } of shared) program.addOption(option);

  const commands = new Map([['', program]]);
  for (const spec of specs) {
    const words = spec.path.split(' ');
    const command = spec.path ? commands.get(words.slice(0, -1).join(' '))?.command(words.at(-1) ?? '') : program;
    if (!command) throw new Error(`"${spec.path}" is listed before its parent`);
    commands.set(spec.path, command);
    const name = `cwtop ${spec.path}`.trim();
    const hasChildren = specs.some(({ path }) => path !== spec.path && path.startsWith(`${spec.path} `.trimStart()));
    const taken = shared.filter(({ group }) => spec.takes.includes(group)).map(({ option }) => option);

    command.description(spec.summary).allowExcessArguments(hasChildren);
    for (const [syntax, description] of spec.arguments ?? []) command.argument(syntax, description);
    for (const option of spec.options ?? []) command.addOption(toOption(option));
    command.configureHelp({ showGlobalOptions: command !== program, visibleGlobalOptions: () => taken });
    if (spec.examples.length > 0)
      command.addHelpText('after', `\nExamples:\n${spec.examples.map((line) => `  ${line}`).join('\n')}`);
    command.action(() => {
      if (hasChildren && (command.args.length > 0 || !spec.load)) refuseUnknownCommand(command, name);
      checkFlags(program.opts(), spec.takes, name);
      invoke({ spec, args: command.args, flags: program.opts(), options: command.optsWithGlobals() });
    });
  }
  return program;
}
