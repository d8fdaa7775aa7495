import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';

/** An empty folder that is removed with the test file's scratch HOME. */
export const scratchFolder = () => mkdtempSync(join(process.env.HOME, 'scratch-'));
