import { readFileSync } from 'node:fs';
import { sharedPath } from '../../support/outside.ts';

export const recording = (file) => readFileSync(sharedPath('corpus/recorded', file), 'utf8');

const JSON_INSIDE = ['StateReasonData', 'HistoryData', 'DashboardBody'];

/** Opens the members that are JSON in a string, and drops what only a client adds. */
export const unpack = (reply) =>
  JSON.parse(JSON.stringify(reply), (name, value) => {
    if (name === '$metadata' || name === 'ResponseMetadata') return undefined;
    return JSON_INSIDE.includes(name) && typeof value === 'string' ? JSON.parse(value) : value;
  });

/** The same members and list lengths, with each value replaced by its type. */
export const shapeOf = (reply) =>
  JSON.parse(JSON.stringify(unpack(reply)), (_, value) => (typeof value === 'object' ? value : typeof value));
