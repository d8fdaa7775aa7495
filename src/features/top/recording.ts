// Top in a snapshot's file.
import * as z from 'zod';
import type { ViewRecording } from '../../ui/shell/feature.ts';
import { schemas } from '../snapshots/public.ts';
import { jsonOf, readRanking } from './command.ts';
import { type TopProps, withRecordedRanking } from './recorded-ranking.ts';
import { TOP_SORTS } from './target.ts';
import { windowOf } from './watches.ts';

const { metric, optionals, period, place, range, text, time } = schemas;
const { dimensions } = metric.shape;
const GRAPHS_KEPT = 5;

const read = z
  .object({ times: z.array(time), values: z.array(z.number()), period, unsettled: z.int().min(0), fetchedAt: time })
  .extend({ published: text.optional() })
  .refine(
    ({ times, values, unsettled }) =>
      times.length === values.length &&
      unsettled <= times.length &&
      times.every((at, index) => at > (times[index - 1] ?? -1)),
    'it has not one value for each time, in order',
  );

function rankingOf(...[source, props]: Parameters<ViewRecording<TopProps>['load']>): ReturnType<typeof readRanking> {
  return readRanking(withRecordedRanking(source, props), props, windowOf(props, source.now()));
}

export const TOP_RECORDING: ViewRecording<TopProps> = {
  route: optionals({ dimensions, accountId: text, reverse: z.boolean(), place }).extend({
    ...{ namespace: text, metric: text, stat: text, sort: z.enum(TOP_SORTS), range, period },
    kept: z.object({
      resources: z.array(z.object({ dimensions, read: read.optional() })),
      names: z.array(z.tuple([text, text])),
      isListingCut: z.boolean().optional(),
    }),
  }),
  async load(source, props) {
    const ranked = await rankingOf(source, props);
    return ranked ? (await jsonOf(source, ranked, ranked.rows)).json : { resources: [] };
  },
  async graphs(source, props) {
    const { rows = [], ranking, window } = (await rankingOf(source, props)) ?? {};
    return rows.slice(0, GRAPHS_KEPT).flatMap(({ resource }) => {
      const metric = ranking?.metrics.get(resource.key);
      if (!metric || !ranking || !window) return [];
      return { rows: [{ kind: 'metric' as const, id: 'm1', metric, stat: ranking.stat }], ...window, ...props.place };
    });
  },
};
