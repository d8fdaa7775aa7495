import type { SandboxAccount, SandboxRegion } from './account.ts';
import { HOME_REGION } from './fleet/story.ts';
import { perform } from './operations.ts';
import type { FleetSize, RegionSeed } from './seed.ts';
import { recordInTrail } from './services/cloudtrail.ts';
import { storeDashboard } from './services/dashboards.ts';
import { seedTopic } from './services/sns.ts';

export type Fleet = 'shop' | 'empty' | FleetSize;

/** Loads the fleet's home region. Any other is loaded when it is first used. */
export async function loadFleet(account: SandboxAccount, fleet: Fleet, start: number): Promise<void> {
  account.clock.catchUp(start);
  if (fleet === 'shop') {
    const { SHOP_REGIONS, shopSeed } = await import('./fleet/shop.ts');
    for (const name of SHOP_REGIONS)
      account.loaders.set(name, (region) => replay(region, shopSeed(name, start), start));
    account.region(HOME_REGION);
  } else if (fleet !== 'empty') {
    replay(account.region(HOME_REGION), (await import('./fleet/large.ts')).largeFleet(start, fleet), start);
  }
}

/** Replays a region's past, up to `start`. */
function replay(region: SandboxRegion, seed: RegionSeed, start: number): void {
  const { clock } = region;
  const now = clock.now();
  region.eventful = seed.eventful;
  region.loaders = seed.loaders;
  region.badRelease = seed.badRelease;
  region.metrics.addFleet(seed.metrics);
  for (const topic of seed.topics) seedTopic(region, topic);
  for (const { time, operation, input, user } of seed.calls) {
    clock.after(time - now, () => perform(region, operation, input, user));
  }
  for (const { time, input, user } of seed.dashboards ?? []) {
    clock.after(time - now, () => {
      storeDashboard(region, input.DashboardName, input.DashboardBody, new Map());
      recordInTrail(region, 'PutDashboard', input, user);
    });
  }
  region.metrics.withSamplesKept(() => clock.catchUp(start));
  region.eventful = undefined;
  clock.catchUp(now);
}
