import type { Body } from '../../../core/dashboard/body.ts';
import type { Preferences } from '../../../core/dashboard/layout.ts';

/** How the grid changes the dashboard that it shows. */
export interface Editor {
  /** It is a layout already. */
  readonly ready: boolean;
  /** False if the user declines: what is not yet a layout must be saved as one first. */
  prepare(): Promise<boolean>;
  /** Shows the change at once, and settles when it is on disk. */
  edit(change: (body: Body) => Body): Promise<void>;
  /** Does nothing where there is no layout to remember it. */
  prefer(change: (preferences: Preferences) => Preferences): Promise<void>;
  /** Absent when there is nothing to undo. */
  readonly undo?: () => Promise<void>;
}
