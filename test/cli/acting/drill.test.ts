import { describe, expect, test } from 'vitest';
import { MINUTE } from '../../../src/core/clock.ts';
import { composite, openAccount, PAGER, paging, terminating } from '../../support/acting.ts';
import { topicArn } from '../../support/sandbox.ts';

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
    const { server, run, alarm, statesSent } = await openAccount([paging('api', members)]);
    const first = alarm('api').StateValue;
    if (fault) server.fault(fault);
    const { code, stderr } = await run(...DRILL, '--wait', '1s');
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

describe('data that cannot be checked', () => {
  const DENIED = { kind: 'denied', operation: 'GetMetricData' };
  const UNCHECKED = 'The data of api could not be checked (Access denied';

  test('is owned up to in the plan, and again at the restore', async () => {
    const { server, run, statesSent } = await openAccount([paging('api')]);
    server.fault(DENIED);
    const { code, stderr } = await run(...DRILL);
    expect(stderr).toContain(`! ${UNCHECKED}`);
    expect(stderr).toContain(`✗ ${UNCHECKED}`);
    expect([code, statesSent()]).toEqual([1, ['ALARM', 'OK']]);
  });

  test('does not hold up the restore of a drill that is stopped', async () => {
    const account = await openAccount([paging('api')]);
    const { stop } = await holdDrill(account);
    account.server.fault({ kind: 'hang', operation: 'GetMetricData' });
    await stop();
    expect(account.statesSent()).toEqual(['ALARM', 'OK']);
  });

  test("is owned up to before a set-state's undo", async () => {
    const { server, run } = await openAccount([paging('api')]);
    await run('alarms', 'set-state', 'api', 'ALARM', '--yes');
    server.fault(DENIED);
    expect((await run('changes', 'undo', 'last', '--dry-run')).stdout).toContain(UNCHECKED);
  });
});

test('it waits for data that is slow, and refuses if that breaches', async () => {
  const { server, run, statesSent } = await openAccount([paging('api', { value: 99 })]);
  server.fault({ kind: 'latency', ms: 3500, operation: 'GetMetricData' });
  expect((await run(...DRILL)).stderr).toMatch(/No drill: api is (about to fire|firing)/);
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

test('a drill that runs in another pane is not unfinished, and restores when it is stopped', async () => {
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
