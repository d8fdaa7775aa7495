import { PassThrough, Writable } from 'node:stream';
import { onTestFinished } from 'vitest';
import { runCommandLine } from '../../src/command-line.ts';
import { createJobs } from '../../src/lib/jobs.ts';
import { systemClock } from '../../src/lib/time/clock.ts';
import { rollBackRelease } from '../../src/sandbox/roll-back.ts';
import { startSandbox } from '../../src/sandbox/server.ts';
import { unlimitedHome } from './aws.ts';
import { openEmulator } from './emulator.ts';
import { scratchFolder } from './scratch.ts';
import { skipPauses } from './skip-pauses.ts';

/** The ceilings are there to stay under quotas, so the user of a sandbox that has none need not wait for them. */
const homeFor = (server) => (server?.quotas === false ? unlimitedHome() : scratchFolder());

/** A user with dummy keys whose AWS configuration points at `server`. Two runs with one `home` share their files. */
export function userEnvironment({ server, home = homeFor(server), env = {} }) {
  return {
    PATH: process.env.PATH,
    HOME: home,
    USER: 'tester',
    LANG: 'C.UTF-8',
    AWS_ACCESS_KEY_ID: 'dummy',
    AWS_SECRET_ACCESS_KEY: 'dummy',
    AWS_REGION: 'us-east-1',
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_ENDPOINT_URL: server?.url ?? process.env.AWS_ENDPOINT_URL,
    ...env,
  };
}

/** Starts the real command line in this process. `stop` is what a signal does. */
export function startCommand(argv, terminal, clock = systemClock) {
  const jobs = createJobs();
  const sandbox = (options) => startSandbox({ ...options, clock });
  const exited = runCommandLine(argv, {
    terminal,
    clock,
    jobs,
    serveSandbox: sandbox,
    startPrivateSandbox: sandbox,
    rollBackSandbox: rollBackRelease,
  });
  onTestFinished(() => jobs.stop());
  return { exited, stop: () => jobs.stop() };
}

function collector() {
  const stream = new Writable({
    write(chunk, _encoding, done) {
      stream.text += chunk;
      done();
    },
  });
  return Object.assign(stream, { text: '' });
}

/** Runs a command with pipes for streams. `json` is its output, parsed. */
export async function runCli(argv, { stdin = '', clock, ...user } = {}) {
  const [output, errors] = [collector(), collector()];
  const terminal = {
    input: new PassThrough().end(stdin),
    output,
    errors,
    env: userEnvironment(user),
    clock: systemClock,
    refuseSuspend: () => () => {},
  };
  const code = await startCommand(argv, terminal, clock).exited;
  return {
    code,
    stdout: output.text,
    stderr: errors.text,
    get json() {
      return JSON.parse(output.text);
    },
  };
}

/** Runs a command on a terminal, for its questions. */
export function runCliOnTerminal(argv, { width = 120, height = 40, clock: own, ...user } = {}) {
  const emulator = openEmulator({ width, height, env: userEnvironment(user) });
  const terminal = { ...emulator.terminal, errors: emulator.terminal.output };
  const { clock, sees } = skipPauses(emulator, own);
  return { ...emulator, sees, ...startCommand(argv, terminal, clock) };
}
