import { type Body, sameJson } from '../../../core/dashboard/body.ts';
import { bodyText } from '../../../core/dashboard/body-text.ts';
import { Failure, toFailure } from '../../../core/failure.ts';
import { parseDashboardText } from '../../../store/layouts/dashboard-file.ts';
import { useDialogs } from '../../dialogs/use-dialogs.tsx';
import { useScreen } from '../../screen/hooks.ts';
import { useSession } from '../../shell/session.ts';

/** Gives the body as the user's editor left it, or nothing if it is unchanged. A mistake never costs the edit. */
export function useSourceEditor(): (body: Body) => Promise<Body | undefined> {
  const { env } = useSession();
  const screen = useScreen();
  const dialogs = useDialogs();

  return async (body) => {
    const { openDraft } = await import('../../../store/editor.ts');
    const draft = openDraft('dashboard.json', `${bodyText(body)}\n`, env);
    for (let tries = 0; ; tries += 1) {
      const text = await screen.lendTerminal(draft.edit).catch((error: unknown) => {
        if (tries === 0) draft.discard();
        throw error;
      });
      try {
        const edited = parseDashboardText(text, 'The source').body;
        draft.discard();
        return sameJson(edited, body) ? undefined : edited;
      } catch (error) {
        const again = await dialogs.confirm({
          title: 'Go back to the editor',
          lines: [[{ text: toFailure(error).message, role: 'error' }]],
        });
        if (!again) throw new Failure('invalid', `Nothing was changed; your edit is in ${draft.path}`);
      }
    }
  };
}
