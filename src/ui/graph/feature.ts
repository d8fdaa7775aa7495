import type { Feature } from '../shell/feature.ts';

export const GRAPH_FEATURE: Feature = { keys: [] };
