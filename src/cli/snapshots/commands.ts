import type { CommandSpec } from '../frame/command.ts';

export const SNAPSHOTS_COMMANDS: readonly CommandSpec[] = [];
