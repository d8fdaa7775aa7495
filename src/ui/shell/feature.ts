import type { ComponentType } from 'react';
import type { KeyGroup } from '../keys/group.ts';
import type { PaneId } from './navigation.ts';

/** What a part of the UI adds to the frame. */
export interface Feature {
  readonly pane?: { readonly id: PaneId; readonly title: string; readonly View: ComponentType };
  /** Every group that it passes to `useKeys`, for rebinding and the key reference. */
  readonly keys: readonly KeyGroup[];
  /** Mounted whichever pane is showing, and draws nothing: for keys that act on the subject, and announcements. */
  readonly Companion?: ComponentType;
}
