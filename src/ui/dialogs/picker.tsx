import { type ReactNode, useEffect, useMemo, useState } from 'react';
import { cutEnd, cutMiddle, spread } from '../../lib/text/fit.ts';
import type { Line } from '../../lib/text/line.ts';
import { textWidth } from '../../lib/text/width.ts';
import { GUTTER, listRow, useList } from '../controls/use-list.ts';
import { useTextField } from '../controls/use-text-field.ts';
import { DIALOG_KEYS } from '../keys/groups.ts';
import { useKeys } from '../keys/use-keys.ts';
import { Dialog, useDialogRoom } from './dialog.tsx';

const MAX_ROWS = 16;

export interface Choice<T> {
  readonly value: T;
  readonly label: string;
  /** Shown dimly at the right, and searched too. */
  readonly detail?: string;
  /** Another name that finds it, in lower case. It is not shown. */
  readonly alias?: string;
}

export interface PickOptions<T> {
  readonly title: string;
  readonly choices: readonly Choice<T>[];
  /** Selected at first. */
  readonly current?: T;
  /** Further choices made from what is typed, such as a period that is not in the list. */
  typed?(text: string): readonly Choice<T>[];
  /** What can be typed. */
  readonly placeholder?: string;
  onHighlight?(value: T): void;
}

export function matchingChoices<T>({ choices, typed }: PickOptions<T>, query: string): readonly Choice<T>[] {
  const text = query.trim().toLowerCase();
  if (text === '') return choices;
  const words = text.split(/\s+/);
  const rank = ({ label, alias }: Choice<T>): number => {
    const name = label.toLowerCase();
    const isExact = name === text || alias === text;
    return [isExact, name.startsWith(text), words.every((word) => name.includes(word)), true].indexOf(true);
  };
  const listed = choices.filter(({ label, detail = '', alias }) => {
    const searched = `${label} ${detail}`.toLowerCase();
    return alias?.startsWith(text) || words.every((word) => searched.includes(word));
  });
  const made = (typed?.(query.trim()) ?? []).filter((choice) => !listed.some(({ label }) => label === choice.label));
  return [...listed, ...made].sort((a, b) => rank(a) - rank(b));
}

/** A list to choose from, narrowed by typing. */
export function Picker<T>({
  options,
  close,
}: {
  readonly options: PickOptions<T>;
  close(answer?: T): void;
}): ReactNode {
  const [query, setQuery] = useState('');
  const choices = useMemo(() => matchingChoices(options, query), [options, query]);
  return <PickerView {...{ options, choices, query, setQuery, close }} />;
}

interface PickerViewProps<T> {
  readonly options: PickOptions<T>;
  /** In place of the options' title. */
  readonly title?: string;
  /** Those that match the query. */
  readonly choices: readonly Choice<T>[];
  /** More choices may come. */
  readonly loading?: boolean;
  readonly query: string;
  setQuery(query: string): void;
  close(answer?: T): void;
}

/** Draws a picker whose owner does the matching. */
export function PickerView<T>(props: PickerViewProps<T>): ReactNode {
  const { options, title = options.title, choices, loading, query, setQuery, close } = props;
  const wanted = useMemo(() => widthFor(options), [options]);
  const room = useDialogRoom(wanted);
  const field = useTextField({ value: query, onChange: setQuery });
  const keyOf = ({ label, detail }: Choice<T>): string => `${label}\n${detail}`;
  const current = options.choices.find(({ value }) => value === options.current);
  const height = Math.max(1, Math.min(MAX_ROWS, room.height - 1));
  const list = useList({
    items: choices,
    keyOf,
    height,
    loading,
    resetOn: query,
    initialKey: current && keyOf(current),
  });
  const { selected } = list;
  useEffect(() => {
    if (selected) options.onHighlight?.(selected.value);
  }, [options, selected]);
  useKeys(DIALOG_KEYS, { accept: { run: () => selected && close(selected.value), label: 'choose' } });

  const placeholder = query ? '' : (options.placeholder ?? 'type to narrow, ↑↓ to move');
  const prompt: Line = [
    { text: '› ', role: 'key' },
    ...field.line(room.width - 12),
    { text: placeholder, role: 'muted' },
  ];
  const position: Line =
    choices.length > height ? [{ text: `${list.index + 1}/${choices.length}`, role: 'muted' }] : [];
  const rows = list.visible.map((choice) =>
    listRow(choiceLine(choice, room.width - GUTTER), room.width, { selected: choice === selected }),
  );
  const body: Line[] = rows.length > 0 ? rows : [[{ text: '  Nothing matches', role: 'muted' }]];
  // With one row, it is better to see what Enter would choose than what was typed.
  const lines = room.height > 1 ? [spread(prompt, position, room.width), ...body] : body;
  return <Dialog title={title} room={room} lines={lines} />;
}

function widthFor<T>({ title, choices, placeholder = '' }: PickOptions<T>): number {
  const widths = choices.slice(0, 200).map(({ label, detail = '' }) => textWidth(label + detail) + GUTTER + 3);
  return Math.min(100, Math.max(44, textWidth(title) + 4, textWidth(placeholder) + 4, ...widths));
}

function choiceLine<T>({ label, detail = '' }: Choice<T>, width: number): Line {
  const shown = cutEnd(detail, Math.max(Math.floor(width / 3), width - textWidth(label) - 2));
  const name = cutMiddle(label, width - textWidth(shown) - 1);
  return spread([{ text: name }], [{ text: shown, role: 'muted' }], width);
}
