// Start-up reads this file, so it loads the server only inside the worker.
import { once } from 'node:events';
import { parentPort, Worker } from 'node:worker_threads';
import { Failure, type FailureKind, toFailure } from '../lib/failure.ts';
import type { SandboxOptions } from './server.ts';

type WorkerOptions = Pick<SandboxOptions, 'port' | 'fleet'> & { readonly returnsEarly?: boolean };
type Report =
  { readonly url: string } | { readonly kind: FailureKind; readonly message: string; readonly hint?: string };

const EXIT_WITHIN_MS = 200;

interface PrivateSandbox {
  readonly url: string;
  close(): Promise<void>;
}

/** Tells a waiting thread to serve. Once started, the sandbox does not keep the process alive. */
export type StartSandbox = (options?: WorkerOptions) => Promise<PrivateSandbox>;

/**
 * Starts a thread that waits to be told to serve, and whose failure matters only then. `entry` is a program that calls
 * `serveInWorker` when it is not on the main thread.
 */
export function openWorker(entry: URL): StartSandbox {
  let worker: Worker;
  try {
    // A small young generation keeps the second heap from doubling the process's memory.
    worker = new Worker(entry, { resourceLimits: { maxYoungGenerationSizeMb: 8 } });
  } catch (error) {
    return () => Promise.reject(toFailure(error));
  }
  const ended = new Promise<void>((resolve) => worker.once('exit', () => resolve()));
  const reported = new Promise<Report>((resolve) => {
    worker.on('error', (error) => resolve(toFailure(error)));
    worker.once('exit', () => resolve({ kind: 'internal', message: 'The sandbox stopped before it was ready' }));
    worker.once('message', resolve);
  });
  worker.unref();
  // A worker that is terminated has no chance to save its compiled code, so it is first asked to exit.
  const close = (): Promise<void> => {
    const timer = setTimeout(() => void worker.terminate(), EXIT_WITHIN_MS);
    worker.postMessage('exit');
    return ended.finally(() => clearTimeout(timer));
  };
  return async (options = {}) => {
    worker.ref();
    worker.postMessage(options);
    const report = await reported;
    worker.unref();
    if ('url' in report) return { url: report.url, close };
    throw report instanceof Failure ? report : new Failure(report.kind, report.message, { hint: report.hint });
  };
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
