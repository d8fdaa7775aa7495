import { readFileSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { describe, expect, it } from 'vitest';
import { openApp } from '../../support/app.ts';
import { runCli, startCommand, userEnvironment } from '../../support/cli.ts';
import { openEmulator } from '../../support/emulator.ts';
import { hasShared, sharedPath } from '../../support/outside.ts';
import { CONSOLE, email, FORMS, snsMessage } from '../../support/pages.ts';
import { alarmArn, openSandbox } from '../../support/sandbox.ts';

const LONDON = 'eu-west-2';
const NAME = 'Yard queue is old';
const arnsIn = ({ json }) => json.MetricAlarms.map(({ AlarmArn }) => AlarmArn).sort();

/** The present region has alarms of the same names, and each name begins another. */
async function yard() {
  const server = await openSandbox({ quotas: false });
  for (const region of ['us-east-1', LONDON]) {
    for (const AlarmName of ['Yard', NAME, `${NAME} again`, 'cranes']) {
      server.addAlarm({ AlarmName, region, state: AlarmName === 'cranes' ? 'ALARM' : 'OK' });
    }
  }
  server.addMetric({ Namespace: 'Yard', MetricName: 'Lifts', value: 7, region: LONDON });
  server.addMetric({ Namespace: 'Yard', MetricName: 'Drops', value: 1, region: LONDON });
  const widgets = [{ type: 'metric', properties: { metrics: [['Yard', 'Lifts']], region: LONDON } }];
  server.run('PutDashboard', { DashboardName: 'yard', DashboardBody: JSON.stringify({ widgets }) });
  return { server, open: (...words) => runCli(['open', ...words], { server }) };
}

async function pasteIntoPalette(server, text) {
  const app = await openApp({ server });
  await app.sees(/\d OK/);
  await app.press(':');
  await app.paste(text);
  await app.press('enter');
  return app;
}

describe('cwtop open', () => {
  it('opens the one alarm that each kind of page names, from an argument or standard input', async () => {
    const { server, open } = await yard();
    for (const [form, write] of Object.entries(FORMS)) {
      const piped = await runCli(['open', '-', '--json'], { server, stdin: write(NAME) });
      expect([form, piped.code, piped.stderr]).toEqual([form, 0, '']);
      expect([form, arnsIn(piped)]).toEqual([form, [alarmArn(NAME, LONDON)]]);
    }
    expect(arnsIn(await open(email(NAME), '--json'))).toEqual([alarmArn(NAME, LONDON)]);
    expect(arnsIn(await open(...`ALARM: ${NAME} in EU (London)`.split(' '), '--json'))).toEqual([
      alarmArn(NAME, LONDON),
    ]);
    const utf16 = Buffer.from(`\ufeff${snsMessage(NAME)}`, 'utf16le');
    expect(arnsIn(await runCli(['open', '--json'], { server, stdin: utf16 }))).toEqual([alarmArn(NAME, LONDON)]);
  });

  it('never takes another place for the present one', async () => {
    const { open } = await yard();
    expect(await open('ALARM: "cranes" in Canada (Central)')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('no alarm named "cranes" in 123456789012 ca-central-1'),
    });
    expect(await open('ALARM: "cranes" in Atlantis (North)')).toMatchObject({ code: 1, stdout: '' });
    expect((await open('ALARM: "cranes"', '--json')).stderr).toContain(
      'names no region, so this is the alarm in us-east-1',
    );
  });

  it('says so when it opens a shorter name than an ARN has, which no change ever does', async () => {
    const { server, open } = await yard();
    const arn = alarmArn('Yard is firing', LONDON);
    expect((await open(arn, '--json')).stderr).toContain('no alarm named "Yard is firing", so this is "Yard"');
    for (const text of [arn, `${CONSOLE}#alarmsV2:alarm/Yard is firing`]) {
      expect(await runCli(['alarms', 'delete', text, '--yes'], { server })).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('no alarm named "Yard is firing"'),
      });
    }
  });

  it('lists the alarms that begin as a name cut short does', async () => {
    const { open } = await yard();
    const arns = [NAME, `${NAME} again`].map((name) => alarmArn(name, LONDON));
    expect(arnsIn(await open('ALARM: "Yard que..." in EU (London)', '--json'))).toEqual(arns);
    expect(arnsIn(await open('ALARM: "cra..." in EU (London)', '--json'))).toEqual([alarmArn('cranes', LONDON)]);
  });

  it('lists several alarms, each in its own region, and exits 1 for one that is missing', async () => {
    const { open } = await yard();
    const arns = [alarmArn(NAME, LONDON), alarmArn('cranes')];
    const all = await open(arns.join(' and '), '--json');
    expect([all.code, arnsIn(all)]).toEqual([0, arns]);
    const some = await open([...arns, alarmArn('gone')].join('\n'), '--json');
    expect([some.code, arnsIn(some)]).toEqual([1, arns]);
    expect(some.stderr).toContain('no alarm named "gone"');
  });

  it("opens the console's alarm list and metric search", async () => {
    const { open } = await yard();
    const list = (state) => open(`${CONSOLE}#alarmsV2:?~(${state})`, '--json');
    expect(arnsIn(await list("alarmStateFilter~'ALARM"))).toEqual([alarmArn('cranes', LONDON)]);
    expect(arnsIn(await list("search~'old*20again"))).toEqual([alarmArn(`${NAME} again`, LONDON)]);
    const found = await open(`${CONSOLE}#metricsV2:graph=~();query=~'*7bYard*7d*20lifts`, '--json');
    expect(found.json.Metrics).toMatchObject([{ MetricName: 'Lifts' }]);
  });

  it("keeps a dashboard's range, unless a flag gives another", async () => {
    const { open } = await yard();
    const link = `${CONSOLE}#dashboards/dashboard/yard?start=PT12H&end=null`;
    expect((await open(link)).stdout).toMatch(/yard .*· 12h/);
    expect((await open(link, '--since', '1h')).stdout).toMatch(/yard .*· 1h/);
  });

  it('opens the live view for piped text on a terminal', async () => {
    const emulator = openEmulator({ width: 100, height: 30, env: userEnvironment({ server: (await yard()).server }) });
    const { terminal } = emulator;
    const keyboard = terminal.input;
    terminal.input = new PassThrough().end(email(NAME));
    terminal.switchToKeyboard = () => Object.assign(terminal, { input: keyboard });
    const { exited } = startCommand(['open', '-'], terminal);
    await emulator.sees(/OK for \w+ {2}Yard queue is old[\s\S]*\? help/);
    keyboard.write('\x03');
    await exited;
  });

  it('asks for the text when standard input is the keyboard', async () => {
    const app = await openApp({ server: (await yard()).server, args: ['open'] });
    await app.sees('Paste what the page held');
    await app.paste(email(NAME));
    await app.press('enter');
    await app.sees(/OK for \w+ {2}Yard queue is old/);
    await app.sees(/cwtop .*eu-west-2/);
  });
});

describe('the palette', () => {
  it.each([
    ['an e-mail', email(NAME), /OK for \w+ {2}Yard queue is old/],
    ['several alarms', `${snsMessage('cranes')}\n${snsMessage('Yard')}`, /name="cranes" OR name="Yard"/],
    ["a dashboard's range", `${CONSOLE}#dashboards:name=yard;start=PT12H`, /yard .*· 12h/],
    ['an automatic dashboard', `${CONSOLE}#home:dashboards/Lambda`, /Invocations/],
    ['the alarm list', `${CONSOLE}#alarm:alarmFilter=inAlarm`, /state:alarm/],
    ['a metric search', `${CONSOLE}#metricsV2:graph=~();query=~'*7bYard*7d*20lif`, /Lifts/],
  ])('opens %s in its region', async (_what, text, shown) => {
    const app = await pasteIntoPalette((await yard()).server, text);
    await app.sees(shown);
    await app.sees(/cwtop .*eu-west-2/);
  });
});

describe.skipIf(!hasShared)('the pasted inputs', () => {
  const IRELAND = 'https://eu-west-1.console.aws.amazon.com/cloudwatch/home?region=eu-west-1';
  const read = (file) => readFileSync(sharedPath('inputs', 'pasted', file), 'utf8');

  it('open the right alarm', async () => {
    const server = await openSandbox({ fleet: 'shop', quotas: false });
    server.addAlarm({ AlarmName: 'Orders queue is old', region: 'eu-west-1' });
    const cases = [
      [read('email-body.txt'), 'checkout-5xx'],
      [
        read('subject-truncated.txt'),
        'TargetTracking-table/carts-AlarmLow-b94d27c3-6e05-4a18-9f72-d3a8e51c6402',
        'us-east-1',
      ],
      [read('sns-message.json'), 'orders-queue-age'],
      [read('sns-lambda-event.json'), 'orders-db-cpu'],
      [read('sns-sqs-event.json'), 'orders-queue-age'],
      [read('eventbridge-event.json'), 'orders-db-connections'],
      [read('lambda-action-event.json'), 'orders-dead-letters'],
      [read('chat-message.txt'), 'checkout-5xx'],
      [read('identity-center-link.txt'), 'Orders queue is old'],
      [read('alarm-link-plus.txt'), 'Orders queue is old'],
      [`${IRELAND}#alarmsV2:alarm/Orders+queue+is+old`, 'Orders queue is old'],
      [`<${IRELAND}#s=Alarms&amp;alarm=checkout-5xx|checkout-5xx>`, 'checkout-5xx'],
      [`[checkout-5xx](${IRELAND}#alarmsV2:alarm/checkout-5xx)`, 'checkout-5xx'],
      ['Fwd: ALARM: "checkout-5xx" in EU (Ireland)', 'checkout-5xx'],
      ['ALARM: "checkout-5xx" in EU - Ireland', 'checkout-5xx'],
    ];
    for (const [text, name, region = 'eu-west-1'] of cases) {
      for (const given of new Set([text, text.replace(/\n\s*/g, ' ')])) {
        const opened = await runCli(['open', given, '--json'], { server });
        expect([opened.code, opened.stderr, arnsIn(opened)]).toEqual([0, '', [alarmArn(name, region)]]);
      }
    }
    const foreign = read('identity-center-link.txt').replace('123456789012', '999999999999');
    expect((await runCli(['open', foreign], { server })).stderr).toContain('That is from account 999999999999');
    expect((await runCli(['open', read('subject-canada.txt')], { server })).stderr).toContain('ca-central-1');
  });

  it('open the right page', async () => {
    const server = await openSandbox({ fleet: 'shop', quotas: false });
    const open = (text, ...flags) => runCli(['open', text, ...flags], { server });
    expect((await open(read('dashboard-link-range.txt'), '--height', '10')).stdout).toMatch(/shop-overview .*· 12h/);
    const day = new Date(Date.now() - 2 * 86_400_000).toISOString().slice(0, 10);
    const fixed = `${IRELAND}#dashboards/dashboard/shop-overview?start=${day}T13:00:00Z&end=${day}T15:00:00Z`;
    expect((await open(fixed, '--utc', '--height', '10')).stdout).toMatch(/shop-overview .*13:00.*15:00/);
    expect((await open(read('automatic-dashboard-link.txt'), '--json')).json.widgets).toHaveLength(7);
    const search = `${IRELAND}#metricsV2:graph=~();query=~'*7bAWS*2fSQS*2cQueueName*7d*20orders`;
    expect((await open(search, '--json')).json.Metrics).toHaveLength(10);
  });
});

it.each([['open'], ['alarms', 'show']])('%s names a region that it could not search', async (...command) => {
  const { server } = await yard();
  server.fault({ kind: 'denied', operation: 'DescribeAlarms', when: ({ region }) => region === LONDON });
  const { code, stderr } = await runCli([...command, 'Yard', '--region', `us-east-1,${LONDON}`, '--json'], { server });
  expect([code, stderr]).toEqual([1, expect.stringContaining(`Not searched in ${LONDON}`)]);
});
