import type { Kind, Result } from "../problems/kinds.js";
import { heterostructureView } from "./heterostructure.js";
import type { View } from "./view.js";

const VIEWS: { [K in Kind]: (result: Result<K>) => View } = {
  heterostructure: heterostructureView,
};

/** The view of a result, led by the findings that every kind has. */
export function viewOf<K extends Kind>(result: Result<K> & { kind: K }): View {
  const view = VIEWS[result.kind](result);
  const method = Object.entries(result.method).map(([name, value]) => `${name}: ${value}`);
  const findings: View["findings"] = [
    [
      "Status",
      `${result.converged ? "converged" : "NOT CONVERGED"}, estimated error ${result.error.toExponential(1)}`,
    ],
    ["Method", `{ ${method.join(", ")} } on ${result.backend}`],
  ];
  return { ...view, findings: [...findings, ...view.findings] };
}
