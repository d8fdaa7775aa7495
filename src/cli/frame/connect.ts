import { createAws } from '../../aws/aws.ts';
import type { Aws } from '../../aws/connection.ts';
import type { Source as SignIn } from '../../aws/setup/source.ts';
import type { Cancel } from '../../core/clock.ts';
import { Failure } from '../../core/failure.ts';
import type { Log } from '../../core/log.ts';
import type { Place } from '../../core/place.ts';
import { createLive, type Live } from '../../live/live.ts';
import type { Source } from '../../live/source.ts';
import { forgetChanges } from '../../store/changes.ts';
import { openDebugLog } from '../../store/debug-log.ts';
import { openLedger } from '../../store/ledger.ts';
import type { Context } from './context.ts';
import type { SharedFlags } from './flags.ts';

const SANDBOX_KEYS = { accessKeyId: 'sandbox', secretAccessKey: 'sandbox' };
const AFTER_FIRST_FRAME = 100;

export interface Connected {
  readonly aws: Aws;
  readonly live: Live;
  /** On the profiles and regions that the flags name. */
  readonly source: Source;
  readonly log: Log | undefined;
  close(): Promise<void>;
}

function placesOf({ sandbox, profile, region }: SharedFlags): Place[] {
  const profiles = (!sandbox && profile) || [undefined];
  return profiles.flatMap((name) => (region ?? [undefined]).map((where) => ({ profile: name, region: where })));
}

/** Its own way in is never read-only, since it leads only to the private sandbox. */
function showThisMachine({ clock, env, flags, folders, settings }: Context, endpointUrl: string): Cancel {
  const stopping = new AbortController();
  const start = async (): Promise<void> => {
    const { keepPublishing } = await import('../publish/host/keep-publishing.ts');
    const aws = createAws({
      ...{ env: {}, clock, endpointUrl, credentials: SANDBOX_KEYS, ledger: openLedger(folders) },
      ...{ readOnly: false, settings: { ...settings, readOnly: false } },
    });
    await keepPublishing(aws.connect({ region: flags.region?.[0] }), { clock, env, signal: stopping.signal });
    aws.close();
  };
  const cancelStart = clock.after(AFTER_FIRST_FRAME, () => void start().catch(() => {}));
  return () => {
    cancelStart();
    stopping.abort();
  };
}

export async function connect(context: Context, interactive: boolean, signIn?: SignIn): Promise<Connected> {
  const { runtime, env, clock, flags, folders, settings, output } = context;
  const log = flags.debug ? openDebugLog(folders, clock) : undefined;
  const sandbox = flags.sandbox ? await runtime.startPrivateSandbox({ fleet: 'shop' }) : undefined;
  const aws = createAws({
    ...{ env, clock, settings, log },
    readOnly: flags.readOnly ?? false,
    endpointUrl: sandbox?.url ?? flags.endpointUrl,
    credentials: sandbox && SANDBOX_KEYS,
    source: signIn,
    ledger: openLedger(folders),
  });
  aws.onNotice((notice) => output.note(`cwtop: ${notice}`));
  aws.askMfaWith(async (serial, problem) => {
    const { askLine, canAsk } = await import('./ask.ts');
    if (!canAsk(runtime.terminal)) {
      throw new Failure(
        'no-credentials',
        `This profile needs an MFA code from ${serial}, and there is no terminal to ask on`,
      );
    }
    if (problem) output.note(problem);
    return (await askLine(context, `MFA code from ${serial}: `)).replace(/\s/g, '');
  });
  const live = createLive({ aws, clock, folders, settings, env, refresh: flags.refresh, interactive });
  const stopShowing = sandbox && interactive ? showThisMachine(context, sandbox.url) : undefined;

  async function close(): Promise<void> {
    stopShowing?.();
    live.close();
    aws.close();
    if (sandbox) forgetChanges(folders, sandbox.url);
    await sandbox?.close();
  }
  return { aws, live, source: live.source(placesOf(flags)), log, close };
}
