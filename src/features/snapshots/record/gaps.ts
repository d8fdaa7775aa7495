import { HISTORY_KEPT_FOR } from '../../../cloudwatch/alarm/history/event.ts';
import { titleOf } from '../../../cloudwatch/graph/plotted.ts';
import { LOG_QUERY_KEY } from '../../../cloudwatch/log-query/results.ts';
import { counted } from '../../../lib/text/count.ts';
import { spanOf } from '../../../lib/time/range.ts';
import { type Lookup, rangeOf, type Snapshot } from '../snapshot.ts';

type Contents = Omit<Snapshot, 'missing' | 'omitted'>;
type ReadProblem = readonly [what: string, problem: string | undefined, isOptional?: true];

function lookupName({ key, place }: Lookup): string {
  if (key.startsWith('alarm mutes')) return `the mutes of ${place.region}`;
  if (key.startsWith('contributors')) return "an alarm's firing contributors";
  if (key.startsWith(LOG_QUERY_KEY)) return 'a Logs Insights query';
  if (key.startsWith('alarms named')) return "a widget's alarms";
  if (key.startsWith('variable')) return "a variable's values";
  return key.startsWith('unit') ? "a metric's unit" : 'a part of the view';
}

function problemsOf({ graphs, places, lookups }: Contents): ReadProblem[] {
  return [
    ...graphs.flatMap(({ request: { queries, range }, problem, series }) => {
      const what = `the graph of ${titleOf({ rows: queries, range })}`;
      return [...new Set([problem, ...series.map((one) => one.problem ?? one.incomplete)])].map(
        (cause): ReadProblem => [what, cause],
      );
    }),
    ...places.flatMap(({ place: { region }, problem, histories }): ReadProblem[] => [
      [`the alarms of ${region}`, problem],
      ...histories.map(
        (history): ReadProblem => [
          `the history of ${history.alarmName ?? region}`,
          history.problem,
          history.unsupported,
        ],
      ),
    ]),
    ...lookups.map((lookup): ReadProblem => {
      // Listing contributors needs a permission of its own, and the alarm's history names them too.
      const isOptional = lookup.unsupported ?? (lookup.key.startsWith('contributors') || undefined);
      return [lookupName(lookup), lookup.problem, isOptional];
    }),
  ];
}

/** Lists each cause once, with the first thing that it affected. */
function describeProblems(problems: readonly ReadProblem[]): string[] {
  const affected = new Map<string, string[]>();
  for (const [what, problem] of problems) {
    if (problem !== undefined) affected.get(problem)?.push(what) ?? affected.set(problem, [what]);
  }
  return [...affected].map(
    ([problem, [first, ...others]]) => `${first}${others.length > 0 ? ` and ${others.length} more` : ''}: ${problem}`,
  );
}

/** Describes where the history does not cover the range. A snapshot that lacks changes of state is incomplete. */
function historyGaps({ scene, places, recordedAt }: Contents): { missing: string[]; omitted: string[] } {
  const { start } = spanOf(rangeOf(scene), recordedAt);
  const kept = Math.max(start, recordedAt - HISTORY_KEPT_FOR);
  const missing: string[] = [];
  const omitted = start < kept ? ['alarm history older than 30 days: CloudWatch had forgotten it'] : [];
  for (const { place, histories } of places) {
    const [all, changes] = histories.filter(({ alarmName }) => alarmName === undefined);
    if (!all || all.start <= kept) continue;
    const where = `of ${place.region} in the range: there were too many to read`;
    if (changes && changes.start <= kept) omitted.push(`the oldest actions and edits ${where}`);
    else missing.push(`the oldest changes of state ${where}, so save a shorter range`);
  }
  return { missing, omitted };
}

function alarmGaps({ places }: Contents): string[] {
  return places
    .flatMap(({ place: { region }, withoutLogAlarms, uncheckedActions = 0 }) => [
      withoutLogAlarms && `the log alarms of ${region}: CloudWatch had no such type there`,
      uncheckedActions > 0 &&
        `the failed actions of ${counted(uncheckedActions, 'firing alarm')} in ${region}: there were too many`,
    ])
    .filter((gap) => typeof gap === 'string');
}

/** What could not be read (`missing`), and what was unavailable or left out on purpose (`omitted`). */
export function gapsOf(contents: Contents): Pick<Snapshot, 'missing' | 'omitted'> {
  const problems = problemsOf(contents);
  const history = historyGaps(contents);
  return {
    missing: [...describeProblems(problems.filter(([, , isOptional]) => !isOptional)), ...history.missing],
    omitted: [
      ...describeProblems(problems.filter(([, , isOptional]) => isOptional)),
      ...history.omitted,
      ...alarmGaps(contents),
    ],
  };
}
