// `cwtop status` as tmux runs it: every few seconds, so mostly from what an earlier run has cached.
import { randomUUID } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cwtop, NODE } from '../support/lab.mjs';
import { noted, relative } from '../support/report.mjs';
import { mediansInTurn } from '../support/statistics.mjs';

const ROUNDS = 15;

/** A user whose keys are in ~/.aws and who has settings, so that cwtop has files to decode and check. */
function userWithFiles(lab, sandbox) {
  const { AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY, ...env } = lab.user(sandbox, { settings: { utc: true } });
  const keys = `aws_access_key_id = ${AWS_ACCESS_KEY_ID}\naws_secret_access_key = ${AWS_SECRET_ACCESS_KEY}\n`;
  mkdirSync(join(env.HOME, '.aws'));
  writeFileSync(join(env.HOME, '.aws/credentials'), `[default]\n${keys}`);
  return env;
}

export async function measure(lab) {
  const sandbox = await lab.sandbox();
  const status =
    (name, env, more = () => {}) =>
    async () => {
      const { output, ms } = await lab.run(cwtop('status'), { ...env, ...more() });
      if (!/[1-9]\d* ALARM/.test(output)) throw new Error(`status counted no firing alarm: ${output}`);
      return { [name]: ms };
    };
  // The first round, which is dropped, fills the cache.
  const ms = await mediansInTurn(ROUNDS, [
    async () => ({ node: (await lab.run([NODE, '-e', '0'])).ms }),
    status('plain', lab.user(sandbox)),
    status('files', userWithFiles(lab, sandbox)),
    // With other variables, it has to find out anew whose cache to read.
    status('anew', userWithFiles(lab, sandbox), () => ({ ROUND: randomUUID() })),
  ]);
  const againstNode = (name, value) => relative(name, value, 'ms', 2, { name: 'node -e 0', value: ms.node });
  return [
    againstNode('status from a warm cache', ms.plain),
    againstNode('… with a profile and settings', ms.files),
    noted('… after those have changed', ms.anew, 'ms'),
  ];
}
