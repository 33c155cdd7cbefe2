/** A transistor's figures of merit, from the points of its transfer curves. */

/** What the curve against the gate voltage at one bias shows. A figure that the points do not reach is absent. */
export interface TransferFigures {
  bias: number;
  /** In V: where the current rises through the result's `thresholdCurrent`. */
  thresholdVoltage?: number;
  /** In mV per decade: the steepest rise between two neighbouring points, the first of them below the threshold. */
  subthresholdSwing?: number;
}

export interface TransistorFigures {
  /** In A/m. */
  thresholdCurrent: number;
  transfer: TransferFigures[];
  /** In mV/V: the fall of the threshold from the least to the greatest bias that has one. */
  dibl?: number;
}

interface Sample {
  bias: number;
  gateVoltage?: number;
  current?: number;
}

/** A voltage, and the logarithm of the current. */
type Knot = [number, number];

/** On the cubic through the nearest four knots, since the curve bends at its threshold. */
function crossing(knots: Knot[], after: number, level: number): number {
  const first = Math.max(0, Math.min(after - 2, knots.length - 4));
  const near = knots.slice(first, first + 4);
  const at = (v: number): number =>
    near.reduce(
      (sum, [own, y], i) =>
        sum +
        near.reduce(
          (product, [other], j) => (i === j ? product : (product * (v - other)) / (own - other)),
          y,
        ),
      0,
    );
  let [low, high] = [knots[after - 1][0], knots[after][0]];
  for (let step = 0; step < 50; step++) {
    const middle = (low + high) / 2;
    if (at(middle) < level) low = middle;
    else high = middle;
  }
  return low;
}

function transferFigures(bias: number, samples: Sample[], level: number): TransferFigures {
  const byVoltage = new Map(
    samples.map(({ gateVoltage = 0, current = 0 }) => [gateVoltage, Math.log10(Math.abs(current))]),
  );
  const knots = [...byVoltage].sort((a, b) => a[0] - b[0]);
  const after = knots.findIndex(([, y], i) => i > 0 && y >= level && knots[i - 1][1] < level);
  const swings = knots
    .slice(1)
    .flatMap(([v, y], i) =>
      knots[i][1] < level && y > knots[i][1] ? [(1e3 * (v - knots[i][0])) / (y - knots[i][1])] : [],
    );
  return {
    bias,
    ...(after > 0 && { thresholdVoltage: crossing(knots, after, level) }),
    ...(swings.length > 0 && { subthresholdSwing: Math.min(...swings) }),
  };
}

export function transistorFigures(points: Sample[], thresholdCurrent: number): TransistorFigures {
  const flowing = points.filter(({ current }) => current);
  const transfer = [...new Set(flowing.map(({ bias }) => bias))].map((bias) =>
    transferFigures(
      bias,
      flowing.filter((point) => point.bias === bias),
      Math.log10(thresholdCurrent),
    ),
  );
  const known = transfer
    .flatMap(({ bias, thresholdVoltage }) =>
      thresholdVoltage === undefined || bias < 0 ? [] : [[bias, thresholdVoltage]],
    )
    .sort((a, b) => a[0] - b[0]);
  const [low, high] = [known[0], known[known.length - 1]];
  return {
    thresholdCurrent,
    transfer,
    ...(known.length > 1 && { dibl: (1e3 * (low[1] - high[1])) / (high[0] - low[0]) }),
  };
}
