import { memo, type ReactNode, useMemo } from 'react';
import { Lines } from '../screen/lines.tsx';
import { useLayer } from '../shell/layer.ts';
import { useSession } from '../shell/session.ts';
import { useNavigation } from '../shell/shell.ts';
import { useStore } from '../shell/store.ts';
import { useNow } from '../shell/use-now.ts';
import { useOffers } from '../shell/use-offers.ts';
import { useWatches } from '../shell/use-watch.ts';
import { PANE_FEATURES } from './features.ts';
import { ageLine } from './freshness.tsx';
import { headerLine } from './header-line.ts';
import type { Host } from './host.ts';

export const Header = memo(function Header({ host }: { readonly host: Host }): ReactNode {
  const { label, start } = host;
  const { source, settings, utc } = useSession();
  const { width } = useLayer();
  const { pane } = useStore(useNavigation().whereabouts);
  const watches = useMemo(() => source.places.map((place) => source.account(place)), [source]);
  const accounts = useWatches(watches).flatMap(({ value }) => value ?? []);
  const freshness = useOffers('freshness');
  const now = useNow();
  const line = headerLine(width, {
    accounts,
    label,
    banner: label
      ? undefined
      : accounts.map(({ profile = 'default' }) => settings.profiles[profile]?.banner).find(Boolean),
    tabs: PANE_FEATURES.flatMap(({ id, title }, index) =>
      start.panes?.includes(id) === false ? [] : [{ number: index + 1, title, current: id === pane }],
    ),
    items: [...(utc ? [{ text: 'UTC', role: 'muted' as const }] : []), ...useOffers('headerItem')],
    age: source.recordedAt === undefined ? ageLine(freshness, now) : [],
  });
  return <Lines lines={[line]} />;
});
