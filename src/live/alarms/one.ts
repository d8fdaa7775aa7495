import type { CallOptions, Connection } from '../../aws/connection.ts';
import { readAlarm } from '../../aws/read-alarms.ts';
import type { Alarm } from '../../core/alarm/alarm.ts';
import { type Cancel, SECOND } from '../../core/clock.ts';
import type { LiveContext } from '../context.ts';
import { Poller } from '../poller.ts';
import { Subject } from '../subject.ts';
import type { Feeds } from './feeds.ts';

const EVERY = 10 * SECOND;

/** One alarm: from its place's feed while that is running and has it, which costs nothing, and otherwise by name. */
export class AlarmSubject extends Subject<Alarm> {
  private readonly own: Poller<Alarm>;
  private stopAsking?: Cancel;
  private stopListening?: Cancel;

  constructor(
    private readonly context: LiveContext,
    private readonly feeds: Feeds,
    private readonly connection: Connection,
    private readonly name: string,
  ) {
    super();
    const fetch = (options: CallOptions): Promise<Alarm> => readAlarm(connection, name, options);
    this.own = new Poller(context, { connection, every: EVERY, aboutAlarms: true, fetch });
    this.showListed();
  }

  override refresh(what?: 'alarms'): void {
    this.own.refresh(what);
  }

  protected start(): void {
    const feed = this.feeds.find(this.connection);
    this.stopListening = this.context.interactive && feed?.active ? feed.subscribe(() => this.show()) : undefined;
    this.show();
  }

  protected stop(): void {
    this.stopListening?.();
    this.stopAsking?.();
    this.stopAsking = undefined;
    this.own.close();
  }

  private showListed(): boolean {
    const feed = this.feeds.find(this.connection);
    const value = this.context.interactive && feed?.active && feed.state.value?.find(({ name }) => name === this.name);
    if (value) this.publish({ ...feed.state, value, loading: false });
    return !!value;
  }

  private show(): void {
    if (this.stopListening && this.showListed()) {
      this.stopAsking?.();
      this.stopAsking = undefined;
    } else if (!this.stopAsking) {
      this.own.refresh();
      this.stopAsking = this.own.subscribe(() => this.showOwn());
      this.showOwn();
    }
  }

  /** Until its own reply comes, what the feed last said is the better guess. */
  private showOwn(): void {
    const { error, loading } = this.own.state;
    this.publish(error || loading ? { ...this.state, error, loading } : this.own.state);
  }
}
