import { readFile } from 'node:fs/promises';

const ENTRY = `export { EC2Client } from './EC2Client';
export { DescribeTagsCommand } from './commands/DescribeTagsCommand';`;

/**
 * cwtop makes one EC2 call. Left alone, esbuild reads a thousand modules for it and keeps the schema of every call,
 * because their computed keys might have side effects.
 */
export const slimEc2 = {
  name: 'slim-ec2',
  setup(bundler) {
    bundler.onLoad({ filter: /client-ec2[\\/]dist-es[\\/]index\.js$/ }, () => ({ contents: ENTRY }));
    bundler.onLoad({ filter: /client-ec2[\\/]dist-es[\\/]schemas[\\/]schemas_0\.js$/ }, async ({ path }) => ({
      contents: (await readFile(path, 'utf8')).replace(
        /^((?:export )?var [\w$]+ = )(\[[^;]*\]);$/gm,
        '$1/* @__PURE__ */ (() => $2)();',
      ),
    }));
  },
};
