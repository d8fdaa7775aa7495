// Where the AWS CLI's files are.
import type { Environment } from '../../lib/environment.ts';
import { expandHome } from '../../lib/files/folders.ts';

export interface AwsFiles {
  readonly configFilepath: string;
  readonly filepath: string;
}

export function awsFiles(env: Environment): AwsFiles {
  return {
    configFilepath: expandHome(env.AWS_CONFIG_FILE || '~/.aws/config', env),
    filepath: expandHome(env.AWS_SHARED_CREDENTIALS_FILE || '~/.aws/credentials', env),
  };
}

/** The files of AWS's older tools, in the order in which they count. */
export function legacyFiles(env: Environment): string[] {
  const paths = [env.AWS_CREDENTIAL_FILE, ...(env.BOTO_CONFIG ? [env.BOTO_CONFIG] : ['/etc/boto.cfg', '~/.boto'])];
  return paths.flatMap((path) => (path ? expandHome(path, env) : []));
}

/** Every file that has a say in who signs in, and where. */
export function signInFiles(env: Environment): string[] {
  return [...Object.values(awsFiles(env)), ...legacyFiles(env)];
}
