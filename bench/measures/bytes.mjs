// What it costs a slow link to move down the list of alarms.
import { atMost, noted } from '../support/report.mjs';
import { alarmsAccount, MOVE_ROW, openAlarms } from '../support/scenes.mjs';
import { mean } from '../support/statistics.mjs';

/** Enough to scroll. */
const MOVES = 26;
/** Longer than the rest after which a row's graph and history are fetched. */
const REST_MS = 400;
/** Long enough for what a move's first frame left out, and too short for anything to be fetched. */
const SECOND_FRAME_MS = 40;
/** Too low for the detail pane. */
const LIST_ONLY = { columns: 200, rows: 18 };

/** For each move: the bytes of its own frames, those up to the end of the rest after it, and whether it scrolled. */
async function moveDown(pane) {
  const moves = [];
  const topAlarm = () => /-\d{5}/.exec(pane.line(3))[0];
  while (moves.length < MOVES) {
    const [before, top] = [pane.bytes, topAlarm()];
    await pane.press('j', MOVE_ROW.effect);
    await pane.quietFor(SECOND_FRAME_MS);
    const frame = pane.bytes - before;
    await pane.quietFor(REST_MS);
    moves.push({ frame, settled: pane.bytes - before, scrolled: topAlarm() !== top });
  }
  await pane.close();
  return moves;
}

function rowsOf(name, moves, limit) {
  const most = (scrolled) => Math.max(...moves.filter((move) => move.scrolled === scrolled).map(({ frame }) => frame));
  return [
    atMost(`Bytes to move one row, most: ${name}`, most(false), 'B', limit),
    atMost('… mean, with scrolling and all that loads after', mean(moves.map(({ settled }) => settled)), 'B', limit),
    noted('… a move that scrolls', most(true), 'B'),
  ];
}

export async function measure(lab) {
  const user = lab.user(await alarmsAccount(lab));
  const withDetail = await moveDown(await openAlarms(lab, user));
  const without = await moveDown(await openAlarms(lab, user, { size: LIST_ONLY }));
  return [...rowsOf('with the detail pane', withDetail, 2000), ...rowsOf('list alone', without, 400)];
}
