import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, onTestFinished, test } from 'vitest';
import { BUILT, runBuilt } from '../support/built.ts';
import { userEnvironment } from '../support/cli.ts';
import { openSandbox } from '../support/sandbox.ts';
import { scratchFolder } from '../support/scratch.ts';

/** The text of each script of the bundle that a command compiles. */
async function scriptsReadBy(argv, user = {}) {
  const folder = scratchFolder();
  const [spy, log] = [join(user.home ?? folder, 'spy.cjs'), join(folder, 'log')];
  writeFileSync(
    spy,
    `const vm = require('node:vm');
    vm.Script = class extends vm.Script {
      constructor(source, options) {
        super(source, options);
        require('node:fs').appendFileSync(${JSON.stringify(log)}, JSON.stringify(source) + '\\n');
      }
    };`,
  );
  const { stderr } = await runBuilt(argv, {
    server: await openSandbox(),
    ...user,
    env: { NODE_OPTIONS: `--require ${spy}` },
  });
  expect(stderr).toBe('');
  return readFileSync(log, 'utf8').trim().split('\n');
}

const holdsReact = (text) => text.includes('react.transitional.element');

test.each(['status', 'alarms --json', 'dash --json'])('cwtop %s reads few scripts, none with React', async (line) => {
  const scripts = await scriptsReadBy(line.split(' '));
  expect(scripts.length).toBeLessThan(25);
  expect(scripts.some(holdsReact)).toBe(false);
});

test('a repeated status reads neither the parser of command lines nor the SDK', async () => {
  const user = { home: scratchFolder(), server: await openSandbox() };
  user.server.addAlarm({ AlarmName: 'web-errors', state: 'ALARM' });
  const holdsEither = async () => {
    const text = (await scriptsReadBy(['status'], user)).join();
    return ['commander.unknownOption', 'AWS4-HMAC-SHA256'].map((word) => text.includes(word));
  };
  expect(await holdsEither()).toEqual([true, true]);
  expect(await holdsEither()).toEqual([false, false]);
});

test('a command that draws does read React', async () => {
  expect((await scriptsReadBy(['graph', 'AWS/EC2', 'CPUUtilization', '--once'])).some(holdsReact)).toBe(true);
});

test('a running cwtop can still load code after an upgrade has removed its files', async () => {
  const folder = join(scratchFolder(), 'dist');
  cpSync(dirname(BUILT), folder, { recursive: true });
  const child = spawn(process.execPath, [join(folder, 'cwtop.js'), 'sandbox'], { env: userEnvironment({}) });
  onTestFinished(() => void child.kill('SIGKILL'));
  const [url] = await once(createInterface(child.stdout), 'line');
  rmSync(folder, { recursive: true });
  const { stdout, stderr } = await runBuilt(['graph', '--promql', 'vector(7)', '--json'], { server: { url } });
  expect([stderr, JSON.parse(stdout).series[0].points[0][1]]).toEqual(['', 7]);
});

test('the code that a long run has saved is accepted by the next', async () => {
  const home = scratchFolder();
  const env = userEnvironment({ home });
  const first = spawn(process.execPath, [BUILT, 'sandbox'], { env });
  onTestFinished(() => void first.kill('SIGKILL'));
  const folder = join(home, '.cache/cwtop/code');
  const saved = () => (existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith('-start')) : []);
  await expect.poll(saved).toHaveLength(1);

  const spy = join(home, 'spy.cjs');
  writeFileSync(
    spy,
    `const vm = require('node:vm');
    vm.Script = class extends vm.Script {
      constructor(...given) {
        super(...given);
        console.error(this.cachedDataRejected);
      }
    };`,
  );
  const second = spawn(process.execPath, ['--require', spy, BUILT, 'sandbox'], { env });
  onTestFinished(() => void second.kill('SIGKILL'));
  expect(await once(createInterface(second.stderr), 'line')).toEqual(['false']);
});

test("Node's own modules load from the code that Node ships, although the heap's flags are set", async () => {
  const spy = join(scratchFolder(), 'spy.cjs');
  writeFileSync(
    spy,
    `const { cachedDataVersionTag: tag } = require('node:v8');
    const Module = require('node:module');
    const [usual, load, asUsual] = [tag(), Module._load, {}];
    Module._load = (name, ...rest) => {
      asUsual[name] ??= tag() === usual;
      return load(name, ...rest);
    };
    process.on('exit', () => process.stderr.write(JSON.stringify({ ...asUsual, otherwise: tag() === usual })));`,
  );
  const env = { NODE_OPTIONS: `--require ${spy}` };
  const { stderr } = await runBuilt(['status'], { server: await openSandbox(), env });
  expect(JSON.parse(stderr)).toMatchObject({ 'node:crypto': true, 'node:http': true, otherwise: false });
});

// The build takes tables out of the library that detects encodings, so the tests of the source do not cover this.
const CSV = 'value,Site\n5,Zürich – 5 €\n';
test.each([
  ['UTF-8', Buffer.from(CSV)],
  [
    'UTF-8 that begins with a megabyte of ASCII',
    Buffer.from(CSV.replace('\n', `\n${`5,${'a'.repeat(900)}\n`.repeat(1300)}`)),
  ],
  ['UTF-16LE', Buffer.from(`\ufeff${CSV}`, 'utf16le')],
  ['UTF-16BE', Buffer.from(`\ufeff${CSV}`, 'utf16le').swap16()],
  ['Windows-1252', Buffer.from(CSV.replace('–', '\x96').replace('€', '\x80'), 'latin1')],
])('the built program reads %s', async (_name, bytes) => {
  const file = join(scratchFolder(), 'points.csv');
  writeFileSync(file, bytes);
  const argv = ['put', 'App', 'Load', '--file', file, '--timestamp', 'now', '--dry-run'];
  // CloudWatch takes only ASCII in a dimension, so the refusal shows how the file was read.
  expect((await runBuilt(argv, { server: await openSandbox() })).stderr).toContain('Zürich – 5 €');
});
