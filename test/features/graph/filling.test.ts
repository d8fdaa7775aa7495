// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are dynamic labels
import { describe, expect, it } from 'vitest';
import { sparkline } from '../../../src/chart/sparkline.ts';
import { stackUp } from '../../../src/chart/stack.ts';
import { figuresOf, latestOf } from '../../../src/cloudwatch/graph/figures.ts';
import { rowFillings } from '../../../src/cloudwatch/graph/filling.ts';
import { within } from '../../../src/cloudwatch/graph/plotted.ts';
import { HOUR, MINUTE } from '../../../src/lib/time/clock.ts';
import { runCli } from '../../support/cli.ts';
import { dashboardFile, metricWidget } from '../../support/dashboards.ts';
import { minutesAgo, NOW, openGraphs } from './open-graph.ts';

const HALF_PAST = NOW + 30 * MINUTE;
const NOON = minutesAgo(0);

/** Its last bucket is half over. */
function series(values, unsettled, { period = 3600, ...more } = {}) {
  const now = (values.length - 0.5) * period * 1000;
  return { times: values.map((_, index) => index * period * 1000), values, period, unsettled, now, ...more };
}

async function frame(graphs, properties, args = [], { body, size = { width: 24 }, width = '100' } = {}) {
  const file = dashboardFile({ ...body, widgets: [metricWidget('W', ['A'], { stat: 'Sum', ...properties }, size)] });
  return (await runCli(['dash', file, '--utc', '--width', width, ...args], { server: graphs, clock: graphs.clock }))
    .stdout;
}

describe('what a bucket that is still filling proves', () => {
  it.each([
    ['a rising Sum', 'rises', [3, 4, 900], {}, [900, 3, 900]],
    ['a Sum that is short', 'rises', [5, 4, 1], {}, [4, 4, 5]],
    ['a negative Sum', 'rises', [-9, -9, -1], {}, [-9, -9, -9]],
    ['a falling Minimum', 'falls', [5, 6, 0], {}, [0, 0, 6]],
    ['a Minimum that may yet fall', 'falls', [5, 6, 50], {}, [6, 5, 6]],
    ['half an hour of an Average', 'converges', [5, 6, 50], {}, [50, 5, 50]],
    ['half a minute of an Average', 'converges', [5, 6, 50], { period: 60 }, [6, 5, 6]],
    ['an Average that is a little off', 'converges', [50, 60, 61], {}, [60, 50, 60]],
    ['other math', undefined, [5, 6, 50], {}, [6, 5, 6]],
    ['a small rise', 'rises', [60, 69, 71], {}, [69, 60, 71]],
    ['a small rise past a threshold', 'rises', [60, 69, 71], { levels: [70] }, [71, 60, 71]],
    ['live data', 'rises', [5, 4, 1], { liveData: true }, [1, 4, 5]],
  ])('%s', (_, filling, values, more, expected) => {
    const { last, min, max, average } = figuresOf(series(values, 1, { filling, ...more }));
    expect([last.value, min.value, max.value]).toEqual(expected);
    expect(average).toBe((values[0] + values[1]) / 2);
  });

  it.each(
    Object.entries({
      'a + b': 'rises',
      'a / PERIOD(a) * 60': 'rises',
      'SUM(METRICS("a"))': 'rises',
      'FILL(low, 0)': 'falls',
      "SORT(SEARCH('{N,D} x', 'Maximum'), MAX, DESC)": 'rises',
      'SELECT MIN(x) FROM N': 'falls',
      '100 * a / b': 'converges',
      'a - b': undefined,
      '1000 - a': undefined,
      '1 / a': undefined,
      'a * -1': undefined,
      'a + low': undefined,
      'RATE(a)': undefined,
      e: undefined,
    }),
  )('%s: %s', (expression, filling) => {
    const metric = (id, stat) => ({ kind: 'metric', id, stat, metric: { namespace: 'N', name: id, dimensions: [] } });
    const rows = [metric('a', 'Sum'), metric('b', 'Sum'), metric('low', 'Minimum')];
    expect(rowFillings([...rows, { kind: 'expression', id: 'e', expression }]).get('e')).toBe(filling);
  });

  it("includes a slow source's latency a minute after its bucket closes", () => {
    const { last, max } = figuresOf(series([1, 1, 8, 9, 20], 3, { period: 60, filling: 'converges' }));
    expect([last, max.value]).toEqual([{ time: 2 * MINUTE, value: 8, partial: true }, 8]);
  });

  it('is news after a silence, however small', () => {
    const sparse = { ...series([50, 1], 1, { period: 60, filling: 'rises' }), times: [0, HOUR] };
    expect(latestOf(sparse, HOUR + 1)).toEqual({ time: HOUR, value: 1, partial: true });
  });

  it('is the fullest of several when none has settled', () => {
    expect(latestOf(series([750, 400, 100], 3, { period: 60, filling: 'rises' }), 0).value).toBe(750);
  });

  it('shows in a sparkline as a spike, never as a collapse', () => {
    const spark = (values) => sparkline(series(values, 3, { filling: 'rises' }), { start: 0, end: 5 * HOUR }, 5);
    expect([spark([1000, 1000, 750, 400, 100]), spark([3, 3, 900, 2, 1])]).toEqual(['▄▄   ', '▁▁█  ']);
  });

  it('leaves a stack unsettled while any layer is, and a cut series only where it was', () => {
    expect(stackUp([series([5, 5, 2], 2), series([1, 1, 1, 1], 0)]).total.unsettled).toBe(3);
    expect(within(series([1, 2, 3, 4], 3), { start: 0, end: 2 * HOUR }).unsettled).toBe(1);
  });
});

describe("Lambda's steady 1,000 a minute, whose last three minutes are short", () => {
  const metrics = [['AWS/Lambda', 'Invocations']];
  async function openLambda() {
    const graphs = await openGraphs();
    const short = { [minutesAgo(2)]: 750, [minutesAgo(1)]: 400, [NOON]: 100 };
    graphs.addMetric({ Namespace: 'AWS/Lambda', MetricName: 'Invocations', value: (time) => short[time] ?? 1000 });
    return graphs;
  }

  it('is no collapse in a graph or its exports', async () => {
    const graphs = await openLambda();
    const args = [...metrics[0], '--since', '30m'];
    const app = await graphs.open(args);
    await app.sees(/━ Invocations +1k +1k +1k +1k/);
    expect(app.plot().flatMap(({ cells }) => cells.trim().replace(/─+/, '─').replace(/ +/g, '') || [])).toEqual([
      '─◦',
      '◦',
      '◦',
      '◦',
    ]);
    expect((await graphs.run([...args, '--json'])).json.series[0]).toMatchObject({ partial: true, unsettled: 4 });
    expect((await graphs.run([...args, '--csv'])).stderr).toContain('The last 4 rows are still filling');
  });

  it.each(['singleValue', 'gauge', 'bar', 'pie'])('is 1,000 in a %s', async (view) => {
    const text = await frame(await openLambda(), { view, metrics });
    expect(text).toContain('1,000');
    expect(text).not.toMatch(/750|400|so far/);
  });

  it.each([
    [{ liveData: true }, {}, /100 so far/],
    [{ liveData: false }, {}, /1,000/],
    [{}, { liveData: true }, /100 so far/],
    [{ liveData: true }, { liveData: false }, /1,000/],
  ])('with %j on a dashboard with %j', async (own, body, shown) => {
    expect(await frame(await openLambda(), { view: 'singleValue', metrics, ...own }, [], { body })).toMatch(shown);
  });

  it('is drawn to its end with live data', async () => {
    const text = await frame(await openLambda(), { metrics, liveData: true }, ['--since', '30m']);
    expect(text).toMatch(/╮.*╰.*◦.*last 100 so far +min 1k/s);
  });
});

describe('an hour that is already far above the others', () => {
  async function openSpike() {
    const graphs = await openGraphs({ now: HALF_PAST });
    const value = (time) => (time % HOUR !== 0 ? undefined : time === NOON ? 900 : 3);
    graphs.addMetric({ MetricName: 'A', value });
    return graphs;
  }

  it('is the last value and the maximum of four weeks', async () => {
    const { stdout } = await (await openSpike()).run(['Test', 'A', '--stat', 'Maximum', '--since', '4w']);
    expect(stdout).toMatch(/━ A +900 so far +3 +900 +3/);
  });

  it('is marked beside a comparison, whose figures stop short of it', async () => {
    const { stdout } = await (await openSpike()).run([
      'Test',
      'A',
      '--stat',
      'Sum',
      '--period',
      '1h',
      '--compare',
      '1d',
    ]);
    expect(stdout).toMatch(/━ A +900 so far +3 +900 so far +3\n.*earlier\) +3 +3 +3 +3/);
  });

  it('is NOW in the list of alarms', async () => {
    const graphs = await openSpike();
    graphs.addAlarm({ AlarmName: 'errors', MetricName: 'A', Statistic: 'Sum', Period: 3600, state: 'ALARM' });
    const app = await graphs.open([], { args: [], width: 140 });
    await app.sees(/errors.*█ +900 so far/);
  });

  it.each(['singleValue', 'table'])('is in a %s', async (view) => {
    const text = await frame(await openSpike(), { view, period: 3600 });
    expect(text).toMatch(view === 'table' ? /A +3 +900 +909 so far +3 +900 so far/ : /900 so far/);
  });
});

describe('figures that stand together', () => {
  it('a table adds up all that is known, and says from when', async () => {
    const graphs = await openGraphs({ now: NOW + 20 * MINUTE });
    graphs.addMetric({ MetricName: 'A', value: 1 });
    const text = await frame(graphs, { view: 'table', period: 3600 }, ['--since', '90m']);
    expect(text).toMatch(/covers 10:00 – now.*A +60 +60 +141 so far +60 +21 so far +60 +60/s);
  });

  it("an expression's label has the legend's maximum, at the viewer's time", async () => {
    const graphs = await openGraphs();
    graphs.addMetric({ MetricName: 'A', value: (time) => ({ [NOON]: 50, [minutesAgo(9)]: 4 })[time] ?? 1 });
    graphs.addMetric({ MetricName: 'B', value: 100 });
    const metrics = [
      [{ expression: '100 * a / b', label: 'Failed (max ${MAX} at ${MAX_TIME})' }],
      ...['A', 'B'].map((name) => ['Test', name, { id: name.toLowerCase(), visible: false }]),
    ];
    expect(await frame(graphs, { metrics })).toMatch(/Failed \(max 4 at 2026-03-02T11:51:00Z\).* max 4 /);
  });

  it('the shares of a pie are of one bucket', async () => {
    const graphs = await openGraphs();
    graphs.addMetric({ MetricName: 'A', value: 10 });
    graphs.addMetric({ MetricName: 'B', value: 90, until: minutesAgo(60) });
    const metrics = ['A', 'B'].map((name) => ['Test', name]);
    expect(await frame(graphs, { view: 'pie', metrics })).toMatch(/A +10 +100%/);
  });

  it('a narrow number keeps both its statistic and what it covers', async () => {
    const graphs = await openGraphs();
    graphs.addMetric({ MetricName: 'A', value: 1 });
    const widget = metricWidget('Orders', ['A'], { view: 'singleValue', stat: 'Sum', period: 86_400 }, { width: 6 });
    const file = dashboardFile({ widgets: [widget, widget, widget, widget] });
    const range = ['--start', '2026-02-28T06:40Z', '--end', '2026-02-28T09:40Z'];
    const args = ['dash', file, '--utc', '--width', '80', ...range];
    const { stdout } = await runCli(args, { server: graphs, clock: graphs.clock });
    expect(stdout).toMatch(/Sum · 1d.*covers Feb 28 00:00.*Mar 1 00:00.*1,440/s);
  });
});

describe('series that are compared in one widget', () => {
  async function compared(view, all, stat = 'Sum') {
    const graphs = await openGraphs();
    for (const [index, metric] of all.entries()) graphs.addMetric({ MetricName: 'ABC'[index], ...metric });
    return frame(graphs, { view, stat, period: 60, metrics: all.map((_, index) => ['Test', 'ABC'[index]]) });
  }

  it.each([
    ['one is sparse', 1000, (time) => (time === minutesAgo(4) ? 5000 : undefined), /11:59.*A +1,000 +100%/s],
    [
      'only one has begun the present minute',
      (time) => (time < NOON ? 990 : undefined),
      (time) => (time < NOON ? 10 : 50),
      /11:58.*A +990 +99%.*B +10 +1%/s,
    ],
    [
      'both have only now resumed',
      (time) => ({ [minutesAgo(150)]: 90, [NOON]: 1 })[time],
      (time) => ({ [minutesAgo(150)]: 10, [NOON]: 99 })[time],
      /12:00.*B +99 so far +99%/s,
    ],
    ['one is a minute late', (time) => (time < minutesAgo(1) ? 990 : undefined), 10, /11:58.*A +990 +99%/s],
  ])('a pie is of the newest complete minute, which it names, where %s', async (_case, a, b, shown) => {
    expect(await compared('pie', [{ value: a }, { value: b }])).toMatch(shown);
  });

  it('shares and bars convert units, and say so where they cannot', async () => {
    const sizes = [
      { value: 1024, unit: 'Megabytes' },
      { value: 3, unit: 'Gigabytes' },
    ];
    const pie = await compared('pie', sizes, 'Average');
    expect(pie).toMatch(/B +3 GiB +75%.*A +1 GiB +25%/s);
    expect(pie).not.toContain('!');
    expect(await compared('pie', [{ value: 0 }, ...sizes], 'Average')).toMatch(/C +3 GiB +75%/);
    const [a, b] = (await compared('bar', sizes, 'Average')).match(/█+/g);
    expect(b.length / a.length).toBeCloseTo(3, 0);
    const unlike = await compared('bar', [sizes[0], { value: 3, unit: 'Seconds' }], 'Average');
    expect(unlike).toContain('It compares Megabytes with Seconds');
    expect(unlike).not.toContain('axis');
  });
});
