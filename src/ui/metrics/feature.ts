import type { Feature } from '../shell/feature.ts';

export const METRICS_FEATURE: Feature = { keys: [] };
