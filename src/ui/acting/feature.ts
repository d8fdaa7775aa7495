import type { Feature } from '../shell/feature.ts';
import { Acting } from './acting.ts';
import { ACTING_KEYS } from './keys.ts';

export const ACTING_FEATURE: Feature = { keys: [ACTING_KEYS], Companion: Acting };
