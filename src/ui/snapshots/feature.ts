import type { Feature } from '../shell/feature.ts';

export const SNAPSHOTS_FEATURE: Feature = { keys: [] };
