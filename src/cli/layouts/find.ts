import { statSync } from 'node:fs';
import { namespaceFacts } from '../../core/catalog/catalog.ts';
import { type DashboardRef, requireLayoutName } from '../../core/dashboard/layout.ts';
import { type ShownDashboard, viewingOf } from '../../core/dashboard/viewing.ts';
import { matchValues } from '../../core/dashboard/widget-reader.ts';
import { Failure } from '../../core/failure.ts';
import { checkRange } from '../../core/graph/navigate.ts';
import { watchDashboardList } from '../../live/dashboard/dashboards.ts';
import { loadTarget, type OpenedDashboard } from '../../live/dashboard/target.ts';
import { settled } from '../../live/watch.ts';
import { readDashboardStream } from '../../store/layouts/dashboard-file.ts';
import { type Layouts, noSuchLayout, openLayouts } from '../../store/layouts/layouts.ts';
import { didYouMean } from '../../text/near.ts';
import type { Context } from '../frame/context.ts';
import { rangeFromFlags } from '../frame/range.ts';

export const STANDARD_INPUT = '-';

interface Finding {
  readonly remote?: boolean;
  readonly auto?: boolean;
}

export const layoutsOf = ({ folders, clock }: Context): Layouts => openLayouts(folders, clock);

export function requireLayout(layouts: Layouts, name: string): string {
  if (layouts.has(requireLayoutName(name))) return name;
  throw noSuchLayout(
    name,
    didYouMean(
      name,
      layouts.list().map((layout) => layout.name),
    ),
  );
}

function isFile(path: string): boolean {
  try {
    return !statSync(path).isDirectory();
  } catch {
    return false;
  }
}

function kindOf(name: string, { remote, auto }: Finding, layouts: Layouts): DashboardRef['kind'] {
  if (remote && auto) throw new Failure('usage', 'Give either --remote or --auto, not both');
  if (remote) return 'remote';
  if (auto) return 'automatic';
  if (layouts.has(name)) return 'layout';
  if (name === STANDARD_INPUT || isFile(name)) return 'file';
  if (namespaceFacts(name) && name.includes('/')) return 'automatic';
  // No dashboard in an account has these in its name, so the message to give is that the file is missing.
  return /[/\\]|\.\w+$/.test(name) ? 'file' : 'remote';
}

async function withNearNames(context: Context, name: string, { remote }: Finding): Promise<Failure> {
  const listed = (await settled(watchDashboardList((await context.connect()).source))).value ?? [];
  const hint = didYouMean(
    name,
    [...(remote ? [] : layoutsOf(context).list()), ...listed].map((one) => one.name),
  );
  const message = remote
    ? `The account has no dashboard named ${name}`
    : `There is no layout, file or dashboard named ${name}`;
  return new Failure('not-found', message, { hint: hint ?? 'cwtop dash lists them.' });
}

/** What a name on the command line stands for, and its body. */
async function findDashboard(
  context: Context,
  name: string,
  finding: Finding,
): Promise<{ target: DashboardRef; opened: OpenedDashboard }> {
  const layouts = layoutsOf(context);
  const target = { kind: kindOf(name, finding, layouts), name };
  if (target.kind === 'file' && name === STANDARD_INPUT) {
    const { body, notes } = await readDashboardStream(context.runtime.terminal.input, 'Standard input');
    return { target, opened: { name: 'standard input', layout: { body, preferences: {} }, notes } };
  }
  try {
    return { target, opened: await loadTarget((await context.connect()).source, layouts, target) };
  } catch (error) {
    const isUnknown = target.kind === 'remote' && error instanceof Failure && error.kind === 'not-found';
    throw isUnknown ? await withNearNames(context, name, finding) : error;
  }
}

export interface DashOptions extends Finding {
  readonly var?: readonly (readonly [name: string, value: string])[];
}

export interface FoundDashboard {
  readonly target: DashboardRef;
  readonly opened: OpenedDashboard;
  readonly shown: ShownDashboard;
}

/** The dashboard that a name and the flags ask for, with its variables, range and period. */
export async function dashboardFromFlags(
  context: Context,
  name: string,
  options: DashOptions,
): Promise<FoundDashboard> {
  const asked = await rangeFromFlags(context);
  const { target, opened } = await findDashboard(context, name, options);
  const { body, preferences } = opened.layout;
  const now = context.clock.now();
  const given = [...Object.entries(preferences.values ?? {}), ...matchValues(body, new Map(options.var))];
  const values = new Map([...new Map(given)].filter(([, value]) => value !== ''));
  const usual = viewingOf(body, now);
  const viewing = { range: asked ? checkRange(asked, now) : usual.range, period: context.flags.period ?? usual.period };
  return { target, opened, shown: { name: opened.name, body, values, looks: preferences.looks ?? {}, viewing } };
}
