// esbuild splits only ES modules, and V8's code cache takes only scripts. So each part is turned into CommonJS.
import { readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { transform } from 'esbuild';

const EXPORTS = /export\s*\{([^}]*)\};\s*$/;

/** esbuild's own conversion puts every export behind two getters, one of which V8 cannot inline. */
function exportsAsGetters(_, list) {
  const getters = [...list.matchAll(/([\w$]+)(?: as ([\w$]+))?/g)].map(
    ([, local, name = local]) => `get ${name}() { return ${local}; }`,
  );
  return `module.exports = { __esModule: true, ${getters.join(', ')} };`;
}

/** Rewrites the ES modules in a folder for src/launcher/launch.ts, which supplies `programUrl`. */
export async function partsToScripts(folder) {
  for (const name of await readdir(folder)) {
    const path = join(folder, name);
    const source = (await readFile(path, 'utf8')).replace(/^#!.*/, '').replace(EXPORTS, exportsAsGetters);
    const { code } = await transform(source, {
      format: 'cjs',
      target: 'node20',
      minifyWhitespace: true,
      banner: '"use strict";',
      supported: { 'dynamic-import': false },
      define: { 'import.meta.url': 'programUrl' },
      logLevel: 'error',
    });
    await writeFile(path, code);
  }
}
