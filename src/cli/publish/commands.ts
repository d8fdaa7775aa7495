import type { CommandSpec } from '../frame/command.ts';

export const PUBLISH_COMMANDS: readonly CommandSpec[] = [];
