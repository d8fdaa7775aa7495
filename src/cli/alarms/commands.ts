import type { CommandSpec } from '../frame/command.ts';

export const ALARMS_COMMANDS: readonly CommandSpec[] = [];
