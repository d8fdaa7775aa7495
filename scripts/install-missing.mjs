// Lets `npm start` and `npm test` work on a fresh clone, and a global install from git, which has no dev dependencies.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = new URL('..', import.meta.url);
const readManifest = (url) => JSON.parse(readFileSync(url, 'utf8'));
const { dependencies, devDependencies } = readManifest(new URL('package.json', root));

function isInstalled([name, version]) {
  const manifest = new URL(`node_modules/${name}/package.json`, root);
  return existsSync(manifest) && readManifest(manifest).version === version;
}

if (!Object.entries({ ...dependencies, ...devDependencies }).every(isInstalled)) {
  console.error('Installing dependencies…');
  // npm hands its own flags down to scripts, and those of a global install or a dry run must not apply here.
  const local = ['--global=false', '--location=project', '--prefix=.', '--dry-run=false'];
  const { status } = spawnSync('npm', ['ci', ...local, '--include=dev', '--ignore-scripts', '--no-audit'], {
    cwd: fileURLToPath(root),
    stdio: ['ignore', process.stderr, process.stderr],
    shell: process.platform === 'win32',
  });
  process.exitCode = status ?? 1;
}
