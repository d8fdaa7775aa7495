// A climb that speeds up is nearly level at first, so a straight line through it starts far too late.
import { cross, max, range } from 'd3-array';
import { fitLine } from './line-fit.ts';

/** The share of a climb that is made by each share of its time. */
type Shape = (share: number) => number;

function exponential(growth: number): Shape {
  const whole = Math.expm1(growth);
  return (share) => Math.expm1(growth * share) / whole;
}

const SHAPES: readonly Shape[] = [
  (share) => share * share,
  (share) => share * share * share,
  ...[1, 2, 3, 4, 5].map(exponential),
];
/** The foot is looked for this many lengths of the straight climb before that one's. */
const REACH = 3;
const MOST_FEET = 100;
/** A curve may leave this share of the variance that the straight climb leaves unexplained. */
const BETTER = 0.75;
/** Two fits are as good as each other if they differ by the variance of this many points. */
const AS_GOOD = 3;

export interface Rise {
  /** The index at which it began. */
  readonly foot: number;
  /** How far it had risen by an index, which need not be whole. */
  readonly gainAt: (index: number) => number;
}

/** A curve that fits clearly better than a straight climb from `straightFoot`. Values before `since` are left out. */
export function findCurve(values: Float64Array, since: number, straightFoot: number): Rise | undefined {
  const end = values.length;
  const length = end - straightFoot;
  const from = Math.max(since, straightFoot - (REACH + 1) * length);
  const first = Math.max(since, straightFoot - REACH * length);
  const feet = range(first, straightFoot, Math.max(1, Math.ceil((straightFoot - first) / MOST_FEET)));
  const curves = cross(feet, SHAPES, (foot, shape) => {
    const shareAt = (i: number): number => (i <= foot ? 0 : shape((i - foot) / (end - foot)));
    return { foot, shareAt, ...fitLine(shareAt, values, from, end) };
  });
  // An earlier foot with a sharper bend makes much the same curve, so the latest that fits as well is taken.
  const unexplained = 1 - (max(curves, ({ explained }) => explained) ?? 0);
  const best = curves.findLast(({ explained, count }) => 1 - explained <= unexplained * (1 + AS_GOOD / count));
  if (!best) return undefined;
  const straight = (i: number): number => Math.max(0, i - straightFoot);
  const isBetter = 1 - best.explained < BETTER * (1 - fitLine(straight, values, from, end).explained);
  // A straight leak on top of older growth also fits a curve, but does not bend once it has begun.
  const [asCurve, asLine] = [
    fitLine(best.shareAt, values, straightFoot, end),
    fitLine(straight, values, straightFoot, end),
  ];
  if (!isBetter || asCurve.explained <= asLine.explained) return undefined;
  return { foot: best.foot, gainAt: (i) => best.slope * best.shareAt(i) };
}
