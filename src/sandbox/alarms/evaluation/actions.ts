import { type AlarmAction, actionsOn } from '../../../cloudwatch/alarm/action.ts';
import type { AlarmState } from '../../../cloudwatch/alarm/alarm.ts';
import type { SandboxRegion } from '../../account.ts';
import { ACCOUNT_ID } from '../../seed.ts';
import { dataDate, toCamelCase } from '../formats.ts';
import { addHistory, shoutStatistic } from '../history.ts';
import { mutedUntil } from '../muting.ts';
import type { Contributor, StoredAlarm } from '../store.ts';

interface Occasion {
  readonly previous: AlarmState;
  readonly afterMute: boolean;
  readonly contributor?: Contributor;
}

/** Runs the actions due for the alarm's state, unless they are still held back. The sandbox only records them. */
export function releaseActions(region: SandboxRegion, alarm: StoredAlarm, muteRanOut = false): void {
  const { withheld } = alarm;
  if (!withheld || alarm.suppression) return;
  withheld.cancel?.();
  alarm.withheld = undefined;
  if (!alarm.config.ActionsEnabled || alarm.status.byContributors) return;
  const muteEnd = mutedUntil(region, alarm.name);
  if (muteEnd !== undefined) {
    const cancel = region.clock.after(muteEnd - region.clock.now(), () => releaseActions(region, alarm, true));
    alarm.withheld = { previous: withheld.previous, cancel };
    return;
  }
  if (muteRanOut && withheld.previous === alarm.status.value) return;
  const occasion = { previous: withheld.previous, afterMute: withheld.cancel !== undefined };
  for (const action of actionsOn(alarm.config, alarm.status.value)) recordAction(region, alarm, action, occasion);
}

/** A grouped alarm acts for each contributor that changes, even while it stays in ALARM itself. */
export function runContributorActions(
  region: SandboxRegion,
  alarm: StoredAlarm,
  contributor: Contributor,
  state: 'ALARM' | 'OK',
): void {
  if (!alarm.config.ActionsEnabled || mutedUntil(region, alarm.name) !== undefined) return;
  const changed = {
    ...alarm,
    status: { value: state, reason: contributor.reason },
    transitionedAt: region.clock.now(),
  };
  const occasion = { previous: state === 'OK' ? 'ALARM' : 'OK', afterMute: false, contributor } as const;
  for (const action of actionsOn(alarm.config, state)) recordAction(region, changed, action, occasion);
}

/** Unlike other actions, scaling actions run at every evaluation for as long as the state lasts. */
export function repeatScalingActions(region: SandboxRegion, alarm: StoredAlarm): void {
  if (!alarm.config.ActionsEnabled || alarm.status.evaluationState) return;
  const scaling = actionsOn(alarm.config, alarm.status.value).filter(({ kind }) => kind === 'scaling');
  if (scaling.length === 0 || mutedUntil(region, alarm.name) !== undefined) return;
  for (const action of scaling) recordAction(region, alarm, action, { previous: alarm.status.value, afterMute: false });
}

function recordAction(region: SandboxRegion, live: StoredAlarm, action: AlarmAction, occasion: Occasion): void {
  const alarm = { ...live };
  const error = errorOf(region, alarm, action);
  addHistory(region, alarm, {
    type: occasion.contributor ? 'AlarmContributorAction' : 'Action',
    contributor: occasion.contributor,
    summary: `${error ? 'Failed to execute' : 'Successfully executed'} action ${action.arn}`,
    data: () => ({
      actionState: error ? 'Failed' : 'Succeeded',
      stateUpdateTimestamp: alarm.transitionedAt,
      notificationResource: action.arn,
      publishedMessage: action.notifies && !error ? notification(region, alarm, occasion) : null,
      error: error ?? null,
      muteWindowEndTimestamp: null,
    }),
  });
}

function errorOf({ topics }: SandboxRegion, { status }: StoredAlarm, { kind, arn }: AlarmAction): string | undefined {
  // Another account's topic cannot be looked at, so it is taken to exist.
  if (kind === 'sns' && arn.includes(`:${ACCOUNT_ID}:`) && !topics.has(arn)) return 'Topic does not exist';
  if (topics.get(arn)?.kmsKey?.endsWith('alias/aws/sns')) {
    return 'CloudWatch Alarms does not have authorization to access the SNS topic encryption key.';
  }
  if (kind === 'scaling' && !status.data) return 'A scaling policy needs StateReasonData';
  return undefined;
}

function notification(region: SandboxRegion, alarm: StoredAlarm, { previous, afterMute }: Occasion): string {
  const { config, status } = alarm;
  const message = {
    AlarmName: alarm.name,
    AlarmDescription: config.AlarmDescription ?? null,
    AWSAccountId: ACCOUNT_ID,
    AlarmConfigurationUpdatedTimestamp: dataDate(alarm.configuredAt),
    NewStateValue: status.value,
    NewStateReason: status.reason,
    StateChangeTime: dataDate(alarm.transitionedAt),
    Region: region.name,
    AlarmArn: alarm.arn,
    OldStateValue: previous,
    ActionExecutedAfterMuteWindow: afterMute,
    OKActions: config.OKActions,
    AlarmActions: config.AlarmActions,
    InsufficientDataActions: config.InsufficientDataActions,
    AlarmRule: config.AlarmRule,
    Trigger: config.MetricName && triggerOf(alarm),
  };
  return JSON.stringify({
    default: JSON.stringify(message),
    sms: `${status.value}: "${alarm.name}" in ${region.name}`,
  });
}

function triggerOf({ config }: StoredAlarm): object {
  const { MetricName, Namespace, Statistic, ExtendedStatistic, Period, EvaluationPeriods, Threshold } = config;
  return {
    MetricName,
    Namespace,
    StatisticType: Statistic ? 'Statistic' : 'ExtendedStatistic',
    Statistic: Statistic && shoutStatistic(Statistic),
    ExtendedStatistic,
    Unit: config.Unit ?? null,
    Dimensions: toCamelCase(config.Dimensions),
    Period,
    EvaluationPeriods,
    ComparisonOperator: config.ComparisonOperator,
    Threshold,
    TreatMissingData: config.TreatMissingData ?? '',
    EvaluateLowSampleCountPercentile: config.EvaluateLowSampleCountPercentile ?? '',
  };
}
