// Start-up reads this file, so it loads the server only inside the worker.
import { once } from 'node:events';
import { parentPort, Worker } from 'node:worker_threads';
import { Failure, type FailureKind, toFailure } from '../lib/failure.ts';
import type { SandboxOptions } from './server.ts';

type WorkerOptions = Pick<SandboxOptions, 'port' | 'fleet'> & { readonly returnsEarly?: boolean };
type Report =
  { readonly url: string } | { readonly kind: FailureKind; readonly message: string; readonly hint?: string };

const EXIT_WITHIN_MS = 200;

export interface PrivateSandbox {
  readonly url: string;
  close(): Promise<void>;
}

/** `entry` is a program that calls `serveInWorker` when it is not on the main thread. */
export function openWorker(entry: URL): Worker {
  // A small young generation keeps the second heap from doubling the process's memory.
  return new Worker(entry, { resourceLimits: { maxYoungGenerationSizeMb: 8 } });
}

/** Runs a sandbox on a thread from `openWorker`. Once started, the sandbox does not keep the process alive. */
export function startPrivateSandbox(worker: Worker, options: WorkerOptions = {}): Promise<PrivateSandbox> {
  worker.postMessage(options);
  const ended = new Promise<void>((resolve) => worker.once('exit', () => resolve()));
  // A worker that is terminated has no chance to save its compiled code, so it is first asked to exit.
  const close = (): Promise<void> => {
    const timer = setTimeout(() => void worker.terminate(), EXIT_WITHIN_MS);
    worker.postMessage('exit');
    return ended.finally(() => clearTimeout(timer));
  };
  return new Promise((resolve, reject) => {
    worker.on('error', (error) => reject(toFailure(error)));
    worker.once('exit', () => reject(new Failure('internal', 'The sandbox stopped before it was ready')));
    worker.once('message', (report: Report) => {
      worker.unref();
      if ('url' in report) resolve({ url: report.url, close });
      else reject(new Failure(report.kind, report.message, { hint: report.hint }));
    });
  });
}

export async function serveInWorker(): Promise<void> {
  if (!parentPort) return;
  try {
    const [{ startSandbox }, [sent]] = await Promise.all([import('./server.ts'), once(parentPort, 'message')]);
    parentPort.once('message', () => process.exit()).unref();
    const { returnsEarly, ...options } = sent as WorkerOptions;
    const report = (url: string): void => parentPort?.postMessage({ url } satisfies Report);
    const { url } = await startSandbox({ ...options, onListening: returnsEarly ? report : undefined });
    if (!returnsEarly) report(url);
  } catch (error) {
    const { kind, message, hint } = toFailure(error);
    parentPort?.postMessage({ kind, message, hint } satisfies Report);
  }
}
