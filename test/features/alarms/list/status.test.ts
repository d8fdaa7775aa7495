import { expect, it } from 'vitest';
import { statusLine } from '../../../../src/features/alarms/status/line.ts';
import { runCli } from '../../../support/cli.ts';
import { fakeClock } from '../../../support/fake-clock.ts';
import { openSandbox } from '../../../support/sandbox.ts';
import { scratchFolder } from '../../../support/scratch.ts';

async function account(state) {
  const clock = fakeClock();
  const server = await openSandbox({ clock, quotas: false });
  server.addAlarm({ AlarmName: 'web-errors', state });
  server.addAlarm({ AlarmName: 'TargetTracking-web-AlarmLow', state: 'ALARM' });
  const home = scratchFolder();
  return { server, clock, status: (...args) => runCli(['status', ...args], { server, clock, home }) };
}

it('names the account, leaves out scaling alarms, and asks again only after 30 s', async () => {
  const { server, clock, status } = await account('ALARM');
  expect(await status()).toMatchObject({ code: 0, stdout: '123456789012 us-east-1 ● 1 ALARM\n', stderr: '' });
  server.setState('web-errors', 'OK');
  await clock.advance(29_000);
  expect((await status('--json')).json.accounts).toMatchObject([{ status: 'current', firing: ['web-errors'] }]);
  expect(server.calls('DescribeAlarms')).toHaveLength(1);
  await clock.advance(2000);
  expect((await status()).stdout).toBe('123456789012 us-east-1 ○ 0 ALARM\n');
});

it.each([
  ['OK', 'stale 2m'],
  ['ALARM', 'stale 2m, was ● 1 ALARM'],
])('says stale, never all clear, when an old %s cannot be renewed', async (state, words) => {
  const { server, clock, status } = await account(state);
  await status();
  server.fault({ kind: 'denied' });
  await clock.advance(120_000);
  expect(await status()).toMatchObject({ code: 1, stdout: `123456789012 us-east-1 ${words}\n` });
});

it('gives up after 2 s and says unknown', async () => {
  const { server, clock, status } = await account('OK');
  server.fault({ kind: 'hang' });
  const running = status();
  await expect.poll(() => server.calls('DescribeAlarms').length, { timeout: 30_000 }).toBe(1);
  await clock.advance(2000);
  expect(await running).toMatchObject({ code: 1, stdout: 'us-east-1 unknown\n' });
});

it('prints nothing that tmux or a prompt would expand', () => {
  expect(statusLine('#(id) $x 100%', { kind: 'unknown' }, 0)[0].text).toBe('__id_ _x 100_ ');
});
