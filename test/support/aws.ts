import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { createAws } from '../../src/aws/aws.ts';
import { OPERATIONS } from '../../src/aws/operations.ts';
import { openLedger } from '../../src/data/ledger-file.ts';
import { userFolders } from '../../src/lib/files/folders.ts';
import { DEFAULT_SETTINGS } from '../../src/lib/settings.ts';
import { systemClock } from '../../src/lib/time/clock.ts';
import { scratchFolder } from './scratch.ts';

/** Ceilings that never make a test wait. Pass `limits: {}` for the real ones. */
export const NO_LIMITS = Object.fromEntries(Object.keys(OPERATIONS).map((operation) => [operation, 100_000]));

/** Gives `home` settings under which no rate limit keeps its user waiting. */
export function liftLimits(home, settings = {}) {
  const { config } = userFolders({ HOME: home });
  mkdirSync(config, { recursive: true });
  writeFileSync(join(config, 'config.json'), JSON.stringify({ limits: NO_LIMITS, ...settings }));
  return home;
}

/** The home of a user whom no rate limit keeps waiting. On a clock that stands still, the wait would never end. */
export const unlimitedHome = (settings = {}) => liftLimits(scratchFolder(), settings);

/** The real AWS layer, aimed at `url` and closed when the test ends. Two with one `cache` act as two processes. */
export function openAws(url, { cache = scratchFolder(), limits = NO_LIMITS, settings = {}, ...options } = {}) {
  const aws = createAws({
    env: {},
    clock: systemClock,
    readOnly: false,
    endpointUrl: url,
    credentials: { accessKeyId: 'dummy', secretAccessKey: 'dummy' },
    ledger: openLedger({ cache }),
    settings: { ...DEFAULT_SETTINGS, limits, ...settings },
    ...options,
  });
  onTestFinished(() => aws.close());
  return aws;
}

export const connectTo = (url, { region = 'us-east-1', ...options } = {}) => openAws(url, options).connect({ region });
