import { expect, test } from 'vitest';
import { runBuilt } from '../support/built.ts';

test('--sandbox serves the shop from a worker thread, and the program still exits', async () => {
  const { code, stdout, stderr } = await runBuilt(['--sandbox', 'alarms', '--state', 'ALARM', '--json']);
  expect([code, stderr]).toEqual([0, '']);
  expect(JSON.parse(stdout).MetricAlarms.map(({ AlarmName }) => AlarmName)).toContain('checkout-5xx');
});
