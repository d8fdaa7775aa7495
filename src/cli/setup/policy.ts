import { iamPolicy } from '../../aws/policy.ts';
import type { Context } from '../frame/context.ts';

export async function printPolicy(
  { output }: Context,
  _args: readonly string[],
  options: { write?: boolean },
): Promise<void> {
  output.json(iamPolicy(options.write === true));
}
