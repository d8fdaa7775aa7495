// The calls in CloudTrail that count as changes. Routine writes outnumber them fifty to one, so only these are kept.

export const CHANGE_KINDS = ['deploy', 'configuration', 'scaling', 'alarm'] as const;
export type AccountChangeKind = (typeof CHANGE_KINDS)[number];

/** What a call did. The verb stands between who made the call and its resource. */
type CallMeaning = readonly [kind: AccountChangeKind, verb: string];

interface ServiceCalls {
  /** Where the resource's name may be, likeliest first: paths in `requestParameters`, or in `responseElements`. */
  readonly resource: readonly string[];
  /** By name, without Lambda's dates. Several names are separated by spaces. */
  readonly calls: Readonly<Record<string, CallMeaning | ((has: (parameter: string) => boolean) => CallMeaning)>>;
}

const deploy = (verb: string): CallMeaning => ['deploy', verb];
const configure = (verb: string): CallMeaning => ['configuration', verb];
const scale = (verb: string): CallMeaning => ['scaling', verb];
const DEPLOYED = deploy('deployed');
const CONFIGURED = configure('reconfigured');
const SCALED = scale('scaled');
const CREATED = configure('created');
const DELETED = configure('deleted');

/** By event source, without `.amazonaws.com`. Services share call names, so the two are matched together. */
const SERVICES: Readonly<Record<string, ServiceCalls>> = {
  lambda: {
    resource: ['functionName', 'response.functionArn', 'uUID'],
    calls: {
      CreateFunction: deploy('created'),
      UpdateFunctionCode: DEPLOYED,
      PublishVersion: deploy('published a version of'),
      UpdateAlias: deploy('moved an alias of'),
      UpdateFunctionConfiguration: CONFIGURED,
      'CreateEventSourceMapping UpdateEventSourceMapping DeleteEventSourceMapping': configure('changed a trigger of'),
      DeleteFunction: DELETED,
      'PutFunctionConcurrency DeleteFunctionConcurrency PutProvisionedConcurrencyConfig DeleteProvisionedConcurrencyConfig':
        scale('changed the concurrency of'),
    },
  },
  ecs: {
    resource: ['service', 'serviceName', 'task'],
    calls: {
      UpdateService: (has) =>
        has('taskDefinition') || has('forceNewDeployment') ? DEPLOYED : has('desiredCount') ? SCALED : CONFIGURED,
      CreateService: deploy('created'),
      DeleteService: DELETED,
      StopTask: configure('stopped the task'),
    },
  },
  ec2: {
    resource: [
      'response.instancesSet.items.instanceId',
      'instancesSet.items.instanceId',
      'groupId',
      'ModifySecurityGroupRulesRequest.GroupId',
      'routeTableId',
      'networkAclId',
      'instanceId',
      'ModifyVolumeRequest.VolumeId',
      'DeleteNatGatewayRequest.NatGatewayId',
    ],
    calls: {
      RunInstances: scale('launched'),
      TerminateInstances: scale('terminated'),
      StopInstances: scale('stopped'),
      StartInstances: scale('started'),
      RebootInstances: configure('rebooted'),
      'ModifyInstanceAttribute ModifyVolume': CONFIGURED,
      'AuthorizeSecurityGroupIngress AuthorizeSecurityGroupEgress': configure('added a rule to'),
      'RevokeSecurityGroupIngress RevokeSecurityGroupEgress': configure('removed a rule from'),
      'ModifySecurityGroupRules CreateNetworkAclEntry ReplaceNetworkAclEntry DeleteNetworkAclEntry':
        configure('changed a rule of'),
      'CreateRoute ReplaceRoute DeleteRoute': configure('changed a route of'),
      DeleteNatGateway: DELETED,
    },
  },
  autoscaling: {
    resource: ['autoScalingGroupName'],
    calls: {
      'SetDesiredCapacity ExecutePolicy': SCALED,
      UpdateAutoScalingGroup: (has) => (has('launchTemplate') || has('launchConfigurationName') ? DEPLOYED : SCALED),
      StartInstanceRefresh: deploy('began replacing the instances of'),
      'PutScalingPolicy SuspendProcesses ResumeProcesses': configure('changed the scaling of'),
    },
  },
  rds: {
    resource: ['dBInstanceIdentifier', 'dBClusterIdentifier', 'dBParameterGroupName', 'dBClusterParameterGroupName'],
    calls: {
      ModifyDBInstance: (has) => (has('dBInstanceClass') || has('allocatedStorage') ? scale('resized') : CONFIGURED),
      'ModifyDBCluster ModifyDBParameterGroup ModifyDBClusterParameterGroup': CONFIGURED,
      CreateDBInstance: CREATED,
      'DeleteDBInstance DeleteDBCluster': DELETED,
      RebootDBInstance: configure('rebooted'),
      'StopDBInstance StopDBCluster': configure('stopped'),
      FailoverDBCluster: configure('failed over'),
    },
  },
  dynamodb: {
    resource: ['tableName', 'response.tableDescription.tableName'],
    calls: {
      UpdateTable: (has) =>
        has('provisionedThroughput') || has('billingMode') ? scale('changed the capacity of') : CONFIGURED,
      UpdateTimeToLive: CONFIGURED,
      DeleteTable: DELETED,
    },
  },
  elasticache: {
    resource: ['cacheClusterId', 'replicationGroupId', 'cacheParameterGroupName'],
    calls: {
      'ModifyCacheCluster ModifyReplicationGroup ModifyCacheParameterGroup': CONFIGURED,
      RebootCacheCluster: configure('rebooted'),
      TestFailover: configure('failed over'),
    },
  },
  elasticloadbalancing: {
    resource: ['loadBalancerArn', 'listenerArn', 'ruleArn', 'targetGroupArn', 'loadBalancerName'],
    calls: {
      'ModifyLoadBalancerAttributes ModifyTargetGroup ModifyTargetGroupAttributes SetSecurityGroups': CONFIGURED,
      'CreateListener ModifyListener DeleteListener CreateRule ModifyRule DeleteRule':
        configure('changed the routing of'),
      DeleteLoadBalancer: DELETED,
    },
  },
  sqs: {
    resource: ['queueUrl'],
    calls: { SetQueueAttributes: CONFIGURED, PurgeQueue: configure('purged'), DeleteQueue: DELETED },
  },
  kinesis: { resource: ['streamName', 'streamARN'], calls: { 'UpdateShardCount UpdateStreamMode': SCALED } },
  states: { resource: ['stateMachineArn'], calls: { UpdateStateMachine: DEPLOYED } },
  events: {
    resource: ['name'],
    calls: { DisableRule: configure('disabled the rule'), EnableRule: configure('enabled the rule') },
  },
  s3: { resource: ['bucketName'], calls: { 'PutBucketPolicy DeleteBucketPolicy': configure('changed the policy of') } },
  apigateway: {
    resource: ['restApiId', 'apiId'],
    calls: { CreateDeployment: deploy('deployed the API'), 'UpdateStage UpdateRestApi PutRestApi': CONFIGURED },
  },
  cloudformation: {
    resource: ['stackName', 'changeSetName'],
    calls: {
      'ExecuteChangeSet UpdateStack': deploy('deployed the stack'),
      CreateStack: deploy('created the stack'),
      RollbackStack: deploy('rolled back the stack'),
      DeleteStack: deploy('deleted the stack'),
    },
  },
  codedeploy: {
    resource: ['applicationName', 'deploymentId'],
    calls: { CreateDeployment: DEPLOYED, StopDeployment: deploy('stopped the deployment') },
  },
  appconfig: {
    resource: ['applicationId'],
    calls: {
      StartDeployment: deploy('deployed the configuration of'),
      StopDeployment: deploy('stopped deploying the configuration of'),
    },
  },
  ssm: {
    resource: ['name', 'instanceIds', 'documentName'],
    calls: {
      PutParameter: configure('set the parameter'),
      DeleteParameter: configure('deleted the parameter'),
      SendCommand: configure('ran a command on'),
    },
  },
  secretsmanager: {
    resource: ['secretId'],
    calls: { 'PutSecretValue UpdateSecret RotateSecret DeleteSecret': configure('changed the secret') },
  },
  iam: {
    resource: ['roleName', 'policyArn'],
    calls: {
      'PutRolePolicy DeleteRolePolicy AttachRolePolicy DetachRolePolicy UpdateAssumeRolePolicy CreatePolicyVersion':
        configure('changed the permissions of'),
    },
  },
  monitoring: {
    resource: ['alarmName', 'alarmNames', 'muteTargets.alarmNames', 'alarmMuteRuleName', 'name'],
    calls: {
      'PutMetricAlarm PutCompositeAlarm PutLogAlarm': ['alarm', 'saved the alarm'],
      SetAlarmState: ['alarm', 'forced the state of'],
      DisableAlarmActions: ['alarm', 'turned off the actions of'],
      EnableAlarmActions: ['alarm', 'turned on the actions of'],
      DeleteAlarms: ['alarm', 'deleted the alarm'],
      PutAlarmMuteRule: ['alarm', 'muted'],
      DeleteAlarmMuteRule: ['alarm', 'deleted the mute rule'],
    },
  },
};

/** The commonest deploys, by their full names. They can be asked for where there is too much noise to read it all. */
export const DEPLOY_CALLS = [
  'UpdateFunctionCode20150331v2',
  'UpdateFunctionConfiguration20150331v2',
  'UpdateService',
  'ExecuteChangeSet',
  'UpdateStack',
  'CreateDeployment',
] as const;

/** Undefined for a call that is not a change. */
export function describeCall(service: string, name: string) {
  const { resource = [], calls = {} } = (Object.hasOwn(SERVICES, service) && SERVICES[service]) || {};
  const undated = name.replace(/\d{8}(v\d+)?$/, '');
  const meaning = Object.entries(calls).find(([names]) => names.split(' ').includes(undated))?.[1];
  return meaning && { resource, meaning };
}

/** A request can hold secrets, such as a function's environment, so only these parameters' values are shown. */
export const SHOWN_PARAMETERS: ReadonlySet<string> = new Set(
  [
    'name functionVersion qualifier s3Bucket s3Key imageUri memorySize timeout runtime handler batchSize enabled',
    'reservedConcurrentExecutions provisionedConcurrentExecutions routingConfig',
    'cluster taskDefinition desiredCount forceNewDeployment',
    'instanceType ipPermissions destinationCidrBlock desiredCapacity minSize maxSize launchTemplate scalingProcesses',
    'dBInstanceClass allocatedStorage applyImmediately engineVersion dBParameterGroupName forceFailover',
    'provisionedThroughput billingMode targetShardCount stageName changeSetName deploymentGroupName documentName',
    'environmentId configurationProfileId configurationVersion policyName policyArn',
    'threshold period evaluationPeriods datapointsToAlarm comparisonOperator stateValue rule',
  ].flatMap((names) => names.split(' ')),
);
