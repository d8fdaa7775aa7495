import type { Environment } from '../core/environment.ts';
import { runProgram } from './program.ts';

/** Through `logger`, since Node cannot write to a local datagram socket. */
export async function writeToSyslog(level: 'err' | 'warning', message: string, env: Environment): Promise<void> {
  await runProgram('logger', ['-t', 'cwtop', '-p', `user.${level}`, '--', message], env);
}
