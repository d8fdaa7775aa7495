import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import os from 'node:os';
import { dirname, join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { runCli } from '../../../support/cli.ts';
import { fakeClock } from '../../../support/fake-clock.ts';
import { openSandbox } from '../../../support/sandbox.ts';
import { scratchFolder } from '../../../support/scratch.ts';

const NO_KEYS = { AWS_ACCESS_KEY_ID: undefined, AWS_SECRET_ACCESS_KEY: undefined, AWS_ENDPOINT_URL: undefined };
const keys = (id) => `aws_access_key_id = ${id}\naws_secret_access_key = dummy\n`;

/** Two endpoints, with one and two firing alarms, and a user whose files lead to the first. */
async function user() {
  const clock = fakeClock();
  const [one, two] = await Promise.all([1, 2].map(() => openSandbox({ clock, quotas: false })));
  one.addAlarm({ AlarmName: 'a', state: 'ALARM' });
  for (const AlarmName of ['b', 'c']) two.addAlarm({ AlarmName, state: 'ALARM' });
  const home = scratchFolder();
  function save(path, text) {
    mkdirSync(dirname(join(home, path)), { recursive: true });
    writeFileSync(join(home, path), text);
  }
  save('.aws/config', `[default]\nendpoint_url = ${one.url}\n[profile other]\nendpoint_url = ${two.url}\n${keys('B')}`);
  const status = (args = [], env = {}) => runCli(['status', ...args], { clock, home, env: { ...NO_KEYS, ...env } });
  const count = async (args = [], env = {}) => (await status(['--format', '{count}', ...args], env)).stdout.trim();
  save('.aws/credentials', `[default]\n${keys('A')}`);
  return { one, two, clock, home, save, status, count };
}

it.each(['', '--json', '--tmux', '--ascii', '--theme light', '--profile default,other', '--format {names}/{age}'])(
  'prints the same for a repeated `status %s`',
  async (line) => {
    const { status } = await user();
    const run = () => status(line.split(' ').filter(Boolean), { FORCE_COLOR: '3' });
    const first = await run();
    expect(first).toMatchObject({ code: 0, stderr: '' });
    const { stdout, stderr, code } = await run();
    expect({ stdout, stderr, code }).toEqual({ stdout: first.stdout, stderr: '', code: 0 });
  },
);

it('gives the age as it is now, and what another command line has read since', async () => {
  const { one, clock, status, count } = await user();
  const aged = async () => (await status(['--format', '{count} {age}'])).stdout;
  expect(await aged()).toBe('1 0s\n');
  await clock.advance(20_000);
  expect(await aged()).toBe('1 20s\n');
  one.setState('a', 'OK');
  await clock.advance(11_000);
  expect(await count()).toBe('0');
  expect(await aged()).toBe('0 0s\n');
  expect(one.calls('DescribeAlarms')).toHaveLength(2);
});

it('follows a changed variable, AWS file or group at once', async () => {
  const { two, save, count } = await user();
  expect([await count(), await count([], { AWS_PROFILE: 'other' }), await count()]).toEqual(['1', '2', '1']);

  for (const [member, firing] of Object.entries({ default: '1', other: '2' })) {
    save('.config/cwtop/config.json', JSON.stringify({ profileGroups: { mine: [member] } }));
    expect(await count(['--profile', 'mine'])).toBe(firing);
  }

  expect(await count()).toBe('1');
  save('.aws/config', `[default]\nendpoint_url = ${two.url}\n`);
  expect(await count()).toBe('2');
});

it.each([
  ['.aws/credentials', (id) => `[default]\n${keys(id)}`],
  ['.boto', (id) => `[Credentials]\n${keys(id)}`],
])('asks again with the new keys in %s', async (path, text) => {
  const { one, save, count } = await user();
  save('.aws/credentials', '');
  save(path, text('A'));
  expect([await count(), await count()]).toEqual(['1', '1']);
  one.setState('a', 'OK');
  save(path, text('Z'));
  expect(await count()).toBe('0');
});

it('asks a credential_process each time, since it may answer for another account', async () => {
  const { one, home, save, count } = await user();
  const signIn = (AccessKeyId) => save('keys.json', JSON.stringify({ Version: 1, AccessKeyId, SecretAccessKey: 's' }));
  save('.aws/credentials', `[default]\ncredential_process = cat ${join(home, 'keys.json')}\n`);
  signIn('A');
  expect([await count(), await count()]).toEqual(['1', '1']);
  one.setState('a', 'OK');
  signIn('Z');
  expect(await count()).toBe('0');
});

it('tells of a mistake in the settings each time', async () => {
  const { save, status } = await user();
  await status();
  save('.config/cwtop/config.json', '{ "utc": 3 }');
  for (const _ of [1, 2]) expect((await status()).stderr).toContain('utc');
});

it('tells of a broken link where there were no settings', async () => {
  const { home, status } = await user();
  await status();
  mkdirSync(join(home, '.config/cwtop'), { recursive: true });
  symlinkSync(join(home, 'gone'), join(home, '.config/cwtop/config.json'));
  expect((await status()).stderr).toContain('config.json');
});

it("keeps to a built-in theme whose proper name one of the user's own has", async () => {
  const { save, status } = await user();
  save('.config/cwtop/themes/light.json', JSON.stringify({ roles: { alarm: '#010203' } }));
  const print = async (theme) => (await status(['--theme', theme], { FORCE_COLOR: '3' })).stdout;
  expect(await print('light')).toContain('1;2;3');
  expect(await print('Light')).toBe(await print('Light'));
});

it('fails in one line for a user who has no home folder', async () => {
  const { one, status } = await user();
  const homedir = vi.spyOn(os, 'homedir').mockImplementation(() => {
    throw new Error('no such user');
  });
  syncBuiltinESMExports();
  onTestFinished(() => {
    homedir.mockRestore();
    syncBuiltinESMExports();
  });
  expect(await status([], { HOME: undefined, AWS_ENDPOINT_URL: one.url })).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^cwtop: .*no such user.*\n$/),
  });
});
