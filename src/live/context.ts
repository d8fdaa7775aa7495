import type { Connection } from '../aws/connection.ts';
import type { Clock } from '../core/clock.ts';
import type { Place } from '../core/place.ts';
import type { Shelf } from '../store/shelf.ts';
import type { Rest } from './timing.ts';

/** What the parts of the polling layer have in common. */
export interface LiveContext {
  readonly clock: Clock;
  /** Somebody is looking at a screen. Otherwise every answer is fetched afresh, and nothing waits for other panes. */
  readonly interactive: boolean;
  readonly rest: Rest;
  connect(place: Place): Connection;
  /** Shared with the panes that see the same account as the same identity. */
  shelf(connection: Connection, topic: 'alarms' | 'series'): Promise<Shelf>;
}

/** The parts that `place` leaves out come from `usual`. */
export function fillPlace(usual: Place, place: Place = {}): Place {
  const [profile, region] = [place.profile ?? usual.profile, place.region ?? usual.region];
  return { ...(profile ? { profile } : {}), ...(region ? { region } : {}) };
}
