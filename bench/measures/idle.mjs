// Minutes with no key, polling as usual, side by side with btop.
import { setTimeout as sleep } from 'node:timers/promises';
import { isInstalled } from '../support/lab.mjs';
import { atMost, noted, relative } from '../support/report.mjs';
import { alarmsAccount, graphsAccount, openAlarms, openDashboard } from '../support/scenes.mjs';
import { cpuMilliseconds } from '../support/usage.mjs';

/** Whole minutes, since some work comes once in each, and three, since garbage is collected every two or so. */
const SECONDS = 180;
const SETTLING_MS = 5000;
const PAST_RANGE = ['--start', '4 hours ago', '--end', '1 hour ago'];

/** Bytes and milliseconds of processor time, a second. */
async function watch(pane) {
  if (!pane) return {};
  const [bytes, cpu] = [pane.bytes, cpuMilliseconds(pane.pid)];
  await sleep(60_000);
  const firstMinute = (cpuMilliseconds(pane.pid) - cpu) / 60;
  await sleep((SECONDS - 60) * 1000);
  return { firstMinute, bytes: (pane.bytes - bytes) / SECONDS, cpu: (cpuMilliseconds(pane.pid) - cpu) / SECONDS };
}

export async function measure(lab) {
  const graphs = await graphsAccount(lab);
  const panes = await Promise.all([
    isInstalled('btop') && lab.open(['btop']),
    openAlarms(lab, lab.user(await alarmsAccount(lab))),
    openDashboard(lab, graphs, {}, PAST_RANGE),
    openDashboard(lab, graphs),
  ]);
  await sleep(SETTLING_MS);
  const [btop, alarms, still, moving] = await Promise.all(panes.map(watch));

  const againstBtop = (name, { cpu }) => relative(name, cpu, 'ms/s', 1, { name: 'btop', value: btop.cpu });
  return [
    atMost('Idle output: 5,000 alarms', alarms.bytes, 'B/s', 100),
    atMost('Idle output: 24 graphs of a past range', still.bytes, 'B/s', 100),
    noted('Output: 24 graphs that gain a point a minute', moving.bytes, 'B/s'),
    againstBtop('Idle CPU: 5,000 alarms', alarms),
    noted('… in the first minute after loading', alarms.firstMinute, 'ms/s'),
    againstBtop('Idle CPU: 24 graphs of a past range', still),
    noted('CPU: 24 graphs that gain a point a minute', moving.cpu, 'ms/s'),
  ];
}
