import fc from 'fast-check';
import { Box } from 'ink';
import { createElement, useRef, useState } from 'react';
import { expect, test } from 'vitest';
import { clamp } from '../../src/lib/clamp.ts';
import { fitLine } from '../../src/lib/text/fit.ts';
import { useHasPainted, useLastPainted } from '../../src/terminal/after-paint.ts';
import { useKeyInput, useSize } from '../../src/terminal/hooks.ts';
import { Cover, Lines } from '../../src/terminal/lines.tsx';
import { linesToText } from '../../src/terminal/plain.ts';
import { BUILT_IN_THEMES } from '../../src/terminal/theme/built-in-themes.ts';
import { show, showLines } from './show.tsx';

const rows = (...texts) => texts.map((text) => [{ text }]);

function List() {
  const { width, height } = useSize();
  const [selected, setSelected] = useState(0);
  useKeyInput(() => setSelected(selected + 1));
  const lines = Array.from({ length: height }, (_, row) => [
    { text: row === selected ? '▸ ' : '  ' },
    { text: '● ALARM', role: 'alarm' },
    { text: ` row ${row} of ${width}x${height}` },
  ]);
  return <Lines lines={lines} selected={selected} />;
}

test('moving the selection writes two rows, and a frame that is the same writes nothing', async () => {
  const app = await show(<List />, { width: 100, height: 50 });
  const written = await app.writtenDuring(() => app.press('j'));
  expect(app.lines()[1]).toBe('▸ ● ALARM row 1 of 100x50');
  expect(written).not.toContain('row 2');
  expect(Buffer.byteLength(written)).toBeLessThan(400);
  expect(await app.writtenDuring(() => app.screen.setTheme(app.screen.theme()))).toBe('');
});

function InTwoSteps() {
  const hasPainted = useHasPainted();
  return <Lines lines={rows('names', hasPainted ? 'graphs' : '')} />;
}

test('opening lines, the first frame and what it left out are written in that order, and leave nothing behind', async () => {
  const app = await show(<InTwoSteps />, { opening: rows('OPENING', '', 'A THIRD LINE') });
  expect(app.seen.written).toMatch(/OPENING.*THIRD.*names.*graphs/s);
  expect(app.text()).toBe('names\ngraphs');
});

function WithPreview({ previewed }) {
  const [selected, setSelected] = useState(0);
  const preview = useRef();
  useKeyInput(() => {
    previewed.push(preview.current.attributes.id);
    setSelected(selected + 1);
  });
  const painted = useLastPainted(selected);
  return (
    <>
      {createElement('ink-box', { ref: preview, id: painted })}
      <Lines lines={rows(['first', 'SECOND', 'third', 'FOURTH'][painted])} />
      <Lines lines={rows(`row ${'wxyz'[selected]}`)} />
    </>
  );
}

test('what a key moves is written before its preview, which is up to date for the next key even in a burst', async () => {
  const previewed = [];
  const app = await show(<WithPreview previewed={previewed} />);
  expect(await app.writtenDuring(() => app.press('j'))).toMatch(/x.*SECOND/s);
  await app.send('jj');
  expect(app.text()).toBe('FOURTH\nrow z');
  expect(previewed).toEqual([0, 1, 2]);
});

test('the screen stays right after more different characters than the painter keeps numbers for', async () => {
  const page = (first) =>
    Array.from({ length: 50 }, (_, row) =>
      Array.from({ length: 50 }, (_, column) => String.fromCodePoint(0x20000 + first + row * 50 + column)).join(''),
    );
  const app = await showLines(rows(...page(0)), { width: 100, height: 50, linesWidth: 100 });
  for (let first = 2500; first <= 25_000; first += 2500) {
    await app.draw(rows(...page(first)));
    expect(app.lines()).toEqual(page(first));
  }
});

test('resizing repaints every cell, keeps the selection and never clears the screen', async () => {
  const app = await show(<List />);
  await app.press('j');
  for (const [width, height] of [
    [120, 40],
    [24, 2],
    [400, 100],
    [40, 10],
  ]) {
    await app.resize(width, height);
    expect(app.lines()).toEqual(
      Array.from({ length: height }, (_, row) => `${row === 1 ? '▸' : ' '} ● ALARM row ${row} of ${width}x${height}`),
    );
  }
  for (const clear of ['[2J', '[3J', '[J', '\x1bc']) expect(app.seen.written).not.toContain(clear);
});

test('Ctrl-L paints over what another program wrote', async () => {
  const app = await show(<List />);
  const before = app.text();
  app.terminal.output.write('\x1b[3;1HBroadcast message from root, and a long one');
  await app.press('ctrl-l');
  expect(app.text()).toBe(before);
});

test('when output backs up, keys are still handled and frames are skipped', async () => {
  const app = await show(<List />);
  const release = app.stall();
  await app.press('j', 'j', 'j', 'j', 'j', 'j', 'j');
  const written = await app.writtenDuring(release);
  expect(written.match(/▸/g)).toHaveLength(2);
  expect(app.find('▸').row).toBe(7);
});

test('any run of frames leaves on the screen what the last alone would', async () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'b', ' ', ' ', '─', '日', 'e\u0301', '⣿'), maxLength: 8 });
  const segment = fc.record({ text, role: fc.constantFrom('text', 'alarm', 'selection') });
  const frames = fc.sample(fc.array(fc.array(segment, { maxLength: 4 }), { maxLength: 3 }), 150);
  const app = await showLines([], { width: 16, height: 3 });
  const cells = () => [0, 1, 2].map((row) => Array.from({ length: 16 }, (_, column) => app.cell(column, row)));
  for (const frame of frames) {
    await app.draw(frame);
    const patched = cells();
    app.terminal.output.write('\x1b[2J');
    await app.press('ctrl-l');
    expect(patched).toEqual(cells());
  }
});

test.each(['terminal', 'dark'])('rows that move, come and go end up right in the %s theme', async (name) => {
  const text = fc.string({ unit: fc.constantFrom('a', 'b', '─', '日', ' ', ' '.repeat(11)), maxLength: 5 });
  const role = fc.constantFrom('text', 'muted', 'alarm', 'ok', 'link', 'selection', 'banner');
  const all = fc.sample(fc.array(fc.record({ text, role }), { maxLength: 3 }), 40);
  const steps = fc.sample(fc.tuple(fc.integer({ min: -4, max: 4 }), fc.nat(11), fc.nat(39)), 60);
  const size = { width: 30, height: 12, theme: BUILT_IN_THEMES.find((theme) => theme.name === name) };
  const [app, fresh] = [await showLines([], size), await showLines([], size)];
  const cells = ({ cell }) => Array.from({ length: 30 * 12 }, (_, at) => cell(at % 30, Math.floor(at / 30)));
  let top = 15;
  for (const [by, row, other] of steps) {
    top = clamp(top + by, 0, 30);
    const frame = [all[0], ...all.slice(top, top + 10), all[1]].with(row, all[other]);
    await app.draw(frame);
    await fresh.draw(frame);
    await fresh.press('ctrl-l');
    expect(cells(app)).toEqual(cells(fresh));
  }
  for (const scroll of [/\[\d+M/, /\[\d+L/]) expect(app.seen.written).toMatch(scroll);
});

test('scrolling by a row writes only the row that comes into view', async () => {
  const all = rows(...'abcdefghij'.split('').map((letter) => letter.repeat(30)));
  const app = await showLines([...all.slice(0, 8), ...rows('footer')]);
  const written = await app.writtenDuring(() => app.draw([...all.slice(1, 9), ...rows('footer')]));
  expect(app.lines().map((line) => line[0] ?? '')).toEqual([...'bcdefghif', '']);
  expect(written.match(/[a-j]{30}/g)).toEqual(['i'.repeat(30)]);
});

test.each([
  '日本語',
  'e\u0301e\u0301',
  '🔥🔥',
  '👩‍👩‍👧‍👦',
  '⚠️',
  '🇯🇵',
  'a\u200bb',
  'ﾊﾟﾊﾟ',
  'नमस्ते',
  '日本語日本語日本語',
])('the next column starts in its place after %s', async (name) => {
  const row = (text) => [...fitLine([{ text }], 10), { text: '|end' }];
  const app = await showLines([row('xxxxxxxxxx')]);
  await app.draw([row(name)]);
  expect(app.find('|end')).toEqual({ column: 10, row: 0 });
  expect(app.text()).not.toContain('x');
});

test('lines are clipped to the boxes around them, and half a wide character is a blank', async () => {
  const app = await show(
    <Box flexDirection="column">
      <Box height={2}>
        <Box width={5} flexDirection="column">
          <Lines lines={rows('日本語です', 'abcdefgh', 'cut off')} />
        </Box>
        <Lines lines={rows('|1', '|2')} />
        <Lines lines={rows('|3')} />
      </Box>
    </Box>,
  );
  expect(app.text()).toBe('日本 |1|3\nabcde|2');
});

test('a cover hides what is beneath it, and a hidden box draws nothing', async () => {
  const app = await show(
    <>
      <Lines lines={rows('##########', '日本語日本', '##########')} />
      <Cover position="absolute" marginLeft={1} marginTop={1} width={6} height={1}>
        <Lines lines={rows('ok')} />
      </Cover>
      <Box display="none">
        <Lines lines={rows('hidden')} />
      </Box>
    </>,
  );
  expect(app.text()).toBe('##########\n ok     本\n##########');
});

test('control and direction characters are shown, not obeyed, on the screen and in plain output', async () => {
  const lines = rows('a\x1b[2J\x1b]52;c;aGk=\x07\u202eb\r\x9b');
  const shown = String.raw`a\x1b[2J\x1b]52;c;aGk=\x07\u202eb\r\x9b`;
  const app = await showLines(lines);
  expect([app.text(), app.seen.clipboard, app.seen.bells]).toEqual([shown, undefined, 0]);
  expect(linesToText(lines)).toBe(`${shown}\n`);
});

test('only http and https links are clickable', async () => {
  const links = ['https://wiki.example.com/a b\x1b\\\x07c', 'file:///etc/hosts', 'javascript:alert(1)', 'http://'];
  const lines = links.map((link) => [{ text: 'runbook', link }]);
  expect((await showLines(lines)).seen.links).toEqual(['https://wiki.example.com/a%20b%1B/%07c']);
  expect((await showLines(lines, { env: { TERM: 'linux' } })).seen.written).not.toContain('\x1b]');
});
