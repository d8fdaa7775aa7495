import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { HOUR, MINUTE, systemClock } from '../../src/lib/time/clock.ts';
import { openApp } from './app.ts';
import { unlimitedHome } from './aws.ts';
import { runCli } from './cli.ts';
import { alarmArn, openSandbox, topicArn } from './sandbox.ts';
import { scratchFolder } from './scratch.ts';

/** Half way through a minute, so that the newest bucket is still filling. */
export const NOW = Date.parse('2026-03-02T12:00:30Z');
export const minutesAgo = (count) => NOW - 30_000 - count * MINUTE;

/** `cwtop snapshot --dash ops --since 30m` of `openIncident`, as the first release wrote it. Never write it again. */
export const VERSION_1 = fileURLToPath(new URL('./version-1.snapshot', import.meta.url));

const metric = (title, metrics, more = {}) => ({
  type: 'metric',
  width: 12,
  height: 6,
  properties: { title, metrics, region: 'us-east-1', period: 60, stat: 'Sum', ...more },
});

const OPS = {
  variables: [
    {
      ...{ type: 'property', property: 'Host', inputType: 'select', id: 'host', label: 'Host' },
      ...{ defaultValue: '__FIRST', search: '{Test,Host} MetricName="Latency"', populateFrom: 'Host' },
    },
  ],
  widgets: [
    metric('Errors', [['Test', 'Errors']]),
    metric('Latency', [['Test', 'Latency', 'Host', 'any']], { stat: 'Average' }),
    { type: 'alarm', width: 12, height: 6, properties: { title: 'Paging', alarms: [alarmArn('errors-high')] } },
    metric('All errors', [['Test', 'Errors']], { view: 'singleValue', setPeriodToTimeRange: true }),
    metric('Errors by five', [['Test', 'Errors']], { period: 300 }),
    metric('So far', [
      [{ expression: 'RUNNING_SUM(m1)', id: 'e1', label: 'Total' }],
      ['Test', 'Errors', { id: 'm1', visible: false }],
    ]),
    { type: 'text', width: 24, height: 2, properties: { markdown: 'Café – “runbook”' } },
  ],
};

/** A sandbox on which time stands still, ten minutes into an incident, with the dashboard `ops`. */
export async function openIncident() {
  let now = NOW;
  const clock = { ...systemClock, now: () => now };
  const server = await openSandbox({ clock, quotas: false });
  const minuteOf = (time) => Math.floor(time / MINUTE) % 60;
  server.addMetric({
    MetricName: 'Errors',
    unit: 'Count',
    value: (at) => (at < minutesAgo(10) ? 3 : 100 + minuteOf(at)),
  });
  for (const [host, base] of [
    ['web-1', 200],
    ['web-2', 700],
  ]) {
    const Dimensions = [{ Name: 'Host', Value: host }];
    server.addMetric({ MetricName: 'Latency', Dimensions, unit: 'Milliseconds', value: (at) => base + minuteOf(at) });
  }
  const since = NOW - 5 * HOUR;
  const paging = { AlarmActions: [topicArn('pager')], Statistic: 'Sum', MetricName: 'Errors', since, state: 'OK' };
  server.addAlarm({ AlarmName: 'errors-high', ...paging });
  server.setState('errors-high', 'ALARM', { time: minutesAgo(9), reason: 'Too many errors' });
  const Dimensions = [{ Name: 'Host', Value: 'web-2' }];
  server.addAlarm({ AlarmName: 'latency-high', MetricName: 'Latency', Dimensions, Threshold: 900, since, state: 'OK' });
  server.run('PutAlarmMuteRule', {
    Name: 'deploy',
    Rule: { Schedule: { Expression: 'at(2026-03-02T11:30)', Duration: 'PT2H' } },
    MuteTargets: { AlarmNames: ['latency-high'] },
  });
  server.run('PutDashboard', { DashboardName: 'ops', DashboardBody: JSON.stringify(OPS) });

  const folder = scratchFolder();
  const path = join(folder, 'incident.json');
  const run = (args, more) => runCli([...args, '--utc'], { server, clock, home: unlimitedHome(), ...more });
  return {
    ...{ ...server, folder, path, run },
    pass(ms) {
      now += ms;
    },
    save: (...args) => run(['snapshot', path, ...args]),
    open: (args, more) => openApp({ server, clock, home: unlimitedHome(), args: [...args, '--utc'], ...more }),
  };
}

/** Today, and on a machine with no AWS settings at all. */
export const NO_ACCOUNT = {
  env: {
    AWS_ACCESS_KEY_ID: undefined,
    AWS_SECRET_ACCESS_KEY: undefined,
    AWS_REGION: undefined,
  },
};

export const replay = (path, ...args) => runCli(['replay', path, '--utc', ...args], NO_ACCOUNT);
export const openReplay = (path, size = {}) => openApp({ args: ['replay', path, '--utc'], ...NO_ACCOUNT, ...size });

/** The fixture after `change` has altered it in place. */
export function alteredFixture(change) {
  const stored = JSON.parse(readFileSync(VERSION_1, 'utf8'));
  change(stored);
  return scratchFile(JSON.stringify(stored, null, 1));
}

export function scratchFile(content) {
  const path = join(scratchFolder(), 'file.json');
  writeFileSync(path, content);
  return path;
}
