import {
  cautionLines,
  NOT_SUSPENDED,
  type Plan,
  planLines,
  requireWritable,
  type Step,
  stepLine,
} from '../changes/plan.ts';
import type { ChangeContext } from '../changes/record.ts';
import { Failure } from '../lib/failure.ts';
import type { Line } from '../lib/text/line.ts';
import { wrapLine } from '../lib/text/wrap.ts';
import { askLine, canAsk } from './ask.ts';
import { EXIT, type ExitCode } from './command.ts';
import type { CommandContext } from './context.ts';

/** Shows a plan, gets the consent that it needs, executes it and reports, honouring the `change` flags. */
export async function confirmAndRun(context: CommandContext, plan: Plan): Promise<ExitCode> {
  const { flags, output, runtime } = context;
  const title: Line = [{ text: plan.title, bold: true }];
  const description = [title, ...planLines(plan)];
  if (flags.dryRun) {
    if (flags.json) output.json({ requests: plan.requests });
    else printDryRun(context, plan, description);
    return EXIT.done;
  }
  requireWritable(plan);
  const { width, height } = context.size;
  const wrapped = description.flatMap((line) => wrapLine(line, width));
  // A terminal would break a line in the middle of a name or an ARN.
  for (const line of runtime.terminal.errors.isTTY ? wrapped : description) output.note(line);
  const hasScrolledOff = wrapped.length >= height;
  if (hasScrolledOff && !flags.yes && canAsk(runtime.terminal)) {
    for (const line of [[], title, ...cautionLines(plan)]) output.note(line);
  }
  await requireConsent(context, plan);

  const steps: Step[] = [];
  const report = ({ ok, text, undo }: Step): void => {
    const step = { ok, text: undo ? `${text}. To take it back: cwtop changes undo ${undo}` : text };
    steps.push(step);
    if (flags.json || !step.ok) output.note(stepLine(step));
    else output.lines([stepLine(step)]);
  };
  const allowSuspend = runtime.terminal.refuseSuspend(() => output.note(`${NOT_SUSPENDED}. Ctrl-C stops it.`));
  await runtime.jobs.track(plan.execute({ signal: runtime.jobs.signal, report })).finally(allowSuspend);
  if (flags.json) output.json({ steps });
  return steps.every(({ ok }) => ok) ? EXIT.done : EXIT.failed;
}

function printDryRun({ output }: CommandContext, { requests }: Plan, description: readonly Line[]): void {
  output.lines(description);
  for (const { operation, input } of requests) {
    output.text(`\n${operation}`);
    output.json(input);
  }
  output.note('This was a dry run: nothing was changed.');
}

async function requireConsent(context: CommandContext, { consent, accounts }: Plan): Promise<void> {
  const { yes, fireActions } = context.flags;
  const { name, flag } = consent.kind === 'name' && (consent.flag || !fireActions) ? consent : {};
  const declined = (hint?: string): Failure => new Failure('refused', 'Nothing was changed', { hint });

  if (yes || !canAsk(context.runtime.terminal)) {
    if (name !== undefined)
      throw declined(`For the reason above, this needs ${flag ?? '--fire-actions'} beside --yes.`);
    if (!yes && accounts.length > 0) throw declined('There is no terminal to ask on: give --yes to go ahead.');
  } else if (name === undefined) {
    if (!/^y(es)?$/i.test(await askLine(context, 'Go ahead? y/N ', true))) throw declined();
  } else if ((await askLine(context, `To go ahead, type ${name}: `, true)) !== name.trim()) {
    throw declined('That is not the name.');
  }
}

export async function changeContextOf(context: CommandContext): Promise<ChangeContext> {
  const { folders, clock, env } = context;
  return { folders, clock, env, source: (await context.connect()).source };
}
