// The status line in the user's own shape. Whatever the template, a line that is not current begins by saying so.
import { Failure } from '../../../lib/failure.ts';
import { counted } from '../../../lib/text/count.ts';
import type { Line, Role, Segment } from '../../../lib/text/line.ts';
import { formatAge } from '../../../lib/time/duration.ts';

const FIELDS = ['count', 'glyph', 'state', 'names', 'profile', 'account', 'region', 'age'] as const;
/** `#{…}` and `${…}` belong to tmux and the shell. */
const PLACEHOLDER = /(?<![#$])\{([^{}]*)\}/;
const MOST_NAMES = 3;
const TMUX_COLORS: Partial<Record<Role, string>> = { alarm: 'red', ok: 'green', warning: 'yellow' };

/** What is known of one profile and region. */
export interface StatusPart {
  readonly where: { readonly profile?: string; readonly accountId?: string; readonly region?: string };
  readonly now: number;
  readonly status:
    | { readonly kind: 'unknown' }
    | {
        readonly kind: 'current' | 'partial' | 'stale';
        readonly firing: readonly { readonly name: string }[];
        readonly fetchedAt: number;
      };
}

/** `#`, `%` and `$` mean something to tmux or a prompt, so none is printed. */
export function inertText(text: string): string {
  return text.replace(/[^\p{L}\p{N} ._@+/-]/gu, '_');
}

export function checkTemplate(template: string): void {
  const unknown = template
    .split(PLACEHOLDER)
    .find((part, index) => index % 2 && !FIELDS.some((field) => field === part));
  if (unknown === undefined) return;
  throw new Failure('usage', `--format: {${unknown}} is not one of ${FIELDS.map((field) => `{${field}}`).join(', ')}`);
}

/** Fills the template once, for all the places together. */
export function formatStatus(template: string, parts: readonly StatusPart[]): Line {
  const read = parts.flatMap(({ status, now }) =>
    status.kind === 'unknown' ? [] : { ...status, age: now - status.fetchedAt },
  );
  const firing = read.flatMap((one) => one.firing).map(({ name }) => inertText(name));
  const age = formatAge(Math.max(...read.map((one) => one.age)));
  const isStale = read.some(({ kind }) => kind === 'stale');
  const isPartial = read.length < parts.length || read.some(({ kind }) => kind === 'partial');
  const doubt = read.length === 0 ? 'unknown' : isStale ? `stale ${age}` : isPartial ? 'partial' : undefined;

  // An old or partial count is given only when it is bad news.
  const [count, glyph, state, role] =
    firing.length > 0
      ? ([`${firing.length}${isPartial ? '+' : ''}`, '●', 'ALARM', 'alarm'] as const)
      : doubt
        ? (['?', '?', '?', 'warning'] as const)
        : (['0', '○', 'OK', 'ok'] as const);
  const where = (part: keyof StatusPart['where'], noun: string): Segment => {
    const names = [...new Set(parts.flatMap((one) => one.where[part] ?? []))];
    return { text: names.length > 2 ? counted(names.length, noun) : names.map(inertText).join(',') };
  };
  const values: Record<string, Segment> = {
    count: { text: count, role },
    glyph: { text: glyph, role },
    state: { text: state, role },
    names: { text: `${firing.slice(0, MOST_NAMES).join(',')}${firing.length > MOST_NAMES ? ',…' : ''}`, role },
    profile: where('profile', 'profile'),
    account: where('accountId', 'account'),
    region: where('region', 'region'),
    age: { text: read.length > 0 ? age : '?' },
  } satisfies Record<(typeof FIELDS)[number], Segment>;
  const filled = template.split(PLACEHOLDER).map((text, index) => (index % 2 ? values[text] : undefined) ?? { text });
  return doubt ? [{ text: doubt, role: 'warning' }, { text: ' ' }, ...filled] : filled;
}

/** Writes the colours in tmux's own notation, since its bar does not take escape sequences. */
export function withTmuxColors(line: Line): Line {
  return line.map(({ text, role }) => {
    const color = role && text && TMUX_COLORS[role];
    return { text: color ? `#[fg=${color}]${text}#[fg=default]` : text };
  });
}
