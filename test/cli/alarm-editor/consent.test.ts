import { expect, test } from 'vitest';
import { composite, LAMBDA, openAccount, paging } from '../../support/acting.ts';

const EDIT = ['alarms', 'edit', 'api', '--threshold', '5'];
const parent = composite('site', 'ALARM(api)', { AlarmActions: [LAMBDA] });

test.each([
  ['its state cannot be foretold', { when: ({ operation }) => operation.startsWith('GetMetric') }, 'failover'],
  ['its parents cannot be read', { when: ({ input }) => input.AlarmTypes?.length === 1 }, 'not listed'],
])('an edit that may set a parent off needs --fire-actions where %s', async (_case, denied, said) => {
  const { server, run, writes } = await openAccount([paging('api', { value: 10 }), parent]);
  server.fault({ kind: 'denied', ...denied });
  const { stderr } = await run(...EDIT, '--yes');
  expect(writes()).toEqual([]);
  expect(stderr).toContain(said);
  expect((await run(...EDIT, '--yes', '--fire-actions')).code).toBe(0);
});

test('an edit that would take a firing alarm to OK warns that it may resolve the page', async () => {
  const { run } = await openAccount([paging('api', { value: 60, state: 'ALARM' })]);
  const planFor = async (threshold) =>
    (await run('alarms', 'edit', 'api', '--threshold', threshold, '--dry-run')).stdout;
  expect(await planFor('70')).toContain('api is firing: this may resolve the page');
  expect(await planFor('55')).not.toContain('resolve the page');
});
