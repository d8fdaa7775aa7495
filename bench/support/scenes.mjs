// The screens that are measured, and the keys that are pressed on them.
import { setTimeout as sleep } from 'node:timers/promises';
import { cwtop } from './lab.mjs';

export const USUAL_ALARMS = 5000;
export const USUAL_GRAPHS = 24;
const [RIGHT, LEFT] = ['\x1b[C', '\x1b[D'];

/** Long enough that Ink, which draws at most 30 frames a second, never holds a frame back. */
const BETWEEN_KEYS_MS = 40;
const LOADING_PATIENCE_MS = 180_000;

const repeated = (keys, length) => Array.from({ length }, (_, index) => keys[index % keys.length]);
export const thereAndBack = (there, back, steps) => [...repeated([there], steps), ...repeated([back], steps)];

/** Each has its keys, and the part of the screen that is the last to change: for an alarm, the title of its graph. */
export const MOVE_ROW = { keys: thereAndBack('j', 'k', 60), effect: (text) => /^─ .*?-(\d{5}) /m.exec(text)?.[1] };
export const MOVE_WIDGET = { keys: thereAndBack(RIGHT, LEFT, 5), effect: (text) => / (\d+)\/\d+ *$/m.exec(text)?.[1] };
export const MOVE_CURSOR = {
  keys: thereAndBack('h', 'l', 15),
  // A time before midnight comes with its date, and one before New Year with its year too.
  effect: (text) => /cursor (?:\w+ ){0,3}\d+:[\d:]+/.exec(text)?.[0],
};

/** The milliseconds that each of so many keys took. `afterEach` runs between them, untimed. */
export async function timeKeys(pane, { keys, effect }, count, afterEach = undefined) {
  const times = [];
  for (const key of repeated(keys, count)) {
    times.push(await pane.press(key, effect));
    await sleep(BETWEEN_KEYS_MS);
    afterEach?.();
  }
  return times;
}

function alarmsCounted(text) {
  const counts = /^ ● .*/m.exec(text)?.[0].matchAll(/(\d+) (?:ALARM|OK|NO DATA)/g) ?? [];
  return [...counts].reduce((total, [, count]) => total + Number(count), 0);
}

/** An account in which 12% of the alarms are firing. */
export const alarmsAccount = (lab, alarms = USUAL_ALARMS) => lab.sandbox({ metrics: alarms, alarms });

/** The list of alarms, once all of them are in it. */
export async function openAlarms(lab, env, { count = USUAL_ALARMS, size } = {}) {
  const pane = lab.open(cwtop(), env, size);
  await pane.shows((text) => alarmsCounted(text) === count && !text.includes('loading…'), LOADING_PATIENCE_MS);
  await pane.quietFor(500);
  return pane;
}

export const GRAPHS_FLEET = { metrics: 5000, alarms: 100 };

/** An account with `dashboard`, which writes a file of one-minute graphs. At the usual size, 24 fill the screen. */
export async function graphsAccount(lab) {
  const sandbox = await lab.sandbox(GRAPHS_FLEET);
  const { output } = await lab.run(cwtop('metrics', '--json'), lab.user(sandbox));
  const rows = JSON.parse(output)
    .Metrics.filter(({ Namespace }) => ['AWS/ApplicationELB', 'AWS/Lambda'].includes(Namespace))
    .map(({ Namespace, MetricName, Dimensions: [{ Name, Value }] }) => [Namespace, MetricName, Name, Value]);

  function dashboard({ graphs = USUAL_GRAPHS, series = 2, width = 4, height = 6 } = {}) {
    const across = 24 / width;
    const widgets = Array.from({ length: graphs }, (_, index) => ({
      ...{ type: 'metric', x: (index % across) * width, y: Math.floor(index / across) * height, width, height },
      properties: {
        title: `Graph ${index + 1}`,
        period: 60,
        metrics: rows.slice(index * series, (index + 1) * series),
      },
    }));
    return lab.file(`${graphs}x${series}.json`, JSON.stringify({ widgets }));
  }
  return { ...sandbox, dashboard };
}

/** A graph has a legend only once it has its points. */
export const hasGraphs = (count) => (text) => text.split('━ ').length > count && !text.includes('Loading…');

/** A dashboard of so many `graphs` with so many `series` each, once its first screen is drawn. */
export async function openDashboard(lab, account, shape = {}, flags = []) {
  const pane = lab.open(cwtop('dash', account.dashboard(shape), ...flags), lab.user(account));
  await pane.shows(hasGraphs(Math.min(USUAL_GRAPHS, shape.graphs ?? USUAL_GRAPHS)));
  await pane.quietFor(500);
  return pane;
}
