import { describe, expect, it } from 'vitest';
import { HOUR } from '../../../src/lib/time/clock.ts';
import { openApp, viaPalette } from '../../support/app.ts';
import { hasProgram } from '../../support/outside.ts';
import { shellWords } from '../../support/shell-words.ts';
import { AWKWARD_NAMES, dimensions, minutesAgo, NOW, openAwkward, openGraphs } from './open-graph.ts';

it('keeps a one-point spike and dip of 1,440 in 80 columns', async () => {
  const graphs = await openGraphs();
  const odd = { [minutesAgo(900)]: 100, [minutesAgo(300)]: 0 };
  graphs.addMetric({ MetricName: 'Load', value: (time) => odd[time] ?? 50 });
  const app = await graphs.open(['Test', 'Load', '--since', '1d', '--period', '60'], { width: 80, height: 24 });
  await app.sees(/100 ┤ +╭╮\n.* 0 ┤ +╰╯/s);
});

it('shows the bucket that is still filling as such, and leaves it out of the figures', async () => {
  const graphs = await openGraphs();
  graphs.addMetric({ MetricName: 'Requests', cadence: 10, value: 100 });
  const app = await graphs.open(['Test', 'Requests', '--stat', 'Sum', '--since', '30m']);
  await app.sees(/◦ still filling.*━ Requests +600 +600 +600 +600/s);
  expect(app.plot().flatMap(({ cells }) => cells.trim().replace(/─+/, '─') || [])).toEqual(['─', '◦']);
});

it('leaves a gap open, and gives the age of an old last value', async () => {
  const graphs = await openGraphs();
  const isGap = (time) => time > minutesAgo(150) && time < minutesAgo(100);
  graphs.addMetric({ MetricName: 'Depth', until: minutesAgo(46), value: (time) => (isGap(time) ? undefined : 8) });
  const app = await graphs.open(['Test', 'Depth']);
  await app.sees(/━ Depth +8 4\dm ago/);
  expect(app.plot().flatMap(({ cells }) => cells || [])).toEqual([expect.stringMatching(/^─+ {20,}─+$/)]);
});

it('says when retention raises the period, and shows the one in use', async () => {
  const graphs = await openGraphs();
  graphs.addMetric({ MetricName: 'Requests', value: 1 });
  const app = await graphs.open(['Test', 'Requests', '--stat', 'Sum', '--period', '1m', '--since', '16d']);
  await app.sees(/Sum · 5m · 16d.*Period raised from 1m to 5m.*━ Requests +5 /s);
  await app.press('i');
  await app.sees('─ Notes');
});

it('shows a failure as a failure, never as no data', async () => {
  const graphs = await openGraphs();
  graphs.fault({ kind: 'denied' });
  const app = await graphs.open(['Test', 'Requests']);
  await app.sees('cloudwatch:GetMetric');
  expect(app.text()).not.toContain('No data');
});

describe('an empty graph says why, and Enter mends it', () => {
  const published = { MetricName: 'Latency', unit: 'Seconds', value: 2 };
  const inZone = (Zone) => ({ ...published, Dimensions: dimensions({ Service: 'cart', Zone }) });

  it.each([
    [
      'part of a set',
      [inZone('a'), inZone('b')],
      ['Test', 'Latency', 'Service=cart'],
      /only part of\s+a\s+published set.*Service=cart Zone=\*/s,
    ],
    ['another set', [inZone('a')], ['Test', 'Latency', 'Host=web'], /not with these dimensions.*Service=cart Zone=a/s],
    ["a name's case", [published], ['Test', 'latency'], /case-sensitive.*Test Latency/s],
    ["a namespace's case", [published], ['test', 'Latency'], /case-sensitive.*Test Latency/s],
    [
      "a dimension's case",
      [inZone('a')],
      ['Test', 'Latency', 'service=Cart', 'Zone=a'],
      /case-sensitive.*Service=cart/s,
    ],
    ['the unit', [published], ['Test', 'Latency', '--unit', 'Milliseconds'], /published in Seconds, not Milliseconds/],
    [
      'the region',
      [{ ...published, region: 'eu-west-1' }],
      ['Test', 'Latency'],
      /published in eu-west-1, not in us-east-1/,
    ],
    [
      "a search's region",
      [{ ...inZone('a'), region: 'eu-west-1' }],
      ['Test', 'Latency', 'Service=*', 'Zone=*'],
      /published in eu-west-1/,
    ],
    [
      'the range',
      [{ ...published, until: NOW - 20 * HOUR }],
      ['Test', 'Latency'],
      /Nothing in this range; its last data was about 19h ago/,
    ],
  ])('%s', async (_, metrics, args, reason) => {
    const graphs = await openGraphs();
    for (const metric of metrics) graphs.addMetric(metric);
    const app = await graphs.open(args);
    await app.sees(reason);
    await app.press('enter', 'enter');
    await app.sees(/━ .* 2 s/);
  });

  it('a percentile of values that have none', async () => {
    const graphs = await openGraphs();
    graphs.addMetric({ ...published, value: -2 });
    const app = await graphs.open(['Test', 'Latency', '--stat', 'p99']);
    await app.sees('It has data but no p99');
    await app.press('enter', 'enter');
    await app.sees(/━ Latency +-2 s/);
  });

  it('or says that there is no such metric', async () => {
    const app = await (await openGraphs()).open(['Test', 'Latency']);
    await app.sees('Test Latency has not been published in us-east-1 in the last two weeks');
  });
});

describe.skipIf(!hasProgram('bash'))('awkward names', () => {
  it.each([...AWKWARD_NAMES.entries()])(
    'work in a SEARCH, a link and copied commands (%i: %s)',
    async (index, name) => {
      const value = 11 + index;
      const { graphs, app, copy } = await openAwkward([`Broker ID=${name}`, 'Tier=x']);
      await app.sees(`━ ${name} x`);

      const [, , ...args] = shellWords(await copy('cwtop'));
      expect(args).not.toContain('--source');
      expect((await graphs.run([...args, '--json'])).json.series[0].points[0][1]).toBe(value);

      const aws = shellWords(await copy('aws'));
      const [query] = JSON.parse(aws[aws.indexOf('--metric-data-queries') + 1]);
      expect(query.MetricStat.Metric.Dimensions[0]).toEqual({ Name: 'Broker ID', Value: name });

      const linked = await openApp({ server: graphs, clock: graphs.clock, args: ['open', await copy('link')] });
      await linked.sees(new RegExp(`━ .* x +${value} `));

      const searched = await graphs.run(['Test', 'EBSByteBalance%', `Broker ID=${name}`, 'Tier=*', '--json']);
      expect(searched.json.series.map(({ points }) => points[0][1])).toEqual([value]);
    },
  );

  it('and a copied command draws the very same frame, however the graph was edited', async () => {
    const { graphs, app, copy } = await openAwkward([
      `Broker ID=${AWKWARD_NAMES[0]}`,
      'Tier=x',
      '--unit',
      'None',
      '--title',
      '-5xx',
    ]);
    await app.sees('━');
    await app.press('a');
    await app.choose('m1 * 2');
    await app.sees(/e1 .*m1 \* 2 /);
    await app.press(...viaPalette('Move the selected series'), ...viaPalette('log scale'));
    await app.press('v', '~', 'enter', '+', '<', 'p');
    await app.choose('5m');
    await app.sees(/1d earlier\) \(right\) +22/);
    await app.seesNo('loading');
    const [, , ...args] = shellWords(await copy('cwtop'));
    const again = await graphs.open(args);
    const chartOf = ({ lines }) => lines().slice(1, -1).join('\n').replace('▸', ' ');
    await expect.poll(() => chartOf(again)).toBe(chartOf(app));
    expect(args.join(' ')).toContain('"unit":"None"');
  });
});

it('counts the age of an old value from the present, also in a range that is over', async () => {
  const graphs = await openGraphs();
  graphs.addMetric({ MetricName: 'Depth', until: minutesAgo(330), value: 8 });
  const app = await graphs.open(['Test', 'Depth', '--start', '05:00', '--end', '07:00']);
  await app.sees(/━ Depth +8 5h\w* ago/);
});

it('finds the threshold and the unit of the last of many metrics', async () => {
  const graphs = await openGraphs();
  const names = Array.from({ length: 12 }, (_, index) => `M${index}`);
  for (const MetricName of names) graphs.addMetric({ MetricName, unit: 'Milliseconds', value: 20 });
  graphs.addAlarm({ AlarmName: 'too-slow', MetricName: 'M11' });
  const source = JSON.stringify({ metrics: names.map((name) => ['Test', name]) });
  const app = await graphs.open(['--source', source]);
  await app.press('G');
  await app.sees(/50 ms ┤┄┄.*┄ too-slow.*M11 +20 ms/s);
});

it('names a threshold that is not drawn even when another is', async () => {
  const graphs = await openGraphs();
  graphs.addMetric({ MetricName: 'Load', value: 20 });
  graphs.addAlarm({ AlarmName: 'mean', MetricName: 'Load' });
  graphs.addAlarm({ AlarmName: 'worst', MetricName: 'Load', Statistic: 'Maximum' });
  await (await graphs.open(['Test', 'Load'])).sees(/┄ mean.*not drawn: worst is on Maximum/s);
});

describe('hundreds of series', () => {
  async function openHosts(size) {
    const graphs = await openGraphs();
    for (let host = 100; host < 400; host++) {
      const value = (time) => (host === 321 && time === minutesAgo(5) ? 99 : host === 222 ? 1 : 10);
      graphs.addMetric({ MetricName: 'Load', Dimensions: dimensions({ Host: `web-${host}` }), value });
    }
    return graphs.open(['Test', 'Load', 'Host=*', '--since', '15m'], size);
  }

  it('can be sorted to find the one that stands out', async () => {
    const app = await openHosts();
    await app.sees('SERIES 1/300');
    await app.press('O');
    await app.sees(/by highest max.*▸ e?m1 +━ web-321/s);
    await app.press('O', 'O');
    await app.sees(/by lowest min.*▸ e?m1 +━ web-222/s);
  });

  it('are counted, and their figures named, where the list has no titles', async () => {
    const app = await openHosts({ width: 60, height: 10 });
    await app.sees(/web-100.* max 10.* 1\/300/);
    await app.resize(20, 1);
    await app.sees(/10 1m 1\/300$/);
  });
});

it('gives names in full in a pipe, and keeps to a width that is asked for', async () => {
  const graphs = await openGraphs();
  const [name, queue] = [`Depth${'OfTheQueue'.repeat(8)}`, `orders-${'x'.repeat(120)}-dlq`];
  graphs.addMetric({ MetricName: name, Dimensions: dimensions({ Queue: queue }), value: 7 });
  const args = ['Test', name, `Queue=${queue}`];
  expect((await graphs.run(args)).stdout).toMatch(new RegExp(`${name} .*━ ${queue} +7 `, 's'));
  const narrow = await graphs.run([...args, '--width', '60']);
  expect(Math.max(...narrow.stdout.split('\n').map((line) => line.length))).toBe(60);
});

it('in ASCII, the legend has the marks that the chart has', async () => {
  const graphs = await openGraphs();
  for (const MetricName of ['A', 'B', 'C']) graphs.addMetric({ MetricName, value: 10 });
  graphs.addAlarm({ AlarmName: 'limit', MetricName: 'A' });
  const source = (more) => [
    '--ascii',
    '--source',
    JSON.stringify({ metrics: ['A', 'B', 'C'].map((name) => ['Test', name]), ...more }),
  ];
  expect((await graphs.run(source())).stdout).toMatch(/50 \|={9}.*\|-{9}.* = limit.* - A /s);
  expect((await graphs.run(source({ stacked: true }))).stdout).toMatch(/#{9}.*:{9}.*%{9}.* % A .* : B .* # C /s);
});
