import { expect, test } from 'vitest';
import { HOUR, MINUTE, SECOND } from '../../../src/lib/time/clock.ts';
import { look, simulate } from '../../support/live.ts';

const STEP = 250;
const nameOf = (index) => `alarm-${String(index).padStart(4, '0')}`;
const isFirstFiringPage = ({ input }) => input.StateValue && !input.NextToken;
const silenceHistory = (server) =>
  server.fault({ kind: 'rewrite', operation: 'DescribeAlarmHistory', rewrite: () => ({ AlarmHistoryItems: [] }) });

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

  async function nextPoll() {
    for (const before = polls(); polls() === before; ) await pass(STEP);
  }
  /** Seconds until a change shows. They are counted in steps, since the clock may be set back. */
  async function timeFromNow(index, state, meanwhile = () => {}) {
    server.setState(nameOf(index), state);
    const shown = () => view.get().value.alarms.find(({ name }) => name === nameOf(index)).state;
    let passed = 0;
    for (; shown() !== state && passed < MINUTE; passed += STEP) {
      meanwhile(passed);
      await pass(STEP);
    }
    return passed / SECOND;
  }
  /** The same for a change that is made so long after a poll began. */
  async function timeToShow(index, state, afterPoll) {
    await nextPoll();
    await pass(afterPoll);
    return timeFromNow(index, state);
  }
  async function pollsInAMinute() {
    const before = polls();
    await pass(MINUTE);
    return polls() - before;
  }
  return { ...world, nextPoll, timeFromNow, timeToShow, pollsInAMinute };
}

test('many firing alarms are read less often than few, but not without the history or beside another pane', async () => {
  expect(await (await setUp(300)).pollsInAMinute()).toBeGreaterThanOrEqual(8);
  const { server, openProcess, pass, pollsInAMinute } = await setUp(600);
  expect(await pollsInAMinute()).toBeLessThanOrEqual(6);

  const other = look((await openProcess({ limits: {} })).source.alarms());
  await pass(15 * SECOND);
  expect(await pollsInAMinute()).toBeGreaterThanOrEqual(8);
  other.leave();
  await pass(6 * MINUTE);
  expect(await pollsInAMinute()).toBeLessThanOrEqual(6);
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
  silenceHistory(server);
  if (ms > 0) server.fault({ kind: 'latency', ms, operation: 'DescribeAlarms' });
  // The worst moment is just after the first page has been answered.
  const delays = [await timeToShow(0, 'OK', ms), await timeToShow(1, 'OK', ms), await timeToShow(0, 'ALARM', ms)];
  expect(Math.max(...delays)).toBeLessThanOrEqual(15);
  expect(Math.max(...delays)).toBeGreaterThan(10);
});

test.each([
  ['the network slows down', 3 * SECOND, ({ server }) => server.fault({ kind: 'latency', ms: 700 })],
  ['the clock is set back by 4 s', 3 * SECOND, ({ clock }) => clock.jump(-4 * SECOND)],
  ['the clock is set back by 10 s', 9 * SECOND, ({ clock }) => clock.jump(-10 * SECOND)],
])('with a silent history, a change shows within 15 s if %s during the delay', async (_, after, happen) => {
  const world = await setUp(600);
  silenceHistory(world.server);
  await world.nextPoll();
  expect(await world.timeFromNow(0, 'OK', (passed) => passed === after && happen(world))).toBeLessThanOrEqual(15);
});

test.each([
  ['throttled', { kind: 'throttle', times: 1 }],
  ['refused', { kind: 'server-error', times: 8 }],
])('once a poll has been %s, the next ones are not put off for some minutes', async (_, fault) => {
  const { server, pass, nextPoll, pollsInAMinute } = await setUp(600);
  await nextPoll();
  await pass(3 * SECOND);
  server.fault({ ...fault, operation: 'DescribeAlarms' });
  await pass(90 * SECOND);
  expect(await pollsInAMinute()).toBeGreaterThanOrEqual(8);
  await pass(4 * MINUTE);
  expect(await pollsInAMinute()).toBeLessThanOrEqual(6);
});

test('two panes ask the history once for each poll', async () => {
  const { server, openProcess, pass, pollsInAMinute } = await setUp(600);
  look((await openProcess({ limits: {} })).source.alarms());
  await pass(30 * SECOND);
  const before = server.calls('DescribeAlarmHistory').length;
  const polls = await pollsInAMinute();
  expect(server.calls('DescribeAlarmHistory').length - before).toBe(polls);
});
