import { expect, test } from 'vitest';
import { HOUR, MINUTE, SECOND } from '../../../src/lib/time/clock.ts';
import { look, simulate } from '../../support/live.ts';

const STEP = 250;
const nameOf = (index) => `alarm-${String(index).padStart(4, '0')}`;
const isFirstFiringPage = ({ input }) => input.StateValue && !input.NextToken;

/** One process, at the usual ceilings, on an account with 50 calm alarms after the firing ones. */
async function setUp(firing) {
  const world = await simulate({ quotas: true });
  const { server, clock, pass, openProcess } = world;
  for (let index = 0; index < firing + 50; index++) {
    server.addAlarm({ AlarmName: nameOf(index), state: index < firing ? 'ALARM' : 'OK', since: clock.now() - HOUR });
  }
  const view = look((await openProcess({ limits: {} })).source.alarms());
  await pass(30 * SECOND);
  const polls = () => server.calls('DescribeAlarms').filter(isFirstFiringPage).length;

  /** Seconds until a change shows, if it is made so long after a poll began. */
  async function timeToShow(index, state, afterPoll) {
    for (const before = polls(); polls() === before; ) await pass(STEP);
    await pass(afterPoll);
    const from = clock.now();
    server.setState(nameOf(index), state);
    const shown = () => view.get().value.alarms.find(({ name }) => name === nameOf(index)).state;
    while (shown() !== state && clock.now() - from < MINUTE) await pass(STEP);
    return (clock.now() - from) / SECOND;
  }
  async function pollsInAMinute() {
    const before = polls();
    await pass(MINUTE);
    return polls() - before;
  }
  return { ...world, timeToShow, pollsInAMinute };
}

test('many firing alarms are read less often than few, but not without the history or beside another pane', async () => {
  expect(await (await setUp(300)).pollsInAMinute()).toBeGreaterThanOrEqual(8);
  const { server, openProcess, pass, pollsInAMinute } = await setUp(600);
  expect(await pollsInAMinute()).toBeLessThanOrEqual(6);

  const other = look((await openProcess({ limits: {} })).source.alarms());
  await pass(15 * SECOND);
  expect(await pollsInAMinute()).toBeGreaterThanOrEqual(8);
  other.leave();
  server.fault({ kind: 'denied', operation: 'DescribeAlarmHistory' });
  await pass(15 * SECOND);
  expect(await pollsInAMinute()).toBeGreaterThanOrEqual(8);
});

test('a change that the history tells of does not wait for the delay', async () => {
  const { timeToShow } = await setUp(600);
  expect(await timeToShow(600, 'ALARM', SECOND)).toBeLessThanOrEqual(8.5);
  expect(await timeToShow(601, 'INSUFFICIENT_DATA', SECOND)).toBeLessThanOrEqual(8.5);
});

test.each([
  [600, 0],
  [600, 400],
  [990, 0],
])('with %d firing, %d ms of latency and a silent history, a change still shows within 15 s', async (firing, ms) => {
  const { server, timeToShow } = await setUp(firing);
  server.fault({ kind: 'rewrite', operation: 'DescribeAlarmHistory', rewrite: () => ({ AlarmHistoryItems: [] }) });
  if (ms > 0) server.fault({ kind: 'latency', ms, operation: 'DescribeAlarms' });
  // The worst moment is just after the first page has been answered.
  const delays = [await timeToShow(0, 'OK', ms), await timeToShow(1, 'OK', ms), await timeToShow(0, 'ALARM', ms)];
  expect(Math.max(...delays)).toBeLessThanOrEqual(15);
  expect(Math.max(...delays)).toBeGreaterThan(10);
});
