import * as Plot from "@observablehq/plot";
import type { Table } from "../io/result-files.js";
import type { DeviceResult, DevicePoint as Point } from "../problems/device/result.js";
import type { DeviceProblem } from "../problems/device/schema.js";
import { ENERGY, fermiRules, localDensityMap, POSITION } from "./band-diagram.js";
import { deviceFiles, deviceMaps } from "./device-maps.js";
import { type Line, lineFigure, PALETTE } from "./lines.js";
import { asSample, extent, type Figure, short, spread, type View } from "./view.js";

const CURRENT = "Current (A/m)";
const MAX_CURVES = 7;
const MAX_SUBBANDS = 3;

type Voltage = "bias" | "gateVoltage";
const NAMES: Record<Voltage, string> = { bias: "bias", gateVoltage: "gate" };

function where({ bias, gateVoltage }: Point): string {
  return gateVoltage === undefined
    ? `${short(bias)} V`
    : `bias ${short(bias)} V, gate ${short(gateVoltage)} V`;
}

function findings({ points, fermiLevel, nodes, transistor }: DeviceResult): View["findings"] {
  const last = points[points.length - 1];
  const figures = (name: "thresholdVoltage" | "subthresholdSwing", unit: string): string =>
    spread(
      (transistor?.transfer ?? []).filter((curve) => curve[name] !== undefined),
      3,
    )
      .map((curve) => `${short(curve[name] ?? 0)} ${unit} at a bias of ${short(curve.bias)} V`)
      .join(", ");
  const lines: [string, string | false][] = [
    ["Grid", `${nodes.x.length} × ${nodes.z.length} nodes`],
    ["Fermi level", fermiLevel !== undefined && `${short(fermiLevel)} eV`],
    ["Current", last.current !== undefined && `${short(last.current)} A/m at ${where(last)}`],
    ["Threshold", figures("thresholdVoltage", "V")],
    ["Swing", figures("subthresholdSwing", "mV/decade")],
    ["DIBL", transistor?.dibl !== undefined && `${short(transistor.dibl)} mV/V`],
    [
      "Transmission",
      !transistor &&
        last.spectrum.energy.length > 0 &&
        `up to ${short(extent(last.spectrum.transmission)[1])} at ${where(last)}`,
    ],
  ];
  return lines.filter((line): line is [string, string] => Boolean(line[1]));
}

function tables({ points, nodes }: DeviceResult): Table[] {
  const gated = points[0].gateVoltage !== undefined;
  const table = (name: string, columns: string[], rows: (point: Point) => Table["rows"]): Table => ({
    name,
    columns: ["bias (V)", ...(gated ? ["gate (V)"] : []), ...columns],
    rows: points.flatMap((point) =>
      rows(point).map((row) => [point.bias, ...(gated ? [point.gateVoltage] : []), ...row]),
    ),
  });
  const all = [
    table("iv", ["current (A/m)", "error", "converged"], (point) => [
      [point.current, point.error, String(point.converged)],
    ]),
    table(
      "spectrum",
      [
        "energy (eV)",
        "current (A/(m eV))",
        ...points[0].valleys.map((_, n) => `transmission of valley ${n}`),
      ],
      ({ spectrum, valleys }) =>
        Array.from(spectrum.energy, (energy, i) => [
          energy,
          spectrum.current?.[i],
          ...valleys.map(({ transmission }) => transmission[i]),
        ]),
    ),
    table(
      "profile",
      ["x (nm)", "z (nm)", "potential (eV)", "band edge (eV)", "density (cm-3)"],
      ({ profile }) =>
        Array.from(profile.x, (x, i) => [
          x,
          profile.z[i],
          profile.potential[i],
          profile.bandEdge[i],
          profile.density?.[i],
        ]),
    ),
    table("subbands", ["valley", "subband", "x (nm)", "energy (eV)"], ({ valleys }) =>
      valleys.flatMap(({ subbands }, valley) =>
        subbands.flatMap((energies, n) =>
          Array.from(energies, (energy, i) => [valley, n, nodes.x[i], energy]),
        ),
      ),
    ),
    table("ldos", ["energy (eV)", "x (nm)", "states (1/(eV nm))"], ({ localDensityOfStates: map }) =>
      (map?.values ?? []).flatMap((row, level) =>
        Array.from(row, (value, i) => [map?.energy[level], nodes.x[i], value]),
      ),
    ),
  ];
  return all.filter(({ rows }) => rows.length > 0);
}

/** The current against one voltage, for a few values of the other. */
function curves(points: Point[], title: string, along: Voltage, decades?: number): Figure[] {
  const other: Voltage = along === "bias" ? "gateVoltage" : "bias";
  const shown = points.filter(({ current }) => current !== undefined && (current !== 0 || along === "bias"));
  if (
    new Set(shown.map((point) => point[along])).size <
    (along === "bias" && points[0].gateVoltage !== undefined ? 3 : 2)
  )
    return [];
  const size = ({ current = 0 }: Point): number => (decades ? Math.abs(current) : current);
  const lines = spread([...new Set(shown.map((point) => point[other]))], MAX_CURVES).map((value): Line => {
    const own = shown.filter((point) => point[other] === value);
    return {
      label: `${NAMES[other]} ${short(value ?? 0)} V`,
      x: own.map((point) => point[along] ?? 0),
      y: own.map(size),
    };
  });
  const failed = shown.filter(({ converged }) => !converged);
  const rings = Plot.dot(failed, { x: along, y: size, stroke: "#c00000", r: 7 });
  const axes = { x: along === "bias" ? "Bias (V)" : "Gate voltage (V)", y: CURRENT, decades, path: true };
  return [
    {
      ...lineFigure(title, axes, lines, [rings]),
      caption: failed.length > 0 ? "Ringed points did not converge." : undefined,
    },
  ];
}

function pointFigures(problem: DeviceProblem, result: DeviceResult, point: Point): Figure[] {
  const [{ x }, { valleys, spectrum, bias }, at] = [result.nodes, point, where(point)];
  const style = (n: number): Pick<Line, "label" | "color"> => ({
    label: `valley ${n}`,
    color: PALETTE[n % PALETTE.length],
  });
  const subbands = valleys.flatMap(({ subbands }, n) =>
    subbands.slice(0, MAX_SUBBANDS).map((y) => ({ ...style(n), x, y })),
  );
  const levels = Plot.ruleY(fermiRules(extent(x), bias, result.fermiLevel), {
    x1: "0",
    x2: "1",
    y: "2",
    strokeDasharray: "5 4",
  });
  const transmissions = valleys.map(({ transmission }, n) => ({
    ...style(n),
    x: spectrum.energy,
    y: transmission,
  }));
  const open = valleys.some(({ transmission }) => extent(transmission)[1] > 0.5);
  return [
    ...deviceMaps(problem, result, point, at),
    {
      ...lineFigure(`Subbands at ${at}`, { x: POSITION, y: ENERGY }, subbands, [levels]),
      caption: result.fermiLevel === undefined ? undefined : "The Fermi levels are dashed.",
    },
    lineFigure(`Transmission at ${at}`, { x: ENERGY, y: "T", decades: open ? undefined : 14 }, transmissions),
    ...(spectrum.current && bias !== 0
      ? [
          lineFigure(`Current by energy at ${at}`, { x: ENERGY, y: "dI/dE (A/(m eV))" }, [
            { label: "", x: spectrum.energy, y: spectrum.current },
          ]),
        ]
      : []),
    ...localDensityMap(
      point.localDensityOfStates,
      at,
      {
        x,
        y: valleys[0].subbands[0],
        label: "lowest subband of the first valley",
      },
      2,
    ),
  ];
}

export function deviceView(problem: DeviceProblem, result: DeviceResult): View {
  const { points } = result;
  // The highest bias, with the gate about half open.
  const last = points.filter(({ bias }) => bias === points[points.length - 1].bias);
  const sample = last[last.length >> 1];
  return {
    findings: findings(result),
    get tables() {
      return tables(result);
    },
    figures: [
      ...curves(points, "Transfer curve", "gateVoltage", 14),
      ...curves(points, "Transfer curve, linear", "gateVoltage"),
      ...curves(points, "Current against bias", "bias"),
      ...pointFigures(problem, result, sample).map(asSample),
    ],
    series: {
      name: "Point",
      labels: points.map(where),
      first: points.indexOf(sample),
      figures: (n) => pointFigures(problem, result, points[n]),
    },
    get files() {
      return deviceFiles(result);
    },
  };
}
