import type { CommandSpec } from '../frame/command.ts';

export const ACTING_COMMANDS: readonly CommandSpec[] = [];
