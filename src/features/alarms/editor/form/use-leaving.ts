// The ways out of the form. None of them loses what was typed without asking.

import { useLayoutEffect } from 'react';
import { readAlarm } from '../../../../aws/read/alarms.ts';
import { isLive } from '../../../../lib/time/range.ts';
import { APP_KEYS } from '../../../../ui/keys/groups.ts';
import { useKeyLabel, useKeys } from '../../../../ui/keys/use-keys.ts';
import { useMessages } from '../../../../ui/shell/shell.ts';
import { fillCopy, fillEdit, fillPlaceholders } from '../../bulk/expand.ts';
import { finalState } from '../backtest/backtest.ts';
import type { LiveBacktest } from '../backtest/use-backtest.ts';
import type { AlarmDraft } from '../draft/draft.ts';
import { exportDraft } from '../export.ts';
import { EDITOR_KEYS, FORM_KEYS } from '../keys.ts';
import { planSave, previewLines, type SaveAlarmOptions } from '../save/save.ts';
import type { Form } from './form.ts';
import type { DraftState } from './use-draft.ts';

const NOT_SAVED = 'Save or discard the alarm first';

interface LeavingOptions {
  readonly form: Form;
  readonly draft: AlarmDraft;
  /** The alarm that is being copied. */
  readonly model: AlarmDraft | undefined;
  readonly draftState: DraftState;
  readonly liveBacktest: LiveBacktest;
  /** Throws the first problem, after moving to its field. */
  requireValid(): void;
}

export function useLeaving({
  form,
  draft: typed,
  model,
  draftState,
  liveBacktest,
  requireValid,
}: LeavingOptions): void {
  const { app, dialogs, navigation, place, runPlan } = form;
  const { original, isChanged } = draftState;
  const draft = original ? fillEdit(typed, original) : model ? fillCopy(typed, model) : fillPlaceholders(typed);
  const messages = useMessages();
  const refreshKey = useKeyLabel(APP_KEYS, 'refresh');

  async function save(): Promise<void> {
    requireValid();
    if (original && !isChanged) return messages.say('Nothing has been changed');
    const { backtest, range } = liveBacktest;
    const options: SaveAlarmOptions = {
      ...{ draft, place, original },
      preview: previewLines(original ? undefined : draft, backtest, isLive(range)),
      backtested: backtest && isLive(range) ? finalState(backtest) : undefined,
      conflictHint: `${refreshKey} takes their change in, and keeps what you typed.`,
    };
    if (await runPlan((signal) => planSave(app, options, signal))) navigation.back();
  }

  async function close(): Promise<void> {
    const choices = [
      { value: () => {}, label: 'keep editing' },
      { value: save, label: 'save…' },
      { value: navigation.back, label: 'discard the changes' },
    ];
    await (isChanged
      ? await dialogs.pick<() => unknown>({ title: 'The alarm is not saved', choices })
      : navigation.back)?.();
  }

  async function refresh(): Promise<void> {
    app.source.refresh();
    if (!original) return;
    const present = await dialogs.waitFor(`Reading ${original.name}`, (signal) =>
      readAlarm(app.source.connection(original.place), original.name, { signal }),
    );
    const { taken, clashes } = draftState.follow(present);
    const news = [
      clashes.length > 0 && `Your change to ${clashes.join(', ')} replaces theirs`,
      taken.length > 0 && `Took in their change to ${taken.join(', ')}`,
    ].filter(Boolean);
    if (news.length > 0) messages.say(news.join('. '));
  }

  useLayoutEffect(() => (isChanged ? navigation.hold(NOT_SAVED) : undefined), [navigation, isChanged]);
  const held = isChanged && { run: () => {}, disabled: NOT_SAVED };
  const inForm = { run: () => {}, disabled: 'Close this form first' };
  useKeys(APP_KEYS, {
    back: close,
    quit: isChanged && { run: close, label: 'close' },
    region: held,
    profile: held,
    refresh,
  });
  useKeys(EDITOR_KEYS, { recipe: inForm, audit: inForm });
  useKeys(FORM_KEYS, {
    save,
    export() {
      requireValid();
      return exportDraft(form, draft, place);
    },
  });
}
