// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are templates' placeholders
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { DAY, HOUR, MINUTE, systemClock } from '../../../src/lib/time/clock.ts';
import { runCli } from '../../support/cli.ts';
import { askedMetrics, askedNames, dashboardFile, metricWidget, putDashboard } from '../../support/dashboards.ts';
import { fakeClock } from '../../support/fake-clock.ts';
import { hastyClock } from '../../support/hasty-clock.ts';
import { hasShared, sharedPath } from '../../support/outside.ts';
import { alarmArn, openSandbox } from '../../support/sandbox.ts';
import { scratchFolder } from '../../support/scratch.ts';

async function serverWith(values, clock) {
  const server = await openSandbox({ quotas: false, clock });
  for (const [MetricName, value] of Object.entries(values)) server.addMetric({ MetricName, value });
  return server;
}

const dash = (server, widgets, ...flags) =>
  runCli(['dash', dashboardFile(Array.isArray(widgets) ? { widgets } : widgets), ...flags], { server });
const firstValues = ({ json }) => json.widgets.map(({ series }) => series.map(({ points }) => points[0]?.[1]));

describe('--json', () => {
  it('keeps the meaning of ids and METRICS() in each widget, in file order', async () => {
    const server = await serverWith({ A: 1, B: 10, C: 100 });
    const total = (title, names, y) =>
      metricWidget(
        title,
        [],
        {
          metrics: [
            ...names.map((name, n) => ['Test', name, { id: `m${n + 1}`, visible: false }]),
            [{ expression: 'SUM(METRICS()) + m1' }],
          ],
        },
        { x: 0, y },
      );
    const result = await dash(
      server,
      [total('low', ['A', 'B'], 6), total('high', ['C'], 0), { type: 'log', properties: {} }],
      '--json',
    );
    expect(firstValues(result)).toEqual([[12], [200], []]);
    expect(result.json.widgets).toMatchObject([
      { type: 'metric', title: 'low', notes: [] },
      { title: 'high' },
      { type: 'log', notes: [expect.stringContaining('console')], link: expect.stringContaining('logs-insights') },
    ]);
    expect(result.code).toBe(0);
  });

  it('gives a broken widget its error, sends nothing for it, and says that the result is incomplete', async () => {
    const server = await serverWith({ A: 1, B: 2 });
    const rejected = metricWidget('rejected', [], { metrics: [[{ expression: 'nothing * 2' }]] });
    const result = await dash(
      server,
      [metricWidget('bad', ['B'], { region: 'example.com' }), rejected, metricWidget('good', ['A'])],
      '--json',
    );
    expect(result.json.widgets.map(({ notes }) => notes.length > 0)).toEqual([true, true, false]);
    expect(firstValues(result)[2]).toEqual([1]);
    expect(askedNames(server)).toEqual(['A']);
    expect([result.code, result.stderr]).toEqual([
      1,
      expect.stringContaining('bad: "example.com" is not the name of a region'),
    ]);
  });

  it('asks each row in its own region, with the range and period of the flags', async () => {
    const server = await serverWith({ A: 1 });
    server.addMetric({ MetricName: 'A', value: 2, region: 'eu-west-1' });
    const widget = metricWidget('both', [], {
      metrics: [
        ['Test', 'A'],
        ['...', { region: 'eu-west-1' }],
      ],
    });
    const result = await dash(server, [widget], '--json', '--since', '1h', '--period', '15m');
    expect(firstValues(result)).toEqual([[1, 2]]);
    expect(result.json.widgets[0].series[0].period).toBe(900);
    expect(result.json.widgets[0].series[0].points.length).toBeLessThanOrEqual(5);
  });

  it('takes the first value that a variable finds, unless --var gives one', async () => {
    const server = await serverWith({});
    for (const [Value, value] of [
      ['b', 2],
      ['a', 1],
    ])
      server.addMetric({ MetricName: 'A', Dimensions: [{ Name: 'Pod', Value }], value });
    const variables = [
      {
        type: 'property',
        property: 'Pod',
        id: 'pod',
        search: '{Test,Pod} MetricName="A"',
        populateFrom: 'Pod',
        defaultValue: '__FIRST',
      },
    ];
    const body = { variables, widgets: [metricWidget('pod', [], { metrics: [['Test', 'A', 'Pod', 'none']] })] };
    expect(firstValues(await dash(server, body, '--json'))).toEqual([[1]]);
    expect(firstValues(await dash(server, body, '--json', '--var', 'pod=b'))).toEqual([[2]]);
    expect(await dash(server, body, '--var', 'pid=b')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('It has pod.'),
    });
  });
});

describe('--once', () => {
  const drawn = async (server, view, names, properties = {}, ...flags) =>
    (await dash(server, [metricWidget('It', names, { view, ...properties }, { width: 24 })], '--width', '80', ...flags))
      .stdout;

  it('shows the newest complete point, the whole range when asked, and the age of an old one', async () => {
    const server = await serverWith({ Count: 7 });
    server.addMetric({ MetricName: 'Dead', value: 42, until: Date.now() - HOUR });
    expect(await drawn(server, 'singleValue', ['Count'], { stat: 'Sum', period: 300 })).toMatch(/\n Count {2}35\n/);
    expect(await drawn(server, 'singleValue', ['Dead'])).toMatch(/42 (59|6\d)m ago/);
    const end = Math.floor(Date.now() / MINUTE) * MINUTE - 7 * MINUTE;
    const range = ['--start', String((end - HOUR) / 1000), '--end', String(end / 1000)];
    expect(
      await drawn(server, 'singleValue', ['Count'], { stat: 'Sum', setPeriodToTimeRange: true }, ...range),
    ).toMatch(/\n Count {2}420\n/);
  });

  it('gives a weekly or monthly total for the days up to now, not for a block that ended long ago', async () => {
    const server = await serverWith({});
    server.addMetric({ MetricName: 'Count', value: 1, until: Date.now() - DAY });
    const week = await drawn(server, 'singleValue', ['Count'], { stat: 'Sum', period: 604_800, sparkline: true });
    expect(week).toMatch(/Sum · all 7d.*\n[ █\n]+ Count {2}8,6[34]\d\n/);
  });

  it("lets --period override a SEARCH's own, which otherwise says how far back to look for a number", async () => {
    // Just after midnight the last day's sum would still be filling.
    const server = await serverWith({ Count: 7 }, fakeClock());
    const metrics = (period) => [[{ expression: `SEARCH('{Test} Count', 'Sum', ${period})` }]];
    expect(await drawn(server, 'singleValue', [], { metrics: metrics(300) }, '--period', '1m')).toMatch(
      /\n Count {2}7\n/,
    );
    expect(await drawn(server, 'singleValue', [], { metrics: metrics(86_400) })).toMatch(
      /\n Count {2}10,080( \w+ ago)?\n/,
    );
  });

  it('draws gauges, bars, shares and tables to scale', async () => {
    const server = await serverWith({ A: 25, B: 75 }, fakeClock());
    const count = (text, pattern) => pattern.exec(text)[1].length;
    const gauge = await drawn(server, 'gauge', ['A'], { yAxis: { left: { min: 0, max: 50 } } });
    expect(Math.abs(count(gauge, /0 (█+)/) - count(gauge, /(░+) 50/))).toBeLessThanOrEqual(1);
    expect(await drawn(server, 'gauge', ['B'])).toMatch(/0 █+░+ 100/);
    const bars = await drawn(server, 'bar', ['A', 'B']);
    expect(count(bars, /B (█+)/) / count(bars, /A (█+)/)).toBeCloseTo(3, 0);
    expect(await drawn(server, 'pie', ['A', 'B'])).toMatch(/B +75 +75%\n.* A +25 +25%/);
    expect(await drawn(server, 'table', ['A'], { table: { summaryColumns: ['MAX'] } })).toMatch(
      /MAX +\d\d:\d\d.*\n A +25 +25/,
    );
    expect(await drawn(server, 'table', ['A', 'B'], { table: { layout: 'vertical' } })).toMatch(/A +B\n MIN +25 +75/);
    const many = Array.from({ length: 40 }, () => 'A');
    expect(await drawn(server, 'table', many, { table: { layout: 'vertical' } })).toMatch(/\n \+\d+ +A +A/);
  });

  it("never shows this account's alarm for an ARN of another", async () => {
    const server = await serverWith({});
    for (const AlarmName of ['ours', 'theirs']) server.addAlarm({ AlarmName, state: 'OK' });
    const alarms = [alarmArn('ours'), alarmArn('theirs').replace('123456789012', '999999999999'), alarmArn('gone')];
    const { stdout, code } = await dash(
      server,
      [{ type: 'alarm', width: 24, properties: { alarms } }],
      '--width',
      '80',
    );
    expect(stdout).toMatch(/\? gone +not found\n ○ OK +ours.*\n \? theirs +in account 999999999999/);
    expect(code).toBe(1);
  });

  it('keeps text from a file from acting on the terminal', async () => {
    const text = '\x1b]0;title\x07';
    const widgets = [
      metricWidget(text, ['A']),
      { type: 'log', properties: { query: text } },
      { type: 'text', properties: { markdown: text } },
    ];
    const { stdout, stderr } = await dash(await serverWith({ A: 1 }), widgets);
    expect(stdout + stderr).not.toContain('\x1b');
  });
});

describe('finding a dashboard', () => {
  it("prefers a layout to the account's dashboard, and suggests a near name", async () => {
    const user = { server: await serverWith({}), home: scratchFolder() };
    const titles = async (...args) =>
      (await runCli(['dash', ...args, '--json'], user)).json.widgets.map(({ title }) => title);
    putDashboard(user.server, 'ops', { widgets: [metricWidget('theirs', ['A'])] });
    expect(await titles('ops')).toEqual(['theirs']);
    await runCli(['layouts', 'import', dashboardFile({ widgets: [metricWidget('mine', ['A'])] })], user);
    expect([await titles('ops'), await titles('ops', '--remote')]).toEqual([['mine'], ['theirs']]);
    expect(await runCli(['dash', 'opz'], user)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Did you mean ops?'),
    });
    expect((await runCli(['dash', 'missing.json'], user)).stderr).toContain('no such file');
  });

  it('builds one for a custom namespace from its metrics', async () => {
    const result = await runCli(['dash', '--auto', 'Test', '--json'], { server: await serverWith({ B: 2, A: 1 }) });
    expect(firstValues(result)).toEqual([[1], [2], []]);
  });
});

describe.skipIf(!hasShared)('real dashboards', () => {
  const folder = sharedPath('corpus', 'dashboards');
  const files = hasShared ? readdirSync(folder).filter((name) => name.endsWith('.json')) : [];
  const spelled = (namespace, name, pairs, stat) => JSON.stringify([namespace, name, pairs.map(String).sort(), stat]);

  /** Written apart from the product's reader, from the documented meaning of the shorthands. */
  function namedMetrics({ widgets }) {
    return widgets.flatMap(({ type, properties }) => {
      let last = [];
      return (type === 'metric' ? properties.metrics : []).flatMap((row) => {
        let names = row.filter((cell) => typeof cell === 'string');
        if (names.length === 0) return [];
        if (names[0] === '...') names = [...last.slice(0, last.length - names.length + 1), ...names.slice(1)];
        last = names.map((name, index) => (name === '.' ? last[index] : name));
        const pairs = last.slice(2).flatMap((name, index, rest) => (index % 2 ? [] : [[name, rest[index + 1]]]));
        const options = row.find((cell) => typeof cell === 'object') ?? {};
        const mayGoUnused = options.visible === false;
        return [{ key: spelled(last[0], last[1], pairs, options.stat ?? properties.stat ?? 'Average'), mayGoUnused }];
      });
    });
  }

  it.each(files)('%s loses no widget, and asks for exactly the metrics that it names', async (name) => {
    const clock = hastyClock();
    const server = await serverWith({}, clock);
    const document = JSON.parse(readFileSync(`${folder}/${name}`, 'utf8'));
    const body = document.DashboardBody ? JSON.parse(document.DashboardBody) : document;
    // Each variable is given the word that it replaces, so that the file's own names are what is asked for.
    const values = name.startsWith('opensearch')
      ? body.variables.map(({ id }) => `--var=${id}=${id === 'REGION' ? 'us-east-1' : id}`)
      : [];
    const { json } = await runCli(['dash', `${folder}/${name}`, '--json', ...values], { server, clock });
    expect(json.widgets.map(({ type }) => type)).toEqual(body.widgets.map(({ type }) => type));

    const asked = new Set(
      askedMetrics(server).map((one) =>
        spelled(
          one.Namespace,
          one.MetricName,
          one.Dimensions.map(({ Name, Value }) => [Name, Value]),
          one.Stat,
        ),
      ),
    );
    const named = namedMetrics(body);
    expect([...asked].filter((key) => !named.some((one) => one.key === key))).toEqual([]);
    expect(named.filter(({ key, mayGoUnused }) => !mayGoUnused && !asked.has(key))).toEqual([]);
  });
});

describe('hourly Sums of one a minute, at 12:20', () => {
  async function hourly(properties, ...flags) {
    const clock = { ...systemClock, now: () => Date.parse('2026-03-02T12:20:30Z') };
    const server = await openSandbox({ quotas: false, clock });
    server.addMetric({ MetricName: 'A', value: 1 });
    const widgets = [metricWidget('Hours', ['A'], { stat: 'Sum', period: 3600, ...properties }, { width: 24 })];
    return (await runCli(['dash', dashboardFile({ widgets }), '--utc', ...flags], { server, clock })).stdout;
  }

  it.each([
    [{ view: 'table' }, '09:40', '06:00 – 10:00'],
    [{ view: 'singleValue' }, '09:40', '09:00 – 10:00'],
    [{ view: 'pie', period: 86_400 }, '09:40', 'Mar 1 00:00 – Mar 2 00:00'],
    [{ view: 'singleValue' }, '10:00', undefined],
    [{ view: 'table', period: 300 }, '09:40', undefined],
    [{ view: 'singleValue', setPeriodToTimeRange: true }, '09:40', undefined],
  ])('says what %j covers from 06:40 to %s, if that is more', async (properties, end, covered) => {
    const day = properties.period === 86_400 ? '2026-03-01' : '2026-03-02';
    const text = await hourly(properties, '--start', `${day}T06:40Z`, '--end', `${day}T${end}Z`);
    expect(/covers (.*?\d) ─/.exec(text)?.[1]).toBe(covered);
  });

  it.each(['singleValue', 'gauge', 'bar', 'pie'])('gives a daily %s the day that a short range is in', async (view) => {
    const text = await hourly({ view, period: 86_400 }, '--start', '2026-03-02T06:40Z', '--end', '2026-03-02T09:40Z');
    expect(text).toMatch(/covers (Mar 2 )?00:00 – now.*741 so far/s);
  });

  it('gives the newest earlier day, and says so, while the day of the range has no point', async () => {
    const clock = { ...systemClock, now: () => Date.parse('2026-03-02T12:20:30Z') };
    const server = await openSandbox({ quotas: false, clock });
    server.addMetric({ MetricName: 'A', value: 7, cadence: 86_400, until: Date.parse('2026-03-02') });
    const widgets = [metricWidget('Size', ['A'], { view: 'singleValue', period: 86_400 }, { width: 24 })];
    const range = ['--start', '2026-03-02T06:40Z', '--end', '2026-03-02T09:40Z'];
    const { stdout } = await runCli(['dash', dashboardFile({ widgets }), '--utc', ...range], { server, clock });
    expect(stdout).toMatch(/covers Mar 1 00:00 – Mar 2 00:00.*7 12h ago/s);
  });

  it('counts whole minutes only over the whole range, so that a steady total stays steady', async () => {
    const text = await hourly({ view: 'singleValue', setPeriodToTimeRange: true }, '--since', '5m');
    expect(text).toMatch(/all 5m.*A {2}5\n/s);
  });

  it.each(['timeSeries', 'singleValue'])('gives the label of a %s the points in the range', async (view) => {
    const metrics = [['Test', 'A', { label: "last=${LAST} min=${MIN} sum=${SUM} of ${PROP('Stat')}" }]];
    expect(await hourly({ view, metrics }, '--since', '1h')).toContain('last=60 min=60 sum=81 so far of Sum');
  });
});
