import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

/**
 * The real AWS CLI, pointed at a loopback server: `await aws('cloudwatch', 'list-metrics', { Namespace: 'Shop' })`.
 * An object is the call's input. Gives the parsed output, and rejects with `stderr` when the CLI fails.
 */
export const awsCli =
  (url, region = 'us-east-1') =>
  async (...words) => {
    const given = words.flatMap((word) =>
      typeof word === 'object' ? ['--cli-input-json', JSON.stringify(word)] : word,
    );
    const { stdout } = await promisify(execFile)(
      'aws',
      ['--endpoint-url', url, '--region', region, '--output', 'json', ...given],
      { env: { ...process.env, AWS_PAGER: '' } },
    );
    return stdout.trim() ? JSON.parse(stdout) : undefined;
  };
