// The first line against the AWS CLI, following a flood, and patterns.
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { cwtop, isInstalled, NODE } from '../support/lab.mjs';
import { atMost, relative } from '../support/report.mjs';
import { timeKeys } from '../support/scenes.mjs';
import { mediansInTurn, p95 } from '../support/statistics.mjs';
import { peakMegabytes } from '../support/usage.mjs';

const ROUNDS = 5;
/** By then the buffer is full, and the search for late lines is running. */
const WARM_SECONDS = 100;
/** By then only the buffer is full. */
const QUICK_WARM_SECONDS = 30;
/** Opens and closes the search field, which leaves the list scrolling. */
const SEARCH = { keys: ['s', '\r'], effect: (text) => /enter done/.test(text) };

async function firstLine(lab, server) {
  const time = (name, command) => async () => {
    const startedAt = performance.now();
    const child = lab.start(command, lab.user(server));
    const [line] = await once(createInterface(child.stdout), 'line', { signal: AbortSignal.timeout(60_000) });
    const ms = performance.now() - startedAt;
    if (!line.includes('stream-0')) throw new Error(`${name} printed no event: ${line}`);
    await once(child, 'close');
    return { [name]: ms };
  };
  const aws = time('aws', ['aws', 'logs', 'tail', '/quiet', '--endpoint-url', server.url]);
  // Version 1 of the AWS CLI has no `logs tail`.
  const hasTail = isInstalled('aws') && !(await lab.run(['aws', '--version'])).output.startsWith('aws-cli/1.');
  const ms = await mediansInTurn(ROUNDS, [time('cwtop', cwtop('logs', '/quiet')), ...(hasTail ? [aws] : [])]);
  return relative('Logs: the first line', ms.cwtop, 'ms', 1 / 2.5, { name: 'aws logs tail', value: ms.aws });
}

async function following(lab, server, warmSeconds) {
  const pane = lab.open(cwtop('logs', '/busy'), lab.user(server));
  await pane.shows(/following/);
  const times = [];
  const pressFor = async (seconds) => {
    for (const end = performance.now() + seconds * 1000; performance.now() < end; ) {
      times.push(...(await timeKeys(pane, SEARCH, 20)));
    }
    return peakMegabytes(pane.pid);
  };
  const [warm, later] = [await pressFor(warmSeconds), await pressFor(warmSeconds)];
  if (!/following/.test(pane.text())) throw new Error(`Following fell behind:\n${pane.text()}`);
  await pane.close();
  return [
    atMost('Key, p95: following 5,000 lines a second', p95(times), 'ms', 50),
    relative(`… peak memory after ${2 * warmSeconds} s`, later, 'MB', 1.15, {
      name: `after ${warmSeconds} s`,
      value: warm,
    }),
  ];
}

async function patterns(lab, rounds) {
  const program = await lab.program('log-patterns.ts');
  const time = (count) => async () => ({ [count]: Number((await lab.run([NODE, program, String(count)])).output) });
  const ms = await mediansInTurn(rounds, [time(50_000), time(500_000)]);
  return [
    atMost('Patterns of 50,000 events', ms[50_000], 'ms', 1000),
    relative('Patterns of 500,000 events', ms[500_000], 'ms', 12, { name: '50,000', value: ms[50_000] }),
  ];
}

export async function measure(lab, { quick }) {
  const [url] = await once(createInterface(lab.start([NODE, await lab.program('log-server.ts')]).stdout), 'line');
  return [
    await firstLine(lab, { url }),
    ...(await following(lab, { url }, quick ? QUICK_WARM_SECONDS : WARM_SECONDS)),
    ...(await patterns(lab, quick ? 1 : 3)),
  ];
}
