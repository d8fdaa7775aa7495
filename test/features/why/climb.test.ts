import { expect, test } from 'vitest';
import { findClimb } from '../../../src/features/why/ranking/climb.ts';
import { minute, noise, seriesOf } from './series.ts';

const DAY = 1440;
const PAST = { from: -14 * DAY, to: 0, every: 15 };
const climbIn = (valueAt) =>
  findClimb(seriesOf(valueAt, PAST), minute(PAST.from), { at: minute(0), now: minute(0), period: 900 });
const seeds = (length) => Array.from({ length }, (_, i) => i + 1);

function walk(seed) {
  const next = noise(seed);
  let level = 100;
  return () => (level += next() + next());
}

test('a random walk is seldom taken for a climb', () => {
  expect(seeds(100).filter((seed) => climbIn(walk(seed))?.onset).length).toBeLessThanOrEqual(5);
});

test('a leak on top of a random walk is still found', () => {
  for (const seed of seeds(10)) {
    const wandering = walk(seed);
    expect(climbIn((at) => wandering() + 100 * Math.max(0, 1 + at / DAY))?.onset, `seed ${seed}`).toBeDefined();
  }
});

const lateness = (climb, length) => (climb.onset.began - minute(-length)) / (minute(0) - minute(-length));
const shareOf = (at, length) => Math.max(0, 1 + at / length);

test.each([
  ['on top of older growth', DAY, 1, (at) => 40 + 24 * shareOf(at, 12 * DAY) + 50 * shareOf(at, DAY)],
  ['under heavy noise', 4 * DAY, 8, (at) => 40 + 50 * shareOf(at, 4 * DAY)],
  ['that speeds up after each restart', 1080, 1, (at) => 40 + 50 * (((at + 15 * DAY) % 1080) / 1080) ** 2],
])('dates a leak %s', (_, length, jitter, valueAt) => {
  for (const seed of seeds(5)) {
    const next = noise(seed);
    const climb = climbIn((at) => valueAt(at) + jitter * next());
    expect(Math.abs(lateness(climb, length)), `seed ${seed}`).toBeLessThan(0.1);
  }
});
