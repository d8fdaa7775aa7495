import { CALLER, globalArn } from '../arns.ts';
import { ACCOUNT_ID } from '../seed.ts';
import type { Handler } from '../wire/input.ts';

export const getCallerIdentity: Handler = (_, region) => ({
  Arn: globalArn('iam', region.name, `user/${CALLER}`),
  UserId: 'AIDASANDBOXEXAMPLE',
  Account: ACCOUNT_ID,
});
