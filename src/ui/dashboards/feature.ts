import type { Feature } from '../shell/feature.ts';

export const DASHBOARDS_FEATURE: Feature = { keys: [] };
