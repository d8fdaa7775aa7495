import { expect, test } from 'vitest';
import { busiestSecond } from '../aws/mock.ts';
import { runBuilt } from '../support/built.ts';
import { openSandbox } from '../support/sandbox.ts';
import { scratchFolder } from '../support/scratch.ts';

test('8 processes that sweep 1,000 alarms each stay under the ceiling in every second, and all finish', async () => {
  const server = await openSandbox({ quotas: false });
  for (let count = 0; count < 1000; count++) server.addAlarm({ AlarmName: `alarm-${count}` });
  const home = scratchFolder();
  const runs = await Promise.all(Array.from({ length: 8 }, () => runBuilt(['alarms', '--json'], { server, home })));

  expect(runs.map(({ code, stdout }) => [code, JSON.parse(stdout).MetricAlarms.length])).toEqual(
    Array(8).fill([0, 1000]),
  );
  const calls = server.calls('DescribeAlarms');
  expect(calls.length).toBeGreaterThanOrEqual(80);
  expect(busiestSecond(calls.map(({ time }) => ({ at: time })))).toBeLessThanOrEqual(3);
});
