// From a key to the last byte of its frame, against plain Ink showing the screens that the keys end on.
import { NODE } from '../support/lab.mjs';
import { recorderOf } from '../support/recorder.mjs';
import { atMost, noted, relative } from '../support/report.mjs';
import {
  alarmsAccount,
  graphsAccount,
  MOVE_CURSOR,
  MOVE_ROW,
  MOVE_WIDGET,
  openAlarms,
  openDashboard,
  timeKeys,
} from '../support/scenes.mjs';
import { p95 } from '../support/statistics.mjs';

const KEYS = 120;
const FRAME_MS = 1000 / 60;

export async function measure(lab, { quick }) {
  const [alarms, graphs] = [await alarmsAccount(lab), await graphsAccount(lab)];
  const plainInk = await lab.program('plain-ink.tsx');

  async function compare(name, pane, moves) {
    const recorder = recorderOf(pane);
    recorder.record();
    const ours = p95(await timeKeys(pane, moves, KEYS, recorder.record));
    await pane.close();

    const ink = lab.open([NODE, plainInk, lab.file('screens.json', recorder.json())]);
    await ink.shows(/\? help/);
    await ink.quietFor(500);
    const theirs = p95(await timeKeys(ink, moves, quick ? KEYS / 2 : KEYS));
    await ink.close();
    return [
      relative(`Key, p95: ${name}`, ours, 'ms', 0.1, { name: 'plain Ink', value: theirs }),
      atMost('… and within a 60 Hz frame', ours, 'ms', FRAME_MS),
    ];
  }

  /** The preview is rendered ahead only for another step in the same direction. */
  async function turningRound() {
    const pane = await openAlarms(lab, lab.user(alarms));
    const times = await timeKeys(pane, { ...MOVE_ROW, keys: ['j', 'k'] }, KEYS);
    await pane.close();
    return p95(times);
  }

  return [
    ...(await compare('next alarm, with its graph', await openAlarms(lab, lab.user(alarms)), MOVE_ROW)),
    noted('… when every step turns round', await turningRound(), 'ms'),
    ...(await compare('next graph', await openDashboard(lab, graphs), MOVE_WIDGET)),
    ...(await compare('cursor over 24 graphs', await openDashboard(lab, graphs), MOVE_CURSOR)),
  ];
}
