import { type Clock, HOUR, MINUTE } from '../../core/clock.ts';

export const IDLE_AFTER = 2 * HOUR;
export const IDLE_REFRESH = 15 * MINUTE;

/** Why nobody can see new points. */
export type Pause = 'frozen' | 'suspended' | 'hidden';

/** Whether anybody is looking, which decides how often metrics are polled. Alarms take no notice of it. */
export class Attention {
  private readonly pauses = new Set<Pause>();
  private lastSign: number;

  constructor(
    private readonly clock: Clock,
    private readonly mayIdle: boolean,
    private readonly changed: () => void,
  ) {
    this.lastSign = clock.now();
  }

  get pause(): Pause | undefined {
    return this.pauses.has('frozen') ? 'frozen' : [...this.pauses][0];
  }

  get idle(): boolean {
    return this.mayIdle && this.clock.now() - this.lastSign >= IDLE_AFTER;
  }

  get shortestGap(): number {
    return this.idle ? IDLE_REFRESH : 0;
  }

  set(pause: Pause, on: boolean): void {
    if (this.pauses.has(pause) === on) return;
    if (on) this.pauses.add(pause);
    else this.pauses.delete(pause);
    // Coming back to the pane is as good a sign of life as a key.
    if (!on) this.lastSign = this.clock.now();
    this.changed();
  }

  /** A key, or a new ALARM. */
  rouse(): void {
    const wasIdle = this.idle;
    this.lastSign = this.clock.now();
    if (wasIdle) this.changed();
  }
}
