import { expect, test } from 'vitest';
import { HOUR, MINUTE, SECOND } from '../../../src/lib/time/clock.ts';
import { isStale } from '../../../src/lib/watched.ts';
import { look, simulate } from '../../support/live.ts';

const isFullListing = ({ input }) => !input.StateValue && !input.AlarmNames;
const names = (from, to) => Array.from({ length: to - from }, (_, index) => `a${from + index}`);

/** Two processes that watch 600 alarms, of which a0 is firing. */
async function setUp() {
  const world = await simulate();
  const { server, clock, openProcess, pass } = world;
  for (const AlarmName of names(0, 600)) {
    server.addAlarm({ AlarmName, state: AlarmName === 'a0' ? 'ALARM' : 'OK', since: clock.now() - HOUR });
  }
  const views = [look((await openProcess()).source.alarms()), look((await openProcess()).source.alarms())];
  await pass(10 * SECOND);
  const rewrite = ({ AlarmHistoryItems }) => ({
    AlarmHistoryItems: AlarmHistoryItems.filter(({ HistorySummary }) => !HistorySummary.includes('deleted')),
  });
  return {
    ...world,
    hideDeletions: () => server.fault({ kind: 'rewrite', operation: 'DescribeAlarmHistory', rewrite }),
    remove(count) {
      for (let from = 0; from < count; from += 100) {
        server.run('DeleteAlarms', { AlarmNames: names(from, Math.min(count, from + 100)) });
      }
    },
    shown: () => views.map((view) => [view.get().value.alarms.length, isStale(view.get(), clock.now())]),
  };
}

const both = (shown) => [shown, shown];

test.each([
  ['tells of no deletion', ({ hideDeletions }) => hideDeletions()],
  ['is denied', ({ server }) => server.fault({ kind: 'denied', operation: 'DescribeAlarmHistory' })],
])('when a firing alarm vanishes with many others and the history %s, all are listed again', async (_how, silence) => {
  const world = await setUp();
  silence(world);
  world.remove(300);
  await world.pass(15 * SECOND);
  expect(world.shown()).toEqual(both([300, false]));
});

test('an alarm that is created though it was there already shows that others may be gone', async () => {
  const { server, pass, shown, hideDeletions, remove } = await setUp();
  hideDeletions();
  remove(50);
  server.addAlarm({ AlarmName: 'a0', state: 'ALARM' });
  await pass(15 * SECOND);
  expect(shown()).toEqual(both([551, false]));
});

test.each([
  ['listing', isFullListing],
  ['check of the calm alarms', ({ input }) => input.AlarmNames?.length > 1],
])('after such a loss the list is stale for as long as the %s fails', async (_what, when) => {
  const { server, pass, shown, hideDeletions, remove } = await setUp();
  const lift = server.fault({ kind: 'unavailable', operation: 'DescribeAlarms', when });
  hideDeletions();
  remove(50);
  await pass(45 * SECOND);
  expect(shown().map(([, stale]) => stale)).toEqual([true, true]);
  lift();
  await pass(MINUTE);
  expect(shown()).toEqual(both([550, false]));
});

test.each([
  ['that the history tells of costs no further call', false, 0],
  ['that the history is late with costs one call, and no listing', true, 1],
])('a deletion %s', async (_what, isLate, checks) => {
  const { server, pass, shown, hideDeletions, remove } = await setUp();
  const before = server.calls('DescribeAlarms').length;
  if (isLate) hideDeletions();
  remove(1);
  await pass(MINUTE);
  const calls = server.calls('DescribeAlarms').slice(before);
  expect(shown()).toEqual(both([599, false]));
  expect(calls.filter(isFullListing)).toEqual([]);
  expect(calls.filter(({ input }) => input.AlarmNames?.length > 1)).toHaveLength(checks);
});
