export interface LineFit {
  readonly slope: number;
  /** From 0 to 1: the share of the values' variance that the line accounts for. */
  readonly explained: number;
  /** How many points it was fitted to. */
  readonly count: number;
}

/** Least squares over the indexes from `from` up to `to`, leaving out gaps. Flat where it cannot be told. */
export function fitLine(xOf: (index: number) => number, values: Float64Array, from: number, to: number): LineFit {
  let [count, meanX, meanY, xx, xy, yy] = [0, 0, 0, 0, 0, 0];
  for (let i = from; i < to; i++) {
    const dx = xOf(i) - meanX;
    const dy = (values[i] as number) - meanY;
    if (Number.isNaN(dx + dy)) continue;
    // Running means keep their precision on values as large as a count of bytes.
    const weight = count / ++count;
    meanX += dx / count;
    meanY += dy / count;
    xx += weight * dx * dx;
    xy += weight * dx * dy;
    yy += weight * dy * dy;
  }
  return { slope: xy / xx || 0, explained: (xy * xy) / (xx * yy) || 0, count };
}
