import { HISTORY_KEPT_FOR } from '../alarm/history/history-item.ts';
import { titleOf } from '../graph/labels.ts';
import { spanOf } from '../range.ts';
import { type Lookup, rangeOf, type Snapshot } from './snapshot.ts';

type Contents = Omit<Snapshot, 'missing' | 'omitted'>;
type Loss = readonly [what: string, problem: string | undefined, unsupported?: true];

function lookupName({ key, place }: Lookup): string {
  if (key.startsWith('alarm mutes')) return `the mutes of ${place.region}`;
  if (key.startsWith('alarms named')) return "a widget's alarms";
  return key.startsWith('unit') ? "a metric's unit" : "a variable's values";
}

function lossesOf({ graphs, places, lookups }: Contents): Loss[] {
  return [
    ...graphs.flatMap(({ request: { queries, range }, problem, series }) => {
      const what = `the graph of ${titleOf({ rows: queries, range })}`;
      return [...new Set([problem, ...series.map((one) => one.problem)])].map((cause): Loss => [what, cause]);
    }),
    ...places.flatMap(({ place: { region }, problem, histories }): Loss[] => [
      [`the alarms of ${region}`, problem],
      ...histories.map(
        (history): Loss => [`the history of ${history.alarmName ?? region}`, history.problem, history.unsupported],
      ),
    ]),
    ...lookups.map((lookup): Loss => [lookupName(lookup), lookup.problem, lookup.unsupported]),
  ];
}

/** Each cause once, with the first thing that it spoils. */
function describeLosses(losses: readonly Loss[]): string[] {
  const spoiled = new Map<string, string[]>();
  for (const [what, problem] of losses) {
    if (problem !== undefined) spoiled.get(problem)?.push(what) ?? spoiled.set(problem, [what]);
  }
  return [...spoiled].map(
    ([problem, [first, ...others]]) => `${first}${others.length > 0 ? ` and ${others.length} more` : ''}: ${problem}`,
  );
}

/** Where the alarms' history does not reach across the whole range. */
function historyOmissions({ scene, places, recordedAt }: Contents): string[] {
  const { start } = spanOf(rangeOf(scene), recordedAt);
  const kept = Math.max(start, recordedAt - HISTORY_KEPT_FOR);
  const cut = places.flatMap(({ place, histories }) => {
    const [all, changes] = histories.filter(({ alarmName }) => alarmName === undefined);
    if (!all || all.start <= kept) return [];
    const what = changes && changes.start <= kept ? 'actions and edits' : 'history items';
    return [`the oldest ${what} of ${place.region} in the range: there were too many to read`];
  });
  return [...(start < kept ? ['alarm history older than 30 days: CloudWatch had forgotten it'] : []), ...cut];
}

/** What could not be read, and what there was no more of to read. */
export function gapsOf(contents: Contents): Pick<Snapshot, 'missing' | 'omitted'> {
  const losses = lossesOf(contents);
  return {
    missing: describeLosses(losses.filter(([, , unsupported]) => !unsupported)),
    omitted: [...describeLosses(losses.filter(([, , unsupported]) => unsupported)), ...historyOmissions(contents)],
  };
}
