import type { Cancel, Clock } from '../core/clock.ts';

interface Task {
  readonly time: number;
  run: (() => void) | undefined;
}

/**
 * The sandbox's own time. Nothing runs until it is told to catch up, and then each task sees the time it was due at.
 * So an idle sandbox does no work, and a test's clock can move any distance.
 */
export class Agenda implements Clock {
  /** Latest first. */
  private readonly tasks: Task[] = [];
  private time = 0;
  /** Where the catching up in progress will end. */
  target = 0;

  now(): number {
    return this.time;
  }

  after(ms: number, run: () => void): Cancel {
    const task: Task = { time: this.time + ms, run };
    let [low, high] = [0, this.tasks.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.tasks[middle]?.time ?? 0) > task.time) low = middle + 1;
      else high = middle;
    }
    this.tasks.splice(low, 0, task);
    return () => {
      task.run = undefined;
    };
  }

  catchUp(time: number): void {
    this.target = time;
    for (let task = this.tasks.at(-1); task && task.time <= time; task = this.tasks.at(-1)) {
      this.tasks.pop();
      this.time = task.time;
      task.run?.();
    }
    this.time = time;
  }
}
