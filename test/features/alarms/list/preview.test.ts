import { expect, test, vi } from 'vitest';
import { MINUTE, SECOND } from '../../../../src/lib/time/clock.ts';
import { openApp } from '../../../support/app.ts';
import { fakeClock } from '../../../support/fake-clock.ts';
import { watchNetwork } from '../../../support/live.ts';
import { openSandbox } from '../../../support/sandbox.ts';

const NAMES = [...'abcdef'].map((letter) => `alarm-${letter}`);

async function openList() {
  const clock = fakeClock();
  const server = await openSandbox({ clock, quotas: false });
  for (const AlarmName of NAMES) server.addAlarm({ AlarmName, state: 'ALARM', since: clock.now() - MINUTE });
  const app = await openApp({ server, clock, width: 200, height: 50 });
  await app.sees('─ alarm-a ');

  /** The alarm under the pointer and the one in the preview, for each frame in which either changed. */
  async function framesOf(key) {
    const { output } = app.terminal;
    const frames = new Set();
    const write = output.write.bind(output);
    const spy = vi.spyOn(output, 'write').mockImplementation((...chunk) => {
      write(...chunk);
      frames.add([/^▸.*?alarm-(.)/m, /^─ alarm-(.)/m].map((pattern) => pattern.exec(app.text())[1]).join(' '));
    });
    await app.press(key);
    spy.mockRestore();
    return [...frames];
  }
  return { app, server, clock, framesOf };
}

test('the preview comes with the pointer from the second step in one direction, and otherwise just after it', async () => {
  const { framesOf } = await openList();
  expect(await framesOf('j')).toEqual(['b a', 'b b']);
  expect(await framesOf('j')).toEqual(['c c']);
  expect(await framesOf('j')).toEqual(['d d']);
  expect(await framesOf('k')).toEqual(['c d', 'c c']);
  expect(await framesOf('k')).toEqual(['b b']);
  expect(await framesOf('G')).toEqual(['f b', 'f f']);
});

test('the next preview asks for nothing while it is out of sight, and is not shown as it was after a pause', async () => {
  const { app, server, clock, framesOf } = await openList();
  const askedAbout = () => new Set(server.calls('DescribeAlarmHistory').flatMap(({ input }) => input.AlarmName ?? []));
  await app.press('j');
  await clock.advance(2 * SECOND);
  await app.sees('→ ALARM');
  expect([...askedAbout()]).toEqual(['alarm-b']);
  expect(await framesOf('j')).toEqual(['c b', 'c c']);
  await clock.advance(SECOND);
  await app.sees('→ ALARM');
  expect([...askedAbout()]).toEqual(['alarm-b', 'alarm-c']);
});

test('a held key asks only about the alarm that it stops on', async () => {
  const { app, server, clock } = await openList();
  const quiet = watchNetwork(server);
  for (let step = 0; step < 4; step++) {
    await clock.advance(100, quiet);
    await app.press('j');
  }
  await clock.advance(SECOND);
  await app.sees('→ ALARM');
  expect(server.calls('DescribeAlarmHistory').flatMap(({ input }) => input.AlarmName ?? [])).toEqual(['alarm-e']);
});
