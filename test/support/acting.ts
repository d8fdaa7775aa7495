import { OPERATIONS } from '../../src/aws/operations.ts';
import { userFolders } from '../../src/lib/files/folders.ts';
import { keysOf, openHome } from '../aws/home.ts';
import { liftLimits, unlimitedHome } from './aws.ts';
import { runCli, runCliOnTerminal } from './cli.ts';
import { openSandbox, topicArn } from './sandbox.ts';

export const PAGER = topicArn('pager');
export const TERMINATE = 'arn:aws:automate:us-east-1:ec2:terminate';
export const LAMBDA = 'arn:aws:lambda:us-east-1:123456789012:function:failover';

export const paging = (AlarmName, members) => ({ AlarmName, state: 'OK', AlarmActions: [PAGER], ...members });
export const composite = (AlarmName, AlarmRule, members) => ({ AlarmName, AlarmRule, ...members });
export const terminating = (AlarmName, members) => ({
  ...paging(AlarmName, { Namespace: 'AWS/EC2', MetricName: 'CPUUtilization', AlarmActions: [TERMINATE] }),
  Dimensions: [{ Name: 'InstanceId', Value: 'i-0abc' }],
  ...members,
});

const READ_ONLY = /^(State[A-Z]|AlarmArn$|AlarmConfigurationUpdatedTimestamp$|EvaluationState$|ActionsSuppressed)/;
/** An alarm as DescribeAlarms gives it, less what cannot be put. */
export const configuration = (alarm) =>
  Object.fromEntries(Object.entries(alarm).filter(([key, value]) => !READ_ONLY.test(key) && value?.length !== 0));

/** A sandbox with these alarms, whose topics have a subscriber, and one user of it whom no rate limit keeps waiting. */
export async function openAccount(alarms = [], settings = {}) {
  const server = await openSandbox({ quotas: false });
  for (const alarm of alarms) server.addAlarm(alarm);
  for (const { TopicArn } of server.run('ListTopics', {}).Topics) {
    server.run('Subscribe', { TopicArn, Protocol: 'sms', Endpoint: '+15550100' });
  }
  const home = unlimitedHome(settings);
  const folders = userFolders({ HOME: home });
  const user = { server, home };
  const run = (...argv) => runCli(argv, user);

  return {
    ...{ server, user, folders, run },
    onTerminal: (...argv) => runCliOnTerminal(argv, { ...user, width: 200 }),
    changes: async () => (await run('changes', '--json')).json.changes,
    /** Every call that could have changed something. */
    writes: () => server.calls().filter(({ operation }) => OPERATIONS[operation]?.writes),
    statesSent: () => server.calls('SetAlarmState').map(({ input }) => input.StateValue),
    alarm(name, region) {
      const AlarmTypes = ['MetricAlarm', 'CompositeAlarm', 'LogAlarm'];
      const reply = server.run('DescribeAlarms', { AlarmNames: [name], AlarmTypes }, { region });
      return [...reply.MetricAlarms, ...reply.CompositeAlarms, ...reply.LogAlarms][0];
    },
  };
}

/** Types at a command's question once it is asked. */
export async function answer(terminal, question, text) {
  await terminal.sees(question);
  await terminal.type(text);
  await terminal.press('enter');
}

/** Marks the listed alarms, of which there must be `count`, and gives them a threshold, as far as the question. */
export async function editThresholds(app, count, threshold) {
  await app.press('*', 'e');
  await app.sees(`Edit ${count} marked alarms`);
  await app.choose('threshold');
  await app.sees("each metric's own unit");
  await app.choose(threshold);
  await app.sees(`Edit ${count} alarms`);
}

export const OTHER_ACCOUNT = '999999999999';

/** A user of `server` whose profile's keys, on `renew()`, expire and give way to those of another account. */
export function renewableUser(server) {
  const home = openHome({ '.aws/credentials': `[default]\n${keysOf('first')}` });
  liftLimits(home.path);
  const usesKey = (key) => (request) => request.accessKeyId === key;
  const rewrite = (reply) => JSON.parse(JSON.stringify(reply).replaceAll('123456789012', OTHER_ACCOUNT));
  return {
    user: { server, home: home.path, env: { AWS_ACCESS_KEY_ID: undefined, AWS_SECRET_ACCESS_KEY: undefined } },
    renew() {
      home.write('.aws/credentials', `[default]\n${keysOf('second')}`);
      server.fault({ kind: 'expired', when: usesKey('first') });
      server.fault({ kind: 'rewrite', rewrite, when: usesKey('second') });
    },
  };
}
