import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Prompts } from '../../../src/aws/setup/credentials.ts';
import { MINUTE, SECOND } from '../../../src/lib/time/clock.ts';
import { isStale } from '../../../src/lib/watched.ts';
import { openApp } from '../../support/app.ts';
import { NO_LIMITS, unlimitedHome } from '../../support/aws.ts';
import { runCli } from '../../support/cli.ts';
import { fakeClock } from '../../support/fake-clock.ts';
import { look, simulate } from '../../support/live.ts';
import { openSandbox } from '../../support/sandbox.ts';
import { scratchFolder } from '../../support/scratch.ts';

const [HOME, SYDNEY, MILAN] = ['us-east-1', 'ap-southeast-2', 'eu-south-1'];
const CHECK = ['alarms', '--region', 'all', '--check'];
const regionsCalled = (server, operation) => [...new Set(server.calls(operation).map(({ region }) => region))];

/** A calm alarm at home and in Sydney, and one in an opt-in region. */
async function account(inMilan = 'ALARM', options = {}) {
  const server = await openSandbox({ quotas: false, ...options });
  server.addAlarm({ AlarmName: 'home-calm', state: 'OK' });
  server.addAlarm({ AlarmName: 'sydney-calm', state: 'OK', region: SYDNEY });
  server.addAlarm({ AlarmName: 'milan-disk', state: inMilan, region: MILAN });
  return server;
}

function homeWith(files) {
  const home = unlimitedHome();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(home, name)), { recursive: true });
    writeFileSync(join(home, name), text);
  }
  return home;
}

const profile = (name) => `[profile ${name}]\naws_access_key_id = ${name}\naws_secret_access_key = x\n`;
const teamHome = (settings) =>
  homeWith({
    '.aws/config': profile('prod') + profile('staging'),
    '.config/cwtop/config.json': JSON.stringify({ limits: NO_LIMITS, ...settings }),
  });
const GROUPS = { profileGroups: { shop: ['prod', 'staging'] }, regionGroups: { far: [SYDNEY, MILAN], it: [MILAN] } };

describe('--region all', () => {
  test('covers the enabled regions, and asks for no more where there is no alarm', async () => {
    const server = await account();
    const { code, stdout, stderr } = await runCli(CHECK, { server });
    expect([code, stderr]).toEqual([3, '']);
    expect(stdout).toMatch(/eu-south-1 +milan-disk/);
    expect(server.calls('DescribeAlarms')).toHaveLength(18);
    expect(regionsCalled(server, 'ListAlarmMuteRules').sort()).toEqual([SYDNEY, MILAN, HOME]);
  });

  test('tries the built-in list where it may not ask, and only a region that fails is an error', async () => {
    const server = await account('OK');
    server.fault({ kind: 'denied', operation: 'DescribeRegions' });
    const calm = await runCli([...CHECK, '--json'], { server, env: { AWS_REGION: 'af-south-1' } });
    expect([calm.code, calm.stderr, calm.json.MetricAlarms.length]).toEqual([0, '', 3]);
    expect(regionsCalled(server, 'DescribeAlarms')).toHaveLength(34);

    server.fault({ kind: 'denied', region: MILAN });
    const closed = await runCli(CHECK, { server });
    expect(closed.code).toBe(1);
    expect(closed.stderr).toMatch(/^cwtop: eu-south-1: Access denied[^\n]*\n$/);
  });

  test('takes refused keys for a fault in a region that is enabled, and in all of them', async () => {
    const server = await account('OK');
    const body = JSON.stringify({ __type: 'UnrecognizedClientException', message: 'The security token is invalid' });
    const refusal = { kind: 'reply', status: 400, headers: { 'content-type': 'application/x-amz-json-1.0' }, body };
    server.fault({ ...refusal, region: MILAN });
    expect(await runCli(CHECK, { server })).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/eu-south-1: AWS/),
    });
    server.fault(refusal);
    expect(await runCli(CHECK, { server })).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/does not accept/),
    });
  });

  describe('without DescribeRegions, and with a session token', () => {
    const GLOBAL = { AWS_SESSION_TOKEN: 'FwoGZXIvYXdzEXAMPLE' };
    const REGIONAL = { AWS_SESSION_TOKEN: 'IQoJb3JpZ2luX2VjEXAMPLE' };

    async function calmAccount() {
      const server = await openSandbox({ quotas: false });
      server.addAlarm({ AlarmName: 'home-calm', state: 'OK' });
      server.fault({ kind: 'denied', operation: 'DescribeRegions' });
      return server;
    }

    test('cannot pass if the token is one that opt-in regions refuse even when enabled', async () => {
      const server = await calmAccount();
      server.addAlarm({ AlarmName: 'milan-disk', state: 'ALARM', region: MILAN });
      const body = JSON.stringify({ __type: 'UnrecognizedClientException', message: 'The security token is invalid' });
      const headers = { 'content-type': 'application/x-amz-json-1.0' };
      server.fault({ kind: 'reply', status: 400, headers, body, region: MILAN });
      const { code, stderr } = await runCli(CHECK, { server, env: GLOBAL });
      expect(code).toBe(1);
      expect(stderr).toMatch(/^cwtop: 17 regions: [^\n]*global endpoint[^\n]*AWS_STS_REGIONAL_ENDPOINTS[^\n]*\n$/);
      expect((await runCli(['alarms', '--region', 'all'], { server, env: GLOBAL })).stdout).toContain('home-calm');
    });

    test('passes with a token from a regional endpoint', async () => {
      expect(await runCli(CHECK, { server: await calmAccount(), env: REGIONAL })).toMatchObject({
        code: 0,
        stderr: '',
      });
    });

    test('passes with a token of an unknown form once any opt-in region has accepted it', async () => {
      const server = await calmAccount();
      const user = { server, env: { AWS_SESSION_TOKEN: 'new-form' } };
      expect((await runCli(CHECK, user)).code).toBe(1);
      server.addAlarm({ AlarmName: 'milan-calm', state: 'OK', region: MILAN });
      expect(await runCli(CHECK, user)).toMatchObject({ code: 0, stderr: '' });
    });
  });

  test('is refused at once by a command that takes one region', async () => {
    const server = await account();
    const { code, stderr } = await runCli(['alarms', 'delete', 'home-calm', '--region', 'all', '--yes'], { server });
    expect([code, server.calls()]).toEqual([2, []]);
    expect(stderr).toMatch(/one profile and one region/);
  });

  test('gives a status of one short line, which asks empty regions less often', async () => {
    const clock = fakeClock();
    const [server, home] = [await account('ALARM', { clock }), scratchFolder()];
    const status = () => runCli(['status', '--region', 'all'], { server, home, clock });
    const stdout = '123456789012 eu-south-1 ● 1 ALARM, 17 regions ○ 0 ALARM\n';
    expect(await status()).toMatchObject({ code: 0, stdout });
    const before = server.calls('DescribeAlarms').length;
    clock.jump(40 * SECOND);
    server.fault({ kind: 'denied', region: SYDNEY });
    expect(await status()).toMatchObject({ stdout });
    const asked = server.calls('DescribeAlarms').slice(before);
    expect([...new Set(asked.map(({ region }) => region))].sort()).toEqual([SYDNEY, MILAN, HOME]);
    clock.jump(MINUTE);
    expect(await status()).toMatchObject({
      code: 1,
      stdout: '123456789012 eu-south-1 ● 1 ALARM, ap-southeast-2 stale 1m, 16 regions ○ 0 ALARM\n',
    });
  });

  test('polls a region without alarms rarely, and dates the list by it', async () => {
    const { server, clock, pass, openProcess } = await simulate();
    server.addAlarm({ AlarmName: 'home-calm', state: 'OK' });
    const places = [{ region: HOME }, { region: SYDNEY }];
    const { live } = await openProcess({ places });
    const list = look(live.source(places, [{ region: 'all' }]).alarms());
    const callsTo = (region) => server.calls('DescribeAlarms').filter((call) => call.region === region).length;
    await pass(10 * SECOND);
    const [home, sydney] = [callsTo(HOME), callsTo(SYDNEY)];
    server.addAlarm({ AlarmName: 'first', state: 'ALARM', region: SYDNEY });
    await pass(70 * SECOND);
    expect([callsTo(HOME) - home, callsTo(SYDNEY) - sydney]).toEqual([10, 0]);
    expect(clock.now() - list.get().fetchedAt).toBeGreaterThan(70 * SECOND);
    expect(isStale(list.get(), clock.now())).toBe(false);
    await pass(20 * SECOND);
    expect(list.get().value.alarms.map(({ name }) => name)).toEqual(['home-calm', 'first']);
    await pass(15 * SECOND);
    expect(clock.now() - list.get().fetchedAt).toBeLessThan(10 * SECOND);
  });
});

test('regions that were named are all polled often, however many they are', async () => {
  const { server, pass, openProcess } = await simulate();
  const places = [HOME, SYDNEY, 'eu-west-1', 'eu-west-2', 'us-west-2'].map((region) => ({ region }));
  const list = look((await openProcess({ places })).live.source(places).alarms());
  await pass(10 * SECOND);
  server.addAlarm({ AlarmName: 'first', state: 'ALARM', region: SYDNEY });
  await pass(10 * SECOND);
  expect(list.get().value.alarms).toMatchObject([{ name: 'first' }]);
});

describe('groups', () => {
  test('stand for their members, and a group of one serves wherever one name does', async () => {
    const [server, home] = [await account(), teamHome(GROUPS)];
    const { stdout } = await runCli(['alarms', '--profile', 'shop', '--region', 'far'], { server, home });
    expect(stdout.match(/(prod|staging) \S+ +(milan|sydney)/g)).toHaveLength(4);
    expect((await runCli(['metrics', '--region', 'it', '--json'], { server, home })).code).toBe(0);
    expect(regionsCalled(server, 'ListMetrics')).toEqual([MILAN]);
  });

  test.each([
    ['alarms delete milan-disk --profile shop --yes', GROUPS, /one profile and one region/],
    ['alarms --region near', GROUPS, /"near" is not a region's name.*all, far, it/],
    ['alarms --region constructor', GROUPS, /not a region's name/],
    ['alarms --profile prod', { profileGroups: { prod: ['staging'] } }, /both an AWS profile and a group/],
    ['alarms --region eu', { regionGroups: { eu: [MILAN, 'Ireland'] } }, /regionGroups.eu must be a list of regions/],
    ['alarms --region eu', { regionGroups: { all: [MILAN] } }, /regionGroups.all must be named/],
  ])('cwtop %s is refused', async (line, settings, message) => {
    const server = await account();
    const { code, stderr } = await runCli(line.split(' '), { server, home: teamHome(settings) });
    expect([code, server.calls()]).toEqual([2, []]);
    expect(stderr).toMatch(message);
  });
});

test('the pickers take all and a group, and the grid counts each region and opens its list', async () => {
  const server = await account();
  server.fault({ kind: 'denied', region: SYDNEY, when: ({ accessKeyId }) => accessKeyId === 'staging' });
  const app = await openApp({ server, home: teamHome(GROUPS), width: 80, height: 24 });
  await app.sees('home-calm');
  await app.press('R');
  await app.choose('all');
  await app.sees(/18 regions.*milan-disk/s);
  await app.press('P');
  await app.sees(/shop +group: prod, staging/);
  await app.choose('shop');
  await app.sees(/staging eu-south-1/);
  await app.press('@');
  await app.sees(/● 2 ALARM +1 of 36 unread +15 regions without alarms/);
  await app.sees(
    /us-east-1 +eu-south-1 +ap-southeast-2 *\n▸ prod +● 1 \[○ 1 +\] ● 1 +○ 1 *\n +staging +● 1 +○ 1 +● 1 +\? denied/,
  );
  await app.press('>', '>', 'enter');
  const list = await app.sees(/only staging eu-south-1.*1 ALARM.*milan-disk/s);
  expect(list).not.toMatch(/calm|prod eu-south/);
  await app.press('escape', 'right');
  await app.sees(/staging 123456789012 ap-southeast-2 +Access denied/);
});

describe('signing in to many profiles', () => {
  test('one region stands in for a profile that cannot sign in, until it can', async () => {
    const [server, home] = [await account(), teamHome({})];
    const signIn = server.fault({ kind: 'expired', when: ({ accessKeyId }) => accessKeyId === 'staging' });
    const app = await openApp({ server, home, width: 160, args: ['--profile', 'prod,staging', '--region', 'all'] });
    await app.sees(/some regions unread.*prod eu-south-1.*staging us-east-1: The credentials .* have expired/s);
    signIn();
    await app.press('ctrl-r');
    expect(await app.sees(/staging eu-south-1 +milan-disk/)).not.toContain('some regions unread');
  });

  test('twenty profiles ask for a code once when it is declined, and again after a refresh', async () => {
    const names = Array.from({ length: 20 }, (_, index) => `p${index}`);
    const role = (name) =>
      `[profile ${name}]\nrole_arn = arn:aws:iam::222222222222:role/${name}\nsource_profile = prod\nmfa_serial = phone\n`;
    const home = homeWith({
      '.aws/config': profile('prod') + names.map(role).join(''),
      '.config/cwtop/config.json': JSON.stringify({ profileGroups: { fleet: names } }),
    });
    const app = await openApp({ server: await account(), home, args: ['--profile', 'prod', '--region', 'all'] });
    await app.sees('home-calm');
    await app.press('P');
    await app.choose('fleet');
    await app.sees('From the device phone');
    await app.press('escape');
    expect(await app.sees('No MFA code was given')).not.toContain('From the device');
    await app.press('ctrl-r');
    await app.sees('From the device phone');
  });

  test('runs three processes at a time without a terminal, and a shared command once', async () => {
    const server = await account('OK');
    const names = Array.from({ length: 8 }, (_, index) => `p${index}`);
    const keys = '{"Version":1,"AccessKeyId":"k","SecretAccessKey":"s"}';
    const home = homeWith({
      'keys.sh': `echo +$1 >> ~/log; sleep 0.2; echo - >> ~/log; echo '${keys}'`,
      '.aws/config': names
        .map((name, at) => `[profile ${name}]\ncredential_process = sh ~/keys.sh ${at || 1}\n`)
        .join(''),
    });
    expect((await runCli(['alarms', '--json', '--profile', names.join()], { server, home })).code).toBe(0);
    const log = readFileSync(join(home, 'log'), 'utf8').trim().split('\n');
    let running = 0;
    expect(Math.max(...log.map((line) => (running += line === '-' ? -1 : 1)))).toBeLessThanOrEqual(3);
    expect(log.filter((line) => line !== '-').sort()).toEqual(['+1', '+2', '+3', '+4', '+5', '+6', '+7']);
  });

  test("declining a device's code answers for all who wait for it, until they ask again", async () => {
    const [prompts, asked] = [new Prompts(), []];
    const ask = (serial, code) =>
      prompts.mfaInTurn(serial, async () => (asked.push(serial) && code) || Promise.reject(new Error('declined')));
    const answers = await Promise.allSettled([ask('phone'), ask('phone', '1'), ask('token', '2')]);
    expect(answers.map(({ value }) => value)).toEqual([undefined, undefined, '2']);
    expect(asked).toEqual(['phone', 'token']);
    expect(await ask('phone', '3')).toBe('3');
  });
});
