import { expect, test } from 'vitest';
import { HOUR, MINUTE, SECOND } from '../../../src/lib/time/clock.ts';
import { look, simulate } from '../../support/live.ts';

const STEP = 250;
const nameOf = (index) => `alarm-${String(index).padStart(4, '0')}`;
const isFirstFiringPage = ({ input }) => input.StateValue && !input.NextToken;

/** One process, at the usual ceilings, on an account whose history tells of nothing if it `isSilent`. */
async function setUp(firing, { isSilent = true } = {}) {
  const world = await simulate({ quotas: true });
  const { server, clock, pass, openProcess } = world;
  for (let index = 0; index < firing + 50; index++) {
    server.addAlarm({ AlarmName: nameOf(index), state: index < firing ? 'ALARM' : 'OK', since: clock.now() - HOUR });
  }
  const rewrite = () => ({ AlarmHistoryItems: [] });
  if (isSilent) server.fault({ kind: 'rewrite', operation: 'DescribeAlarmHistory', rewrite });
  const view = look((await openProcess({ limits: {} })).source.alarms());
  await pass(30 * SECOND);
  const polls = () => server.calls('DescribeAlarms').filter(isFirstFiringPage).length;

  /** Seconds until a change shows that is made at the worst moment: just after a poll's first page was answered. */
  async function timeToShow(index, state, { latency = 0, meanwhile = () => {} } = {}) {
    for (const before = polls(); polls() === before; ) await pass(STEP);
    await pass(latency);
    server.setState(nameOf(index), state);
    const shown = () => view.get().value.alarms.find(({ name }) => name === nameOf(index)).state;
    // They are counted in steps, since the clock may be set back.
    let passed = 0;
    for (; shown() !== state && passed < MINUTE; passed += STEP) {
      meanwhile(passed);
      await pass(STEP);
    }
    return passed / SECOND;
  }
  return { ...world, polls, timeToShow };
}

test.each([
  [600, 0],
  [600, 400],
  [990, 0],
])('with %d firing, %d ms of latency and a silent history, a change still shows within 15 s', async (firing, ms) => {
  const { server, timeToShow } = await setUp(firing);
  if (ms > 0) server.fault({ kind: 'latency', ms, operation: 'DescribeAlarms' });
  expect(await timeToShow(0, 'OK', { latency: ms })).toBeLessThanOrEqual(15);
  expect(await timeToShow(0, 'ALARM', { latency: ms })).toBeLessThanOrEqual(15);
});

test.each([
  ['the network slows down', ({ server }) => server.fault({ kind: 'latency', ms: 700 })],
  ['a call is throttled', ({ server }) => server.fault({ kind: 'throttle', times: 1, operation: 'DescribeAlarms' })],
  ...[4, 7, 10].map((by) => [`the clock is set back by ${by} s`, ({ clock }) => clock.jump(-by * SECOND)]),
])('with 600 firing and a silent history, a change shows within 15 s if %s', async (_, happen) => {
  const world = await setUp(600);
  const meanwhile = (passed) => passed === 3 * SECOND && happen(world);
  expect(await world.timeToShow(0, 'OK', { meanwhile })).toBeLessThanOrEqual(15);
});

test('with 600 firing and 400 ms of latency, a change shows within 15 s if the last page is throttled', async () => {
  const { server, pass, timeToShow } = await setUp(600);
  server.fault({ kind: 'latency', ms: 400, operation: 'DescribeAlarms' });
  await pass(10 * SECOND);
  let calls = 0;
  const throttle = { kind: 'throttle', times: 1, operation: 'DescribeAlarms', when: () => ++calls === 6 };
  const meanwhile = (passed) => passed === 0 && server.fault(throttle);
  expect(await timeToShow(0, 'OK', { latency: 400, meanwhile })).toBeLessThanOrEqual(15);
});

test('with 600 firing, a change shows within 15 s if replies slow down and a call is throttled at once', async () => {
  const { server, timeToShow } = await setUp(600);
  const meanwhile = (passed) => {
    if (passed !== 3 * SECOND) return;
    server.fault({ kind: 'latency', ms: 400 });
    server.fault({ kind: 'throttle', times: 1, operation: 'DescribeAlarms' });
  };
  expect(await timeToShow(0, 'OK', { meanwhile })).toBeLessThanOrEqual(15);
});

test('with 800 firing and a silent history, a change shows within 15 s if a call is throttled', async () => {
  const { server, timeToShow } = await setUp(800);
  const throttle = { kind: 'throttle', times: 1, operation: 'DescribeAlarms' };
  const meanwhile = (passed) => passed === 4 * SECOND && server.fault(throttle);
  expect(await timeToShow(0, 'OK', { meanwhile })).toBeLessThanOrEqual(15);
});

test('with 600 firing and a silent history, a change shows within 15 s if the pane that polls gets stuck', async () => {
  const { server, pass, openProcess, timeToShow } = await setUp(600);
  look((await openProcess({ limits: {} })).source.alarms());
  await pass(20 * SECOND);
  const hang = { kind: 'hang', times: 1, operation: 'DescribeAlarms' };
  const meanwhile = (passed) => passed === 3 * SECOND && server.fault(hang);
  expect(await timeToShow(0, 'OK', { meanwhile })).toBeLessThanOrEqual(15);
});

test.each([
  [300, 1, 8],
  [600, 1, 8],
  [600, 2, 8],
  [601, 1, 8],
])('%d firing alarms in %d panes are read %d times in 56 s', async (firing, panes, times) => {
  const { pass, openProcess, polls } = await setUp(firing);
  if (panes > 1) look((await openProcess({ limits: {} })).source.alarms());
  await pass(10 * SECOND);
  const before = polls();
  await pass(56 * SECOND);
  expect(polls() - before).toBe(times);
});

test('two panes ask the history once for each poll', async () => {
  const { server, openProcess, pass, polls } = await setUp(600);
  look((await openProcess({ limits: {} })).source.alarms());
  await pass(30 * SECOND);
  const [pollsBefore, before] = [polls(), server.calls('DescribeAlarmHistory').length];
  await pass(MINUTE);
  expect(server.calls('DescribeAlarmHistory').length - before).toBe(polls() - pollsBefore);
});

test('with 600 firing, a change that the history tells of shows at the next poll', async () => {
  const { timeToShow } = await setUp(600, { isSilent: false });
  expect(await timeToShow(600, 'ALARM', { latency: SECOND })).toBeLessThanOrEqual(8.5);
  expect(await timeToShow(601, 'INSUFFICIENT_DATA', { latency: SECOND })).toBeLessThanOrEqual(8.5);
});
