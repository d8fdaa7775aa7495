import type { SandboxRegion } from './account.ts';
import { deleteAlarms, disableAlarmActions, enableAlarmActions, setAlarmState } from './alarms/changes.ts';
import { describeAlarmContributors } from './alarms/contributors.ts';
import { describeAlarms, describeAlarmsForMetric } from './alarms/describe.ts';
import { describeAlarmHistory } from './alarms/history.ts';
import { deleteAlarmMuteRule, getAlarmMuteRule, listAlarmMuteRules, putAlarmMuteRule } from './alarms/mute-rules.ts';
import { putCompositeAlarm } from './alarms/put/composite-alarm.ts';
import { putLogAlarm } from './alarms/put/log-alarm.ts';
import { putMetricAlarm } from './alarms/put/metric-alarm.ts';
import { getMetricData, metricDataUsage } from './metrics/get-data.ts';
import { getMetricStatistics } from './metrics/get-statistics.ts';
import { listMetrics } from './metrics/list.ts';
import { putMetricData } from './metrics/put-data.ts';
import { lookupEvents, recordInTrail } from './services/cloudtrail.ts';
import { deleteDashboards, getDashboard, listDashboards, putDashboard } from './services/dashboards.ts';
import { createTags, describeInstances, describeTags } from './services/ec2.ts';
import { getInsightRuleReport } from './services/insight-rules.ts';
import { updateAlias } from './services/lambda.ts';
import { describeRegions } from './services/regions.ts';
import { createTopic, getTopicAttributes, listTopics, subscribe } from './services/sns.ts';
import { getCallerIdentity } from './services/sts.ts';
import { getResources } from './services/tagging.ts';
import { listTagsForResource, tagResource, untagResource } from './services/tags.ts';
import { ApiError, refuseIf } from './wire/errors.ts';
import type { OperationHandler } from './wire/input.ts';
import type { QuotaUse } from './wire/quotas.ts';

/** Each is behind a function, since naming a handler loads its module, which builds the shapes of its calls. */
type Handlers = Record<string, () => OperationHandler>;

/** The calls that CloudTrail records. */
const CHANGES: Handlers = {
  PutMetricAlarm: () => putMetricAlarm,
  PutCompositeAlarm: () => putCompositeAlarm,
  PutLogAlarm: () => putLogAlarm,
  SetAlarmState: () => setAlarmState,
  EnableAlarmActions: () => enableAlarmActions,
  DisableAlarmActions: () => disableAlarmActions,
  DeleteAlarms: () => deleteAlarms,
  PutAlarmMuteRule: () => putAlarmMuteRule,
  DeleteAlarmMuteRule: () => deleteAlarmMuteRule,
  PutDashboard: () => putDashboard,
  DeleteDashboards: () => deleteDashboards,
  TagResource: () => tagResource,
  UntagResource: () => untagResource,
};

const SERVICES: Record<string, Handlers> = {
  monitoring: {
    ...CHANGES,
    PutMetricData: () => putMetricData,
    ListMetrics: () => listMetrics,
    GetMetricData: () => getMetricData,
    GetMetricStatistics: () => getMetricStatistics,
    DescribeAlarms: () => describeAlarms,
    DescribeAlarmsForMetric: () => describeAlarmsForMetric,
    DescribeAlarmContributors: () => describeAlarmContributors,
    DescribeAlarmHistory: () => describeAlarmHistory,
    GetAlarmMuteRule: () => getAlarmMuteRule,
    ListAlarmMuteRules: () => listAlarmMuteRules,
    GetDashboard: () => getDashboard,
    ListDashboards: () => listDashboards,
    ListTagsForResource: () => listTagsForResource,
    GetInsightRuleReport: () => getInsightRuleReport,
  },
  sts: { GetCallerIdentity: () => getCallerIdentity },
  sns: {
    ListTopics: () => listTopics,
    GetTopicAttributes: () => getTopicAttributes,
    CreateTopic: () => createTopic,
    Subscribe: () => subscribe,
  },
  cloudtrail: { LookupEvents: () => lookupEvents },
  ec2: {
    DescribeRegions: () => describeRegions,
    DescribeTags: () => describeTags,
    DescribeInstances: () => describeInstances,
    CreateTags: () => createTags,
  },
  tagging: { GetResources: () => getResources },
  lambda: { UpdateAlias: () => updateAlias },
};

const OPERATIONS = new Map(
  Object.entries(SERVICES).flatMap(([service, handlers]) =>
    Object.entries(handlers).map(([name, handler]) => [name, { service, handler }] as const),
  ),
);

/** Loads the code and the data that a service needs only once it is called. */
export async function loadService(region: SandboxRegion, service: string): Promise<void> {
  if (service === 'logs') {
    const { LOGS_OPERATIONS } = await import('./logs/operations.ts');
    for (const [name, handler] of Object.entries(LOGS_OPERATIONS))
      OPERATIONS.set(name, { service, handler: () => handler });
  }
  if (service === 'promql') {
    const { PROMQL_OPERATIONS } = await import('./promql/operations.ts');
    for (const [name, handler] of Object.entries(PROMQL_OPERATIONS))
      OPERATIONS.set(name, { service, handler: () => handler });
  }
  const loaded = region.loaders?.get(service)?.(region);
  if (loaded) region.loaders?.set(service, () => loaded);
  await loaded;
}

export function checkService(service: string, operation: string): void {
  const known = OPERATIONS.get(operation)?.service === service;
  refuseIf(!known, `The sandbox does not implement ${service}:${operation}.`, 'InvalidAction');
}

export function usageOf(operation: string, input: unknown, now: number): QuotaUse {
  return { [operation]: 1, ...(operation === 'GetMetricData' ? metricDataUsage(input, now) : {}) };
}

export function perform(region: SandboxRegion, operation: string, input: object, user: string): object {
  const found = OPERATIONS.get(operation);
  if (!found) throw new ApiError('InvalidAction', `The sandbox does not implement ${operation}.`);
  const output = found.handler()(input, region);
  if (operation in CHANGES) recordInTrail(region, operation, input, user);
  return output;
}
