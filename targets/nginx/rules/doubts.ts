import {
  commonLack,
  functionDoubts,
  respeltRedirect,
  settleDoubts,
  startOfInput,
  UNKNOWABLE,
  withMissingFolders,
  type Host,
  type Prover,
  type TargetContext,
} from "../../../src/built-in.js";
import { nginxDiagnostics } from "../diagnostics.js";

/** The host, with rules that NGINX can follow and that keep back whatever the given ones may. */
export function withinReach(host: Host, context: TargetContext, prover: Prover): Host {
  const { report } = context;
  const span = host.server.origin?.span ?? startOfInput(context);
  const ofFunction = functionDoubts(host, (test, name) => {
    report(nginxDiagnostics["nginx-function-unsupported"](test.span ?? span, name));
  });
  return settleDoubts(withMissingFolders(host, prover), prover, report, {
    ofTest: (test, whole) => {
      const lack = commonLack(test, whole);
      if (lack === undefined) return ofFunction(test);
      report(nginxDiagnostics["nginx-test-unsupported"](test.span ?? span, lack));
      return UNKNOWABLE;
    },
    cannotAct: (step) => {
      const call = respeltRedirect(step);
      if (!call || call.name === "unescape") return false;
      report(nginxDiagnostics["nginx-case-redirect"](step.origin?.span ?? span));
      return true;
    },
  });
}
