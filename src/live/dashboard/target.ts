import type { Body } from '../../core/dashboard/body.ts';
import type { DashboardRef, Layout } from '../../core/dashboard/layout.ts';
import { readDashboardFile } from '../../store/layouts/dashboard-file.ts';
import type { Layouts } from '../../store/layouts/layouts.ts';
import type { Source } from '../source.ts';
import { loaded, type Watch } from '../watch.ts';
import { watchAutomatic, watchDashboard } from './dashboards.ts';

/** A dashboard of any kind, in the shape of a layout. */
export interface OpenedDashboard {
  readonly name: string;
  readonly layout: Layout;
  readonly notes: readonly string[];
}

/** Nothing for a layout or a file, which are not the account's. */
export function watchTarget(source: Source, { kind, name }: DashboardRef): Watch<Body> | undefined {
  if (kind === 'remote') return watchDashboard(source, name);
  return kind === 'automatic' ? watchAutomatic(source, name) : undefined;
}

export async function loadTarget(source: Source, layouts: Layouts, target: DashboardRef): Promise<OpenedDashboard> {
  const watch = watchTarget(source, target);
  if (watch) return { name: target.name, layout: { body: await loaded(watch), preferences: {} }, notes: [] };
  if (target.kind === 'layout') return { name: target.name, layout: layouts.read(target.name), notes: [] };
  const { name, body, notes, accountId } = await readDashboardFile(target.name);
  return { name, layout: { body, preferences: {}, madeIn: accountId }, notes };
}
