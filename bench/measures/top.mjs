// Top over 700 and 7,000 instances, against the alarm list.
import { cwtop } from '../support/lab.mjs';
import { noted, relative } from '../support/report.mjs';
import { alarmsAccount, MOVE_ROW, openAlarms, thereAndBack, timeKeys } from '../support/scenes.mjs';
import { p95 } from '../support/statistics.mjs';
import { peakMegabytes } from '../support/usage.mjs';

const KEYS = 120;
/** The sandbox's large fleet has this many metrics, over all its services, for each instance. */
const METRICS_PER_INSTANCE = 59;
const LOADING_PATIENCE_MS = 180_000;
/** The last line gives the selected instance's id in full. */
const MOVE_INSTANCE = { keys: thereAndBack('j', 'k', 60), effect: (text) => /^ (?:\S+ )?(i-\w{17}) /m.exec(text)?.[1] };

async function useTop(lab, count) {
  const sandbox = await lab.sandbox({ metrics: count * METRICS_PER_INSTANCE });
  const name = `${count.toLocaleString('en-US')} instances`;
  const startedAt = performance.now();
  const pane = lab.open(cwtop('top', 'AWS/EC2', 'CPUUtilization'), lab.user(sandbox));
  await pane.shows((text) => text.includes(name) && !text.includes('ranked'), LOADING_PATIENCE_MS);
  const seconds = (performance.now() - startedAt) / 1000;
  await pane.quietFor(500);
  const ms = p95(await timeKeys(pane, MOVE_INSTANCE, KEYS));
  const megabytes = peakMegabytes(pane.pid);
  await pane.close();
  sandbox.close();
  return { name, seconds, ms, megabytes };
}

export async function measure(lab) {
  const alarms = await openAlarms(lab, lab.user(await alarmsAccount(lab)));
  const list = { name: 'the alarm list with its graph', value: p95(await timeKeys(alarms, MOVE_ROW, KEYS)) };
  await alarms.close();
  const [few, many] = [await useTop(lab, 700), await useTop(lab, 7000)];
  return [
    ...[few, many].flatMap(({ name, seconds, ms }) => [
      noted(`Top of ${name}, until all are ranked`, seconds, 's'),
      relative(`Key, p95: top of ${name}`, ms, 'ms', 1, list),
    ]),
    relative(`Peak memory: top of ${many.name}`, many.megabytes, 'MB', 10, { name: few.name, value: few.megabytes }),
  ];
}
