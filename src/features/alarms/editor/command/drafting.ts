// From a command line to the draft that it describes.

import { readNamedAlarms } from '../../../../aws/read/alarms.ts';
import type { CommandContext } from '../../../../cli/context.ts';
import type { Alarm } from '../../../../cloudwatch/alarm/alarm.ts';
import { conditionWords } from '../../../../cloudwatch/alarm/text/condition.ts';
import { memberFlag } from '../../../../cloudwatch/api-input.ts';
import type { ProfileRegion } from '../../../../cloudwatch/place.ts';
import { Failure } from '../../../../lib/failure.ts';
import { didYouMean } from '../../../../lib/text/near.ts';
import { fillEdit, fillPlaceholders } from '../../bulk/expand.ts';
import { lacksThreshold, proposeThresholds } from '../../bulk/thresholds.ts';
import { alarmTarget, findAlarm } from '../../detail/command.ts';
import { ACTION_FIELDS, type AlarmDraft, actionArnOf, newDraft } from '../draft/draft.ts';
import { draftProblems } from '../draft/limits.ts';
import { fromRecipe, RECIPES, type Recipe } from '../draft/recipe.ts';
import { applyFields } from '../draft/shape.ts';
import { type AlarmOptions, type GivenFields, readGiven } from './flags.ts';

export interface CommandDraft {
  readonly draft: AlarmDraft;
  readonly place: ProfileRegion;
  readonly region: string;
  /** The alarm that the draft was made from, if any. */
  readonly original?: Alarm;
}

interface DraftOptions {
  readonly name: string;
  readonly given: GivenFields;
  readonly recipe: Recipe | undefined;
}

function findRecipe(id: string): Recipe {
  const recipe = RECIPES.find((candidate) => candidate.id === id);
  if (recipe) return recipe;
  const hint =
    didYouMean(
      id,
      RECIPES.map((known) => known.id),
    ) ?? 'cwtop alarms recipes lists them.';
  throw new Failure('usage', `There is no recipe called "${id}"`, { hint });
}

export async function readPutRequest(
  context: CommandContext,
  argument: string | undefined,
  options: AlarmOptions,
): Promise<DraftOptions> {
  const { AlarmName, ...given } = await readGiven(context, options);
  const name = argument ?? AlarmName;
  if (!name) throw new Failure('usage', "Give the alarm's name");
  if (options.alarmName !== undefined && AlarmName !== name) {
    throw new Failure('usage', `--alarm-name says "${AlarmName}", but the alarm is "${name}"`, {
      hint: 'An alarm cannot be renamed: cwtop alarms copy makes one with a new name.',
    });
  }
  if (AlarmName && AlarmName !== name)
    context.output.note(`cwtop: using the name "${name}", not the input's "${AlarmName}"`);
  return { name, given, recipe: typeof options.recipe === 'string' ? findRecipe(options.recipe) : undefined };
}

async function withGiven(
  context: CommandContext,
  base: AlarmDraft,
  { Tags, ...given }: GivenFields,
  place: ProfileRegion,
): Promise<CommandDraft> {
  const connection = (await context.connect()).source.connection(place);
  const lists = Object.values(ACTION_FIELDS).flatMap((field) => (given[field] ? [[field, given[field]] as const] : []));
  const needsId = lists.some(([, typed]) => typed.some((action) => action.startsWith('sns:')));
  const account = await (needsId ? connection.identify() : connection.account());
  const actions = lists.map(([field, typed]) => [
    field,
    [...new Set(typed.map((action) => actionArnOf(action, account)))],
  ]);
  const definition = applyFields(base.definition, { ...given, ...Object.fromEntries(actions) });
  return { draft: { listedIn: base.listedIn, definition, tags: Tags }, place, region: account.region };
}

/** A new alarm as it was typed, which may have globs and placeholders, and lack its threshold. */
export async function draftTemplate(
  context: CommandContext,
  { name, given, recipe }: DraftOptions,
): Promise<CommandDraft> {
  const named = { ...given, AlarmName: name };
  if (!recipe) return withGiven(context, newDraft({ AlarmRule: given.AlarmRule }), named, {});
  const place = recipe.region && !context.flags.region ? { region: recipe.region } : {};
  const { region } = await (await context.connect()).source.connection(place).account();
  const { Dimensions = [], AlarmActions, ...rest } = named;
  const filled = fromRecipe(recipe, Dimensions, region);
  // A topic is added to the recipe's own action. Only an empty list takes that away.
  const own = AlarmActions?.length === 0 ? [] : (filled.AlarmActions ?? []);
  const actions = { AlarmActions: [...own, ...(AlarmActions ?? [])] };
  return withGiven(context, newDraft(filled), { ...rest, ...actions }, place);
}

/** Makes a template the alarm of one resource. A recipe's missing threshold is proposed from the data. */
export async function settleDraft(
  context: CommandContext,
  template: CommandDraft,
  { recipe }: DraftOptions,
): Promise<CommandDraft> {
  const draft = fillPlaceholders(template.draft);
  if (!recipe || !lacksThreshold(draft.definition)) return { ...template, draft };
  const withThreshold = (Threshold: number | undefined): CommandDraft => ({
    ...template,
    draft: { ...draft, definition: { ...draft.definition, Threshold } },
  });
  requireValid(withThreshold(0));
  const { source } = await context.connect();
  const [proposal] = await proposeThresholds(source, [draft.definition], {
    place: template.place,
    signal: context.runtime.jobs.signal,
  });
  if (proposal instanceof Failure) {
    throw new Failure(proposal.kind, `${draft.definition.AlarmName}: ${proposal.message}`, {
      hint: 'Give --threshold.',
    });
  }
  const proposed = withThreshold(proposal);
  context.output.note(`Proposed from the last week's data: ${conditionWords(proposed.draft.definition)}`);
  return proposed;
}

export async function draftEdit(
  context: CommandContext,
  { name, given }: DraftOptions,
): Promise<CommandDraft & { readonly original: Alarm }> {
  const original = await findAlarm(context, alarmTarget(name, context.now()));
  const edited = await withGiven(context, original, given, original.place);
  return { ...edited, draft: fillEdit(edited.draft, original), original };
}

/**
 * The draft for a backtest or an export: the alarm of that name with the flags applied, or a new one if they describe
 * one.
 */
export async function draftEither(context: CommandContext, request: DraftOptions): Promise<CommandDraft> {
  const { MetricName, Metrics, AlarmRule, EvaluationCriteria } = request.given;
  const connection = (await context.connect()).source.connection();
  const describesOne = MetricName || Metrics || AlarmRule || EvaluationCriteria;
  const type = AlarmRule ? 'CompositeAlarm' : 'MetricAlarm';
  const isNew =
    request.recipe ||
    (describesOne && (await readNamedAlarms(connection, [request.name], undefined, type)).length === 0);
  return isNew ? settleDraft(context, await draftTemplate(context, request), request) : draftEdit(context, request);
}

/** Throws if the draft breaks a limit, naming each problem by its flag. */
export function requireValid({ draft, region, original }: CommandDraft): void {
  const problems = draftProblems(draft, region, original);
  if (problems.length === 0) return;
  const sentences = problems.map(({ field, id, message }) => `${memberFlag(field)}${id ? ` (${id})` : ''} ${message}`);
  throw new Failure('usage', sentences.join('; '));
}
