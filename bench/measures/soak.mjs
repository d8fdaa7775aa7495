// The heap over a simulated week of polling, and over 100,000 keys.
import { NODE } from '../support/lab.mjs';
import { screenText } from '../support/pane.mjs';
import { relative } from '../support/report.mjs';
import {
  GRAPHS_FLEET,
  graphsAccount,
  hasGraphs,
  thereAndBack,
  USUAL_ALARMS,
  USUAL_GRAPHS,
} from '../support/scenes.mjs';

const POLL_MINUTES = 5;
const WEEK = Array.from({ length: (7 * 24 * 60) / POLL_MINUTES }, () => '');
const KEYS = 100_000;
/** The heap after a collection wavers by a few per cent. */
const FLAT = 1.1;
const [ENTER, ESCAPE, NEXT] = ['\r', '\x1b', '\x0e'];

/** Bursts of keys, one character each, that visit every pane and end on the alarms, far from where they began. */
function tour(move) {
  return [
    `${move.repeat(300)}${ENTER}`,
    `hhhhhhhhll${ESCAPE}`,
    ESCAPE,
    `2/orders${NEXT.repeat(30)}`,
    ESCAPE,
    '4jjjjjkkkkkh<',
    `=?${'jjjjjkkkkk'.repeat(40)}`,
    ESCAPE,
    '1',
  ];
}

function manyKeys() {
  const moves = thereAndBack('j', 'k', 15);
  const tours = Math.ceil(KEYS / tour('j').join('').length);
  return ['1', ...Array.from({ length: tours }, (_, index) => tour(moves[index % moves.length])).flat()];
}

export async function measure(lab) {
  const [program, account] = [await lab.program('soak.ts'), await graphsAccount(lab)];
  const args = ['dash', account.dashboard(), '--refresh', `${POLL_MINUTES}m`];
  account.close();

  /** The second sample is the baseline, since by then the caches have filled. */
  async function soak(name, baseline, isWorking, plan) {
    const file = lab.file(`${plan.samples}.json`, JSON.stringify({ args, ...plan }));
    const { heap, painted } = JSON.parse((await lab.run([NODE, '--expose-gc', program, file])).output);
    const screen = screenText(painted);
    if (!isWorking(screen) || screen.includes('STALE')) throw new Error(`${name} ended on this screen:\n${screen}`);
    return relative(name, heap.at(-1), 'MB', FLAT, { name: baseline, value: heap[1] });
  }
  return Promise.all([
    soak('Heap after a week of polling', 'after two days', hasGraphs(USUAL_GRAPHS), {
      fleet: GRAPHS_FLEET,
      bursts: WEEK,
      stepMs: POLL_MINUTES * 60_000,
      samples: 7,
    }),
    soak('Heap after 100,000 keys', 'after 40,000', (screen) => screen.includes('CONDITION'), {
      fleet: { ...GRAPHS_FLEET, alarms: USUAL_ALARMS, firing: 50 },
      bursts: manyKeys(),
      stepMs: 1000,
      samples: 5,
    }),
  ]);
}
