// A long dashboard opens as quickly as a short one, and fetches only its first screen.
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { cwtop } from '../support/lab.mjs';
import { relative } from '../support/report.mjs';
import { graphsAccount, hasGraphs, openDashboard, USUAL_GRAPHS } from '../support/scenes.mjs';
import { mediansInTurn } from '../support/statistics.mjs';

const ROUNDS = 5;
const MANY = 500;
/** Time for any request that trails the first screen. */
const AFTERWARDS_MS = 2000;

/** Counts the series that are asked for on their way to the sandbox. */
async function seriesFetched(lab, account, graphs) {
  let count = 0;
  const proxy = createServer(async (incoming, outgoing) => {
    const body = await buffer(incoming);
    count += body.toString().split('MetricStat"').length - 1;
    request(account.url + incoming.url, { method: incoming.method, headers: incoming.headers }, (reply) =>
      reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers)),
    ).end(body);
  });
  await once(proxy.listen(0, '127.0.0.1').unref(), 'listening');
  const pane = await openDashboard(lab, { ...account, url: `http://127.0.0.1:${proxy.address().port}` }, { graphs });
  await sleep(AFTERWARDS_MS);
  await pane.close();
  proxy.close();
  if (count === 0) throw new Error('No series was counted');
  return count;
}

export async function measure(lab) {
  const account = await graphsAccount(lab);
  const firstScreen = (graphs) => async () => {
    const pane = lab.open(cwtop('dash', account.dashboard({ graphs })), lab.user(account));
    const shownAt = await pane.shows(hasGraphs(USUAL_GRAPHS));
    await pane.close();
    return { [graphs]: shownAt - pane.startedAt };
  };
  const ms = await mediansInTurn(ROUNDS, [firstScreen(USUAL_GRAPHS), firstScreen(MANY)]);
  const [few, many] = [await seriesFetched(lab, account, USUAL_GRAPHS), await seriesFetched(lab, account, MANY)];
  const name = `${USUAL_GRAPHS} widgets`;
  return [
    relative(`First screen drawn: ${MANY} widgets`, ms[MANY], 'ms', 1.5, { name, value: ms[USUAL_GRAPHS] }),
    relative(`Fetched: ${MANY} widgets`, many, 'series', 1, { name, value: few }),
  ];
}
