// How a snapshot keeps the why view: its question, and the answers that it had read.
import * as z from 'zod';
import { CHANGE_KINDS } from '../../cloudwatch/trail/calls.ts';
import { ACCOUNT_CHANGES_KEY, type AccountChanges } from '../../data/account-changes.ts';
import type { ViewRecording } from '../../ui/shell/feature.ts';
import { schemas } from '../snapshots/public.ts';
import { loadFindings } from './findings.ts';
import { MOST_LOOKS, type WhyQuestion } from './question.ts';
import { COMPARISON_KEY, type MetricComparison } from './read/comparison.ts';
import { LOG_PATTERNS_KEY, type NewPatterns } from './read/log-patterns.ts';
import { TROUBLE_KEY, type Trouble } from './read/trouble.ts';
import { findingsJson } from './report/exports.ts';
import { evidenceBlocks } from './report/review.ts';
import { resourceGraph, troubleGraph } from './report/wording.ts';

const { GRAPH, metric, optionals, period, place, region, rows, text, texts, time } = schemas;

const count = z.int().min(0);
const span = z.object({ start: time, end: time });
const levels = { before: z.number().nullable(), after: z.number().nullable() };
const points = z.object({ times: z.array(time), values: z.array(z.number()) });
const isInStep = ({ times, values }: z.infer<typeof points>): boolean =>
  times.length === values.length && times.every((at, index) => at >= (times[index - 1] ?? 0));
const OUT_OF_STEP = 'it has not one value for each time, in order';

const when = optionals({ at: time, askedAt: time, looks: count.min(1).max(MOST_LOOKS) });
const QUESTION: z.ZodType<WhyQuestion> = z.union([
  when.extend({ alarm: z.object({ name: text, place: place.optional() }) }),
  when.extend({ graph: GRAPH }),
]);

const TROUBLE: z.ZodType<Trouble> = z.object({
  name: text,
  place: place.extend({ region }),
  alarmNames: texts,
  at: time,
  firing: z.object({ time, state: z.enum(['ALARM', 'INSUFFICIENT_DATA']) }).optional(),
  onset: z.object({ began: time, until: time, period, isClear: z.boolean(), isSlow: z.boolean().optional() }),
  series: points
    .extend({
      ...levels,
      label: text,
      at: time,
      queries: rows,
      stat: text.optional(),
      unit: text.optional(),
      countedOver: period.optional(),
      alarmPeriod: period.optional(),
    })
    .refine(isInStep, OUT_OF_STEP)
    .optional(),
  metrics: z.array(metric),
  logGroups: texts,
  isFlapping: z.boolean(),
  isCalm: z.boolean(),
  readAt: time,
  gaps: texts,
});

const change = optionals({ identity: text, address: text, agent: text }).extend({
  ...{ id: text, time, service: text, name: text, verb: text, resources: texts, who: text },
  kind: z.enum(CHANGE_KINDS),
  parameters: z.array(z.object({ name: text, value: text.optional() })),
});
const CHANGES: z.ZodType<AccountChanges> = z.object({ changes: z.array(change), skimmed: z.array(span) });

const move = z.object({
  ...{ ...levels, metric, stat: text, period: period.optional(), strong: z.boolean() },
  change: z.enum(['rose', 'fell', 'started', 'stopped', 'none']),
  repeats: z.enum(['hourly', 'daily']).optional(),
});
const resource = metric.omit({ name: true }).extend({
  ...{ score: z.number(), strong: z.boolean(), standsOut: z.boolean(), firing: texts },
  metrics: z.array(move).min(1),
  points: points.refine(isInStep, OUT_OF_STEP),
});
const COMPARISON: z.ZodType<MetricComparison> = z.object({
  moved: z.array(resource).max(100),
  ...{ compared: count, found: count, hasUnlisted: z.boolean(), cost: z.number().min(0), gaps: texts },
});

const pattern = z.object({
  ...{ pattern: text, group: text, isError: z.boolean(), count, countBefore: count, counted: span, trendSpan: span },
  trend: z.array(count),
  example: z.object({ time, message: text }),
});
const PATTERNS: z.ZodType<NewPatterns> = z.object({
  patterns: z.array(pattern).max(1000),
  groups: texts,
  gaps: texts,
  remarks: texts,
});

export const WHY_RECORDING: ViewRecording<WhyQuestion> = {
  route: QUESTION,
  answers: {
    [TROUBLE_KEY]: TROUBLE,
    [ACCOUNT_CHANGES_KEY]: CHANGES,
    [COMPARISON_KEY]: COMPARISON,
    [LOG_PATTERNS_KEY]: PATTERNS,
  },
  load: async (source, question) => findingsJson(await loadFindings(source, question)),
  markdown: async (source, question) => evidenceBlocks(await loadFindings(source, question)),
  async graphs(source, question) {
    const { trouble, moved } = await loadFindings(source, question);
    return [troubleGraph(trouble) ?? [], moved.items.map((one) => resourceGraph(trouble, one))].flat();
  },
};
