import { describe, expect, it } from 'vitest';
import { findOnset } from '../../../src/features/why/ranking/onset.ts';
import { metricJudge, orderFor, rangesToCompare, rankResources } from '../../../src/features/why/ranking/ranking.ts';
import { minute, noise, seriesOf, stepping } from './series.ts';

const DAY = 1440;
const named = (resource, metric, valueAt, options = {}) => ({ resource, metric, ...seriesOf(valueAt, options) });
const ALARM = named('web', 'Latency', stepping(1, 5));
const MILD = named('cache', 'Load', stepping(10, 16, 0, 2));

/** Ranks only the points that `rangesToCompare` asks for. */
function rank(candidates, alarm = ALARM, now = minute(9)) {
  const onset = findOnset(alarm, { at: minute(3), now, period: 60 });
  const { recent, earlierDays } = rangesToCompare(onset, now);
  const isRead = (time) => [recent, ...earlierDays].some(({ start, end }) => time >= start && time < end);
  const read = candidates.map((one) => ({
    ...one,
    times: one.times.filter(isRead),
    values: one.values.filter((_, i) => isRead(one.times[i])),
  }));
  return rankResources(metricJudge(alarm, onset, now)(read));
}
const order = (...given) => rank(...given).resources.map(({ resource }) => resource);
const strong = (...given) =>
  rank(...given)
    .resources.filter((one) => one.strong)
    .map(({ resource }) => resource);
const only = (series) => rank([series]).resources[0].metrics[0];

describe('ranking', () => {
  it('puts the largest move first, with the metrics that moved and their levels', () => {
    const { resources, nothingClear } = rank([
      MILD,
      named('db', 'Connections', (at) => (at < 0 ? 180 : 494)),
      named('db', 'Memory', stepping(70, 70)),
      named('idle', 'Load', () => 3),
    ]);
    expect(nothingClear).toBe(false);
    expect(resources.map(({ resource }) => resource)).toEqual(['db', 'cache']);
    expect(resources[0].metrics).toMatchObject([
      { series: { metric: 'Connections' }, change: 'rose', before: 180, after: 494, strong: true },
    ]);
  });

  it('prefers a metric whose own alarm fired first, but only if it moved', () => {
    const loud = named('queue', 'Age', stepping(10, 40));
    const early = named('db', 'Connections', stepping(10, 30, -6));
    expect(order([loud, early])).toEqual(['queue', 'db']);
    expect(order([loud, { ...early, hasAlarmed: true }])).toEqual(['db', 'queue']);
    expect(order([loud, { ...named('db', 'Connections', stepping(10, 10)), hasAlarmed: true }])[0]).toBe('queue');
  });

  it('discounts a fall that several resources made in the same proportion', () => {
    const slow = named('worker', 'Duration', stepping(10, 18));
    const fall = (name) => named(name, `${name} handled`, stepping(100, 40));
    expect(order([slow, fall('orders')])[0]).toBe('orders');
    expect(order([slow, ...['orders', 'emails', 'api'].map(fall)])[0]).toBe('worker');
  });

  it('lists a metric once, by the statistic that moved most', () => {
    const { resources } = rank([
      named('db', 'Wait', stepping(10, 20)),
      named('db', 'Wait', stepping(10, 90), { stat: 'p99' }),
    ]);
    expect(resources[0].metrics.map(({ series }) => series.stat)).toEqual(['p99']);
  });

  it('does not let a flat series win on a trifle', () => {
    const flat = named('disk', 'Used', (at) => (at < 0 ? 500 : 505));
    const oneError = named('job', 'Errors', (at) => (at < 0 ? 0 : 1), { stat: 'Sum' });
    expect(order([flat, oneError, MILD])[0]).toBe('cache');
    expect(strong([flat, oneError])).toEqual([]);
  });

  it('takes a small loss from a success rate seriously', () => {
    expect(only(named('api', 'Up', (at) => (at < 0 ? 100 : 96)))).toMatchObject({ change: 'fell', strong: true });
  });

  it('prefers a move at the onset, but still marks one that came shortly before', () => {
    const early = named('early', 'Load', stepping(10, 40, -10));
    const old = named('old', 'Load', stepping(10, 40, -25));
    expect(strong([old, early, named('with', 'Load', stepping(10, 40))])).toEqual(['with', 'early']);
  });

  it('does not let many slight moves outweigh one large one', () => {
    const many = Array.from({ length: 40 }, (_, i) => named('big', `M${i}`, stepping(10, 12, 0, i + 1)));
    expect(order([...many, named('db', 'Load', stepping(10, 90))])[0]).toBe('db');
  });

  it('prefers a move of one resource to one that most resources share', () => {
    const fleet = ['a', 'b', 'c', 'd'].map((name) => named(name, 'Traffic', stepping(100, 180)));
    expect(order([...fleet, MILD])[0]).toBe('cache');
    expect(order([fleet[0], MILD])[0]).toBe('a');
  });

  it('weighs a collapse above a rise of the same amount', () => {
    expect(order([named('up', 'Load', stepping(100, 195)), named('down', 'Free', stepping(100, 12))])).toEqual([
      'down',
      'up',
    ]);
  });

  it("lets the alarm's resource win on its other metrics, but not on the alarm's own", () => {
    const own = [ALARM, { ...ALARM, stat: 'p99' }, { ...ALARM, metric: 'SameThing' }];
    expect(order([...own, MILD])).toEqual(['cache']);
    expect(order([...own, MILD, named('web', 'CPU', stepping(20, 95))])).toEqual(['web', 'cache']);
  });

  it('compares a five-minute metric with a one-minute alarm', () => {
    expect(only(named('host', 'CPU', stepping(20, 90), { every: 5 }))).toMatchObject({ change: 'rose', strong: true });
    expect(strong([named('host', 'CPU', stepping(20, 20), { every: 5 })])).toEqual([]);
  });

  it('finds the cause again when the same trouble came once before', () => {
    const twice = (at) => (at >= 0 || (at > -90 && at < -80) ? 50 : 10);
    expect(strong([named('db', 'Load', twice)], named('web', 'Latency', twice))).toEqual(['db']);
  });
});

describe('gaps', () => {
  it.each(['Average', 'Sum'])('counts a steady %s that stops as moved', (stat) => {
    expect(only(named('host', 'Beat', () => 7, { to: 0, stat }))).toMatchObject({
      change: 'stopped',
      before: 7,
      after: null,
      strong: true,
    });
  });

  it('does not take points that are still on their way for a stop', () => {
    const alarm = named('web', 'Latency', stepping(1, 5), { to: 3 });
    const late = ['Average', 'Sum'].map((stat) => named(stat, 'Beat', () => 700, { to: 0, stat }));
    expect(strong(late, alarm, minute(3.5))).toEqual([]);
  });

  it('counts a sparse series that starts as moved', () => {
    const errors = (at) => (at >= 0 ? 60 : at % 50 === 0 ? 1 : undefined);
    expect(only(named('job', 'Errors', errors, { stat: 'Sum' }))).toMatchObject({ before: 0, after: 60, strong: true });
    expect(only(named('job', 'Wait', errors))).toMatchObject({
      change: 'started',
      before: null,
      after: 60,
      strong: true,
    });
  });

  it('sees nothing in a series that always comes and goes, or that ended long ago', () => {
    const fitful = Array.from({ length: 60 }, (_, i) => {
      const next = noise(i + 1);
      return named(`job${i}`, 'Runs', () => (next() > 0.4 ? 3 : undefined), { stat: i % 2 ? 'Sum' : 'Average' });
    });
    expect(
      strong([...fitful, named('gone', 'CPU', () => 5, { to: -60 }), named('empty', 'CPU', () => undefined)]),
    ).toEqual([]);
  });
});

describe('habits', () => {
  const every = (minutes, busy, idle) => (at) => (((at % minutes) + minutes) % minutes < 8 ? busy : idle);

  it.each([
    ['hourly', every(60, 90, 10), 'Average'],
    ['daily', every(DAY, 90, 10), 'Average'],
    ['daily', every(DAY, 900, undefined), 'Sum'],
    ['daily', every(DAY, 90, undefined), 'Average'],
    ['daily', every(DAY, undefined, 10), 'Average'],
  ])('does not count what happens %s (%#)', (repeats, valueAt, stat) => {
    const job = named('job', 'Load', valueAt, { from: -8 * DAY, stat });
    expect(only(job)).toMatchObject({ repeats, strong: false });
    expect(order([job, MILD])).toEqual(['cache', 'job']);
  });

  it('counts a habit that is far larger than usual', () => {
    const job = (at) => (at >= 0 ? 900 : every(DAY, 90, 10)(at));
    expect(strong([named('job', 'Load', job, { from: -8 * DAY })])).toEqual(['job']);
  });

  it('does not take one earlier day out of several for a habit', () => {
    const job = (at) => (at >= -DAY ? every(DAY, 90, 10)(at) : 10);
    expect(strong([named('job', 'Load', job, { from: -8 * DAY })])).toEqual(['job']);
  });
});

describe('nothing clear', () => {
  const calm = Array.from({ length: 300 }, (_, i) => {
    const next = noise(i + 1);
    return named(`host${i}`, 'Load', () => Math.exp(next() + next() + next()));
  });

  it('is the answer among noise, and the closest candidates are still given', () => {
    const { resources, nothingClear } = rank(calm);
    expect(nothingClear).toBe(true);
    expect(resources.length).toBeGreaterThan(3);
  });

  it('is the answer for a flapping alarm, unless something flaps with it', () => {
    const flaps = (at) => ((at + 230) % 23 < 4 ? 50 : 10);
    const alarm = named('web', 'Latency', flaps);
    const once = named('once', 'Load', (at) => (at >= 0 && at < 4 ? 50 : 10));
    expect(rank([...calm, once], alarm).nothingClear).toBe(true);
    const follower = named('db', 'Load', (at) => flaps(at) * 3);
    expect(strong([...calm, once, follower], alarm)).toEqual(['db']);
  });

  it('puts what flaps with a flapping alarm before a far larger move that came once', () => {
    const flaps = (at) => ((at + 230) % 23 < 4 ? 50 : 10);
    const alarm = named('web', 'Latency', flaps);
    const onset = findOnset(alarm, { at: minute(3), now: minute(9), period: 60 });
    const once = named('once', 'Load', (at) => (at >= 0 && at < 4 ? 5000 : 10));
    const judged = metricJudge(alarm, onset, minute(9))([once, named('db', 'Load', (at) => flaps(at) + 100)]);
    expect(rankResources(judged, orderFor(onset, true)).resources).toMatchObject([
      { resource: 'db', strong: true },
      { resource: 'once', strong: false },
    ]);
  });

  it('is the answer with no candidates', () => {
    expect(rank([])).toEqual({ resources: [], nothingClear: true });
  });
});
