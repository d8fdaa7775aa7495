// Typing in the metrics browser, while it lists and once it has.
import { cwtop } from '../support/lab.mjs';
import { atMost, relative } from '../support/report.mjs';
import { timeKeys } from '../support/scenes.mjs';
import { p95 } from '../support/statistics.mjs';
import { peakMegabytes } from '../support/usage.mjs';

/** Broad words, a pair, an id, and a slip that only the fuzzy search can match. */
const QUERIES = ['checkout 5xx', 'cpu i-000', 'QueueName=orders-4', 'lambda duratoin'];
const CLEAR = '\x15';
// A space alone would change nothing that can be seen, so it goes with the next letter.
const TYPING = {
  keys: QUERIES.flatMap((query) => [...query.match(/ ?./g), CLEAR]),
  effect: (text) => /^ \/(.*?) {2}/m.exec(text)?.[1],
};
/** A key that takes longer than this feels blocked. */
const BLOCKED_MS = 100;

async function search(lab, metrics) {
  const sandbox = await lab.sandbox({ metrics });
  const pane = lab.open(cwtop('metrics'), lab.user(sandbox));
  await pane.shows(/listing…/);
  pane.send('/');
  await pane.shows(/^ \//m);
  const typeAll = () => timeKeys(pane, TYPING, 2 * TYPING.keys.length);
  const whileListing = [];
  while (pane.text().includes('listing…')) whileListing.push(...(await typeAll()));
  const listed = await typeAll();
  const figures = {
    ms: p95(listed),
    slowest: Math.max(...whileListing, ...listed),
    megabytes: peakMegabytes(pane.pid),
  };
  await pane.close();
  sandbox.close();
  return figures;
}

export async function measure(lab) {
  const [few, many] = [await search(lab, 100_000), await search(lab, 1_000_000)];
  const name = '100,000';
  return [
    atMost('Search key, p95: 100,000 metrics', few.ms, 'ms', 50),
    atMost('Peak memory: 100,000 metrics', few.megabytes, 'MB', 300),
    relative('Search key, p95: 1,000,000 metrics', many.ms, 'ms', 10, { name, value: few.ms }),
    relative('Peak memory: 1,000,000 metrics', many.megabytes, 'MB', 10, { name, value: few.megabytes }),
    atMost('Slowest key, listing included: 1,000,000 metrics', many.slowest, 'ms', BLOCKED_MS),
  ];
}
