// Thousands of alarms are listed again and again, and held for days. This saves parsing them, and memory.
import { digest } from '../../lib/digest.ts';
import type { Send } from '../call/transport.ts';

/** The most pages that one poll reads, of the firing alarms or of all in a small account, and a few more. */
const PAGES_KEPT = { byState: 12, all: 4 } as const;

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

/** A page with the same bytes as an earlier one is not parsed again: the caller gets the very same object. */
export function reusingAlarmPages(send: Send): Send {
  // Kept apart, so that a full listing does not push out the pages of firing alarms.
  const pages = { byState: new Map<string, object>(), all: new Map<string, object>() };
  return async (operation, input, exchange) => {
    if (operation !== 'DescribeAlarms' || 'AlarmNames' in input) return send(operation, input, exchange);
    const kind = 'StateValue' in input ? 'byState' : 'all';
    const parsed = pages[kind];
    let key = '';
    let known: object | undefined;
    exchange.isKnown = (body) => {
      key = digest(body);
      known = parsed.get(key);
      return known !== undefined;
    };
    const fresh = await send(operation, input, exchange);
    shareRepeats(fresh);
    parsed.delete(key);
    parsed.set(key, known ?? fresh);
    for (const old of [...parsed.keys()].slice(0, -PAGES_KEPT[kind])) parsed.delete(old);
    return known ?? fresh;
  };
}
