import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import { ASSET_FILE, assetToModule } from './scripts/assets.mjs';
import { STEADY_CONTEXT } from './scripts/trim-start-up.mjs';

const assets = {
  name: 'assets',
  enforce: 'pre',
  transform: (text, path) => (ASSET_FILE.test(path) ? { code: assetToModule(path, text), map: null } : null),
};

// Vitest reaches every import through a getter, which slows loops down. The source has no cycles and never assigns to
// an export, so each can be a plain value once its module has run. The empty loop makes V8 treat the exports as a
// prototype, which it reads faster than a dictionary.
const SOURCE = `${import.meta.dirname}/src/`;
const SETTLE_EXPORTS = `
for (const [name, value] of Object.entries(__vite_ssr_exports__))
  Object.defineProperty(__vite_ssr_exports__, name, { value, writable: true });
for (const _ in Object.create(__vite_ssr_exports__));`;
const plainExports = {
  name: 'plain-exports',
  enforce: 'post',
  transform: (code, path) => (path.startsWith(SOURCE) ? { code: code + SETTLE_EXPORTS, map: null } : null),
};

// Ink gets the edit that the bundle gives it, without which every key renders every box.
const INK_ENTRY = /\/ink\/build\/(index|render|ink)\.js$/;
const steadyInk = {
  name: 'steady-ink',
  load: (path) => (INK_ENTRY.test(path) ? readFileSync(path, 'utf8').replace(...STEADY_CONTEXT) : null),
};

// Every core is busy, and little code is hot. So V8 collects seldom and on one thread, and optimises cheaply.
const CHEAP_OPTIMISING = [
  '--interrupt-budget=100000',
  '--max-inlined-bytecode-size=100',
  '--max-inlined-bytecode-size-cumulative=100',
  '--no-turbo-loop-peeling',
  '--no-turbo-escape',
];
const V8_FLAGS = [
  '--min-semi-space-size=64',
  '--max-semi-space-size=64',
  '--single-threaded-gc',
  '--no-flush-bytecode',
  ...(process.versions.node.startsWith('20.') ? CHEAP_OPTIMISING : []),
];

// With no earlier run to go by, Vitest starts with the largest files. These are slow for their size, and one that
// started last would leave the other cores idle.
const SLOW_FILE = /\/(why\/shop|every-view|scale|walk|wrong-clock|(long-)?follow|cost|equivalence|corpus|pace)\.test/;
class SlowFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ project, moduleId }) => (project.name === 'monkey' ? 0 : SLOW_FILE.test(moduleId) ? 1 : 2);
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

const MONKEY = 'test/ui/monkey.test.ts';
const JOURNEYS = 'test/journeys/**/*.test.ts';

const project = (name, test) => ({
  plugins: [assets, plainExports, steadyInk],
  oxc: { jsx: { development: false } },
  test: {
    name,
    setupFiles: ['test/support/isolate.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000, interval: 10 } },
    // Loading the program afresh for each file would take longer than its tests, so a worker keeps its modules.
    isolate: false,
    restoreMocks: true,
    unstubEnvs: true,
    // Transforming the source takes longer than most test files do.
    experimental: { fsModuleCache: true },
    // Libraries are imported as Node imports them, and not through a proxy.
    deps: { interopDefault: false },
    server: { deps: { inline: [INK_ENTRY] } },
    execArgv: V8_FLAGS,
    // The React that is shipped.
    env: { NODE_ENV: 'production' },
    ...test,
  },
});

export default defineConfig({
  test: {
    // Tests seldom wait for real time, and each further worker would load the program once more.
    maxWorkers: Math.min(8, availableParallelism()),
    sequence: { sequencer: SlowFirst },
    projects: [
      project('source', { include: ['test/**/*.test.{ts,tsx}'], exclude: [JOURNEYS, MONKEY] }),
      // The monkey fails on the warnings of React's development build.
      project('monkey', { include: [MONKEY], env: { NODE_ENV: 'development' } }),
      project('journeys', { include: [JOURNEYS], globalSetup: ['test/support/build-once.ts'] }),
    ],
  },
});
