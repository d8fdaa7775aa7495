import * as z from 'zod';
import type { FailedDelivery } from '../../../cloudwatch/alarm/history/failed-actions.ts';
import { isBody, requireWithinLimits } from '../../../cloudwatch/dashboard/body.ts';
import { asObject, type JsonObject } from '../../../cloudwatch/dashboard/loose.ts';
import { Failure } from '../../../lib/failure.ts';
import { type JsonPath, locateInJson, parseJsonText } from '../../../lib/files/json-text.ts';
import { isObject } from '../../../lib/json.ts';
import type { Route } from '../../../ui/routes.ts';
import { LOG_RESULT } from '../../log-queries/public-schemas.ts';
import type { RecordedView, Snapshot } from '../snapshot.ts';
import {
  ALARM_LISTS,
  GRAPH,
  HISTORY_ITEM,
  MUTES,
  moment,
  optionals,
  period,
  place,
  RECORDED_GRAPH,
  range,
  region,
  text,
  texts,
  time,
} from './schemas.ts';

const FORMAT = 'cwtop snapshot';
const VERSION = 1;

const dashboard = z.object({
  name: text,
  body: z.custom<JsonObject>(isBody, 'not a dashboard body'),
  values: z.array(z.tuple([text, text])).transform((pairs) => new Map(pairs)),
  looks: z.custom<JsonObject>(isObject, 'not an object'),
  viewing: z.object({
    range,
    period: z.union([z.enum(['auto', 'inherit']), period]),
    ranges: z.record(text, z.union([range, z.literal('linked')])).optional(),
  }),
});

const scene: z.ZodType<RecordedView> = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('dashboard'), dashboard }),
  z.object({ kind: z.literal('graph'), graph: GRAPH }),
  z.object({
    kind: z.literal('view'),
    route: z.custom<Route>((route) => typeof asObject(route).view === 'string', 'it names no view'),
    name: text,
    range,
    holds: text.optional(),
  }),
  z.object({
    kind: z.literal('alarms'),
    range,
    opened: z.object({ name: text, place }).optional(),
    timeline: z.literal(true).optional(),
  }),
]);

const history = optionals({ alarmName: text, type: text, problem: text, unsupported: z.literal(true) }).extend({
  start: time,
  end: time,
  items: z.array(HISTORY_ITEM),
});

const failedAction = z.object({
  alarmName: text,
  arn: text,
  words: text,
  isPartial: z.boolean().optional(),
  isInferred: z.boolean().optional(),
} satisfies Record<keyof FailedDelivery | 'alarmName', z.ZodType>);

const recordedPlace = z.object({
  place: place.extend({ region }),
  account: optionals({ profile: text, accountId: text, endpoint: text }).extend({ region, partition: text }),
  problem: text.optional(),
  alarms: ALARM_LISTS,
  withoutLogAlarms: z.literal(true).optional(),
  histories: z.array(history),
  failedActions: z.array(failedAction).optional(),
  uncheckedActions: z.int().min(0).optional(),
});

const lookup = optionals({
  problem: text,
  unsupported: z.literal(true),
  unit: z.object({ key: text, units: texts }),
  value: z.unknown(),
  choices: texts,
  contributors: texts,
  alarms: ALARM_LISTS,
  mutes: MUTES,
  logResult: LOG_RESULT,
}).extend({ key: text, place });

const SNAPSHOT: z.ZodType<Snapshot> = z.object({
  recordedAt: moment,
  missing: texts,
  omitted: texts,
  scene,
  places: z.array(recordedPlace).min(1),
  graphs: z.array(RECORDED_GRAPH),
  lookups: z.array(lookup),
});

/** Writes each member, and each entry of the long lists, on its own line: compact, but usable in grep and editors. */
export function snapshotText({ recordedAt, missing, omitted, scene, places, graphs, lookups }: Snapshot): string {
  const json = (value: unknown): string =>
    JSON.stringify(value, (_key, part: unknown) => (part instanceof Map ? [...part] : part));
  const short = Object.entries({ format: FORMAT, version: VERSION, recordedAt, missing, omitted, scene });
  const members = [
    ...short.map(([name, value]) => `"${name}": ${json(value)}`),
    ...Object.entries({ places, graphs, lookups }).map(
      ([name, list]) => `"${name}": [\n${list.map((entry) => JSON.stringify(entry)).join(',\n')}\n]`,
    ),
  ];
  return `{\n${members.join(',\n')}\n}\n`;
}

function requireFormat(stored: unknown, name: string): void {
  const { format, version, DashboardBody } = asObject(stored);
  if (format !== FORMAT) {
    const isDashboard = isBody(stored) || DashboardBody !== undefined;
    throw new Failure('invalid', `${name} is not a cwtop snapshot`, {
      hint: isDashboard ? 'It is a dashboard, which cwtop dash opens.' : 'cwtop snapshot makes one.',
    });
  }
  if (typeof version === 'number' && version > VERSION) {
    throw new Failure(
      'invalid',
      `${name} is a snapshot of version ${version}, and this cwtop reads version ${VERSION}`,
      {
        hint: 'Upgrade cwtop to open it.',
      },
    );
  }
  if (version !== VERSION) throw new Failure('invalid', `${name} is damaged: its version must be ${VERSION}`);
}

export function parseSnapshot(written: string, name: string): Snapshot {
  const stored = parseStored(written, name);
  requireFormat(stored, name);
  const { data, error } = SNAPSHOT.safeParse(stored);
  if (data?.scene.kind === 'dashboard') requireWithinLimits(data.scene.dashboard.body, name);
  if (data) return data;
  const { path = [], message } = error.issues[0] ?? {};
  const where = locateInJson(written, path as JsonPath);
  throw new Failure('invalid', `${name} is damaged at ${where}, in ${path.join('.')}: ${message}`);
}

/** A snapshot is not written by hand, so bad JSON means another kind of file, or a copy that was cut short. */
function parseStored(written: string, name: string): unknown {
  try {
    return parseJsonText(written, name, { uniqueKeys: true });
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const hint = written.includes(FORMAT) ? 'The snapshot is damaged or cut short.' : 'It is not a cwtop snapshot.';
    throw new Failure('invalid', error.message, { hint });
  }
}
