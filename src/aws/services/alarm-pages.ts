// Thousands of alarms are listed again and again, and held for days. This saves parsing them, and memory.
import type { HttpRequest } from '@smithy/core/protocols';
import { digest } from '../../lib/digest.ts';
import { remember } from '../../lib/remember.ts';
import { MINUTE } from '../../lib/time/clock.ts';
import type { Send, Transport } from '../call/transport.ts';
import type { Operation } from '../operations.ts';

/** The most pages that one poll reads, of the firing alarms or of all in a small account, and a few more. */
const PAGES_KEPT = { byState: 12, all: 4, history: 1 } as const;
type PageKind = keyof typeof PAGES_KEPT;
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

/** Undefined for a request that polls do not repeat. */
function kindOf(operation: Operation, input: object): PageKind | undefined {
  const { AlarmNames, StateValue, AlarmName, HistoryItemType, NextToken } = input as Record<string, unknown>;
  if (operation === 'DescribeAlarmHistory') return AlarmName || HistoryItemType || NextToken ? undefined : 'history';
  if (operation !== 'DescribeAlarms' || AlarmNames) return undefined;
  return StateValue ? 'byState' : 'all';
}

interface Kept {
  /** By the digest of their bytes. */
  readonly pages: Map<string, object>;
  /** By their input. */
  readonly requests: Map<string, SignedRequest>;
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
  const keptOf = remember((): Kept => ({ pages: new Map(), requests: new Map() }));
  return async (operation, input, exchange) => {
    const kind = kindOf(operation, input);
    if (!kind) return send(operation, input, exchange);
    const { pages, requests } = keptOf(kind);
    let key = '';
    let page: object | undefined;
    exchange.isKnown = (body) => {
      key = digest(body);
      page = pages.get(key);
      return page !== undefined;
    };
    // The SDK signs by the machine's own clock.
    const [asked, now] = [JSON.stringify(input), Date.now()];
    const earlier = exchange.freshConnection ? undefined : requests.get(asked);
    const isResent = earlier !== undefined && Math.abs(now - earlier.signedAt) < RESEND_FOR;
    if (isResent) exchange.responseToResent = (await transport.handle(earlier.request, { exchange })).response;
    if (!page) {
      const parsed = await send(operation, input, exchange);
      shareRepeats(parsed);
      page ??= parsed;
    }
    keepNewest(pages, key, page, PAGES_KEPT[kind]);
    const { request } = exchange;
    if (request && !isResent) keepNewest(requests, asked, { request, signedAt: now }, PAGES_KEPT[kind]);
    return page;
  };
}
