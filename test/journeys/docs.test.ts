import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { BUILT } from '../support/built.ts';
import { userEnvironment } from '../support/cli.ts';
import { hasProgram } from '../support/outside.ts';
import { openSandbox } from '../support/sandbox.ts';
import { scratchFolder } from '../support/scratch.ts';

const PAGES = ['README.md', ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []))];
/** `.ci/run` and `.ci/check-installs` run these. */
const ABOUT_THE_PROJECT = /^(npm|git|scp|node|\.ci\/run)\b/;

function commandsOf(page) {
  const blocks = [...readFileSync(page, 'utf8').matchAll(/^```sh\n(.*?)^```/gms)];
  const lines = blocks.flatMap(([, block]) => block.replaceAll('\\\n', '').split('\n'));
  return lines.filter((line) => /^[^#\s]/.test(line) && !ABOUT_THE_PROJECT.test(line));
}

async function startsServing(command, options) {
  const server = spawn('bash', ['-c', `exec ${command.replace(/--port \d+/, '--port 0')}`], options);
  try {
    expect(String((await once(server.stdout, 'data'))[0])).toMatch(/^http:\/\/127\.0\.0\.1:\d+/);
  } finally {
    server.kill();
  }
}

describe.skipIf(!hasProgram('bash'))('every command in the docs works, in order, against the sandbox', () => {
  test.each(PAGES.filter((page) => commandsOf(page).length > 0))(
    '%s',
    async (page) => {
      const [server, home] = [await openSandbox({ fleet: 'shop' }), scratchFolder()];
      symlinkSync(BUILT, join(home, 'cwtop'));
      const PATH = home + delimiter + process.env.PATH;
      const options = { cwd: home, env: userEnvironment({ server, home, env: { PATH } }), maxBuffer: 1e8 };
      for (const command of commandsOf(page)) {
        if (/^cwtop sandbox\b/.test(command)) await startsServing(command, options);
        else {
          const run = promisify(execFile)('bash', ['-o', 'pipefail', '-c', command], options);
          run.child.stdin.end();
          const { code = 0, stderr } = await run.catch((failure) => failure);
          expect.soft(command.includes('--check') ? [0, 3] : [0], `${command}\n${stderr}`).toContain(code);
        }
      }
    },
    600_000,
  );
});

test('every link between pages leads somewhere, and the README lists every page', () => {
  const linksOf = (page) =>
    [...readFileSync(page, 'utf8').matchAll(/\]\((?!https?:|#)([^)#\s]+\.\w+)[^)]*\)/g)].map(([, to]) =>
      join(dirname(page), to),
    );
  expect(PAGES.flatMap(linksOf).filter((path) => !existsSync(path))).toEqual([]);
  expect(PAGES.slice(1).filter((page) => !linksOf('README.md').includes(page))).toEqual([]);
});
