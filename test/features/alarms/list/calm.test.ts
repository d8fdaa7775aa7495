import { describe, expect, it } from 'vitest';
import { openSavedState } from '../../../../src/data/saved-state.ts';
import { SECOND } from '../../../../src/lib/time/clock.ts';
import { openApp } from '../../../support/app.ts';
import { unlimitedHome } from '../../../support/aws.ts';
import { runCli } from '../../../support/cli.ts';
import { NOW, openIncident } from '../../../support/incident.ts';
import { alarmArn, openSandbox, topicArn } from '../../../support/sandbox.ts';
import { skippingClock } from '../../../support/skipping-clock.ts';

async function account(clock) {
  const server = await openSandbox({ quotas: false, clock });
  for (const AlarmName of ['checkout-5xx', 'search-5xx']) server.addAlarm({ AlarmName, state: 'OK' });
  const home = unlimitedHome();
  const open = (options) => openApp({ server, home, clock, width: 80, height: 24, ...options });
  const fire = async (app) => {
    server.setState('checkout-5xx', 'ALARM');
    await app.press('ctrl-r');
  };
  return { server, home, open, fire };
}

async function search(app) {
  await app.sees('2 OK');
  await app.type('/search');
  await app.press('enter');
}

describe('a search', () => {
  it('narrows neither another pane nor a later run', async () => {
    const { open, fire } = await account();
    const app = await open();
    await search(app);
    await app.press('3');
    await fire(app);
    await app.sees('New ALARM: checkout-5xx');
    await (await open({ height: 1 })).sees('● 1 ALARM');
  });
});

describe('a kept filter', () => {
  it('is named, with the firing alarms outside it, in another pane and in a single row', async () => {
    const { open, fire } = await account();
    const app = await open();
    await search(app);
    await app.press('&', '3');
    await fire(app);
    await app.sees(/^.*(\/search hides 1 firing|●1 not \/search)/);

    const row = await open({ height: 1 });
    await row.sees('○ 1 OK  /search hides 1 firing');
    expect(row.text()).not.toContain('0 ALARM');
    await row.resize(20, 1);
    await row.sees('●1 not /search');
    await row.resize(20, 2);
    await row.sees(/\/search +hides ●1/);
    expect(row.text()).not.toContain('● 0');
  });

  it('is still named when a search takes its place in the list', async () => {
    const { open } = await account();
    const app = await open({ width: 120 });
    await search(app);
    await app.press('&', '/', 'ctrl-u');
    await app.type('checkout');
    await app.press('enter');
    await app.sees(/announces only \/search[\s\S]*\/checkout/);
  });

  it('loads as an earlier release stored it, outlasts a search, and is forgotten when cleared', async () => {
    const { open, home } = await account();
    const memory = openSavedState({ state: `${home}/.local/state/cwtop` });
    const key = 'alarm filter of default at 127.0.0.1';
    memory.set(key, 'search');
    const app = await open();
    await app.sees(/\/search +kept/);
    await app.type('/ typo');
    await app.press('escape');
    await app.sees(/\/search +kept/);
    await app.press('escape');
    await app.sees('checkout-5xx');
    expect(memory.get(key)).toBe('');
  });
});

it('says at every size that a region has stopped answering', async () => {
  const clock = skippingClock();
  const { server, open } = await account(clock);
  server.addAlarm({ AlarmName: 'far', state: 'OK', region: 'eu-west-1' });
  const app = await open({ height: 4, args: ['--region', 'us-east-1,eu-west-1'] });
  await app.sees('3 OK');
  server.fault({ kind: 'denied', region: 'eu-west-1' });
  await app.press('ctrl-r');
  await app.sees('eu-west-1 unread');
  clock.skip(15 * SECOND);
  await app.sees(/STALE \d+s[\s\S]*○ 3 OK {2}eu-west-1 unread/);
  await app.resize(30, 1);
  await app.sees(/○ 3 OK {2}partial +STALE \d+s/);
});

it.each([
  '[Dashboard](https://a.test/d) and the [run book](https://a.test/wanted)',
  'Graphs: https://a.test/d\nRunbook: https://a.test/wanted',
  'Read the runbook first. Graphs: https://a.test/d\n\n## Playbook\n\nhttps://a.test/wanted',
  'https://a.test/d https://a.test/runbooks/wanted',
  'https://a.test/wanted https://a.test/d',
])('shows the runbook of %j', async (AlarmDescription) => {
  const { server, open } = await account();
  server.addAlarm({ AlarmName: 'described', state: 'ALARM', AlarmDescription });
  const app = await open();
  await app.sees(/On ALARM: no action · \S/);
  await expect.poll(() => app.seen.links.join()).toContain('wanted');
  expect(app.seen.links.join()).not.toContain('a.test/d');
});

it('copies the present value each time', async () => {
  const { server, open } = await account();
  let value = 71;
  server.addAlarm({ AlarmName: 'busy', state: 'ALARM', value: () => value });
  const app = await open({ width: 120 });
  for (value of [71, 93]) {
    await app.press('ctrl-r');
    await app.sees(new RegExp(`busy .* ${value}\n`));
    await app.press('y');
    await expect.poll(() => app.seen.clipboard).toContain(`Value: ${value} at`);
    await app.press('escape');
  }
});

describe('an alarm that paged nobody', () => {
  const LOST = { AlarmName: 'lost', AlarmActions: [topicArn('gone')], createTopics: false };

  it('is marked in a pane too small for the list', async () => {
    const { server, open } = await account();
    server.addAlarm({ ...LOST, state: 'ALARM' });
    await (await open({ height: 4 })).sees('● lost paged nobody');
  });

  it('is announced under the filter is:failed, although that is known only after it fires', async () => {
    const { server, open } = await account();
    server.addAlarm({ ...LOST, state: 'OK' });
    const app = await open({ args: ['alarms', '--filter', 'is:failed'] });
    await app.sees('No alarm matches');
    server.setState('lost', 'ALARM');
    await app.press('ctrl-r');
    await app.sees('New ALARM: lost');
  });
});

it.each(['an argument', 'the palette'])('alarms opened from %s do not silence the others', async (way) => {
  const { server, open, fire } = await account();
  server.addAlarm({ AlarmName: 'search-4xx', state: 'OK' });
  const page = `${alarmArn('search-4xx')}\n${alarmArn('search-5xx')}`;
  const app = await open(way === 'an argument' ? { args: ['open', page] } : {});
  if (way === 'the palette') {
    await app.sees('3 OK');
    await app.press(':');
    await app.paste(page);
    await app.press('enter');
  }
  await app.sees(/2 OK[\s\S]*name="search-4xx"/);
  await fire(app);
  await app.sees('New ALARM: checkout-5xx');
});

it('spells out "so far" in the list at 80 columns', async () => {
  const incident = await openIncident();
  incident.addMetric({ MetricName: 'Orders', value: (at) => (at < NOW - 120_000 ? 0 : 450) });
  incident.addAlarm({ AlarmName: 'hourly', MetricName: 'Orders', Statistic: 'Sum', Period: 3600, state: 'ALARM' });
  incident.pass(90_000);
  await (await incident.open([], { width: 80, height: 24 })).sees(/hourly .* [\d,.k]+ so far\n/);
});

it('says that the counts may be short when the first listing fails part of the way', async () => {
  const { server, open } = await account();
  for (let index = 0; index < 120; index++) server.addAlarm({ AlarmName: `storm-${index}`, state: 'ALARM' });
  server.fault({ kind: 'denied', operation: 'DescribeAlarms', when: ({ input }) => Boolean(input.NextToken) });
  await (await open({ height: 1 })).sees(/● \d+ ALARM .*some may be unread/);
});

it('a value just past its threshold does not read as equal to it', async () => {
  const server = await openSandbox({ quotas: false });
  server.addAlarm({ AlarmName: 'near', Threshold: 80, value: 80.04, state: 'ALARM' });
  await (await openApp({ server })).sees(/near .*> 80 .* 80\.04/);
});

it.each(['ns:rds', 'orders-db', 'DatabaseConnections'])(
  '--check with %s sees an alarm that names it in a query',
  async (filter) => {
    const server = await openSandbox({ quotas: false });
    const Expression = `SELECT MAX(DatabaseConnections) FROM "AWS/RDS" WHERE DBInstanceIdentifier = 'orders-db'`;
    server.addAlarm({ AlarmName: 'queried', state: 'ALARM', Metrics: [{ Id: 'q', Expression, Period: 60 }] });
    expect((await runCli(['alarms', '--check', '--filter', filter], { server })).code).toBe(3);
  },
);

it('a PromQL alarm is found by its metric, and not by a label that it excludes', async () => {
  const server = await openSandbox({ quotas: false });
  const EvaluationCriteria = { PromQLCriteria: { Query: 'sum(http_errors_total{env!="canary"}) > 1' } };
  server.run('PutMetricAlarm', { AlarmName: 'live', EvaluationCriteria, EvaluationInterval: 60 });
  const { json } = await runCli(['alarms', '--filter', 'http_errors -canary', '--json'], { server });
  expect(json.MetricAlarms).toHaveLength(1);
});
