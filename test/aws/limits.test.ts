import { existsSync, readdirSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { Limiter } from '../../src/aws/call/limiter.ts';
import { metricDataLoad } from '../../src/aws/cost.ts';
import { openLedger } from '../../src/data/ledger-file.ts';
import { DAY } from '../../src/lib/time/clock.ts';
import { openAws } from '../support/aws.ts';
import { fakeClock } from '../support/fake-clock.ts';
import { scratchFolder } from '../support/scratch.ts';
import { busiestSecond, json, openMock, refuse } from './mock.ts';

/** Limiters that share a cache folder and nothing else, as processes do. */
function machine({ ceiling = 3, quota = 9 } = {}) {
  const clock = fakeClock();
  const start = clock.now();
  const cache = scratchFolder();
  const sent = [];
  function cwtop(accountId, { ownClock = clock, wrap = (slot) => slot } = {}) {
    const slot = wrap(openLedger({ cache }).openSlot('board', expect.unreachable));
    const limiter = new Limiter({ clock: ownClock, slot, ceiling, quota, accountId: () => accountId });
    return async ({ name, priority = 'user', load = {}, ending = 'over', signal, there = 0, back = 0 } = {}) => {
      const permit = await limiter.acquire(load, priority, signal ?? new AbortController().signal);
      sent.push({ name, at: clock.now() - start + there });
      if (ending) clock.after(there + back, () => permit.release(ending));
    };
  }
  return { clock, cache, sent, cwtop };
}

const times = (count, run) => Array.from({ length: count }, () => run());

test('no second at the server holds more than the ceiling, whatever the delays', async () => {
  const request = fc.record({
    from: fc.nat(3),
    at: fc.nat(3000),
    there: fc.nat(900),
    back: fc.nat(900),
    priority: fc.constantFrom('user', 'follow', 'background'),
  });
  const property = fc.asyncProperty(fc.array(request, { minLength: 8, maxLength: 14 }), async (requests) => {
    const { clock, sent, cwtop } = machine();
    const processes = [cwtop('1'), cwtop('1'), cwtop('1'), cwtop(undefined)];
    for (const one of requests) clock.after(one.at, () => processes[one.from](one));
    await clock.advance(30_000);
    expect(sent).toHaveLength(requests.length);
    expect(busiestSecond(sent)).toBeLessThanOrEqual(3);
  });
  await fc.assert(property, { numRuns: 10 });
});

test('of two that take the last place at the same moment, one withdraws', async () => {
  const { clock, sent, cwtop } = machine({ ceiling: 1 });
  const rivals = [cwtop('1')];
  const overtaken = (slot) => ({
    ...slot,
    post(entry) {
      rivals.pop()?.({ name: 'rival' });
      slot.post(entry);
    },
  });
  cwtop('1', { wrap: overtaken })({ name: 'overtaken' });
  await clock.advance(3000);
  expect(sent.map(({ name }) => name)).toEqual(['rival', 'overtaken']);
  expect(busiestSecond(sent)).toBe(1);
});

test('accounts that are known to differ have a ceiling each', async () => {
  const { clock, sent, cwtop } = machine();
  times(3, cwtop('1'));
  times(3, cwtop('2'));
  await clock.advance(0);
  expect(sent).toHaveLength(6);
});

test("what the user asked for goes before another process's older background work", async () => {
  const { clock, sent, cwtop } = machine({ ceiling: 1 });
  for (const priority of ['background', 'background', 'follow', 'user']) {
    cwtop('1')({ name: priority, priority });
    await clock.advance(10);
  }
  await clock.advance(5000);
  expect(sent.map(({ name }) => name)).toEqual(['background', 'user', 'follow', 'background']);
});

test('background work gets a third of the quota, and leaves the rest', async () => {
  const { clock, sent, cwtop } = machine({ ceiling: 25, quota: 25 });
  for (const ask of [cwtop('1'), cwtop('1')]) times(10, () => ask({ priority: 'background' }));
  await clock.advance(500);
  expect(sent).toHaveLength(8);
  times(15, cwtop('1'));
  await clock.advance(0);
  expect(sent).toHaveLength(23);
});

test('a process that stops with requests out and one waiting holds the others up for seconds at most', async () => {
  const { clock, sent, cwtop } = machine();
  const stopped = cwtop('1', { ownClock: { now: clock.now, after: () => () => {} } });
  times(4, () => stopped({ ending: null }));
  times(3, cwtop('1'));
  await clock.advance(3000);
  expect(sent).toHaveLength(6);
});

test('claims from before the clock was set back are not waited for', async () => {
  const { clock, sent, cwtop } = machine();
  times(3, cwtop('1'));
  await clock.advance(0);
  clock.jump(-3_600_000);
  await cwtop('1')();
  expect(sent).toHaveLength(4);
});

test('a burst of throttles halves the rate once, for all processes, and it creeps back', async () => {
  const { clock, sent, cwtop } = machine({ ceiling: 20 });
  const [first, second] = [cwtop('1'), cwtop('1')];
  times(5, () => first({ ending: 'throttled' }));
  await clock.advance(1100);
  times(20, second);
  await clock.advance(0);
  expect(sent.splice(0)).toHaveLength(5 + 10);
  await clock.advance(20_000);
  sent.length = 0;
  times(20, second);
  await clock.advance(0);
  expect(sent).toHaveLength(20);
});

test('a request that is cancelled in the line never goes', async () => {
  const { clock, sent, cwtop } = machine({ ceiling: 1 });
  const ask = cwtop('1');
  const leaving = new AbortController();
  ask({ name: 'first' });
  const left = ask({ name: 'left', signal: leaving.signal });
  ask({ name: 'next' });
  leaving.abort();
  await expect(left).rejects.toThrow('aborted');
  await clock.advance(1100);
  expect(sent.map(({ name }) => name)).toEqual(['first', 'next']);
});

describe("GetMetricData's own limits", () => {
  const plain = { MetricStat: { Period: 60 } };
  test.each([
    ['recent points', 3, Array(500).fill(plain), 2],
    ['older points', 4, Array(500).fill(plain), 3],
    ['more points than a second allows', 24, Array(500).fill(plain), 1],
    ['searches', 1, Array(20).fill({ Expression: "SUM(SEARCH('a', 'Sum'))" }), 2],
    ['Metrics Insights', 1, [{ Expression: 'select MAX(a) from b' }], 10],
  ])('%s', async (_name, hours, MetricDataQueries, perSecond) => {
    const { clock, sent, cwtop } = machine({ ceiling: 50 });
    const range = { StartTime: new Date(clock.now() - hours * 3_600_000), EndTime: new Date(clock.now()) };
    const ask = cwtop('1');
    times(11, () => ask({ load: metricDataLoad({ MetricDataQueries, ...range }, clock.now()) }));
    await clock.advance(12_000);
    expect([sent.length, busiestSecond(sent)]).toEqual([11, perSecond]);
  });
});

describe('the ledger', () => {
  test('shows a short post whole after a long one, though it is written in place', () => {
    const cache = scratchFolder();
    const slot = () => openLedger({ cache }).openSlot('board', expect.unreachable);
    const writer = slot();
    writer.post({ claims: [1, 2, 3, 4, 5] });
    writer.post({ claims: [] });
    expect(slot().others()).toEqual([{ claims: [] }]);
  });

  test('passes over damaged files, prunes old ones and is private', async () => {
    const { cache, cwtop } = machine();
    await cwtop('1')();
    const posts = join(cache, 'ledger/v1/posts');
    for (const [index, text] of ['', 'null', '{"claims":[null]}', '{"claims":[],"waiting":3,"brake":{}}'].entries()) {
      writeFileSync(join(posts, `board.${index}.json`), text, { mode: 0o600 });
    }
    writeFileSync(join(posts, 'old-sandbox.json'), '{}');
    utimesSync(join(posts, 'old-sandbox.json'), 0, 0);
    await cwtop('1')();
    await expect.poll(() => readdirSync(posts)).not.toContain('old-sandbox.json');
    for (const file of ['.', ...readdirSync(posts)]) expect(statSync(join(posts, file)).mode & 0o077).toBe(0);
  });

  test('leaves one file for a slot that posts seldom', () => {
    const cache = scratchFolder();
    const [slot, other] = times(2, () => openLedger({ cache }).openSlot('board', expect.unreachable));
    slot.post({ claims: [1] });
    vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 61_000);
    slot.post({ claims: [2] });
    expect(other.others()).toEqual([{ claims: [2] }]);
  });

  test.each([
    ['ahead of', 60 * DAY],
    ['behind', -60 * DAY],
  ])("prunes only what is old when this machine's clock is %s the file system's", async (_, skew) => {
    const cache = scratchFolder();
    const [posts, accounts] = ['posts', 'accounts'].map((name) => join(cache, 'ledger/v1', name));
    const [first, second] = times(2, () => openLedger({ cache }));
    const now = Date.now();
    vi.spyOn(Date, 'now').mockReturnValue(now + skew);
    first.openSlot('board', expect.unreachable).post({ claims: [1] });
    first.rememberAccount('one', '111111111111');
    // The oldest file is the last to be removed.
    const old = [posts, accounts].map((folder) => join(folder, 'old.json'));
    for (const file of old) {
      writeFileSync(file, '{}');
      utimesSync(file, new Date(now - 31 * DAY), new Date(now - 31 * DAY));
    }

    const slot = second.openSlot('board', expect.unreachable);
    slot.post({ claims: [2] });
    second.rememberAccount('two', '222222222222');
    await expect.poll(() => old.filter(existsSync)).toEqual([]);
    expect([slot.others(), second.recallAccount('one')]).toEqual([[{ claims: [1] }], '111111111111']);
  });

  test('that cannot be written says so once, and still limits retries and profiles within the process', async () => {
    const cache = join(scratchFolder(), 'a-file');
    writeFileSync(cache, '');
    const server = await openMock((_call, response, count) =>
      count === 1 ? refuse(response, 'InternalServiceError', 500) : json(response, {}),
    );
    const aws = openAws(server.url, { cache, limits: { ListMetrics: 2 } });
    const notices = [];
    aws.onNotice((notice) => notices.push(notice));
    await Promise.all(['a', 'b'].map((profile) => aws.connect({ profile }).call('ListMetrics', {})));
    expect([server.calls().length, busiestSecond(server.calls())]).toEqual([3, 2]);
    expect(notices).toEqual([expect.stringMatching(/per process.*a-file cannot be written/)]);
  });
});

test('time in the line does not count against a call', async () => {
  const clock = fakeClock();
  const server = await openMock((_call, response, count) =>
    count === 40 ? refuse(response, 'InternalServiceError', 500) : json(response, {}),
  );
  const aws = openAws(server.url, { clock, limits: { ListMetrics: 1 } });
  let attempts = 0;
  aws.onAttempt(() => attempts++);
  const calls = Promise.all(times(40, () => aws.connect({}).call('ListMetrics', {})));
  for (let count = 1; count <= 41; count++) {
    await expect.poll(() => attempts, { interval: 1 }).toBeGreaterThanOrEqual(count);
    await clock.advance(1005);
  }
  expect(await calls).toHaveLength(40);
});
