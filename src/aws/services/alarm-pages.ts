// Thousands of alarms are listed again and again, and held for days. This saves parsing them, and memory.
import type { HttpRequest } from '@smithy/core/protocols';
import { digest } from '../../lib/digest.ts';
import { MINUTE } from '../../lib/time/clock.ts';
import type { Send, Transport } from '../call/transport.ts';

/** The most pages that one poll reads, of the firing alarms or of all in a small account, and a few more. */
const PAGES_KEPT = { byState: 12, all: 4 } as const;
/** AWS accepts a signature for five minutes. */
const RESEND_FOR = 3 * MINUTE;

/** Makes the alarms of a page share the values that they repeat, such as namespaces, lists of actions and times. */
function shareRepeats(page: object): void {
  const known = new Map<unknown, unknown>();
  const keyOf = (value: unknown): unknown => {
    if (value instanceof Date) return value.getTime();
    return typeof value === 'object' || typeof value === 'string' ? JSON.stringify(value) : undefined;
  };
  for (const alarm of Object.values(page).filter(Array.isArray).flat()) {
    for (const name in alarm) {
      const key = keyOf(alarm[name]);
      if (key === undefined) continue;
      if (known.has(key)) alarm[name] = known.get(key);
      else known.set(key, alarm[name]);
    }
  }
}

function keepNewest<T>(kept: Map<string, T>, key: string, value: T, most: number): void {
  kept.delete(key);
  kept.set(key, value);
  for (const old of kept.keys()) if (kept.size > most) kept.delete(old);
}

interface SignedRequest {
  readonly request: HttpRequest;
  readonly signedAt: number;
}

/**
 * A poll mostly repeats the one before. So a request that was signed a moment ago is sent again as it was, and a page
 * with the same bytes as an earlier one is not parsed again: the caller gets the very same object.
 */
export function reusingAlarmPages(send: Send, transport: Transport): Send {
  // Kept apart, so that a full listing does not push out the pages of firing alarms.
  const pages = { byState: new Map<string, object>(), all: new Map<string, object>() };
  const requests = { byState: new Map<string, SignedRequest>(), all: new Map<string, SignedRequest>() };
  return async (operation, input, exchange) => {
    if (operation !== 'DescribeAlarms' || 'AlarmNames' in input) return send(operation, input, exchange);
    const kind = 'StateValue' in input ? 'byState' : 'all';
    let key = '';
    let page: object | undefined;
    exchange.isKnown = (body) => {
      key = digest(body);
      page = pages[kind].get(key);
      return page !== undefined;
    };
    // The SDK signs by the machine's own clock.
    const [asked, now] = [JSON.stringify(input), Date.now()];
    const earlier = exchange.freshConnection ? undefined : requests[kind].get(asked);
    const isResent = earlier !== undefined && Math.abs(now - earlier.signedAt) < RESEND_FOR;
    if (isResent) exchange.responseToResent = (await transport.handle(earlier.request, { exchange })).response;
    if (!page) {
      const parsed = await send(operation, input, exchange);
      shareRepeats(parsed);
      page ??= parsed;
    }
    keepNewest(pages[kind], key, page, PAGES_KEPT[kind]);
    const { request } = exchange;
    if (request && !isResent) keepNewest(requests[kind], asked, { request, signedAt: now }, PAGES_KEPT[kind]);
    return page;
  };
}
