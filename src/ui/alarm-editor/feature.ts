import type { Feature } from '../shell/feature.ts';

export const ALARM_EDITOR_FEATURE: Feature = { keys: [] };
