import { Failure } from '../../lib/failure.ts';
import { type Cancel, type Clock, SECOND } from '../../lib/time/clock.ts';
import { abortWith } from '../../lib/waiting.ts';
import { isRepeatable, type Operation } from '../operations.ts';
import type { CredentialSource } from '../setup/source.ts';
import { type AttemptFailure, faultOf } from './fault.ts';
import type { Permit, RequestOutcome } from './limiter.ts';
import type { HttpExchange, Send } from './transport.ts';

interface AttemptPlan {
  readonly clock: Clock;
  readonly operation: Operation;
  readonly input: object;
  readonly send: Send;
  readonly source: CredentialSource;
  readonly permit: Permit;
  readonly deadline: number;
  readonly isRetry: boolean;
  readonly signal: AbortSignal;
}

export type AttemptResult = { readonly exchange: HttpExchange; readonly sentAt: number } & (
  | { readonly output: object; readonly fault?: undefined }
  | { readonly fault: AttemptFailure }
);

/** Sends one request, under a deadline that lasts to the end of the reply's body. */
export async function attempt(plan: AttemptPlan): Promise<AttemptResult> {
  const { clock, operation, source, permit } = plan;
  const stop = new AbortController();
  // A kept-alive socket may have died unnoticed. A write sent on it would have an unknown outcome, and after a laptop's
  // sleep every retry would fail. PutMetricData is too frequent for a new handshake each time.
  const freshConnection = plan.isRetry || (!isRepeatable(operation) && operation !== 'PutMetricData');
  const exchange: HttpExchange = { signal: stop.signal, freshConnection };
  const sentAt = clock.now();
  const cleanups = [
    abortWith(stop, plan.signal),
    clock.after(plan.deadline, () => stop.abort()),
    renewUntilSent(clock, permit, exchange),
  ];
  let fault: AttemptFailure | undefined;
  try {
    return { exchange, sentAt, output: await plan.send(operation, plan.input, exchange) };
  } catch (error) {
    fault = plan.signal.aborted
      ? { failure: new Failure('cancelled', 'It was cancelled'), attempts: 1, uncertain: exchange.connected }
      : faultOf(error, { operation, exchange, source, timedOut: stop.signal.aborted });
    return { exchange, sentAt, fault };
  } finally {
    for (const cleanup of cleanups) cleanup();
    permit.release(outcomeOf(exchange, fault));
  }
}

function outcomeOf({ connected, reply }: HttpExchange, fault: AttemptFailure | undefined): RequestOutcome {
  if (!connected && !reply) return 'unsent';
  if (fault?.failure.kind === 'throttled') return 'throttled';
  return fault?.failure.kind === 'cancelled' ? 'abandoned' : 'over';
}

/** Renews the permit during slow DNS or a slow handshake, so that the limiter still counts the request. */
function renewUntilSent(clock: Clock, permit: Permit, exchange: HttpExchange): Cancel {
  const renew = (): void => {
    permit.renew();
    if (!exchange.connected) cancel = clock.after(SECOND, renew);
  };
  let cancel = clock.after(SECOND, renew);
  return () => cancel();
}
