import type { CommandSpec } from '../frame/command.ts';

export const SETUP_COMMANDS: readonly CommandSpec[] = [];
