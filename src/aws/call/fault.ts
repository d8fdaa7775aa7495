import { Failure, type FailureKind } from '../../lib/failure.ts';
import { iamAction, OPERATIONS, type Operation, SERVICE_NAMES } from '../operations.ts';
import type { CredentialSource } from '../setup/source.ts';
import type { HttpExchange } from './transport.ts';

/** Why an attempt failed, and whether to retry it. */
export interface AttemptFailure {
  readonly failure: Failure;
  /** How many attempts in all are worth making. */
  readonly attempts: number;
  /** The request may have been carried out. */
  readonly uncertain?: boolean;
  /** AWS rejected the keys, so signing in again may help. */
  readonly keys?: 'expired' | 'wrong';
}

interface FailedAttempt {
  readonly operation: Operation;
  readonly exchange: HttpExchange;
  readonly source: CredentialSource;
  readonly timedOut: boolean;
}

interface SdkError extends Error {
  readonly code?: string;
  readonly Code?: string;
  readonly $fault?: string;
  readonly $metadata?: { readonly clockSkewCorrected?: boolean };
  readonly dashboardValidationMessages?: readonly { DataPath?: string; Message?: string }[];
}

const MANY_ATTEMPTS = 8;
/** A refused connection fails at once and rarely recovers, so it gets few attempts. */
const FEW_ATTEMPTS = 3;

const THROTTLED = /^(Throttl|RequestLimitExceeded|TooManyRequests|RequestThrottled)/;
const DENIED = /^(AccessDenied|AuthorizationError|UnauthorizedOperation)/;
const WRONG_KEYS = /^(InvalidClientTokenId|UnrecognizedClient|AuthFailure|InvalidAccessKeyId|InvalidToken)/;
const WRONG_SIGNATURE = /^(SignatureDoesNotMatch|InvalidSignature|IncompleteSignature|RequestExpired|RequestTimeToo)/;
const UNSUPPORTED = /^(UnknownOperation|InvalidAction|NotImplemented|UnsupportedOperation)/;

/** Whether AWS did not know the keys, which is also how a region that is not enabled answers. */
export function refusesKeys(failure: Failure | undefined): boolean {
  return WRONG_KEYS.test(failure?.code ?? '');
}

export function faultOf(thrown: unknown, attempt: FailedAttempt): AttemptFailure {
  if (thrown instanceof Failure) return { failure: thrown, attempts: 1 };
  const error = thrown as SdkError;
  const { host, reply } = attempt.exchange;
  if (attempt.timedOut || (host && !reply)) return networkFault(error, attempt);
  if (!reply) {
    const message = `${attempt.operation} could not be sent: ${oneLine(error.message)}`;
    return { failure: new Failure('invalid', message, { cause: error }), attempts: 1 };
  }
  const fromAws = error.$fault !== undefined && !/^Unknown(Error)?$/.test(error.name);
  return fromAws ? serviceFault(error, reply.status, attempt) : foreignReply(reply, attempt);
}

function networkFault(cause: SdkError, { operation, exchange, timedOut }: FailedAttempt): AttemptFailure {
  const { host, proxy, connected: uncertain } = exchange;
  const service = SERVICE_NAMES[OPERATIONS[operation].service];
  const where = `${service}${host ? ` at ${host}` : ''}${proxy ? ` through the proxy ${proxy}` : ''}`;
  const { code } = cause;
  const hint = proxy ? 'Check HTTPS_PROXY and NO_PROXY.' : 'Check the network, the region and the endpoint.';
  if (timedOut) {
    const failure = new Failure('timeout', `${operation} timed out: no answer from ${where}`, { hint });
    return { failure, attempts: MANY_ATTEMPTS, uncertain };
  }
  if (uncertain) {
    const message = `The connection to ${where} was cut during ${operation}`;
    return { failure: new Failure('unreachable', message, { code, cause }), attempts: MANY_ATTEMPTS, uncertain };
  }
  if (/CERT|SIGNATURE/.test(code ?? '')) {
    const message = `The certificate of ${where} is not trusted: ${oneLine(cause.message)}`;
    const details = { hint: "Set AWS_CA_BUNDLE to your network's CA certificate.", code, cause };
    return { failure: new Failure('unreachable', message, details), attempts: 1 };
  }
  const reasons: Record<string, string> = { ECONNREFUSED: 'connection refused', ENOTFOUND: 'no such host' };
  const message = `Cannot reach ${where}: ${reasons[code ?? ''] ?? oneLine(cause.message || String(code))}`;
  return { failure: new Failure('unreachable', message, { hint, code, cause }), attempts: FEW_ATTEMPTS };
}

function serviceFault(cause: SdkError, status: number, { operation, source, exchange }: FailedAttempt): AttemptFailure {
  const code = oneLine(cause.Code ?? cause.name);
  const said = messageOf(cause) || code;
  const fault = (kind: FailureKind, message: string, hint?: string): AttemptFailure => ({
    failure: new Failure(kind, message, { hint, code, cause }),
    attempts: 1,
  });

  if (THROTTLED.test(code) || status === 429) {
    const hint = "Other tools may be using up the account's quota; cwtop has slowed down.";
    return { ...fault('throttled', `AWS throttled ${operation}: ${said}`, hint), attempts: MANY_ATTEMPTS + 2 };
  }
  if (code.startsWith('ExpiredToken')) {
    return {
      ...fault('expired', `The credentials from ${source.label} have expired`, source.renewal),
      keys: 'expired',
    };
  }
  // A request that was sent again may have outlived its signature. The next attempt is signed afresh.
  if (WRONG_SIGNATURE.test(code) && (cause.$metadata?.clockSkewCorrected || exchange.responseToResent)) {
    return {
      ...fault('invalid', `${operation} was refused because this machine's clock is wrong`),
      attempts: FEW_ATTEMPTS,
    };
  }
  if (WRONG_KEYS.test(code) || WRONG_SIGNATURE.test(code)) {
    // AWS's own message can quote the signed request.
    const message = `AWS does not accept the credentials from ${source.label} in this region (${code})`;
    return { ...fault('no-credentials', message, source.renewal), keys: 'wrong' };
  }
  if (DENIED.test(code) || status === 403) {
    const action = /perform:? ([\w-]+:\w+)/.exec(said)?.[1] ?? iamAction(operation);
    const why = /explicit deny[\w\s-]*/.exec(said)?.[0].trim();
    const hint = `cwtop policy${OPERATIONS[operation].writes ? ' --write' : ''} prints the IAM policy that cwtop needs.`;
    return fault('denied', `Access denied: not allowed to call ${action}${why ? ` (${why})` : ''}`, hint);
  }
  if (UNSUPPORTED.test(code) || status === 501)
    return fault('unsupported', `This endpoint has no ${operation}: ${said}`);
  if (status >= 500) {
    const message = `${operation} failed at the server (HTTP ${status}): ${said}`;
    return { ...fault('server', message), attempts: MANY_ATTEMPTS, uncertain: true };
  }
  if (status === 404 || /NotFound/.test(code)) return fault('not-found', `${operation} found nothing: ${said}`);
  return fault('invalid', `${operation} was rejected: ${said}`);
}

function messageOf({ message, dashboardValidationMessages = [] }: SdkError): string {
  const details = dashboardValidationMessages.map(({ DataPath = '', Message = '' }) => `${DataPath} ${Message}`);
  return oneLine(details.join('; ') || (/^Unknown(Error)?$/.test(message) ? '' : message));
}

/** Classifies a reply that came from a proxy, a load balancer, a login portal or an emulator, and not from AWS. */
function foreignReply(
  { status, start }: NonNullable<HttpExchange['reply']>,
  { operation, exchange }: FailedAttempt,
): AttemptFailure {
  const { host, proxy, connected } = exchange;
  const service = SERVICE_NAMES[OPERATIONS[operation].service];
  const isPage = /^\s*<(!doctype html|html)/i.test(start);
  if (status === 429) {
    return { failure: new Failure('throttled', `${host} throttled ${operation} (HTTP 429)`), attempts: MANY_ATTEMPTS };
  }
  if (proxy && (!connected || status === 403 || status === 407)) {
    const hint = 'Check HTTPS_PROXY, its user and password, and NO_PROXY.';
    const message = `The proxy ${proxy} refused the connection to ${host} (HTTP ${status})`;
    return { failure: new Failure('unreachable', message, { hint }), attempts: status >= 500 ? FEW_ATTEMPTS : 1 };
  }
  // An emulator answers a call that it lacks with its web framework's error page.
  const isTransient = status > 501 || (!isPage && (status === 500 || (status === 200 && !start.startsWith('<'))));
  if (isTransient) {
    const message = `${operation} got a broken reply from ${host} (HTTP ${status})`;
    return { failure: new Failure('server', message), attempts: MANY_ATTEMPTS, uncertain: true };
  }
  const message = `${host} does not answer ${operation} as ${service} does (HTTP ${status})`;
  const hint = 'It may be an emulator that lacks this call, or the wrong endpoint.';
  return { failure: new Failure('unsupported', message, { hint }), attempts: 1, uncertain: status === 200 };
}

const LONGEST_MESSAGE = 300;

/** Shortens a message from AWS or the SDK to one line, with no control characters and no session token. */
export function oneLine(text: string): string {
  const line = text
    .replace(/x-amz-security-token[:=]\s*\S+/gi, '[token]')
    .replace(/[\p{Cc}\s]+/gu, ' ')
    .trim();
  return line.length > LONGEST_MESSAGE ? `${line.slice(0, LONGEST_MESSAGE)}…` : line;
}
