import type { CommandSpec } from '../frame/command.ts';

export const ALARM_EDITOR_COMMANDS: readonly CommandSpec[] = [];
