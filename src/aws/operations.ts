import type * as CloudTrail from '@aws-sdk/client-cloudtrail';
import type * as Ec2 from '@aws-sdk/client-ec2';
import type * as Sns from '@aws-sdk/client-sns';
import type * as Sts from '@aws-sdk/client-sts';
import type { Api } from '../core/api.ts';

/** Every call that cwtop can make, with its input and output. */
export interface Calls {
  DescribeAlarms: [Api.DescribeAlarmsInput, Api.DescribeAlarmsOutput];
  DescribeAlarmsForMetric: [Api.DescribeAlarmsForMetricInput, Api.DescribeAlarmsForMetricOutput];
  DescribeAlarmHistory: [Api.DescribeAlarmHistoryInput, Api.DescribeAlarmHistoryOutput];
  GetMetricData: [Api.GetMetricDataInput, Api.GetMetricDataOutput];
  GetMetricStatistics: [Api.GetMetricStatisticsInput, Api.GetMetricStatisticsOutput];
  ListMetrics: [Api.ListMetricsInput, Api.ListMetricsOutput];
  ListTagsForResource: [Api.ListTagsForResourceInput, Api.ListTagsForResourceOutput];
  ListDashboards: [Api.ListDashboardsInput, Api.ListDashboardsOutput];
  GetDashboard: [Api.GetDashboardInput, Api.GetDashboardOutput];
  ListAlarmMuteRules: [Api.ListAlarmMuteRulesInput, Api.ListAlarmMuteRulesOutput];
  GetAlarmMuteRule: [Api.GetAlarmMuteRuleInput, Api.GetAlarmMuteRuleOutput];
  PutMetricData: [Api.PutMetricDataInput, object];
  PutMetricAlarm: [Api.PutMetricAlarmInput, object];
  PutCompositeAlarm: [Api.PutCompositeAlarmInput, object];
  PutLogAlarm: [Api.PutLogAlarmInput, object];
  SetAlarmState: [Api.SetAlarmStateInput, object];
  EnableAlarmActions: [Api.EnableAlarmActionsInput, object];
  DisableAlarmActions: [Api.DisableAlarmActionsInput, object];
  DeleteAlarms: [Api.DeleteAlarmsInput, object];
  PutAlarmMuteRule: [Api.PutAlarmMuteRuleInput, object];
  DeleteAlarmMuteRule: [Api.DeleteAlarmMuteRuleInput, object];
  PutDashboard: [Api.PutDashboardInput, Api.PutDashboardOutput];
  GetCallerIdentity: [Sts.GetCallerIdentityRequest, Sts.GetCallerIdentityResponse];
  ListTopics: [Sns.ListTopicsInput, Sns.ListTopicsResponse];
  GetTopicAttributes: [Sns.GetTopicAttributesInput, Sns.GetTopicAttributesResponse];
  CreateTopic: [Sns.CreateTopicInput, Sns.CreateTopicResponse];
  Subscribe: [Sns.SubscribeInput, Sns.SubscribeResponse];
  LookupEvents: [CloudTrail.LookupEventsRequest, CloudTrail.LookupEventsResponse];
  DescribeTags: [Ec2.DescribeTagsRequest, Ec2.DescribeTagsResult];
}

export type Operation = keyof Calls;
export type InputOf<O extends Operation> = Calls[O][0];
export type OutputOf<O extends Operation> = Calls[O][1];
