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
