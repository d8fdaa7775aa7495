import type { Feature } from '../shell/feature.ts';

export const USAGE_FEATURE: Feature = { keys: [] };
