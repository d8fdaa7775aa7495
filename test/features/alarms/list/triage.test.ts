import { describe, expect, it } from 'vitest';
import { alarmLink, dashboardLink, graphLink } from '../../../../src/cloudwatch/console-link.ts';
import { openApp } from '../../../support/app.ts';
import { unlimitedHome } from '../../../support/aws.ts';
import { alarmArn, metricAlarm, openSandbox } from '../../../support/sandbox.ts';

async function openShop(args = [], size = {}) {
  const server = await openSandbox({ fleet: 'shop', quotas: false });
  return { ...(await openApp({ server, args, home: unlimitedHome(), ...size })), server };
}

describe("the shop's incident", () => {
  it('leads from the start to the first cause, with its graph and history, in three keys', async () => {
    const app = await openShop([], { width: 80, height: 24 });
    await app.sees(/● 4 ALARM.*OK/);
    await app.press('j', 'enter');
    await app.sees(/▸.*orders-db-connections ← first cause/);
    await app.press('enter');

    await app.sees(/● ALARM for \d+m {2}orders-db-connections/);
    await app.sees(/450 ┤┄+●+/);
    await app.sees(/━+█+/);
    await app.sees(/\d\d:\d\d +OK → ALARM/);
    await app.sees('Part of    checkout-degraded ● ALARM');
    await app.press('^');
    await app.sees(/● ALARM for \d+m {2}checkout-degraded/);
  });

  it('shows the selected alarm with its value, reason, actions and runbook, and copies a summary', async () => {
    const app = await openShop([], { width: 220, height: 44 });
    await app.sees(/▸ ● ALARM +\d+m {2}checkout-5xx +Sum > 50 for 3 of 5 × 1m +[▁-█ ]+█[▄-█]? +\d+/);
    await app.sees(/Why +3 of 5 datapoints \[.*\] were greater than 50/);
    await app.sees('On ALARM   notify sns:pager');
    await app.sees(/ Customers cannot pay\. /);
    expect(app.styleOf('Customers cannot pay').bold).toBe(true);
    expect(app.seen.links.join()).toContain('https://wiki.example.com/5xx');

    await app.press('y');
    await app.sees('Copied the summary');
    const time = String.raw`\d{4}-\d\d-\d\d \d\d:\d\d:\d\d UTC`;
    expect(app.seen.clipboard).toMatch(new RegExp(`^ALARM: checkout-5xx since ${time}`));
    expect(app.seen.clipboard).toMatch(
      new RegExp(`Account: 123456789012 us-east-1\nValue: \\d+( so far)? at ${time}, threshold 50\n`),
    );
    expect(app.seen.clipboard).toContain('Muted: no');
    expect(app.seen.clipboard).toContain(alarmLink('checkout-5xx', 'us-east-1'));
  });

  it('lays the account out on a timeline, first to fire first', async () => {
    const app = await openShop();
    await app.sees('checkout-5xx');
    await app.press('T');
    await app.sees(/deploy-in-progress +━+█+━+\n.*orders-db-connections +━+█+\n.*checkout-latency +━+█+\n.*checkout-/);
    await app.press('G', 'enter');
    await app.sees(/● ALARM for \d+m {2}checkout-/);
  });

  it("graphs the resource's other metrics around the moment it fired", async () => {
    const app = await openShop(['alarms', 'show', 'orders-db-connections']);
    await app.sees('Average > 450');
    await app.press('r');
    await app.sees(/orders-db orders-db-connections fired at/);
    await app.sees(/CPUUtilization ─ Average[\s\S]*% ┤.*┊/);
    expect(app.text()).toContain('FreeableMemory');
  });

  it('shows every kind of alarm', async () => {
    const app = await openShop([], { width: 160, height: 70 });
    await app.sees(/orders-placed-anomaly +Sum below band/);
    await app.sees(/order-worker-error-rate +Error rate \(%\) > 10/);
    await app.sees(/payment-declines-logged +count\(\*\) > 200 for 2 of 3 runs/);
    await app.type('/pods');
    await app.sees(/PromQL +\S/);
  });
});

describe('history', () => {
  it('shows an edit as a diff, and asks CloudTrail who made it only on request', async () => {
    const server = await openSandbox({ quotas: false });
    server.addAlarm({ AlarmName: 'a', Threshold: 80, since: Date.now() - 3_600_000 });
    const edit = metricAlarm('a', { MetricName: 'a', TreatMissingData: 'ignore', Threshold: 50 });
    server.run('PutMetricAlarm', edit, { user: 'deploy-bot' });
    server.run('PutMetricAlarm', metricAlarm('b'), { user: 'someone-else' });
    const app = await openApp({ server, args: ['alarms', 'history', 'a'] });
    await app.sees('threshold 80 → 50');
    expect(app.text()).toMatch(/threshold\n +- 80\n +\+ 50/);
    expect(server.calls('LookupEvents')).toEqual([]);

    await app.press('i');
    await app.sees(/Who +arn:.*deploy-bot\n How +PutMetricAlarm/);
  });

  it('says that an action failed, and why', async () => {
    const server = await openSandbox({ quotas: false });
    const AlarmActions = ['arn:aws:sns:us-east-1:123456789012:gone'];
    server.addAlarm({ AlarmName: 'a', state: 'ALARM', AlarmActions, createTopics: false, since: Date.now() - 60_000 });
    const app = await openApp({ server, args: ['alarms', 'history', 'a'] });
    await app.sees('FAILED sns:gone  Topic does not exist');
  });
});

describe('pasting into the palette', () => {
  async function paste(text) {
    const server = await openSandbox({ quotas: false });
    server.addAlarm({ AlarmName: 'checkout-5xx', state: 'OK' });
    server.addAlarm({ AlarmName: 'far away', state: 'ALARM', region: 'eu-west-1' });
    const widgets = [{ type: 'text', width: 24, properties: { markdown: 'Hello from the dashboard' } }];
    server.run('PutDashboard', { DashboardName: 'ops', DashboardBody: JSON.stringify({ widgets }) });
    const app = await openApp({ server });
    await app.sees('checkout-5xx');
    await app.press(':');
    await app.paste(text);
    await app.press('enter');
    return app;
  }

  it('opens an alarm in the region of its link', async () => {
    const app = await paste(alarmLink('far away', 'eu-west-1'));
    await app.sees(/● ALARM for \w+ {2}far away/);
    await app.sees(/cwtop .*eu-west-1/);
  });

  it('opens a graph', async () => {
    const metric = { namespace: 'Test', name: 'Orders', dimensions: [] };
    const graph = { rows: [{ kind: 'metric', id: 'm1', metric, stat: 'Sum' }], range: { last: 3_600_000 } };
    await (await paste(graphLink(graph, 'us-east-1'))).sees(/Orders ─ Sum/);
  });

  it("opens the account's dashboard", async () => {
    await (await paste(dashboardLink('ops', 'us-east-1'))).sees('Hello from the dashboard');
  });

  it('refuses another account, and offers near names', async () => {
    await (await paste(alarmArn('checkout-5xx').replace('123456789012', '999999999999'))).sees(
      /999999999999.*123456789012/,
    );
    await (await paste('chekout-5xx')).sees('Did you mean checkout-5xx?');
  });
});
