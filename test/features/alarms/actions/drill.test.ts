import { describe, expect, test } from 'vitest';
import { MINUTE, systemClock } from '../../../../src/lib/time/clock.ts';
import { answer, composite, openAccount, PAGER, paging, TERMINATE, terminating } from '../../../support/acting.ts';
import { runCli } from '../../../support/cli.ts';
import { fakeClock } from '../../../support/fake-clock.ts';
import { hastyClock } from '../../../support/hasty-clock.ts';
import { watchNetwork } from '../../../support/live.ts';
import { openSandbox, topicArn } from '../../../support/sandbox.ts';

const DRILL = ['alarms', 'drill', 'api', '--yes'];

/** Starts a drill and holds it while its alarm is forced, until `finish`. */
async function holdDrill({ server, onTerminal }) {
  const lift = server.fault({ kind: 'hang', operation: 'DescribeAlarmHistory' });
  const terminal = onTerminal(...DRILL);
  await terminal.sees('Set api to ALARM');
  const finish = async () => {
    lift();
    return { code: await terminal.exited, text: terminal.text() };
  };
  return { finish, stop: terminal.stop };
}

test('it reports each action, those of parents too, and restores the alarm', async () => {
  const { run, alarm, statesSent, changes } = await openAccount([
    paging('api'),
    composite('site', 'ALARM(api)', { AlarmActions: [topicArn('team')] }),
  ]);
  const { code, stdout } = await run(...DRILL);
  expect(stdout).toContain('Ran: notify sns:pager');
  expect(stdout).toContain('Ran: notify sns:team (through site)');
  expect(code).toBe(0);
  expect(statesSent()).toEqual(['ALARM', 'OK']);
  expect([alarm('api').StateValue, alarm('site').StateValue]).toEqual(['OK', 'OK']);
  expect(await changes()).toMatchObject([{ kind: 'drill', status: 'done', note: 'Every action ran' }]);
});

test('an alarm with no data goes through OK, and back to no data', async () => {
  const { run, statesSent } = await openAccount([paging('api', { state: undefined })]);
  expect((await run(...DRILL)).code).toBe(0);
  expect(statesSent()).toEqual(['OK', 'ALARM', 'INSUFFICIENT_DATA']);
});

describe('it exits with 1, and still restores', () => {
  const withoutAlarmActions = (reply) => ({
    AlarmHistoryItems: reply.AlarmHistoryItems.filter((item) => !item.HistoryData.includes('\\"ALARM: ')),
  });
  const lateOkAction = (reply) => {
    const { AlarmHistoryItems: items } = withoutAlarmActions(reply);
    return {
      AlarmHistoryItems: items.map((item) =>
        item.HistoryItemType === 'Action' ? { ...item, Timestamp: Date.now() / 1000 } : item,
      ),
    };
  };
  const history = (fault) => ({ operation: 'DescribeAlarmHistory', ...fault });
  test.each([
    ['when an action fails', { createTopics: false }, 'Failed to notify sns:pager: Topic does not exist'],
    ['when there is no action', { AlarmActions: [] }, 'No action ran'],
    ['when no outcome appears', {}, 'No sign within 1s', history({ kind: 'rewrite', rewrite: withoutAlarmActions })],
    [
      "when only the OK step's outcome appears, late",
      { state: undefined, OKActions: [PAGER] },
      'No action ran',
      history({ kind: 'rewrite', rewrite: lateOkAction }),
    ],
    ['when the history may not be read', {}, 'history cannot be read', history({ kind: 'denied' })],
    [
      'when the reply to its write is lost',
      {},
      'may or may not',
      { kind: 'cut-after', operation: 'SetAlarmState', times: 1 },
    ],
  ])('%s', async (_case, members, said, fault) => {
    const { server, user, alarm, statesSent } = await openAccount([paging('api', members)]);
    const first = alarm('api').StateValue;
    if (fault) server.fault(fault);
    const { code, stderr } = await runCli([...DRILL, '--wait', '1s'], { ...user, clock: hastyClock() });
    expect(stderr).toContain(said);
    expect(code).toBe(1);
    expect(statesSent().filter((state) => state === 'ALARM')).toHaveLength(1);
    expect(alarm('api').StateValue).toBe(first);
  });
});

test.each([
  ['is firing', [paging('api', { state: 'ALARM' })]],
  ['is about to fire', [paging('api', { value: 99 })]],
  ['has its actions off', [paging('api', { ActionsEnabled: false })]],
  ['is muted', [paging('api')], ['alarms', 'mute', 'api', '--yes']],
  ['would take site out of ALARM', [paging('api'), composite('site', 'OK(api)')]],
  ['--fire-actions', [terminating('api')]],
])('it refuses: %s', async (said, alarms, before) => {
  const { run, statesSent } = await openAccount(alarms);
  if (before) await run(...before);
  const { code, stderr } = await run(...DRILL);
  expect(stderr).toContain(said);
  expect(code).toBe(1);
  expect(statesSent()).toEqual([]);
});

describe('an alarm that really fires while it runs is left alone', () => {
  const breach = (server) => server.addPoints({ MetricName: 'api' }, [[Date.now() - MINUTE, 99]]);
  const refire = (server) => {
    server.setState('api', 'OK');
    server.setState('api', 'ALARM', { reason: 'Threshold Crossed' });
  };
  test.each([
    ['after it has returned to OK', [paging('api')], refire],
    ['with no change of state, as only its data shows', [paging('api')], breach],
    [
      'as a composite whose child fires',
      [paging('db'), composite('api', 'ALARM(db)', { AlarmActions: [PAGER] })],
      (server) => server.setState('db', 'ALARM'),
    ],
  ])('%s', async (_case, alarms, fire) => {
    const account = await openAccount(alarms);
    const { finish } = await holdDrill(account);
    fire(account.server);
    expect(await finish()).toEqual({ code: 1, text: expect.stringContaining('api is REALLY FIRING') });
    expect(account.statesSent()).toEqual(['ALARM']);
    expect(account.alarm('api').StateValue).toBe('ALARM');
  });
});

describe('it writes only a state that the data was seen to support', () => {
  const READS = ['GetMetricData', 'GetMetricStatistics'];
  const UNCHECKED = 'The data of api could not be checked (Access denied';
  const LEFT = 'left in ALARM for CloudWatch to evaluate';
  const spoil = (server, fault = { kind: 'denied' }) => {
    const lifts = READS.map((operation) => server.fault({ ...fault, operation }));
    return () => lifts.map((lift) => lift());
  };
  const put = (server, value) => server.addPoints({ MetricName: 'api' }, [[Date.now() - MINUTE, value]]);

  test('without GetMetricData it still sees a breach before it starts', async () => {
    const { server, run, statesSent } = await openAccount([paging('api', { value: 99 })]);
    server.fault({ kind: 'denied', operation: 'GetMetricData' });
    expect((await run(...DRILL)).stderr).toContain('about to fire');
    expect(statesSent()).toEqual([]);
  });

  test.each([
    [99, 1, ['ALARM']],
    [1, 0, ['ALARM', 'OK']],
  ])('without GetMetricData it still sees a value of %i before it restores', async (value, code, sent) => {
    const account = await openAccount([paging('api')]);
    account.server.fault({ kind: 'denied', operation: 'GetMetricData' });
    const { finish } = await holdDrill(account);
    put(account.server, value);
    expect([(await finish()).code, account.statesSent()]).toEqual([code, sent]);
  });

  test.each(['OK', undefined])('with no way to read it, an alarm in %s is never set to OK', async (state) => {
    const { server, run, statesSent } = await openAccount([paging('api', { state }), composite('site', 'ALARM(api)')]);
    spoil(server);
    const { code, stderr } = await run(...DRILL);
    expect(stderr).toContain(`! ${UNCHECKED}`);
    expect(stderr).toContain(`✗ ${UNCHECKED}`);
    expect(stderr).toContain(`so it is ${LEFT}`);
    expect(stderr).not.toContain('REALLY FIRING');
    expect([code, statesSent()]).toEqual([1, ['ALARM']]);
  });

  test('it refuses if the data becomes unreadable after the yes', async () => {
    const { server, onTerminal, statesSent } = await openAccount([paging('api')]);
    const terminal = onTerminal('alarms', 'drill', 'api');
    await terminal.sees('Go ahead?');
    spoil(server);
    await answer(terminal, 'Go ahead?', 'y');
    expect(await terminal.exited).toBe(1);
    expect(terminal.text()).toContain('the data of api can no longer be checked');
    expect(statesSent()).toEqual([]);
  });

  test.each([
    ['breaching and slow', 99, { kind: 'latency', ms: 500 }],
    ['that never comes', 1, { kind: 'hang' }],
  ])('when it is stopped with data %s, the alarm stays in ALARM', async (_case, value, fault) => {
    const account = await openAccount([paging('api')]);
    const { stop } = await holdDrill(account);
    put(account.server, value);
    spoil(account.server, fault);
    await stop();
    expect(account.statesSent()).toEqual(['ALARM']);
  });

  test('it goes by a threshold that was edited meanwhile', async () => {
    const account = await openAccount([paging('api', { value: 30 })]);
    const { finish } = await holdDrill(account);
    account.server.addAlarm(paging('api', { state: undefined, Threshold: 10 }));
    expect((await finish()).text).toContain('api is REALLY FIRING');
    expect(account.statesSent()).toEqual(['ALARM']);
  });

  test('it leaves to CloudWatch a state whose actions were not in the plan', async () => {
    const members = { TreatMissingData: 'missing', InsufficientDataActions: [TERMINATE] };
    const { run, statesSent } = await openAccount([terminating('api', { AlarmActions: [PAGER], ...members })]);
    expect((await run(...DRILL)).stdout).toContain(`now says INSUFFICIENT_DATA, so it is ${LEFT}`);
    expect(statesSent()).toEqual(['ALARM']);
  });

  test('an unfinished drill is finished only once the data can be read', async () => {
    const { server, run, statesSent, changes } = await openAccount([paging('api')]);
    const mend = spoil(server);
    await run(...DRILL);
    const [{ id, status }] = await changes();
    expect(status).toBe('unfinished');
    expect(await run('changes', 'undo', id, '--yes')).toMatchObject({ code: 1, stderr: expect.stringContaining(LEFT) });
    expect(statesSent()).toEqual(['ALARM']);
    mend();
    expect((await run('changes', 'undo', id, '--yes')).code).toBe(0);
    expect(statesSent()).toEqual(['ALARM', 'OK']);
  });

  test.each([
    ['OK', 'ALARM'],
    ['ALARM', 'OK'],
  ])('undoing a set-state from %s to %s writes nothing unseen', async (state, forced) => {
    const { server, run, statesSent } = await openAccount([paging('api', { state })]);
    await run('alarms', 'set-state', 'api', forced, '--yes');
    spoil(server);
    const { code, stderr } = await run('changes', 'undo', 'last', '--yes');
    expect(stderr).toContain(UNCHECKED);
    expect([code, statesSent()]).toEqual([1, [forced]]);
  });

  test('undoing a set-state does not fire an alarm that has recovered since', async () => {
    const { server, run, statesSent } = await openAccount([paging('api', { state: 'ALARM' })]);
    await run('alarms', 'set-state', 'api', 'OK', '--yes');
    put(server, 1);
    expect((await run('changes', 'undo', 'last', '--yes')).stderr).toContain('in its real state, OK');
    expect(statesSent()).toEqual(['OK']);
  });

  const LOG = {
    ...{ QueryResultsToEvaluate: 1, QueryResultsToAlarm: 1, Threshold: 0, ComparisonOperator: 'GreaterThanThreshold' },
    ScheduledQueryConfiguration: {
      ...{ QueryString: 'filter level="error"', LogGroupIdentifiers: ['app'], AggregationExpression: 'count(*)' },
      ScheduledQueryRoleARN: 'arn:aws:iam::123456789012:role/logs',
      ScheduleConfiguration: { ScheduleExpression: 'rate(5 minutes)', StartTimeOffset: 300 },
    },
  };
  test.each([
    ['PutLogAlarm', LOG],
    ['PutMetricAlarm', { EvaluationCriteria: { PromQLCriteria: { Query: 'up == 0' } }, EvaluationInterval: 60 }],
  ])('an alarm that cwtop cannot evaluate (%s) passes, and is left to CloudWatch', async (operation, members) => {
    const { server, run, statesSent } = await openAccount([paging('other')]);
    server.run(operation, { AlarmName: 'api', AlarmActions: [PAGER], ...members });
    const { code, stdout, stderr } = await run(...DRILL);
    expect(stderr).toContain(`will be ${LEFT}`);
    expect(stdout).toMatch(new RegExp(`Ran: notify sns:pager\\n.*${LEFT}`));
    expect([code, statesSent()]).toEqual([0, ['ALARM']]);
  });
});

test.each([
  [{ WallClockWindow: {} }, 'about to fire'],
  [{ SlidingWindow: {} }, 'SetAlarmState'],
])("it judges the data through the alarm's own window: %j", async (EvaluationWindow, said) => {
  const shift = Date.parse('2026-03-02T12:50:00Z') - Date.now();
  const clock = { ...systemClock, now: () => Date.now() + shift };
  const server = await openSandbox({ clock });
  // The last whole hour breached, and the last sixty minutes did not.
  const value = (time) => (time < Date.parse('2026-03-02T12:00:00Z') ? 99 : 1);
  server.addAlarm(paging('api', { Period: 3600, EvaluationWindow, value }));
  const { stdout, stderr } = await runCli([...DRILL, '--dry-run'], { server, clock });
  expect(stdout + stderr).toContain(said);
});

test("it sees a grouped alarm's actions where they are logged as a contributor's", async () => {
  const Expression = 'SELECT MAX(Value) FROM SCHEMA(Test, Host) GROUP BY Host ORDER BY MAX() DESC';
  const Metrics = [{ Id: 'q', Expression, Period: 60, ReturnData: true }];
  const { server, run } = await openAccount([paging('api', { Metrics })]);
  const logged = (HistoryItemType) => server.run('DescribeAlarmHistory', { AlarmName: 'api', HistoryItemType });
  const asContributors = () =>
    logged('Action').AlarmHistoryItems.map((item) => ({ ...item, HistoryItemType: 'AlarmContributorAction' }));
  const history = (type, rewrite) => {
    const when = ({ input }) => input.HistoryItemType === type;
    server.fault({ kind: 'rewrite', operation: 'DescribeAlarmHistory', when, rewrite });
  };
  history(undefined, () => logged('StateUpdate'));
  history('AlarmContributorAction', () => ({ AlarmHistoryItems: asContributors() }));
  expect(await run(...DRILL)).toMatchObject({ code: 0, stdout: expect.stringContaining('Ran: notify sns:pager') });
});

describe('it fails, and still restores, when a topic', () => {
  const TopicArn = topicArn('finance');
  const pending = (server) => server.run('Subscribe', { TopicArn, Protocol: 'email', Endpoint: 'a@example.com' });
  test.each([
    ['has no subscriber', () => {}],
    ['has no confirmed subscriber', pending],
    ['has a subscriber is not known', (server) => server.fault({ kind: 'denied', operation: 'GetTopicAttributes' })],
  ])('%s', async (said, prepare) => {
    const { server, run, statesSent, changes } = await openAccount();
    server.addAlarm(paging('api', { AlarmActions: [TopicArn] }));
    prepare(server);
    expect((await run(...DRILL, '--dry-run')).stdout).toContain(`sns:finance ${said}`);
    const { code, stderr } = await run(...DRILL);
    expect(stderr).toMatch(new RegExp(`✗ .*sns:finance ${said}`));
    expect([code, statesSent()]).toEqual([1, ['ALARM', 'OK']]);
    expect((await changes())[0].note).toContain(said);
  });

  test('of a parent has no subscriber', async () => {
    const { server, run } = await openAccount([paging('api')]);
    server.addAlarm(composite('site', 'ALARM(api)', { AlarmActions: [TopicArn] }));
    expect(await run(...DRILL)).toMatchObject({ code: 1, stderr: expect.stringContaining('✗ sns:finance has no') });
  });
});

test('it waits for data that is slow, and refuses if that breaches', async () => {
  const { server, user, statesSent } = await openAccount([paging('api', { value: 99 })]);
  const clock = fakeClock(Date.now());
  const lift = server.fault({ kind: 'hang', operation: 'GetMetricData' });
  const quiet = watchNetwork(server);
  const running = runCli(DRILL, { ...user, clock });
  await expect.poll(() => server.calls('GetMetricData')).not.toEqual([]);
  await clock.advance(3500, quiet);
  lift();
  expect((await running).stderr).toMatch(/No drill: api is (about to fire|firing)/);
  expect(statesSent()).toEqual([]);
});

test('a composite whose child fires between the read and the restore is put back in ALARM', async () => {
  const { server, run, alarm, statesSent } = await openAccount([
    paging('db'),
    composite('api', 'ALARM(db)', { AlarmActions: [PAGER] }),
  ]);
  const isRestore = ({ input }) => input.StateValue === 'OK';
  const lift = server.fault({ kind: 'hang', operation: 'SetAlarmState', when: isRestore });
  const running = run(...DRILL);
  await expect.poll(statesSent).toEqual(['ALARM', 'OK']);
  server.setState('db', 'ALARM');
  lift();
  expect((await running).stderr).toContain('REALLY FIRING');
  expect(alarm('api').StateValue).toBe('ALARM');
});

test('it tells when another child really fires a parent that the drill had put in ALARM', async () => {
  const account = await openAccount([paging('api'), paging('db'), composite('site', 'ALARM(api) OR ALARM(db)')]);
  const { finish } = await holdDrill(account);
  account.server.setState('db', 'ALARM');
  expect(await finish()).toEqual({ code: 1, text: expect.stringContaining('site is REALLY FIRING') });
});

test('an alarm that returns by itself is not written to again', async () => {
  const account = await openAccount([paging('api')]);
  const { finish } = await holdDrill(account);
  account.server.setState('api', 'INSUFFICIENT_DATA');
  expect((await finish()).code).toBe(0);
  expect(account.statesSent()).toEqual(['ALARM']);
});

test('a read that lags behind the write does not pass for a restored alarm', async () => {
  const account = await openAccount([paging('api')]);
  const before = { MetricAlarms: [account.alarm('api')] };
  const { finish } = await holdDrill(account);
  account.server.fault({ kind: 'rewrite', operation: 'DescribeAlarms', rewrite: () => before, times: 1 });
  expect((await finish()).code).toBe(0);
  expect(account.alarm('api').StateValue).toBe('OK');
});

test('a drill that runs in another process is not unfinished, and restores when it is stopped', async () => {
  const account = await openAccount([paging('api')]);
  const { stop } = await holdDrill(account);
  const listed = await account.run('changes', '--json');
  expect(listed.stderr).toBe('');
  const [{ id, status }] = listed.json.changes;
  expect(status).toBe('running');
  expect((await account.run('changes', 'undo', id, '--yes')).stderr).toContain('still running');
  await stop();
  expect(account.statesSent()).toEqual(['ALARM', 'OK']);
});

describe('a restore that fails', () => {
  async function failToRestore() {
    const account = await openAccount([paging('api')]);
    account.server.fault({
      kind: 'denied',
      operation: 'SetAlarmState',
      when: ({ input }) => input.StateValue === 'OK',
      times: 1,
    });
    const [, id] = /may still be in the drill's state.*cwtop changes undo (\w+)/.exec(
      (await account.run(...DRILL)).stderr,
    );
    return { ...account, id };
  }

  test('is offered by the next command, and undo makes it', async () => {
    const { run, alarm, id } = await failToRestore();
    expect((await run('changes')).stderr).toContain(`cwtop changes undo ${id}`);
    expect((await run('changes', 'undo', id, '--yes')).code).toBe(0);
    expect(alarm('api').StateValue).toBe('OK');
    expect((await run('changes')).stderr).toBe('');
  });

  test('is not made over a real ALARM', async () => {
    const { server, run, alarm, id } = await failToRestore();
    server.setState('api', 'OK');
    server.setState('api', 'ALARM');
    expect((await run('changes', 'undo', id, '--yes')).code).toBe(1);
    expect((await run('changes')).stderr).toBe('');
    expect(alarm('api').StateValue).toBe('ALARM');
  });
});
