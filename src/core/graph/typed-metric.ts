import { searchExpression } from '../expression/search-text.ts';
import { Failure } from '../failure.ts';
import type { GraphRow } from '../graph.ts';
import type { Dimension, Metric } from '../metric.ts';

export const EVERY_VALUE = '*';

/** Reads `NAME=VALUE` words. Only the first `=` divides, so a value may hold more. */
export function parseDimensions(words: readonly string[]): Dimension[] {
  const dimensions = words.map((word) => {
    const [, name, value] = /^([^=]+)=(.+)$/s.exec(word) ?? [];
    if (name && value) return { name, value };
    throw new Failure('usage', `"${word}" is not a dimension`, {
      hint: "Write NAME=VALUE, and quote spaces: 'Broker ID=1'.",
    });
  });
  const repeated = dimensions.find(({ name }, index) => dimensions.findIndex((other) => other.name === name) < index);
  if (repeated) {
    throw new Failure('usage', `${repeated.name} is given twice`, {
      hint: `${repeated.name}=* draws one line for each value.`,
    });
  }
  return dimensions;
}

export function isPattern({ dimensions }: Metric): boolean {
  return dimensions.some(({ value }) => value === EVERY_VALUE);
}

/** A metric's row; or, where a dimension's value is `*`, a SEARCH with one line for each resource. */
export function rowOfPattern(id: string, metric: Metric, stat: string): GraphRow {
  if (!isPattern(metric)) return { kind: 'metric', id, metric, stat };
  return {
    kind: 'expression',
    id,
    expression: searchExpression(metric, stat),
    ...(metric.accountId ? { accountId: metric.accountId } : {}),
  };
}
