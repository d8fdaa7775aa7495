import { type ReactNode, useEffect, useMemo, useState } from 'react';
import { QUIET_BEFORE_ANSWER } from '../../actions/plan.ts';
import type { Line } from '../../core/line.ts';
import { wrapLine } from '../../text/wrap.ts';
import { useCapture } from '../keys/use-keys.ts';
import type { Key } from '../screen/key.ts';
import { useSession } from '../shell/session.ts';
import { type Editing, editingLine, editText, isEditingKey } from '../widgets/text-editing.ts';
import { useScroll } from '../widgets/use-scroll.ts';
import { Dialog, useDialogRoom } from './dialog.tsx';
import { widthToRead } from './reader.tsx';

const NOTHING_TYPED: Editing = { before: '', after: '' };
/** All text but the keys that scroll and cancel, so that a `y` in the middle of a word is no answer. */
const ANSWER_OR_TEXT = /^([^jkgGq]|enter|space|paste)$/u;

export interface ConfirmOptions {
  readonly title: string;
  readonly lines: readonly Line[];
  /** Must be typed out, instead of a `y`. */
  readonly name?: string;
}

interface ConfirmProps {
  readonly options: ConfirmOptions;
  close(answer?: true): void;
}

/** A question that defaults to no. Its keys cannot be rebound, pasted or typed ahead. */
export function Confirm({ options: { title, lines, name }, close }: ConfirmProps): ReactNode {
  const room = useDialogRoom(Math.max(60, widthToRead(title, lines)));
  const [ready, wait] = useQuietSpell();
  const [typed, setTyped] = useState(NOTHING_TYPED);
  const [complaint, setComplaint] = useState('');

  const answerYesOrNo = (key: Key): void => {
    if (key.name.toLowerCase() === 'y' && !key.typedAhead) close(true);
    else if (key.name === 'enter' || key.name.toLowerCase() === 'n') close();
    else wait();
  };
  const answerByName = (key: Key): void => {
    setComplaint('');
    if (key.name === 'paste') setComplaint('A paste does not count: type it.');
    else if (key.name !== 'enter') setTyped(editText(typed, key));
    else if (typed.before + typed.after !== name) setComplaint('That is not the name.');
    else if (key.typedAhead) setComplaint('Press enter by itself to go ahead.');
    else close(true);
  };
  useCapture({
    claims: (key) => (name === undefined ? ANSWER_OR_TEXT.test(key) : key === 'enter' || isEditingKey(key)),
    handle: ready ? (name === undefined ? answerYesOrNo : answerByName) : wait,
  });

  const question = questionLines(name, typed, complaint, room.width).flatMap((line) => wrapLine(line, room.width));
  const footer = [...(room.framed ? [[]] : []), ...question.map((line) => (ready ? line : []))].slice(-room.height);
  const body = useMemo(() => lines.flatMap((line) => wrapLine(line, room.width)), [lines, room.width]);
  return <Dialog title={title} room={room} lines={[...useScroll(body, room.height - footer.length), ...footer]} />;
}

function questionLines(name: string | undefined, typed: Editing, complaint: string, width: number): Line[] {
  if (name === undefined)
    return [
      [
        { text: 'Go ahead? ', bold: true },
        { text: 'y/N', role: 'key' },
      ],
    ];
  return [
    [{ text: 'To go ahead, type ' }, { text: name, bold: true }],
    [{ text: '› ', role: 'key' }, ...editingLine(typed, width - 2)],
    ...(complaint ? [[{ text: complaint, role: 'error' as const }]] : []),
  ];
}

/** Becomes true after a spell with no call to `wait`. */
function useQuietSpell(): [ready: boolean, wait: () => void] {
  const { clock } = useSession();
  const [spell, setSpell] = useState(0);
  const [passed, setPassed] = useState<number>();
  useEffect(() => clock.after(QUIET_BEFORE_ANSWER, () => setPassed(spell)), [clock, spell]);
  return [passed === spell, () => setSpell(spell + 1)];
}
