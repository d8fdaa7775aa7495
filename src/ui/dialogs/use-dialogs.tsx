import { type ReactNode, useMemo, useState } from 'react';
import { Failure, toFailure } from '../../lib/failure.ts';
import type { Line } from '../../lib/text/line.ts';
import { wrapText } from '../../lib/text/wrap.ts';
import { failureLines } from '../controls/placeholder.tsx';
import { useTextField } from '../controls/use-text-field.ts';
import { DIALOG_KEYS } from '../keys/groups.ts';
import { useIgnoredTyping, useKeys } from '../keys/use-keys.ts';
import { type DialogStack, useShell } from '../shell/shell.ts';
import { Confirm, type ConfirmOptions } from './confirm.tsx';
import { Dialog, Reader, type ReaderProps, useDialogRoom } from './dialog.tsx';
import { Picker, type PickOptions } from './picker.tsx';

/** Each settles when its dialog closes: with nothing, or false, if the user pressed Esc. */
export interface Dialogs {
  pick<T>(options: PickOptions<T>): Promise<T | undefined>;
  ask<T>(options: AskOptions<T>): Promise<T | undefined>;
  confirm(options: ConfirmOptions): Promise<boolean>;
  read(title: string, lines: ReaderProps['lines']): Promise<void>;
  /** Swallows keys while a job runs. Esc aborts the job, and this then rejects as `cancelled`, which shows nothing. */
  waitFor<T>(title: string, job: (signal: AbortSignal) => Promise<T>): Promise<T>;
  /** A dialog of your own, built on `Dialog`. */
  show: DialogStack['show'];
}

export function useDialogs(): Dialogs {
  const { show } = useShell().dialogs;
  return useMemo(
    (): Dialogs => ({
      pick: (options) => show((close) => <Picker options={options} close={close} />),
      ask: (options) => show((close) => <Prompt options={options} close={close} />),
      confirm: async (options) => (await show<true>((close) => <Confirm options={options} close={close} />)) ?? false,
      read: (title, lines) => show<never>((close) => <Reader title={title} lines={lines} close={close} />),
      waitFor: (title, job) => waitFor(show, title, job),
      show,
    }),
    [show],
  );
}

async function waitFor<T>(show: Dialogs['show'], title: string, job: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const cancel = new AbortController();
  const running = job(cancel.signal);
  const finished = await show<true>((close) => {
    const finish = (): void => close(true);
    running.then(finish, finish);
    return <Waiting title={title} />;
  });
  if (finished) return running;
  cancel.abort();
  throw new Failure('cancelled', 'Cancelled');
}

function Waiting({ title }: { readonly title: string }): ReactNode {
  useIgnoredTyping();
  return <Dialog title={title} room={useDialogRoom(60)} lines={[[{ text: 'One moment…', role: 'muted' }]]} />;
}

interface AskOptions<T> {
  readonly title: string;
  readonly initial?: string;
  /** Shown under the field. */
  readonly help?: string;
  /** What it throws is shown under the field, which keeps what was typed. */
  parse(text: string): T | Promise<T>;
  /** What Tab turns the text into. */
  complete?(text: string): string;
}

/** One line of text to type. */
function Prompt<T>({ options, close }: { readonly options: AskOptions<T>; close(answer?: T): void }): ReactNode {
  const { title, initial = '', help, parse, complete } = options;
  const [text, setText] = useState(initial);
  const [checking, setChecking] = useState(false);
  const [refused, setRefused] = useState<{ readonly text: string; readonly failure: Failure }>();
  const failure = refused?.text === text ? refused.failure : undefined;
  const room = useDialogRoom();
  // The text that is being checked is the text that will be used, so it must stay as it is.
  const change = (next: string): void => setText(checking ? text : next);
  const field = useTextField({ value: text, onChange: change });
  useIgnoredTyping(checking);

  const accept = async (): Promise<void> => {
    if (checking) return;
    setChecking(true);
    try {
      close(await parse(text));
    } catch (error) {
      setRefused({ text, failure: toFailure(error) });
      setChecking(false);
    }
  };
  useKeys(DIALOG_KEYS, { accept, complete: complete && (() => change(complete(text))) });

  const lines: Line[] = [
    [{ text: '› ', role: 'key' }, ...field.line(room.width - 2)],
    ...(checking ? wrapText('Checking…', room.width, { role: 'muted' }) : []),
    ...(failure && !checking ? failureLines(failure, room.width) : []),
    ...(help ? wrapText(help, room.width, { role: 'muted' }) : []),
  ];
  return <Dialog title={title} room={room} lines={lines} />;
}
