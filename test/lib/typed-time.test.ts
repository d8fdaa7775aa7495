import { expect, onTestFinished, test, vi } from 'vitest';
import { isClockTime, parseTypedTime } from '../../src/lib/time/typed-time.ts';

const wednesday = Date.parse('2026-03-04T00:30:00Z');
const read = async (text) => new Date(await parseTypedTime(text, wednesday, true)).toISOString().slice(0, 19);

test.each([
  ['2026-03-02T14:05:00+01:00', '2026-03-02T13:05:00'],
  ['2026-03-02 14:05', '2026-03-02T14:05:00'],
  ['2026-03-02', '2026-03-02T00:00:00'],
  ['1772460300', '2026-03-02T14:05:00'],
  ['00:10', '2026-03-04T00:10:00'],
  ['23:50', '2026-03-03T23:50:00'],
  ['yesterday 9am', '2026-03-03T09:00:00'],
  ['friday 10:00', '2026-02-27T10:00:00'],
  ['2h ago', '2026-03-03T22:30:00'],
  ['now', '2026-03-04T00:30:00'],
])('%s is %s', async (text, time) => {
  expect(await read(text)).toBe(time);
});

test.each([
  ['01/02/2026', /day first or month first/],
  ['2026-02-30T10:00:00Z', /not a time/],
  ['9am and a bit', /not a time/],
  ['', /not a time/],
])('%j is refused', async (text, message) => {
  await expect(read(text)).rejects.toThrow(message);
});

test.each([
  ['America/Los_Angeles', '00:10 UTC', '2026-03-04T00:10:00.000Z'],
  ['America/Los_Angeles', 'yesterday 9am UTC', '2026-03-03T09:00:00.000Z'],
  ['Europe/Berlin', '20:00 -0800', '2026-03-03T04:00:00.000Z'],
])('in %s, %s is on a day of the zone that it names', async (zone, text, time) => {
  vi.stubEnv('TZ', zone);
  onTestFinished(() => vi.unstubAllEnvs());
  expect(new Date(await parseTypedTime(text, wednesday, false)).toISOString()).toBe(time);
});

test('a time of day may name a zone, but no day', () => {
  const times = ['9am', '14:05', '14:05Z', '2pm PST', '14:05 GMT+2', '14:05 -08:00'];
  expect([...times, '3 Oct', '9am Sat', '21st', '10-12'].filter(isClockTime)).toEqual(times);
});
