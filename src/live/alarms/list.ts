import type { Cancel } from '../../core/clock.ts';
import type { AlarmList } from '../source.ts';
import { Subject } from '../subject.ts';
import { earliest } from '../timing.ts';
import type { Feed } from './feed.ts';

/** The alarms of several places as one list. It fails only when all of them do. */
export class AlarmListSubject extends Subject<AlarmList> {
  private undo: Cancel[] = [];
  private madeFrom: readonly unknown[] = [];

  constructor(private readonly feeds: readonly Feed[]) {
    super();
    if (feeds.every(({ active }) => active)) this.show();
  }

  protected start(): void {
    this.undo = this.feeds.map((feed) => feed.subscribe(() => this.show()));
    this.show();
  }

  protected stop(): void {
    for (const cancel of this.undo) cancel();
  }

  private show(): void {
    const states = this.feeds.map(({ state }) => state);
    const working = states.filter(({ error }) => !error);
    const dated = working.length ? working : states;
    this.publish({
      value: states.some(({ value }) => value) ? this.list(working.length > 0) : undefined,
      fetchedAt: earliest(dated.map(({ fetchedAt }) => fetchedAt)),
      staleAt: earliest(dated.map(({ staleAt }) => staleAt)),
      error: working.length ? undefined : states[0]?.error,
      loading: states.some(({ loading }) => loading),
    });
  }

  private list(someWork: boolean): AlarmList {
    const parts = this.feeds.flatMap(({ state }) => [state.value, someWork ? state.error : undefined]);
    if (this.state.value && parts.every((part, index) => part === this.madeFrom[index])) return this.state.value;
    this.madeFrom = parts;
    return {
      alarms: this.feeds.flatMap(({ state }) => state.value ?? []),
      failures: this.feeds.flatMap(({ place, state: { error } }) =>
        error && someWork ? [{ place, failure: error }] : [],
      ),
    };
  }
}
