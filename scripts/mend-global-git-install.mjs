// To install from git, npm clones into its cache and runs `npm install` there. With --global, that inner install is
// global too: it links the clone into place, and the real files then go through the link into a folder about to be
// deleted. Putting a plain folder back lets the outer install finish. `npm link` is not in the cache, and is left alone.
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = realpathSync(fileURLToPath(new URL('..', import.meta.url)));
const { npm_config_global_prefix: prefix = '', _PACOTE_NO_PREPARE_: isInnerInstall } = process.env;
const installed = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', 'cwtop');
const isClone = /_cacache[\\/]tmp[\\/]git-clone/.test(root);
const isLinkedHere = existsSync(installed) && lstatSync(installed).isSymbolicLink() && realpathSync(installed) === root;

if (isClone && isLinkedHere && !isInnerInstall) {
  unlinkSync(installed);
  mkdirSync(installed);
}
