import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { openAws } from '../support/aws.ts';
import { scratchFolder } from '../support/scratch.ts';

/** A user's home with AWS files, and their shell's variables. The SDK's providers read the process's own. */
export function openHome(files = {}, variables = {}) {
  const path = scratchFolder();
  const write = (name, content) => {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(
      join(path, name),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    );
    return join(path, name);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  const bare = { HOME: path, AWS_ACCESS_KEY_ID: undefined, AWS_SECRET_ACCESS_KEY: undefined, AWS_REGION: 'us-east-1' };
  for (const [name, value] of Object.entries({ ...bare, ...variables })) vi.stubEnv(name, value);
  onTestFinished(() => vi.unstubAllEnvs());
  const open = ({ endpointUrl, ...options } = {}) =>
    openAws(endpointUrl, { env: process.env, credentials: undefined, ...options });
  return { path, write, open };
}

export const keysOf = (key) => `aws_access_key_id = ${key}\naws_secret_access_key = secret-of-${key}\n`;
export const envKeys = (key) => ({ AWS_ACCESS_KEY_ID: key, AWS_SECRET_ACCESS_KEY: `secret-of-${key}` });
