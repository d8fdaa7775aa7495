// Ten times the alarms, the series of one graph, or the widgets.
import { relative } from '../support/report.mjs';
import {
  alarmsAccount,
  graphsAccount,
  MOVE_CURSOR,
  MOVE_ROW,
  MOVE_WIDGET,
  openAlarms,
  openDashboard,
  timeKeys,
  USUAL_GRAPHS,
} from '../support/scenes.mjs';
import { p95 } from '../support/statistics.mjs';
import { peakMegabytes } from '../support/usage.mjs';

const KEYS = 120;
/** A tenth of what one request may ask for. */
const SERIES = 50;
/** A tenth of what the sandbox holds. */
const ALARMS = 2000;
/** AWS's quota. At the default ceiling, reading 20,000 alarms would take over a minute. */
const FULL_QUOTA = { settings: { limits: { DescribeAlarms: 9 } } };

async function compare(what, count, open, moves) {
  async function use(size) {
    const pane = await open(size);
    const figures = { ms: p95(await timeKeys(pane, moves, KEYS)), megabytes: peakMegabytes(pane.pid) };
    await pane.close();
    return figures;
  }
  const [few, many] = [await use(count), await use(count * 10)];
  const [name, tenfold] = [count, count * 10].map((size) => `${size.toLocaleString('en-US')} ${what}`);
  return [
    relative(`Key, p95: ${tenfold}`, many.ms, 'ms', 2, { name, value: few.ms }),
    relative(`Peak memory: ${tenfold}`, many.megabytes, 'MB', 10, { name, value: few.megabytes }),
  ];
}

export async function measure(lab) {
  const account = await graphsAccount(lab);
  const withWidgets = (graphs) => openDashboard(lab, account, { graphs });
  const withSeries = (series) => openDashboard(lab, account, { graphs: 1, series, width: 24, height: 24 });
  const withAlarms = async (count) => openAlarms(lab, lab.user(await alarmsAccount(lab, count), FULL_QUOTA), { count });
  return [
    ...(await compare('widgets', USUAL_GRAPHS, withWidgets, MOVE_WIDGET)),
    ...(await compare('series', SERIES, withSeries, MOVE_CURSOR)),
    ...(await compare('alarms', ALARMS, withAlarms, MOVE_ROW)),
  ];
}
