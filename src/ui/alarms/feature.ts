import type { Feature } from '../shell/feature.ts';

export const ALARMS_FEATURE: Feature = { keys: [] };
