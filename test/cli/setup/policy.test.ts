import { expect, test } from 'vitest';
import { OPERATIONS } from '../../../src/aws/operations.ts';
import { runCli } from '../../support/cli.ts';

async function actionsOf(...flags) {
  const { json } = await runCli(['policy', ...flags], { env: { AWS_ACCESS_KEY_ID: '', AWS_REGION: '' } });
  expect(json.Version).toBe('2012-10-17');
  return json.Statement.flatMap(({ Action }) => Action);
}

test('the plain policy allows reads alone, each by name', async () => {
  const actions = await actionsOf();
  expect(actions).toEqual(expect.arrayContaining(['cloudwatch:GetMetricData', 'cloudtrail:LookupEvents']));
  expect(actions.filter((action) => !/^\w+:(Describe|Get|List|Lookup)\w+$/.test(action))).toEqual([]);
});

test('--write allows every call that needs a permission', async () => {
  const allowed = (await actionsOf('--write')).map((action) => action.split(':')[1]);
  expect(Object.keys(OPERATIONS).filter((operation) => !allowed.includes(operation))).toEqual(['GetCallerIdentity']);
});
