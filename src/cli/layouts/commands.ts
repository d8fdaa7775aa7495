import type { CommandSpec } from '../frame/command.ts';

export const LAYOUTS_COMMANDS: readonly CommandSpec[] = [];
