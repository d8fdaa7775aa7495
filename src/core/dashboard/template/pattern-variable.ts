import { Script } from 'node:vm';
import { Failure } from '../../failure.ts';
import { mapLeaves } from '../body.ts';
import { asObject, isObject, quoted } from '../loose.ts';

/** Milliseconds for all of one dashboard's regular expressions. Honest ones need a thousandth of it. */
const TIME_ALLOWED = 2000;
/** Characters that one variable may add to one widget. */
const GROWTH_ALLOWED = 200_000;

export type ReplacePattern = (widget: unknown, pattern: string, value: string) => unknown;

function replaceIn(widget: unknown, pattern: string, value: string): unknown {
  const expression = new RegExp(pattern, 'g');
  let growth = 0;
  const replace = (text: string): string =>
    text.replace(expression, (match) => {
      growth += match ? value.length : 0;
      if (growth > GROWTH_ALLOWED) throw new Error('it makes the widget too large');
      return match && value;
    });
  if (!isObject(widget)) return widget;
  // Only a pattern with a quotation mark can mean the JSON's own syntax. For the rest, a value stays text.
  if (pattern.includes('"')) return JSON.parse(replace(JSON.stringify(widget)));
  const properties = mapLeaves(widget.properties, (leaf) => (leaf === null ? leaf : replace(String(leaf))));
  return { ...widget, properties };
}

/** Replaces patterns as the console does, with JavaScript's regular expressions, but stops one that runs away. */
export function patternReplacer(): ReplacePattern {
  let timeLeft = TIME_ALLOWED;
  let withTimeout: ((run: () => unknown) => unknown) | undefined;

  function timed(run: () => unknown): unknown {
    if (timeLeft <= 0) throw new Error('it takes too long');
    withTimeout ??= interruptible(() => Math.ceil(timeLeft));
    const started = performance.now();
    try {
      return withTimeout(run);
    } catch (error) {
      if (asObject(error).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
      timeLeft = 0;
      throw new Error('it takes too long');
    } finally {
      timeLeft -= performance.now() - started;
    }
  }

  return (widget, pattern, value) => {
    const run = (): unknown => replaceIn(widget, pattern, value);
    try {
      return /[*+?{(]/.test(pattern) ? timed(run) : run();
    } catch (error) {
      throw new Failure('invalid', `The pattern ${quoted(pattern)} cannot be used: ${asObject(error).message}`);
    }
  };
}

/** A script's timeout is the only thing that can interrupt a regular expression. */
function interruptible(timeout: () => number): (run: () => unknown) => unknown {
  const script = new Script('run()');
  const context: { run?: () => unknown } = {};
  return (run) => script.runInNewContext(Object.assign(context, { run }), { timeout: timeout() });
}
