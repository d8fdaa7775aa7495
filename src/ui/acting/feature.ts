import type { Feature } from '../shell/feature.ts';

export const ACTING_FEATURE: Feature = { keys: [] };
