// Moving an alarm's threshold, with its backtest over two weeks of one-minute data.
import { cwtop } from '../support/lab.mjs';
import { atMost } from '../support/report.mjs';
import { graphsAccount, thereAndBack, timeKeys } from '../support/scenes.mjs';
import { p95 } from '../support/statistics.mjs';

const KEYS = 120;
/** From above nearly every point to the middle of them, where the alarm fires most often. */
const MOVE_THRESHOLD = { keys: thereAndBack('-', '+', 30), effect: (text) => /Threshold +◂ (.*?) ▸/.exec(text)?.[1] };

export async function measure(lab) {
  const graph = cwtop('graph', 'AWS/Lambda', 'Duration', 'FunctionName=search-1', '--period', '60');
  const pane = lab.open(graph, lab.user(await graphsAccount(lab)));
  await pane.shows(/━ /);
  pane.send('n');
  await pane.shows(/backtest 14d[\s\S]*Period +1m[\s\S]*Would .*fired/);
  await pane.quietFor(500);
  const ms = p95(await timeKeys(pane, MOVE_THRESHOLD, KEYS));
  return [atMost('Key, p95: threshold over 20,160 points', ms, 'ms', 50)];
}
