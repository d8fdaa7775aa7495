import { execFileSync } from 'node:child_process';

/** The words that a real shell makes of a command line. */
export function shellWords(command) {
  return execFileSync('bash', ['-c', `printf '%s\\0' ${command}`], { encoding: 'utf8' })
    .split('\0')
    .slice(0, -1);
}
