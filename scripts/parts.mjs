// esbuild splits the program into parts: one for each module of the source, and a few for each library. V8's code cache
// takes only scripts, so each part becomes a CommonJS function, and a folder's or a library's parts make one script.
// src/launcher/parts.ts runs a part when one of its exports is first used.
import { createHash } from 'node:crypto';
import { readdir, writeFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { transform } from 'esbuild';
import { ASSET_FILE } from './assets.mjs';
import { bundle, ROOT } from './bundle.mjs';

const MAIN = 'src/main.ts';
/** Every command but a repeated `status` runs these, so they and their imports share one script, as main's do. */
const USUALLY_RUN = ['src/cli/run.ts', 'src/features/index.ts'];

/** A command uses little of these, so each of their subfolders is a script. */
const LARGE_FOLDERS = ['alarms', 'cloudwatch'];

/** Every view runs these few parts of other features. They go with `ui`, so that the rest of those need not be read. */
const ALWAYS_MOUNTED =
  /^src\/features\/.*\/(global-keys|use-saving|use-restore-prompt|unfinished|editor\/context)\.tsx?$/;

const EXPORTS = /export\s*\{([^}]*)\};\s*$/;
/** esbuild adds these to keep the order in which modules run, which nothing here depends on. */
const IMPORT_OF_NOTHING = /\bimport"\.\/[\w.-]+\.js";/g;
const STATIC_IMPORT = /(?<=from"\.\/)[\w.-]+\.js(?=")/g;
const ANY_IMPORT = /(?<=(?:from|import\()"\.\/)[\w.-]+\.js(?=")/g;
/** It gives the part's own exports. A stand-in has no keys until they are read, so a copy of one would be empty. */
const DYNAMIC_IMPORT = /\bimport\(("\.\/\d+\/\d+")\)/g;

/** Making every module an entry point makes esbuild split the program at each. Returns the parts by their names. */
async function split() {
  const files = await readdir(`${ROOT}src`, { recursive: true });
  const { metafile, outputFiles } = await bundle({
    entryPoints: files.filter((file) => /^(?!launcher).*(?<!\.d)\.tsx?$/.test(file)).map((file) => `src/${file}`),
    entryNames: '[name]-[hash]',
    outdir: 'dist',
    splitting: true,
    banner: {},
    write: false,
  });
  const parts = outputFiles.map(({ path, text }) => {
    const name = basename(path);
    return [name, { ...metafile.outputs[`dist/${name}`], name, text: text.replace(IMPORT_OF_NOTHING, '') }];
  });
  return new Map(parts);
}

/** The parts of these modules, and all that they import directly or indirectly. */
function withImports(parts, modules, pattern) {
  const found = new Set([...parts.values()].filter(({ entryPoint }) => modules.includes(entryPoint)));
  for (const { text } of found) for (const name of text.match(pattern) ?? []) found.add(parts.get(name));
  return found;
}

/** The library, folder or table that most of a part comes from. */
function originOf({ inputs, entryPoint }) {
  const [[path] = [entryPoint]] = Object.entries(inputs).sort(([, a], [, b]) => b.bytesInOutput - a.bytesInOutput);
  if (ASSET_FILE.test(path)) return basename(path);
  if (ALWAYS_MOUNTED.test(path)) return 'ui';
  // The SDK's core is many libraries in one, and reading a profile needs only two of them.
  if (/@smithy\/core\/dist-es\/submodules\/(config|transport)\//.test(path)) return 'smithy-core-config';
  const library = /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1];
  if (library) return library.replace('@', '').replaceAll('/', '-');
  const [, folder = 'other', subfolder] = /^src\/(?:features\/)?([\w-]+)\/(?:([\w-]+)\/)?/.exec(path) ?? [];
  return subfolder && LARGE_FOLDERS.includes(folder) ? `${folder}-${subfolder}` : folder;
}

function groupIntoScripts(parts) {
  const [ofMain, usuallyRun] = [[MAIN], USUALLY_RUN].map((modules) => withImports(parts, modules, STATIC_IMPORT));
  const scripts = new Map();
  for (const part of withImports(parts, [MAIN], ANY_IMPORT)) {
    const label = ofMain.has(part) ? 'main' : usuallyRun.has(part) ? 'start' : originOf(part);
    scripts.set(label, [...(scripts.get(label) ?? []), part]);
  }
  return [...scripts];
}

/** The source never assigns to an export. A library may, so its exports are getters. */
function toExports(list, { inputs }) {
  const hasLibrary = Object.keys(inputs).some((path) => path.includes('node_modules'));
  const members = [...list.matchAll(/([\w$]+)(?: as ([\w$]+))?/g)].map(([, local, name = local]) =>
    hasLibrary ? `get ${name}() { return ${local}; }` : `${name}: ${local}`,
  );
  return `module.exports = { __esModule: true, ${members.join(', ')} };`;
}

async function toFunction(part, newNames) {
  const source = part.text
    .replace(/^#!.*/, '')
    .replace(ANY_IMPORT, (name) => newNames.get(name))
    .replace(DYNAMIC_IMPORT, 'importPart($1)')
    .replace(EXPORTS, (_, list) => toExports(list, part));
  const { code } = await transform(source, {
    format: 'cjs',
    target: 'node20',
    minifyWhitespace: true,
    minifyIdentifiers: true,
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'programUrl' },
    logLevel: 'error',
  });
  return `function (module, require, importPart, programUrl) {"use strict";${code}}`;
}

/**
 * Writes one file of scripts into dist/, each an array of parts. A part is imported as `./SCRIPT/INDEX`, both numbers.
 * Returns the parts, and the `Packed` that src/launcher/parts.ts needs.
 */
export async function writeParts() {
  const groups = groupIntoScripts(await split());
  const newNames = new Map(
    groups.flatMap(([, parts], script) => parts.map(({ name }, index) => [name, `${script}/${index}`])),
  );
  const scripts = [];
  let whole = Buffer.alloc(0);
  for (const [name, parts] of groups) {
    const bytes = Buffer.from(`[${await Promise.all(parts.map((part) => toFunction(part, newNames)))}];\n`);
    scripts.push({ name, start: whole.length, length: bytes.length });
    whole = Buffer.concat([whole, bytes]);
  }
  // The hash keeps two installed releases from overwriting each other's code cache.
  const file = `parts-${createHash('sha1').update(whole).digest('hex').slice(0, 8)}.js`;
  await writeFile(`${ROOT}dist/${file}`, whole);
  const parts = groups.flatMap(([, some]) => some);
  const main = `./${newNames.get(parts.find(({ entryPoint }) => entryPoint === MAIN).name)}`;
  return { parts, packed: { file, scripts, main } };
}
