import { type Arn, parseArn } from '../arn.ts';
import type { Alarm, AlarmDefinition, AlarmState } from './alarm.ts';

export type ActionKind = 'sns' | 'ec2' | 'scaling' | 'lambda' | 'opsitem' | 'incident' | 'investigation' | 'unknown';

export interface AlarmAction {
  readonly arn: string;
  readonly kind: ActionKind;
  /** True if the action only notifies. Any other, an ARN that is not understood included, may act on a resource. */
  readonly notifies: boolean;
  /** For a table cell: `sns:pager`. */
  readonly label: string;
  /** The action in words: `terminate instance i-0abc`. */
  readonly words: string;
}

type ActionParts = Pick<AlarmAction, 'kind' | 'label' | 'words'>;

export function actionArns(definition: AlarmDefinition, state: AlarmState): readonly string[] {
  const { AlarmActions, OKActions, InsufficientDataActions } = definition;
  return { ALARM: AlarmActions, OK: OKActions, INSUFFICIENT_DATA: InsufficientDataActions }[state] ?? [];
}

/** What entering `state` runs, unless actions are off, muted or suppressed. */
export function actionsOn(definition: AlarmDefinition, state: AlarmState): AlarmAction[] {
  const instanceId = definition.Dimensions?.find(({ Name }) => Name === 'InstanceId')?.Value;
  // An alarm with a list of queries can have an EC2 action only if it is grouped.
  const instance = definition.Metrics?.length ? 'each instance that breaches' : instanceId && `instance ${instanceId}`;
  return actionArns(definition, state).map((arn) => readAction(arn, instance));
}

/** Empty when the alarm's actions are off. */
export function enabledActions(definition: AlarmDefinition, state: AlarmState): AlarmAction[] {
  return definition.ActionsEnabled === false ? [] : actionsOn(definition, state);
}

/** What a mute or a suppressor may be holding back, which CloudWatch runs when that ends. */
export function heldBackActions({ definition, state }: Alarm): AlarmAction[] {
  return enabledActions(definition, state);
}

/** Other actions wait for a change of state, but these run every minute for as long as it lasts. */
export function repeatedActions(definition: AlarmDefinition, state: AlarmState): AlarmAction[] {
  return actionsOn(definition, state).filter(({ kind }) => kind === 'scaling');
}

/** An EC2 action's ARN does not name its instance, so `instance` says which in words. */
export function readAction(arn: string, instance?: string): AlarmAction {
  const parsed = parseArn(arn);
  const parts: ActionParts = (parsed && readKnown(parsed, instance)) ?? {
    kind: 'unknown',
    label: arn,
    words: `run the unknown action ${arn}`,
  };
  return { arn, ...parts, notifies: parts.kind === 'sns' };
}

function readKnown({ service, accountId, resource }: Arn, instance = 'the instance'): ActionParts | undefined {
  const match = (pattern: RegExp, read: (...groups: string[]) => ActionParts): ActionParts | undefined => {
    const groups = pattern.exec(resource)?.slice(1);
    return groups && read(...groups);
  };
  const ec2 = (verb: string): ActionParts => ({
    kind: 'ec2',
    label: `ec2:${verb.toLowerCase()}`,
    words: `${verb.toLowerCase()} ${instance}`,
  });
  const named =
    (kind: ActionKind, verb: string) =>
    (name: string): ActionParts => ({
      kind,
      label: `${kind}:${name}`,
      words: `${verb} ${name}`,
    });
  switch (service) {
    case 'sns':
      return match(/^([\w.-]+)$/, (topic) => ({ kind: 'sns', label: `sns:${topic}`, words: `notify sns:${topic}` }));
    case 'automate':
      // This form has no account, so `ec2` stands in that place.
      return accountId === 'ec2' ? match(/^(stop|terminate|reboot|recover)$/, ec2) : undefined;
    case 'swf':
      return match(/^action\/actions\/AWS_EC2\.InstanceId\.(Stop|Terminate|Reboot|Recover)\//, ec2);
    case 'autoscaling':
      return match(
        /:(?:autoScalingGroupName|resource)\/(.+?):policyName\/(.+?)(?::createdBy\/.*)?$/,
        (target, policy) => ({
          kind: 'scaling',
          label: `scale:${target}`,
          words: `scale ${target} by policy ${policy}`,
        }),
      );
    case 'lambda':
      return match(/^function:(.+)$/, named('lambda', 'invoke Lambda function'));
    case 'ssm':
      return match(/^opsitem:(\d+)/, named('opsitem', 'create an OpsItem of severity'));
    case 'ssm-incidents':
      return match(/^response-?plan\/(.+)$/, named('incident', 'start an incident with response plan'));
    case 'aiops':
      return match(/^investigation-group[:/](.+)$/, named('investigation', 'start an investigation in group'));
    default:
      return undefined;
  }
}

/**
 * Whether a notification would reach anyone. `pending`: its only subscriptions were never confirmed. `encrypted`: it
 * uses the key that AWS manages for SNS, whose policy leaves CloudWatch out and cannot be changed.
 */
export type TopicReach = 'reaches' | 'pending' | 'nobody' | 'gone' | 'encrypted';

export const REACH_WORDS: Readonly<Record<TopicReach, string>> = {
  reaches: 'has a confirmed subscriber',
  pending: 'has no confirmed subscriber',
  nobody: 'has no subscriber',
  gone: 'does not exist',
  encrypted: 'is encrypted with alias/aws/sns, which CloudWatch may not use',
};

export function topicProblem(arn: string, reach: TopicReach | undefined): string | undefined {
  return reach && reach !== 'reaches' ? `${readAction(arn).label} ${REACH_WORDS[reach]}` : undefined;
}

/**
 * Why a notification that CloudWatch logged as a success reached nobody. It logs a failure for a topic that is gone or
 * encrypted, so such a topic has changed since.
 */
export function whyUnheard(arn: string, reach: TopicReach | undefined): string | undefined {
  return reach === 'nobody' || reach === 'pending' ? topicProblem(arn, reach) : undefined;
}
