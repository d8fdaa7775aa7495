import { createAws } from '../aws/aws.ts';
import type { BeforeCall } from '../aws/connection.ts';
import type { Operation } from '../aws/operations.ts';
import { forgetCommandNotes } from '../changes/last-command-file.ts';
import { forgetChanges } from '../changes/record-file.ts';
import { ALL_REGIONS } from '../cloudwatch/place.ts';
import { openLedger } from '../data/ledger-file.ts';
import { cacheSuccess } from '../lib/waiting.ts';
import type { CommandContext, RunningSandbox } from './context.ts';

const SANDBOX_KEYS = { accessKeyId: 'sandbox', secretAccessKey: 'sandbox' };
const READS_METRICS: readonly Operation[] = ['ListMetrics', 'GetMetricData', 'GetMetricStatistics'];

interface PrivateSandbox extends RunningSandbox {
  readonly credentials: typeof SANDBOX_KEYS;
  readonly beforeCall: BeforeCall;
  rollBack(): Promise<string>;
}

/**
 * Starts the features' publishing on the first call that reads metrics, and makes that call wait, since a list of
 * metrics made sooner would lack theirs for minutes. It ignores read-only mode, as it reaches only the private sandbox.
 */
function feedPrivateSandbox(context: CommandContext, endpointUrl: string, signal: AbortSignal): BeforeCall {
  const { clock, flags, folders, settings, runtime } = context;
  const begin = cacheSuccess(async () => {
    signal.throwIfAborted();
    const aws = createAws({
      ...{ env: {}, clock, endpointUrl, credentials: SANDBOX_KEYS, ledger: openLedger(folders) },
      ...{ readOnly: false, settings: { ...settings, readOnly: false } },
    });
    signal.addEventListener('abort', aws.close);
    const connection = aws.connect({ region: flags.region?.[0] === ALL_REGIONS ? undefined : flags.region?.[0] });
    await Promise.all(runtime.features.map((feature) => feature.feedSandbox?.(context, connection, signal)));
  });
  return (operation) => (READS_METRICS.includes(operation) ? begin() : undefined);
}

/** Starts the sandbox of `--sandbox`. Closing it also forgets the changes made in it, which can no longer be undone. */
export async function openPrivateSandbox(context: CommandContext): Promise<PrivateSandbox> {
  const isLive = context.mode === 'live';
  const starting = context.runtime.startPrivateSandbox({ fleet: 'shop', returnsEarly: isLive });
  // This thread would have nothing to do until the other listens.
  const [sandbox] = await Promise.all([starting, import('../aws/services/cloudwatch.ts'), isLive && import('ink')]);
  const closing = new AbortController();
  return {
    url: sandbox.url,
    credentials: SANDBOX_KEYS,
    beforeCall: feedPrivateSandbox(context, sandbox.url, closing.signal),
    rollBack: () => context.runtime.rollBackSandbox(sandbox.url),
    close() {
      closing.abort();
      for (const forget of [forgetChanges, forgetCommandNotes]) forget(context.folders, sandbox.url);
      return sandbox.close();
    },
  };
}
