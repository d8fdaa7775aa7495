// From one alarm with a glob in a dimension to an alarm for each resource that matches.

import type { CallOptions, Connection } from '../../../aws/connection.ts';
import { metricPages } from '../../../aws/read/metrics.ts';
import type { AlarmDefinition } from '../../../cloudwatch/alarm/alarm.ts';
import { globTest } from '../../../cloudwatch/alarm/filter.ts';
import { alarmMetrics } from '../../../cloudwatch/alarm/queries.ts';
import type { Api } from '../../../cloudwatch/api.ts';
import { metricFacts } from '../../../cloudwatch/catalog/catalog.ts';
import { type Dimension, type Metric, sortDimensions } from '../../../cloudwatch/metric.ts';
import { compareText } from '../../../cloudwatch/metric-index/metric-index.ts';
import { Failure } from '../../../lib/failure.ts';
import { uniqueBy } from '../../../lib/group.ts';
import { formatCount } from '../../../lib/text/count.ts';
import { listingOf, RESOURCE_KINDS } from '../coverage/resource-kinds.ts';
import type { AlarmDraft } from '../editor/draft/draft.ts';

/** PutMetricAlarm's quota makes this many take over ten minutes. */
const MOST_ALARMS = 2000;
/** `${NAME}` is a shell's and `{{NAME}}` a template's, as in a runbook. */
const PLACEHOLDER = /(?<![${])\{([^{}]+)\}/g;

const isGlob = (value = ''): boolean => /[*?]/.test(value);

const dimensionsOf = (definition: AlarmDefinition): Dimension[] =>
  alarmMetrics(definition).flatMap(({ metric }) => metric.dimensions);

export function globsOf(definition: AlarmDefinition): Dimension[] {
  const globs = dimensionsOf(definition).filter(({ value }) => isGlob(value));
  return uniqueBy(globs, (glob) => glob.name);
}

export function hasDimensions(all: readonly Dimension[], some: readonly Dimension[]): boolean {
  return some.every(({ name, value }) => all.some((one) => one.name === name && one.value === value));
}

/** AWS sends such a count only when something happens, so a healthy resource may not list it. */
export function isSentOnEvents(metric: Metric): boolean {
  const facts = metricFacts(metric);
  return facts?.sparse === true && facts.unit === 'Count' && facts.stat === 'Sum';
}

/** The values that the globs take, for each resource that publishes one of the alarm's metrics. */
export async function listMatches(
  connection: Connection,
  definition: AlarmDefinition,
  options: CallOptions,
): Promise<Dimension[][]> {
  const globs = globsOf(definition);
  const found = new Map<string, Dimension[]>();
  for (const { metric } of alarmMetrics(definition)) {
    const { namespace, dimensions, accountId } = metric;
    if (!globs.every((glob) => dimensions.some(({ name, value }) => name === glob.name && isGlob(value)))) continue;
    const tests = new Map(dimensions.map(({ name, value }) => [name, globTest(value)]));
    const byAnyMetric = isSentOnEvents(metric) && RESOURCE_KINDS.some((kind) => kind.namespace === namespace);
    const input: Api.ListMetricsInput = {
      ...listingOf(namespace, []),
      MetricName: byAnyMetric ? undefined : metric.name,
      Dimensions: dimensions
        .slice(0, 10)
        .map(({ name, value }) => ({ Name: name, Value: isGlob(value) ? undefined : value })),
      ...(accountId && { IncludeLinkedAccounts: true, OwningAccount: accountId }),
    };
    for await (const page of metricPages(connection, input, options)) {
      for (const { dimensions: own } of page.metrics) {
        if (own.length !== tests.size || !own.every(({ name, value }) => tests.get(name)?.(value))) continue;
        const match = sortDimensions(own.filter(({ name }) => globs.some((glob) => glob.name === name)));
        found.set(JSON.stringify(match), match);
      }
    }
  }
  return [...found].sort(([a], [b]) => compareText(a, b)).map(([, match]) => match);
}

/** Whether the alarm's name has `{NAME}` for one of its dimensions. */
export function hasPlaceholder(definition: AlarmDefinition): boolean {
  return dimensionsOf(definition).some(({ name }) => definition.AlarmName?.includes(`{${name}}`));
}

function fillText(text: string | undefined, dimensions: readonly Dimension[]): string | undefined {
  const values = new Map(dimensions.map(({ name, value }) => [name, value]));
  return text?.replace(PLACEHOLDER, (whole, name: string) => values.get(name) ?? whole);
}

/**
 * Puts each dimension's value in place of its `{NAME}`, in the alarm's name, description and tags. Where its metrics
 * have several values for one, the `match` of a glob counts.
 */
export function fillPlaceholders(
  { definition, tags, listedIn }: AlarmDraft,
  match: readonly Dimension[] = [],
): AlarmDraft {
  const fill = (text: string | undefined): string | undefined =>
    fillText(text, [...dimensionsOf(definition), ...match]);
  const texts = { AlarmName: fill(definition.AlarmName), AlarmDescription: fill(definition.AlarmDescription) };
  const filled = tags?.map(({ Key, Value }) => ({ Key, Value: fill(Value) }));
  return { listedIn, definition: { ...definition, ...texts }, tags: filled };
}

/** Fills only the placeholders that `before` lacks. Braces that were there are someone's text. */
function fillAdded(
  text: string | undefined,
  before: string | undefined,
  definition: AlarmDefinition,
): string | undefined {
  const literal = Array.from(before?.matchAll(PLACEHOLDER) ?? [], ([, name]) => name);
  return fillText(
    text,
    dimensionsOf(definition).filter(({ name }) => !literal.includes(name)),
  );
}

/** An edit fills only the placeholders that it adds to the description. */
export function fillEdit(draft: AlarmDraft, original: AlarmDraft): AlarmDraft {
  const { definition } = draft;
  const AlarmDescription = fillAdded(definition.AlarmDescription, original.definition.AlarmDescription, definition);
  return { ...draft, definition: { ...definition, AlarmDescription } };
}

/** A copy fills the placeholders that it is given, and leaves those that it inherits from `model`. */
export function fillCopy(draft: AlarmDraft, model: AlarmDraft): AlarmDraft {
  const { definition } = fillEdit(draft, model);
  const AlarmName = fillAdded(definition.AlarmName, model.definition.AlarmName, definition);
  const tags = draft.tags?.map(({ Key, Value }) => ({
    Key,
    Value: fillAdded(Value, model.tags?.find((tag) => tag.Key === Key)?.Value, definition),
  }));
  return { ...draft, definition: { ...definition, AlarmName }, tags };
}

function withMatch(definition: AlarmDefinition, match: readonly Dimension[]): AlarmDefinition {
  const settle = (list: readonly Api.Dimension[] | undefined): Api.Dimension[] | undefined =>
    list?.map(({ Name, Value }) => ({
      Name,
      Value: isGlob(Value) ? match.find(({ name }) => name === Name)?.value : Value,
    }));
  const Metrics = definition.Metrics?.map((entry) => {
    const { MetricStat } = entry;
    if (!MetricStat) return entry;
    const Metric = { ...MetricStat.Metric, Dimensions: settle(MetricStat.Metric?.Dimensions) };
    return { ...entry, MetricStat: { ...MetricStat, Metric } };
  });
  return { ...definition, Dimensions: settle(definition.Dimensions), Metrics };
}

/** One draft for each match. Throws unless the name's template gives each a name of its own. */
export function draftsFor(template: AlarmDraft, matches: readonly (readonly Dimension[])[]): AlarmDraft[] {
  const { definition } = template;
  const hint = `Put ${globsOf(definition)
    .map(({ name }) => `{${name}}`)
    .join(' and ')} in the name.`;
  const unknown = [...(definition.AlarmName ?? '').matchAll(PLACEHOLDER)].find(
    ([, typed]) => !dimensionsOf(definition).some(({ name }) => name === typed),
  );
  if (unknown) throw new Failure('usage', `${unknown[0]} in the name is not one of the alarm's dimensions`, { hint });
  if (matches.length > MOST_ALARMS) {
    const counts = `${formatCount(matches.length)} resources match; the limit is ${formatCount(MOST_ALARMS)}`;
    throw new Failure('refused', counts, { hint: 'Choose fewer, or make one Metrics Insights alarm with GROUP BY.' });
  }
  const drafts = matches.map((match) =>
    fillPlaceholders({ ...template, definition: withMatch(definition, match) }, match),
  );
  const names = drafts.map((draft) => draft.definition.AlarmName);
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated !== undefined) throw new Failure('usage', `Several alarms would be named "${repeated}"`, { hint });
  return drafts;
}
