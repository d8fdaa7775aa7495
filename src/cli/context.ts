import { OPERATIONS } from '../aws/operations.ts';
import type { CredentialSource as SignIn } from '../aws/setup/source.ts';
import { loadSettings } from '../data/settings/settings.ts';
import type { Environment } from '../lib/environment.ts';
import { describeFailure, Failure, toFailure } from '../lib/failure.ts';
import { type Folders, userFolders } from '../lib/files/folders.ts';
import type { Jobs } from '../lib/jobs.ts';
import type { Settings } from '../lib/settings.ts';
import type { Clock } from '../lib/time/clock.ts';
import { type Display, detectDisplay } from '../terminal/display.ts';
import { isInteractive, type Size, type Terminal, terminalSize } from '../terminal/terminal.ts';
import { DEFAULT_THEME } from '../terminal/theme/built-in-themes.ts';
import type { Theme } from '../terminal/theme/theme.ts';
import { loadTheme, themeNameFor } from '../terminal/theme/themes.ts';
import type { Connected, ConnectOptions } from './connect.ts';
import type { Feature } from './feature.ts';
import type { SharedFlags } from './flags.ts';
import { expandGroups } from './groups.ts';
import { createOutput, type Output } from './output.ts';

export interface RunningSandbox {
  readonly url: string;
  close(): Promise<void>;
}

export interface SandboxStartOptions {
  readonly port?: number;
  readonly fleet: 'shop' | 'empty' | { readonly metrics: number; readonly alarms: number };
  /** A worker gives its address before its fleet is built, so that a view can be drawn meanwhile. */
  readonly returnsEarly?: boolean;
}

/** What `main` hands in: everything outside the program. */
export interface Outside {
  /** The standard streams and the environment. */
  readonly terminal: Terminal;
  readonly clock: Clock;
  readonly jobs: Jobs;
  /** Runs the sandbox on this thread. */
  serveSandbox(options: SandboxStartOptions): Promise<RunningSandbox>;
  /** Runs the sandbox in a worker, so that it does not hold up the UI. */
  startPrivateSandbox(options: SandboxStartOptions): Promise<RunningSandbox>;
  /** Ends the shop's incident in the sandbox at this address, and gives the message to show. */
  rollBackSandbox(url: string): Promise<string>;
}

export interface Runtime extends Outside {
  readonly features: readonly Feature[];
}

/** What a command works with. */
export interface CommandContext {
  readonly runtime: Runtime;
  readonly env: Environment;
  readonly clock: Clock;
  readonly flags: SharedFlags;
  /** How a view is shown: live, as one printed frame, or as JSON. */
  readonly mode: 'live' | 'once' | 'json';
  readonly folders: Folders;
  readonly settings: Settings;
  readonly settingsFile: string;
  /** Mistakes in the settings or the theme. They have been noted on standard error. */
  readonly problems: readonly string[];
  readonly utc: boolean;
  /** For `--once`. */
  readonly size: Size;
  readonly style: { readonly display: Display; readonly theme: Theme };
  /** As it was asked for: a built-in theme's proper name may also be that of one of the user's own. */
  readonly themeName: string;
  readonly output: Output;
  /** Creates the AWS clients, or starts the private sandbox, on the first call. Only `--region all` sends anything. */
  connect(signIn?: SignIn, options?: ConnectOptions): Promise<Connected>;
  /** The time by the server's clock, as far as replies have shown it. Typed times go through `byServerClock`. */
  now(): number;
  close(): Promise<void>;
}

export async function createContext(typed: SharedFlags, runtime: Runtime, isView: boolean): Promise<CommandContext> {
  const { terminal, clock } = runtime;
  const { env } = terminal;
  const folders = userFolders(env);
  const { settings, file, problems: mistakes } = await loadSettings(folders, Object.keys(OPERATIONS));
  const problems = mistakes.map(describeFailure);
  const flags = await expandGroups(typed, settings, env, mistakes);

  const usualTheme = flags.sandbox ? settings.theme : themeNameFor(settings, flags.profile?.[0] ?? env.AWS_PROFILE);
  const themeName = flags.theme ?? usualTheme;
  const theme = await loadTheme(themeName, folders).catch((error: unknown) => {
    const failure = toFailure(error);
    if (flags.theme) throw new Failure('usage', failure.message, { hint: failure.hint });
    problems.push(describeFailure(failure));
    return DEFAULT_THEME;
  });
  const style = { display: detectDisplay(terminal.output, env, flags.ascii), theme };
  const output = createOutput(terminal, style);
  for (const problem of problems) output.note(`cwtop: ${problem}`);

  const { width, height } = terminalSize(terminal);
  let connecting: Promise<Connected> | undefined;
  let reached: Connected | undefined;
  const context: CommandContext = {
    ...{ runtime, env, clock, flags, folders, settings, problems, style, themeName, output },
    // A command may switch from piped input to the keyboard before it opens a view.
    get mode() {
      return flags.json ? 'json' : isView && !flags.once && isInteractive(terminal) ? 'live' : 'once';
    },
    settingsFile: file,
    utc: flags.utc ?? settings.utc,
    size: { width: flags.width ?? width, height: flags.height ?? height },
    connect(signIn, options) {
      connecting ??= import('./connect.ts').then(async ({ connect }) => {
        reached = await connect(context, context.mode === 'live', signIn, options);
        return reached;
      });
      return connecting;
    },
    now: () => reached?.source.connection().now() ?? clock.now(),
    async close() {
      const connected = await connecting?.catch(() => undefined);
      await connected?.close();
    },
  };
  return context;
}

/** Notes the remarks on standard error. The full-screen app hides that, so it is given them too. */
export function withRemarks(context: CommandContext, remarks: readonly string[]): CommandContext {
  for (const remark of remarks) context.output.note(`cwtop: ${remark}`);
  return remarks.length > 0 ? { ...context, problems: [remarks.join(' · '), ...context.problems] } : context;
}
