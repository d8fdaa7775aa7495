// The peak of resident memory, after loading everything and using it for a while.
import { setTimeout as sleep } from 'node:timers/promises';
import { NODE } from '../support/lab.mjs';
import { relative } from '../support/report.mjs';
import {
  alarmsAccount,
  graphsAccount,
  MOVE_CURSOR,
  MOVE_ROW,
  openAlarms,
  openDashboard,
  timeKeys,
} from '../support/scenes.mjs';
import { peakMegabytes } from '../support/usage.mjs';

const KEYS = 240;

async function peakAfterUse(opening, moves) {
  const pane = await opening;
  await timeKeys(pane, moves, KEYS);
  return peakMegabytes(pane.pid);
}

async function bareNode(lab) {
  // As near to `node -e 0` as a process can be that is still there to be asked.
  const { pid } = lab.open([NODE, '-e', 'setTimeout(() => {}, 60_000)']);
  await sleep(1000);
  return peakMegabytes(pid);
}

export async function measure(lab) {
  const [node, alarms, graphs] = await Promise.all([
    bareNode(lab),
    peakAfterUse(openAlarms(lab, lab.user(await alarmsAccount(lab))), MOVE_ROW),
    peakAfterUse(openDashboard(lab, await graphsAccount(lab)), MOVE_CURSOR),
  ]);
  const againstNode = (name, value) => relative(name, value, 'MB', 2.5, { name: 'node -e 0', value: node });
  return [againstNode('Peak memory: 5,000 alarms', alarms), againstNode('Peak memory: 24 graphs', graphs)];
}
