import { onTestFinished } from 'vitest';
import { systemClock } from '../../src/core/clock.ts';
import { DEFAULT_SETTINGS } from '../../src/core/settings.ts';
import { createLive } from '../../src/live/live.ts';
import { openAws } from './aws.ts';
import { scratchFolder } from './scratch.ts';

/** The polling layer over the real SDK, closed when the test ends. Those given the same `cache` are panes of one user. */
export function openLive(url, options = {}) {
  const { clock = systemClock, cache = scratchFolder(), places = [{ region: 'us-east-1' }], env = {} } = options;
  const { interactive, refresh } = options;
  const settings = { ...DEFAULT_SETTINGS, ...options.settings };
  const aws = openAws(url, { ...options, clock, cache });
  const folders = { cache, config: cache, state: cache };
  const live = createLive({ aws, clock, folders, settings, env, interactive, refresh });
  onTestFinished(() => live.close());
  return { live, aws, source: live.source(places) };
}
