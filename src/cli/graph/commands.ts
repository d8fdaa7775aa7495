import type { CommandSpec } from '../frame/command.ts';

export const GRAPH_COMMANDS: readonly CommandSpec[] = [];
