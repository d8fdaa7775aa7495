import { describe, expect, onTestFinished, test } from 'vitest';
import { createContext } from '../../../../src/cli/context.ts';
import { settled } from '../../../../src/data/watch.ts';
import { openingLines } from '../../../../src/features/alarms/list/opening-lines.ts';
import { FEATURES } from '../../../../src/features/index.ts';
import { createJobs } from '../../../../src/lib/jobs.ts';
import { lineText } from '../../../../src/lib/text/line.ts';
import { HOUR, systemClock } from '../../../../src/lib/time/clock.ts';
import { openApp } from '../../../support/app.ts';
import { unlimitedHome } from '../../../support/aws.ts';
import { userEnvironment } from '../../../support/cli.ts';
import { openEmulator } from '../../../support/emulator.ts';
import { openSandbox } from '../../../support/sandbox.ts';

async function account() {
  const server = await openSandbox({ quotas: false });
  const since = Date.now() - 5.5 * HOUR;
  server.addAlarm({ AlarmName: 'db-full', state: 'ALARM', since });
  server.addAlarm({ AlarmName: 'web-errors', state: 'ALARM', since: since + HOUR, ActionsEnabled: false });
  server.addAlarm({ AlarmName: 'TargetTracking-web-AlarmLow', state: 'ALARM', since });
  return { server, home: unlimitedHome(), width: 80, height: 24 };
}

/** The lines that a start would open with if the alarms were read before React had loaded. */
async function opening({ width, height, ...user }) {
  const { terminal } = openEmulator({ width, height, env: userEnvironment(user) });
  const context = await createContext(
    {},
    { features: FEATURES, terminal, clock: systemClock, jobs: createJobs() },
    true,
  );
  onTestFinished(context.close);
  const { source } = await context.connect();
  for (const watch of [source.alarms(), source.account()]) {
    watch.subscribe(() => {});
    await settled(watch);
  }
  return openingLines(context, source)?.map((line) => lineText(line).trimEnd());
}

test('the opening lines are the start of those that the list then shows', async () => {
  const user = await account();
  const lines = await opening(user);
  expect(lines.join('\n')).toMatch(
    /123456789012 +us-east-1.*● 2 ALARM.*▸ ● ALARM +4h +web-errors actions off\n.*db-full$/s,
  );
  const app = await openApp(user);
  await app.sees(/123456789012.*1 scaling alarm hidden/s);
  const ageless = (line) => line.replace(/ +<?\d+s ago$/, '');
  expect(lines.map((line, row) => ageless(app.lines()[row].slice(0, line.length)))).toEqual(lines.map(ageless));
});

describe('there are no opening lines', () => {
  test('when a kept filter hides some alarms', async () => {
    const user = await account();
    const app = await openApp(user);
    await app.sees('db-full');
    await app.press('/');
    await app.choose('db');
    await app.press('&');
    await app.sees('The filter is kept');
    expect(await opening(user)).toBeUndefined();
  });

  test('when some kind of alarm may not be read', async () => {
    const user = await account();
    const when = ({ input }) => input.AlarmTypes?.includes('CompositeAlarm') === true;
    user.server.fault({ kind: 'denied', operation: 'DescribeAlarms', when });
    expect(await opening(user)).toBeUndefined();
  });
});

test('the firing alarms are asked for first, and the other calls follow even if that one hangs', async () => {
  const user = await account();
  user.server.fault({ kind: 'hang', operation: 'DescribeAlarms', when: ({ input }) => !!input.StateValue });
  const app = await openApp(user);
  await app.sees('db-full');
  expect(user.server.calls()[0]).toMatchObject({ operation: 'DescribeAlarms', input: { StateValue: 'ALARM' } });
});

test("the first frame has the region, read-only mode and the profile's kept filter", async () => {
  const user = await account();
  const first = await openApp(user);
  await first.sees('db-full');
  await first.press('/');
  await first.choose('db');
  await first.press('&');
  await first.sees('The filter is kept');

  const app = await openApp({ ...user, args: ['--read-only'] });
  await app.sees('db-full');
  expect(app.seen.written).not.toMatch(/no region|web-errors/);
  expect(app.seen.written.slice(0, app.seen.written.indexOf('help'))).toContain('READ-ONLY');
});
