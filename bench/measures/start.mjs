// From starting the process to the last byte of a frame, with nothing from the account cached.
import { cwtop, NODE } from '../support/lab.mjs';
import { noted, relative } from '../support/report.mjs';
import { alarmsAccount, graphsAccount, hasGraphs, USUAL_GRAPHS } from '../support/scenes.mjs';
import { mediansInTurn } from '../support/statistics.mjs';

const ROUNDS = 9;
const WHOLE_APP = /4 Dashboards[\s\S]*\? help/;
const ALARM_ROW = /^▸ ● ALARM/m;

export async function measure(lab) {
  const [alarms, graphs] = [await alarmsAccount(lab), await graphsAccount(lab)];

  async function bareNode() {
    const pane = lab.open([NODE, '-e', '0']);
    await pane.exited();
    return { node: performance.now() - pane.startedAt };
  }
  const start = (name, account, args, data, user) => async () => {
    const pane = lab.open(cwtop(...args), lab.user(account, user));
    const [frameAt, dataAt] = [await pane.shows(WHOLE_APP), await pane.shows(data)];
    await pane.close();
    return { [name]: frameAt - pane.startedAt, [`${name}Data`]: dataAt - pane.startedAt };
  };
  const ms = await mediansInTurn(ROUNDS, [
    bareNode,
    start('alarms', alarms, [], ALARM_ROW),
    start('dashboard', graphs, ['dash', graphs.dashboard()], hasGraphs(USUAL_GRAPHS)),
    start('first', alarms, [], ALARM_ROW, { firstRun: true }),
    start('sandbox', undefined, ['--sandbox'], ALARM_ROW),
  ]);

  const againstNode = (name, value) => relative(name, value, 'ms', 6, { name: 'node -e 0', value: ms.node });
  return [
    againstNode('First frame: 5,000 alarms', ms.alarms),
    againstNode('First frame with firing alarms in it', ms.alarmsData),
    againstNode('First frame: 24 graphs', ms.dashboard),
    noted('First frame with all 24 graphs drawn', ms.dashboardData, 'ms'),
    againstNode('First frame: --sandbox', ms.sandbox),
    noted('First frame with firing alarms in it: --sandbox', ms.sandboxData, 'ms'),
    againstNode('First frame: the first run ever, with no code cache', ms.first),
  ];
}
