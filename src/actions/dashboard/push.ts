import { type Connection, pinnedTo } from '../../aws/connection.ts';
import type { Api } from '../../core/api.ts';
import { type Body, sameJson } from '../../core/dashboard/body.ts';
import { isDashboardName, type Layout, otherAccountNote } from '../../core/dashboard/layout.ts';
import { templateEscapes } from '../../core/dashboard/template/placeholders.ts';
import { unfilledPlaceholders } from '../../core/dashboard/widget-reader.ts';
import { Failure } from '../../core/failure.ts';
import { findDashboard } from '../../live/dashboard/dashboards.ts';
import type { Layouts } from '../../store/layouts/layouts.ts';
import { type Recorder, recorded } from '../changes/record.ts';
import type { Execution, Plan } from '../plan.ts';
import { bodyDiff } from './body-diff.ts';
import { syncedBody } from './pull.ts';

export interface Push {
  readonly recorder: Recorder;
  readonly layouts: Layouts;
  readonly connection: Connection;
  readonly name: string;
  /** The dashboard's name. By default, the one it was pulled from, or the layout's own. */
  readonly as?: string;
  /** Replace the account's dashboard even though it holds changes that the layout has not seen. */
  readonly force?: boolean;
  readonly signal?: AbortSignal;
}

export interface PushPlan extends Plan {
  /** The account already has this very body. */
  readonly upToDate: boolean;
}

function unseenChange(target: string, base: Body | undefined, remote: Body | undefined): string | undefined {
  if (sameJson(base, remote)) return undefined;
  if (!base) return `The account already has a dashboard named ${target}, which this layout was not pulled from`;
  return `The account's dashboard ${target} has ${remote ? 'changed' : 'been deleted'} since it was last pulled or pushed`;
}

/** They are not removed, since a label may really be a dollar sign and a figure. The account's own are known to be. */
function escapesWarning(body: Body, remote: Body | undefined): string | undefined {
  const known = templateEscapes(remote);
  const escapes = templateEscapes(body).filter((text) => !known.includes(text));
  return escapes.length > 0
    ? `It has a template's escapes, which are pushed as they are written: ${escapes.join(', ')}`
    : undefined;
}

function warningsFor(
  layout: Layout,
  remote: Body | undefined,
  accountId: string | undefined,
  unseen: string | undefined,
): string[] {
  const placeholders = unfilledPlaceholders(layout.body, new Map());
  const unfilled = placeholders.length > 0 ? `It has unfilled placeholders: ${placeholders.join(', ')}` : undefined;
  return [unseen, otherAccountNote(layout, accountId), unfilled, escapesWarning(layout.body, remote)].flatMap(
    (warning) => warning ?? [],
  );
}

/** Returns CloudWatch's warnings. When it rejects the body, the failure holds its messages. */
async function put(connection: Connection, input: Api.PutDashboardInput, signal: AbortSignal): Promise<string[]> {
  const { DashboardValidationMessages = [] } = await connection.call('PutDashboard', input, { signal });
  return DashboardValidationMessages.map(({ DataPath, Message }) => [DataPath, Message].filter(Boolean).join(': '));
}

export async function planPush({ recorder, layouts, connection, name, as, force, signal }: Push): Promise<PushPlan> {
  const layout = layouts.read(name);
  const target = as ?? layout.synced?.name ?? name;
  if (!isDashboardName(target)) {
    throw new Failure('invalid', `CloudWatch does not accept "${target}" as a dashboard's name`, {
      hint: 'Use only letters, digits, - and _: rename the layout, or give --name.',
    });
  }
  const [account, remote] = await Promise.all([connection.identify(), findDashboard(connection, target, { signal })]);
  const upToDate = sameJson(remote, layout.body);
  const unseen = upToDate ? undefined : unseenChange(target, syncedBody(layout, target, account.accountId), remote);
  if (unseen && !force) {
    const hint = remote
      ? 'Pull it first, or push with --force to replace it.'
      : 'Push with --force to create it again.';
    throw new Failure('refused', unseen, { hint });
  }
  const pinned = pinnedTo(connection, account);
  const input = { DashboardName: target, DashboardBody: JSON.stringify(layout.body) };
  const title = `${remote ? 'Replace' : 'Create'} the dashboard ${target}`;

  async function send({ report, signal }: Execution): Promise<void> {
    const replaced = remote && { body: remote, preferences: {}, madeIn: account.accountId };
    const kept = replaced && (await layouts.keep(name, replaced));
    const deed = { kind: 'dashboard', summary: title, targets: [target], before: remote, after: layout.body } as const;
    const warnings = await recorded(recorder, account, deed, () => put(pinned, input, signal));
    report({ ok: true, text: `Pushed ${name} to the dashboard ${target}` });
    if (kept) report({ ok: true, text: `The body that it replaced is kept in ${kept}` });
    for (const warning of warnings) report({ ok: true, text: `CloudWatch warns: ${warning}` });
  }

  async function execute(execution: Execution): Promise<void> {
    // PutDashboard cannot check this itself, and the question may have been on screen for a long time.
    if (!sameJson(await findDashboard(pinned, target, { signal: execution.signal }), remote)) {
      throw new Failure('refused', `The account's dashboard ${target} changed just now, so nothing was pushed`);
    }
    if (upToDate) execution.report({ ok: true, text: `The account's dashboard ${target} is up to date` });
    else await send(execution);
    const synced = { name: target, accountId: account.accountId, body: layout.body };
    await layouts.update(name, (current = layout) => ({ madeIn: account.accountId, ...current, synced }));
  }

  return {
    title,
    accounts: [account],
    details: await bodyDiff(remote, layout.body),
    warnings: warningsFor(layout, remote, account.accountId, unseen),
    consent: { kind: 'yes' },
    requests: upToDate ? [] : [{ operation: 'PutDashboard', input }],
    execute,
    upToDate,
  };
}
