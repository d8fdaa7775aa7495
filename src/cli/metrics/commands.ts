import type { CommandSpec } from '../frame/command.ts';

export const METRICS_COMMANDS: readonly CommandSpec[] = [];
