import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { runCli } from '../../support/cli.ts';
import { hastyClock } from '../../support/hasty-clock.ts';
import { replay, scratchFile } from '../../support/incident.ts';
import { hasShared, sharedPath } from '../../support/outside.ts';
import { openSandbox } from '../../support/sandbox.ts';

const FOLDER = sharedPath('corpus', 'dashboards');
const FILES = hasShared ? readdirSync(FOLDER, { recursive: true }).filter((name) => name.endsWith('.json')) : [];

describe.skipIf(!hasShared)('real dashboards', () => {
  test.each(FILES)('%s finds in its snapshot all that its widgets ask for', async (name) => {
    const clock = hastyClock();
    const server = await openSandbox({ quotas: false, clock });
    const path = scratchFile('');
    const saved = await runCli(['snapshot', path, '--force', '--dash', `${FOLDER}/${name}`], { server, clock });
    expect(saved.stderr).toContain('Saved');
    const { stdout, json } = await replay(path, '--json');
    expect(json.widgets.length).toBeGreaterThan(0);
    expect(stdout).not.toMatch(/the snapshot (has no|does not have)|Recorded with a period|UTC was|Worked out/);
  });
});
