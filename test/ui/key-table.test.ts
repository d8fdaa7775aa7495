import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { FEATURES } from '../../src/features/index.ts';
import { groupBy } from '../../src/lib/group.ts';
import { actionsOf } from '../../src/ui/keys/groups.ts';
import { createKeymap } from '../../src/ui/keys/keymap.ts';
import { keyGroupsOf } from '../../src/ui/shell/feature.ts';
import { openApp } from '../support/app.ts';
import { openSandbox } from '../support/sandbox.ts';
import { scratchFolder } from '../support/scratch.ts';

const GROUPS = keyGroupsOf(FEATURES);
// A dialog takes every key, so its keys never meet those of a view.
const ACTIONS = GROUPS.filter(({ views }) => !views?.includes('dialog')).flatMap(actionsOf);
const BY_KEY = [...groupBy(ACTIONS, ({ keys }) => keys)];

const meaningOf = ({ means, label }) => means ?? label;
const named = (sets) => sets.map(([name, actions]) => `${name}: ${actions.map(({ id }) => id).join(', ')}`);

describe('the default keys', () => {
  test('a key that starts a write is harmless nowhere', () => {
    const mixed = BY_KEY.filter(([, actions]) => new Set(actions.map(({ writes }) => writes)).size > 1);
    expect(named(mixed)).toEqual([]);
  });

  test('a meaning has one key, or one for what is saved and one for what is not', () => {
    const bound = ACTIONS.filter(({ keys }) => keys.length > 0);
    const meanings = groupBy(bound, (action) => `${meaningOf(action)}${action.writes ? ' (writes)' : ''}`);
    const shareAKey = (actions) => actions[0].keys.some((key) => actions.every(({ keys }) => keys.includes(key)));
    expect(named([...meanings].filter(([, actions]) => !shareAKey(actions)))).toEqual([]);
  });

  test('a key means nothing else in a view that has its meaning', () => {
    const taken = ACTIONS.flatMap((action) => {
      const alike = ACTIONS.filter((other) => meaningOf(other) === meaningOf(action) && other.writes === action.writes);
      const keys = alike.flatMap((other) => other.keys).filter((key) => key.length === 1);
      const rivals = ACTIONS.filter(
        (other) =>
          meaningOf(other) !== meaningOf(action) &&
          other.group.views?.some((view) => action.group.views?.includes(view)) &&
          other.keys.some((key) => keys.includes(key)),
      );
      return action.keys.length === 0 && rivals.length > 0 ? [[action.id, rivals]] : [];
    });
    expect(named(taken)).toEqual([]);
  });

  // `means` can claim anything, so the description has to bear it out.
  test.each([
    ['a', /^Add /],
    ['b', /^(Switch to another|Choose) /],
    ['c', /^Clear the marks$/],
    ['o', /^Open /],
    ['r', /its resource's|this request/],
    ['u', /^Undo /],
    ['Q', / query$/],
  ])('%s has one meaning', (key, wording) => {
    const actions = new Map(BY_KEY).get(key);
    expect(new Set(actions.map(meaningOf)).size).toBe(1);
    for (const { description } of actions) expect(description).toMatch(wording);
  });

  test('no letter has more than two meanings', () => {
    const crowded = BY_KEY.filter(([key, actions]) => /^[a-z]$/i.test(key) && new Set(actions.map(meaningOf)).size > 2);
    expect(named(crowded)).toEqual([]);
  });
});

async function openAlarms({ keys = {}, ...size } = {}) {
  const server = await openSandbox();
  server.addAlarm({ AlarmName: 'busy', state: 'ALARM' });
  const home = scratchFolder();
  mkdirSync(join(home, '.config/cwtop'), { recursive: true });
  writeFileSync(join(home, '.config/cwtop/config.json'), JSON.stringify({ keys }));
  const app = await openApp({ server, home, ...size });
  await app.sees('busy');
  return app;
}

describe('a rebinding', () => {
  test("wins over a pane's, a view's and a global default, and is hinted in its place", async () => {
    const keys = ['L', '5', 'W', '@', 'O'];
    const app = await openAlarms({ keys: { 'app.help': keys }, width: 240 });
    await app.sees('L help');
    expect(app.text()).not.toMatch(/L logs|W why|O sort|keys\./);
    for (const key of keys) {
      await app.press(key);
      await app.sees('─ Keys');
      await app.press('escape');
      await app.seesNo('─ Keys');
    }
  });

  test('can bring back the keys that have moved', () => {
    const keys = {
      'widget.series': ['space'],
      'widget.moveRight': ['L'],
      'history.author': ['W'],
      'act.menu': ['a'],
      'graph.compare': ['c'],
      'form.save': ['s', 'ctrl-s'],
    };
    expect(createKeymap(GROUPS, keys).problems).toEqual([]);
  });

  test('is refused where it meets another of the same key', () => {
    const { problems } = createKeymap(GROUPS, { 'act.mute': ['f2'], 'alarms.sort': ['f2'] });
    expect(problems).toEqual([expect.stringContaining('"f2" is already alarms.sort')]);
  });
});

test('the palette finds an action by the words of its hint', async () => {
  const app = await openApp({ args: ['--sandbox'] });
  await app.sees('x set state');
  await app.press(':');
  await app.type('set state');
  await app.sees(/▸ Force the alarm's state/);
});

test("help begins with the view's own keys, and names what only the palette has", async () => {
  const app = await openAlarms({ height: 120 });
  await app.press('?');
  await app.sees(
    /In this view.*The alarm list.*Why.*its logs.*Acting on alarms.*: palette +Drill.*Lists.*Polling.*Everywhere/s,
  );
});

test('at 80 columns help has every key of an action, and wraps beside the keys', async () => {
  const app = await openAlarms({ width: 80, height: 140 });
  await app.press('?');
  await app.sees(/j down ctrl-n +Move down/);
  await app.sees(/│ W +Show what changed.*\n *│ {10,}\S/);
});

test('at 80 columns the table of calls keeps each cost on its own row', async () => {
  const app = await openAlarms({ width: 80, height: 24 });
  await app.press('H');
  await app.press('$');
  await app.sees(/OPERATION +CALLS.* COST +│.*DescribeAlarmHistory +\d.* - +│/s);
  expect(app.text()).toMatch(/OPERATION.*COST/);
});

test('at 80 columns the header has the account, the region, all five panes and the age', async () => {
  const app = await openAlarms({ width: 80, height: 24 });
  await app.sees(/^.*123456789012 +us-east-1 +1 Alarms +2 +3 +4 +5 +<?\d+s ago/);
});
