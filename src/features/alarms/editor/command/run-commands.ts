import { readTopicReach, readTopics } from '../../../../aws/read/topics.ts';
import { readTags } from '../../../../changes/record.ts';
import { EXIT, type ExitCode } from '../../../../cli/command.ts';
import { changeContextOf, confirmAndRun } from '../../../../cli/confirm.ts';
import type { CommandContext } from '../../../../cli/context.ts';
import { REACH_WORDS, readAction } from '../../../../cloudwatch/alarm/action.ts';
import { putChanges, putOf } from '../../../../cloudwatch/alarm/put-input.ts';
import { conditionWords } from '../../../../cloudwatch/alarm/text/condition.ts';
import { Failure, orFailure } from '../../../../lib/failure.ts';
import { wholeTable } from '../../../../lib/text/table.ts';
import { requireOneResource, runForEachResource } from '../../bulk/command.ts';
import { fillCopy } from '../../bulk/expand.ts';
import { finalState } from '../backtest/backtest.ts';
import { readBacktest } from '../backtest/command.ts';
import { copyOf, ownTags } from '../draft/draft.ts';
import { RECIPES, type Recipe } from '../draft/recipe.ts';
import { EXPORT_FORMATS } from '../export.ts';
import { planSave, previewLines, type SaveAlarmOptions } from '../save/save.ts';
import { planTopic } from '../save/topic.ts';
import {
  type CommandDraft,
  draftEdit,
  draftEither,
  draftTemplate,
  readPutRequest,
  requireValid,
  settleDraft,
} from './drafting.ts';
import type { AlarmOptions } from './flags.ts';

async function save(context: CommandContext, drafted: CommandDraft): Promise<ExitCode> {
  const { draft, original } = drafted;
  // An alarm can be saved without a backtest, so one that fails is left out.
  const { backtest } = (await readBacktest(context, drafted, undefined).catch(() => undefined)) ?? {};
  const request: SaveAlarmOptions = {
    ...drafted,
    preview: previewLines(original ? undefined : draft, backtest, true),
    backtested: backtest && finalState(backtest),
    conflictHint: 'Look at their change, and run this again.',
  };
  return confirmAndRun(context, await planSave(await changeContextOf(context), request, context.runtime.jobs.signal));
}

export async function createAlarm(
  context: CommandContext,
  [name]: readonly string[],
  options: AlarmOptions,
): Promise<ExitCode> {
  const request = await readPutRequest(context, name, options);
  const template = await draftTemplate(context, request);
  const code = await runForEachResource(context, template, undefined);
  if (code !== undefined) return code;
  const drafted = await settleDraft(context, template, request);
  requireValid(drafted);
  return save(context, drafted);
}

export async function editAlarm(
  context: CommandContext,
  [name]: readonly string[],
  options: AlarmOptions,
): Promise<ExitCode> {
  const { output, flags } = context;
  const request = await readPutRequest(context, name, options);
  if (Object.keys(request.given).length === 0) {
    throw new Failure('usage', 'Give a flag for what to change, such as --threshold 80', {
      hint: 'In the app, e opens the form.',
    });
  }
  if (options.tags !== undefined) throw new Failure('usage', 'CloudWatch sets --tags only on a new alarm');
  if (request.given.Tags?.length)
    output.note('cwtop: Tags are left as they are, since CloudWatch sets them only on a new alarm');
  const drafted = await draftEdit(context, request);
  requireValid(drafted);
  await requireOneResource(context, drafted);
  if (putChanges(putOf(drafted.original), putOf(drafted.draft)).length > 0) return save(context, drafted);
  output.note(`${drafted.original.name} is already so: nothing was sent.`);
  if (flags.json) output.json(flags.dryRun ? { requests: [] } : { steps: [] });
  return EXIT.done;
}

export async function copyAlarm(
  context: CommandContext,
  [name, newName = '']: readonly string[],
  options: AlarmOptions,
): Promise<ExitCode> {
  const { draft, original, place, region } = await draftEdit(context, await readPutRequest(context, name, options));
  const connection = (await context.connect()).source.connection(place);
  const tags = draft.tags ?? (await readTags(connection, original.definition.AlarmArn));
  if (!tags) context.output.note(`cwtop: the tags of ${original.name} could not be read, so the copy has none`);
  const model = { ...original, tags: draft.tags ? [] : tags };
  const copy = { draft: fillCopy(copyOf(draft, newName, tags), model), place, region };
  requireValid(copy);
  await requireOneResource(context, { ...copy, original });
  return save(context, copy);
}

export async function exportAlarm(
  context: CommandContext,
  [name]: readonly string[],
  options: AlarmOptions,
): Promise<ExitCode> {
  const request = await readPutRequest(context, name, options);
  const id = context.flags.json ? 'json' : String(options.format ?? 'cli');
  const { MetricName, Metrics } = request.given;
  if (request.recipe || MetricName || Metrics) {
    const code = await runForEachResource(context, await draftTemplate(context, request), id);
    if (code !== undefined) return code;
  }
  const drafted = await draftEither(context, request);
  requireValid(drafted);
  if (drafted.original) await requireOneResource(context, drafted);
  const { draft, original, place, region } = drafted;
  const connection = (await context.connect()).source.connection(place);
  const tags = draft.tags ?? (original ? await readTags(connection, original.definition.AlarmArn) : []);
  if (!tags) context.output.note('cwtop: incomplete: its tags could not be read, and applying this could remove them');
  const format = EXPORT_FORMATS.find((candidate) => candidate.id === id);
  if (format) context.output.text(format.write(putOf(draft, ownTags(tags)), region));
  return tags ? EXIT.done : EXIT.failed;
}

function recipeCondition(fields: Recipe['fields']): string {
  if (fields.Threshold !== undefined) return conditionWords(fields);
  return conditionWords({ ...fields, Threshold: 0 }).replace(/([<>]=?) .* for /, '$1 proposed for ');
}

export async function listRecipes({ mode, output }: CommandContext): Promise<void> {
  if (mode === 'json') return output.json({ recipes: RECIPES });
  const rows = RECIPES.map(({ id, needs, fields, summary }) => [id, needs.join(' '), recipeCondition(fields), summary]);
  output.lines(wholeTable([['RECIPE', 'NEEDS', 'CONDITION', 'FOR WHEN'], ...rows]));
}

export async function listTopics({ mode, output, connect }: CommandContext): Promise<void> {
  const connection = (await connect()).source.connection();
  const topics = await Promise.all(
    (await readTopics(connection)).map(async (TopicArn) => {
      const reach = await orFailure(readTopicReach(connection, TopicArn, { priority: 'background' }));
      return { TopicArn, Remark: reach instanceof Failure ? reach.message : REACH_WORDS[reach] };
    }),
  );
  if (mode === 'json') output.json({ Topics: topics });
  else if (topics.length === 0) output.note('There are no topics here. cwtop alarms topics create makes one.');
  else output.lines(wholeTable(topics.map(({ TopicArn, Remark }) => [readAction(TopicArn).label, Remark, TopicArn])));
}

export async function createTopic(
  context: CommandContext,
  [name = '']: readonly string[],
  { subscribe }: { readonly subscribe?: string },
): Promise<ExitCode> {
  return confirmAndRun(
    context,
    await planTopic(await changeContextOf(context), { name, address: subscribe, place: undefined }),
  );
}
