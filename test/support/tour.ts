import { MINUTE } from '../../src/lib/time/clock.ts';
import { openApp, viaPalette } from './app.ts';
import { unlimitedHome } from './aws.ts';
import { runCli } from './cli.ts';
import { dashboardFile } from './dashboards.ts';
import { alarmArn, openSandbox, topicArn } from './sandbox.ts';

/** Wide, combining and emoji characters, and one that would reverse the rest of the line. */
const ODD = '注文e\u0301🚀\u202e';
/** Where CloudWatch takes any text: it would clear the screen, ring, and write to the clipboard. */
const HOSTILE = `${ODD}\x1b[2J\x07\x1b]52;c;aGk=\x07\x9b1m\r`;
const [LEAF, PARENT] = [`leaf-${ODD}`, `parent-${ODD}`];
const METRIC = { Namespace: 'Shop', MetricName: 'Load', Dimensions: [{ Name: 'Host', Value: 'web-1' }] };
const ROW = ['Shop', 'Load', 'Host', 'web-1'];
const GRAPH = ['graph', 'Shop', 'Load', 'Host=web-1', '--title', `Load ${HOSTILE}`];

const LOGS = ['logs', '/app/web'];

const widget = (view) => ({
  type: 'metric',
  properties: {
    view,
    title: `${view} ${HOSTILE}`,
    metrics: [[...ROW, { label: ODD }]],
    annotations: { horizontal: [{ value: 60, label: HOSTILE }] },
  },
});

const BODY = {
  variables: [
    { type: 'pattern', pattern: 'ENV', id: 'env', label: HOSTILE, values: [HOSTILE, 'b'], defaultValue: 'b' },
  ],
  widgets: [
    ...['timeSeries', 'singleValue', 'gauge', 'bar', 'pie', 'table'].map(widget),
    { type: 'text', properties: { markdown: `# Runbook ${HOSTILE}\n[${ODD}](https://example.com/${HOSTILE})` } },
    { type: 'alarm', properties: { title: HOSTILE, alarms: [alarmArn(LEAF), alarmArn(PARENT)] } },
    { type: 'metric', properties: { annotations: { alarms: [alarmArn(LEAF)] } } },
    { type: 'log', properties: { title: HOSTILE, query: HOSTILE } },
    { type: 'chart', properties: { title: HOSTILE, data: { queries: [{ query: 'load', label: HOSTILE }] } } },
    {
      type: 'explorer',
      properties: {
        title: HOSTILE,
        metrics: ['Errors', HOSTILE].map((metricName) => ({ metricName, resourceType: 'AWS::Lambda::Function' })),
        labels: [{ key: ODD }],
      },
    },
    { type: 'metric', properties: { region: HOSTILE, metrics: [ROW] } },
  ],
};

const QUERIES = {
  widgets: [{ type: 'log', properties: { title: 'Lines', query: `SOURCE '/app/web' | fields @message # ${HOSTILE}` } }],
};

/** Every view and kind of dialog: its name, the command, what that shows first, then keys and what they lead to. */
export const STOPS = [
  ['the alarms', ['alarms'], /leaf-/],
  ['an alarm', ['alarms', 'show', LEAF], /ALARM for/],
  ["an alarm's details", ['alarms', 'show', LEAF], /ALARM for/, ['i'], /Condition/],
  ['a composite', ['alarms', 'show', PARENT], /leaf-/],
  ['history', ['alarms', 'history', LEAF], /ALARM/],
  ['the timeline', ['alarms'], /leaf-/, ['T'], /\d\d:\d\d.*leaf/],
  ["an alarm's resource", ['alarms', 'show', LEAF], /ALARM for/, ['r'], /Load/],
  ['the actions', ['alarms', 'show', LEAF], /ALARM for/, ['X'], /Mute/i],
  ['a confirmation', ['alarms', 'show', LEAF], /ALARM for/, ['x', 'enter', 'enter'], /In 123456789012/],
  ['the alarm form', ['alarms', 'show', LEAF], /ALARM for/, ['e'], /s save/],
  ['the audit', ['alarms'], /leaf-/, ['A'], /no-subs/],
  ['the coverage', ['alarms', 'coverage', '--namespace', METRIC.Namespace], /web-/],
  ['why', ['why', LEAF], /CHANGED BEF/],
  ['the wait', ['alarms'], /leaf-/, [':', ...'wait', 'enter', 'enter', 'enter'], /of 10m/],
  ['the report', ['alarms', 'report'], /leaf-/],
  ['the handover', ['alarms', 'handover'], /leaf-/],
  ['who silenced', ['alarms', '--silenced'], /leaf-.*actions/],
  ['the changes', ['changes'], /Disa/],
  ['the metrics', ['metrics'], /Shop/, ['enter', 'enter', 'enter'], /Load/],
  ['a search', ['metrics', 'load'], /web-.*Load/],
  ['top', ['top', 'Shop', 'Load'], /web-.*90/],
  ['a graph', GRAPH, /leaf-/],
  ["a graph's table", GRAPH, /leaf-/, ['T'], /TIME/],
  ['a PromQL graph', ['graph', '--promql', 'load'], /pod-/],
  ['the PromQL prompt', GRAPH, /leaf-/, ['Q', 'u', 'p'], /PromQL/],
  ['a prompt', GRAPH, /leaf-/, viaPalette('Set the title'), /Title/],
  ['what was copied', GRAPH, /leaf-/, ['y', 'down', 'enter'], /Copied/],
  ['the dashboards', ['dash'], /ops/],
  ['a dashboard', ['dash', 'ops'], /timeSe/],
  ["a dashboard's variables", ['dash', 'ops'], /timeSe/, ['V'], /▸ b|> b/],
  ['an enlarged widget', ['dash', 'ops'], /timeSe/, ['enter'], /enter edit/],
  ['the grid of regions', ['alarms'], /leaf-/, ['@'], /\[[●*] \d/],
  ['a query', ['dash', 'queries'], /@message/, ['enter'], /[›>] fields/],
  ['the log groups', ['logs'], /app\/web/],
  ['log lines', LOGS, /\+2 lines/, ['z', 'v'], /following/],
  ['a whole log event', LOGS, /\+2 lines/, ['enter'], /"level"/],
  ['log patterns', [...LOGS, '--patterns'], /ERROR/],
  ['the cost', ['alarms'], /leaf-/, ['$'], /This pane/],
  ['help', ['alarms'], /leaf-/, ['?'], /Keys/],
  ['the palette', ['alarms'], /leaf-/, [':'], /Palette/],
].map(([name, args, first, keys = [], last = first]) => ({ name, args, first, keys, last }));

/** A user whose account has what a stop shows, and in which every name and text is awkward. */
export async function userFor({ args }) {
  const [server, home] = [await openSandbox({ quotas: false }), unlimitedHome()];
  const since = Date.now() - 20 * MINUTE;
  const about = { AlarmDescription: `About ${HOSTILE}`, AlarmActions: [topicArn('pager')], since };
  server.addMetric({ ...METRIC, value: (time) => (time > since ? 90 : 10) });
  // CloudWatch keeps these to ASCII, but another endpoint may not.
  server.addMetric({ ...METRIC, Dimensions: [{ Name: 'Host', Value: `web-${HOSTILE}` }], value: 1 });
  if (args[0] !== 'metrics') {
    for (const pod of ['pod-1', `pod-${HOSTILE}`])
      server.addOtelSeries({ labels: { __name__: 'load', pod }, sample: () => 1 });
  }
  server.addAlarm({ AlarmName: LEAF, ...METRIC, ...about, state: 'ALARM', reason: HOSTILE });
  server.addAlarm({ AlarmName: PARENT, AlarmRule: `ALARM("${LEAF}")`, ...about });
  if (args[0] === 'dash') await runCli(['layouts', 'import', dashboardFile(BODY)], { server, home });
  if (args[1] === 'queries') {
    const logs = await server.logs('us-east-1');
    logs.addEvents('/app/web', [{ timestamp: since, message: HOSTILE }]);
    logs.behave({ queryTime: 0 });
    await runCli(['layouts', 'import', dashboardFile(QUERIES, 'queries.json')], { server, home });
  }
  if (args[0] === 'logs') {
    const message = JSON.stringify({ level: 'error', message: HOSTILE, [HOSTILE]: 1, stack: `at ${HOSTILE}\nat b` });
    (await server.logs('us-east-1')).addEvents('/app/web', [HOSTILE, { message, stream: HOSTILE }]);
  }
  if (args[0] === 'changes' || args[1] === '--silenced')
    await runCli(['alarms', 'disable', LEAF, '--yes'], { server, home });
  return { server, home };
}

export async function visit({ args, first, keys, last }, { flags = [], ...size } = {}) {
  const app = await openApp({ ...(await userFor({ args })), args: [...args, ...flags], ...size });
  await app.sees(first);
  await app.press(...keys);
  await app.sees(last);
  return app;
}
