import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openApp } from '../support/app.ts';
import { BUILT } from '../support/built.ts';
import { runCli, userEnvironment } from '../support/cli.ts';
import { hasProgram } from '../support/outside.ts';
import { openSandbox } from '../support/sandbox.ts';
import { scratchFolder } from '../support/scratch.ts';
import { openTmux } from '../support/tmux.ts';

const AWKWARD = "Ann's $(queue) is full";

/** A user who has profiles, a layout, and has once looked at their alarms. */
async function seasonedUser() {
  const [server, home] = [await openSandbox(), scratchFolder()];
  for (const AlarmName of ['checkout-5xx', AWKWARD]) server.addAlarm({ AlarmName });
  mkdirSync(join(home, '.aws'));
  writeFileSync(join(home, '.aws/config'), '[profile production]\nregion=us-east-1\n');
  writeFileSync(join(home, 'oncall.json'), '{"widgets":[]}');
  await runCli(['layouts', 'import', join(home, 'oncall.json')], { server, home });
  await openApp({ server, home });
  await expect.poll(() => readdirSync(join(home, '.cache/cwtop/alarm-names')).join()).toMatch(/^\w+$/);
  return { server, home };
}

test('candidates follow the command, the flag and the account', async () => {
  const user = await seasonedUser();
  const after = async (...words) =>
    (await runCli(['completion', 'bash', '--', ...words], user)).stdout.split('\n').filter(Boolean);
  expect(await after('al')).toEqual(['alarms']);
  expect(await after('--utc', 'alarms', 'hi')).toEqual(['history']);
  expect(await after('alarms', '--si')).toEqual(['--silenced']);
  expect(await after('alarms', 'show', '')).toEqual([AWKWARD, 'checkout-5xx']);
  expect(await after('alarms', 'set-state', 'checkout-5xx', 'A')).toEqual(['ALARM']);
  expect(await after('--region', 'eu-west-1', 'alarms', 'show', '')).toEqual([]);
  expect(await after('--profile=pro')).toEqual(['--profile=production']);
  expect(await after('dash', '')).toEqual(['oncall']);
  expect(await after('graph', 'AWS/EC2', 'CPUU')).toEqual(['CPUUtilization']);
});

describe.each([
  ['bash', 'source <(cwtop completion bash)'],
  ['zsh', 'autoload -U compinit; compinit -u; source <(cwtop completion zsh)'],
  ['fish', 'set -g fish_autosuggestion_enabled 0; cwtop completion fish | source'],
])('in %s', (shell, setUp) => {
  test.skipIf(!hasProgram(shell) || !hasProgram('tmux'))(
    'Tab completes a profile, a layout and an awkward name',
    async () => {
      const user = await seasonedUser();
      symlinkSync(BUILT, join(user.home, 'cwtop'));
      const pane = await openTmux({
        env: { ...userEnvironment(user), PATH: user.home + delimiter + process.env.PATH },
      });
      await pane.send(`exec ${{ bash: 'bash --norc', zsh: 'zsh -f', fish: 'fish --no-config' }[shell]}\r`);
      await pane.send(`${setUp}; echo re''ady\r`);
      await pane.sees('ready');
      for (const [typed, completed] of [
        ['cwtop --profile=pro', 'cwtop --profile=production'],
        ['cwtop layouts export on', 'cwtop layouts export oncall'],
        ['cwtop alarms show Ann', /is\\? full/],
      ]) {
        await pane.send(`\x15${typed}\t`);
        await pane.sees(completed);
      }
      await pane.send(' --json | grep AlarmName\r');
      await pane.sees(`"AlarmName": "${AWKWARD}"`);
    },
  );
});
