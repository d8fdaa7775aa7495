import { expect, test } from 'vitest';
import { statusLine, statusOf } from '../../../src/features/alarms/status/line.ts';
import { HOUR, MINUTE, SECOND } from '../../../src/lib/time/clock.ts';
import { isStale } from '../../../src/lib/watched.ts';
import { look, simulate } from '../../support/live.ts';

async function setUp(count, { cwtop, ...options } = {}) {
  const world = await simulate(options);
  for (let index = 0; index < count; index++) {
    world.server.addAlarm({ AlarmName: `a${index}`, state: 'OK', since: world.clock.now() - HOUR });
  }
  const change = (from, to, state) => {
    for (let index = from; index < to; index++) world.server.setState(`a${index}`, state);
  };
  return { ...world, change, ...(await world.openProcess(cwtop)) };
}

const count = (view, state) => view.get().value.alarms.filter((alarm) => alarm.state === state).length;
const isFullListing = ({ input }) => !input.StateValue && !input.AlarmNames;

test('a status that runs out of time in a storm gives what it saw, not the calm that it had', async () => {
  const { server, live, pass, clock, change } = await setUp(250, { cwtop: { interactive: false } });
  const glance = () => live.firing({ region: 'us-east-1' }, { maxAge: 30 * SECOND, deadline: 2 * SECOND });
  const words = (watched) => statusLine('', statusOf(watched, clock.now()), clock.now())[1].text;
  expect(words(await glance())).toBe('○ 0 ALARM');
  await pass(40 * SECOND);
  change(0, 250, 'ALARM');
  let laterPages = 0;
  server.fault({ kind: 'hang', when: ({ input }) => !!input.NextToken && ++laterPages > 1 });
  const running = glance();
  await expect.poll(() => laterPages, { timeout: 30_000 }).toBe(2);
  await clock.advance(2 * SECOND);
  expect(words(await running)).toBe('● 200+ ALARM');

  const calls = server.calls().length;
  expect(words(await glance())).toBe('● 200+ ALARM');
  expect(server.calls()).toHaveLength(calls);
});

test('without history the list is as old as its last full listing, and a failing full listing shows until one succeeds', async () => {
  const { server, source, pass, clock, change } = await setUp(250);
  server.fault({ kind: 'denied', operation: 'DescribeAlarmHistory' });
  const view = look(source.alarms());
  const started = clock.now();
  await pass(50 * SECOND);
  expect([view.get().fetchedAt, isStale(view.get(), clock.now())]).toEqual([started, false]);

  const lift = server.fault({
    kind: 'unavailable',
    operation: 'DescribeAlarms',
    when: ({ input }) => !!input.NextToken,
  });
  change(100, 250, 'INSUFFICIENT_DATA');
  const one = look(source.alarm({ name: 'a99' }));
  server.setState('a99', 'INSUFFICIENT_DATA');
  await pass(2 * MINUTE);
  expect([view.get().fetchedAt, view.get().error?.kind]).toEqual([started, 'server']);
  expect([one.get().value.state, isStale(one.get(), clock.now())]).toEqual(['INSUFFICIENT_DATA', false]);
  lift();
  await pass(40 * SECOND);
  expect([count(view, 'INSUFFICIENT_DATA'), isStale(view.get(), clock.now())]).toEqual([151, false]);
});

test('changes that the history could not tell of in time leave every process stale until the full listing', async () => {
  const { server, source, openProcess, pass, clock, change } = await setUp(700);
  const views = [look(source.alarms()), look((await openProcess()).source.alarms())];
  await pass(10 * SECOND);
  let pages = 0;
  const lifts = [
    server.fault({
      kind: 'denied',
      operation: 'DescribeAlarmHistory',
      when: ({ input }) => !!input.NextToken && ++pages === 6,
    }),
    server.fault({ kind: 'unavailable', operation: 'DescribeAlarms', when: isFullListing }),
  ];
  change(0, 700, 'INSUFFICIENT_DATA');
  await pass(10 * SECOND);
  for (let second = 0; second < 20; second += 5) {
    for (const view of views) {
      expect([count(view, 'INSUFFICIENT_DATA'), isStale(view.get(), clock.now())]).toEqual([600, true]);
    }
    await pass(5 * SECOND);
  }
  for (const lift of lifts) lift();
  await pass(40 * SECOND);
  for (const view of views) {
    expect([count(view, 'INSUFFICIENT_DATA'), isStale(view.get(), clock.now())]).toEqual([700, false]);
  }
});

test('every process knows that composites are denied, and finds them once they are allowed', async () => {
  const { server, source, openProcess, pass } = await setUp(250);
  server.addAlarm({ AlarmName: 'both', AlarmRule: 'ALARM(a1)', since: server.clock.now() - MINUTE * 10 });
  const lift = server.fault({ kind: 'denied', when: ({ input }) => !!input.AlarmTypes?.includes('CompositeAlarm') });
  const views = [look(source.alarms())];
  await pass(SECOND);
  views.push(look((await openProcess()).source.alarms()));
  await pass(SECOND);
  for (const view of views) {
    expect(view.get().value).toMatchObject({ alarms: { length: 250 }, failures: [{ types: ['CompositeAlarm'] }] });
  }
  lift();
  await pass(6 * MINUTE);
  for (const view of views) expect(view.get().value).toMatchObject({ alarms: { length: 251 }, failures: [] });
});
