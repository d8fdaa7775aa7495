import { useLayoutEffect, useMemo } from 'react';
import type { Role } from '../../core/line.ts';
import { useLayer } from './layer.ts';
import type { Freshness, OfferKinds, Subject, TextOpener } from './offers.ts';
import { useShell } from './shell.ts';
import { type Store, useStore } from './store.ts';

function useOffer<Kind extends keyof OfferKinds>(kind: Kind, offer: OfferKinds[Kind] | undefined): void {
  const store: Store<readonly OfferKinds[Kind][]> = useShell().offers[kind];
  const { visible } = useLayer();
  useLayoutEffect(() => {
    if (!visible || !offer) return;
    store.set([...store.get(), offer]);
    return () => store.set(store.get().filter((other) => other !== offer));
  }, [store, visible, offer]);
}

export function useOffers<Kind extends keyof OfferKinds>(kind: Kind): readonly OfferKinds[Kind][] {
  return useStore<readonly OfferKinds[Kind][]>(useShell().offers[kind]);
}

/** Says what this view is about. */
export function useSubject({ graph, alarm, markedAlarms, clearMarks, dashboard, range }: Subject): void {
  const subject = useMemo(
    () => ({ graph, alarm, markedAlarms, clearMarks, dashboard, range }),
    [graph, alarm, markedAlarms, clearMarks, dashboard, range],
  );
  useOffer('subject', subject);
}

/** What the view on screen is about. For companions only: a view that both gave and read a subject would loop. */
export function useCurrentSubject(): Subject {
  const parts = useOffers('subject').flatMap((subject) => Object.entries(subject));
  return Object.fromEntries(parts.filter(([, value]) => value !== undefined));
}

/** Puts the age of this data in the header, with its error and a stale mark when they apply. */
export function useFreshness({ fetchedAt, staleAt, error }: Freshness): void {
  const freshness = useMemo(() => ({ fetchedAt, staleAt, error }), [fetchedAt, staleAt, error]);
  useOffer('freshness', freshness);
}

/** A line above the hints, for as long as `text` is given. */
export function useNotice(text: string | undefined, role: Role = 'warning'): void {
  const notice = useMemo(() => (text ? { text, role } : undefined), [text, role]);
  useOffer('notice', notice);
}

/** A few characters in the header. Muted ones are the first to go when it is narrow. */
export function useHeaderItem(text: string | undefined, role: Role = 'muted', brief?: string): void {
  const item = useMemo(() => (text ? { text, brief, role } : undefined), [text, brief, role]);
  useOffer('headerItem', item);
}

export function useTextOpener(opener: TextOpener): void {
  useOffer('opener', opener);
}
