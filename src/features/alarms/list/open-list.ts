import { setImmediate as nextTurn } from 'node:timers/promises';
import type { CommandContext } from '../../../cli/context.ts';
import { settled } from '../../../data/watch.ts';
import type { Cancel } from '../../../lib/time/clock.ts';
import type { Route } from '../../../ui/routes.ts';
import { openingLines } from './opening-lines.ts';

/** Starts the list's watch. Only its first page of firing alarms is asked for, so that other calls delay no frame. */
async function watchEarly(context: CommandContext): Promise<Cancel | undefined> {
  const { aws, source } = await context.connect();
  // A prompt belongs on the screen, which also shows a failure.
  const mayPrompt = (): Promise<boolean> =>
    source
      .connection()
      .mayPrompt()
      .catch(() => true);
  if (source.places.length > 1 || (await mayPrompt())) return undefined;
  const release = aws.holdCalls((input) => 'StateValue' in input);
  const subscriptions = [source.alarms(), source.account()].map((watch) => watch.subscribe(() => {}));
  // No alarm may be shown before the account is, since its profile chooses the kept filter and the banner.
  await settled(source.account());
  return () => {
    release();
    for (const unsubscribe of subscriptions) unsubscribe();
  };
}

/** Lets sockets connect, send and receive as far as they can at once. It does not wait for the network. */
async function runSockets(): Promise<void> {
  await nextTurn();
  await nextTurn();
}

/** Opens the app on the list. The request for the firing alarms travels while React loads. */
export async function openList(context: CommandContext, list: Route<'alarms'>): Promise<void> {
  const early = watchEarly(context).catch(() => undefined);
  await runSockets();
  const { openApp } = await import('../../../cli/open-app.tsx');
  await openApp(context, { pane: 'alarms', show: list }, undefined, async () => {
    const afterFrame = await early;
    await runSockets();
    const { source } = await context.connect();
    // Ink has to load in any case, and the reply may come meanwhile.
    if (afterFrame && !source.alarms().get().value) await import('ink').then(runSockets);
    const opening = afterFrame && list.filter === undefined ? openingLines(context, source) : undefined;
    return { opening, afterFrame };
  });
}
