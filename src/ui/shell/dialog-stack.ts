import type { ReactNode } from 'react';
import { createStore, type Store } from './store.ts';

export interface OpenDialog {
  readonly id: number;
  readonly element: ReactNode;
  dismiss(): void;
}

export interface DialogStack {
  /** The last is on top. */
  readonly open: Store<readonly OpenDialog[]>;
  /** Settles with what the dialog closes with, or with nothing when it is dismissed. */
  show<T>(render: (close: (answer?: T) => void) => ReactNode): Promise<T | undefined>;
}

export function createDialogStack(): DialogStack {
  const open = createStore<readonly OpenDialog[]>([]);
  let opened = 0;
  return {
    open,
    show<T>(render: (close: (answer?: T) => void) => ReactNode): Promise<T | undefined> {
      return new Promise((resolve) => {
        const id = ++opened;
        const close = (answer?: T): void => {
          open.set(open.get().filter((dialog) => dialog.id !== id));
          resolve(answer);
        };
        const element = render(close);
        open.set([...open.get(), { id, element, dismiss: () => close() }]);
      });
    },
  };
}
