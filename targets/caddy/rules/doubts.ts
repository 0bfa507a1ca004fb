import {
  ALWAYS,
  commonLack,
  functionDoubts,
  groupsIn,
  hasFact,
  inRe2,
  NEVER,
  readByCondition,
  respeltRedirect,
  settleDoubts,
  startOfInput,
  UNKNOWABLE,
  widened,
  withMissingFolders,
  type Condition,
  type Doubt,
  type Host,
  type Part,
  type Prover,
  type TargetContext,
  type Test,
} from "../../../src/built-in.js";
import { caddyDiagnostics } from "../diagnostics.js";

export const LACKS_PATTERN = "match this pattern, as its regexes have no lookarounds or back-references";

/** What Caddy would have to do to make this test, if it cannot. Patterns are judged apart. */
export function lackFor(test: Test, whole: Condition): string | undefined {
  const lack = commonLack(test, whole);
  if (test.kind === "less" && lack !== undefined) return lack;
  const parts = readByCondition(test);
  if (
    hasFact(parts, "weekday", "serverAddress", "status") ||
    parts.some(({ kind }) => kind === "responseHeader")
  )
    return "make this test";
  return test.kind === "onDisk" && test.test === "executable" ? "tell whether a file is executable" : lack;
}

function patternDoubt(test: Test, reads: () => readonly Part[], prover: Prover): Doubt | undefined {
  if (test.kind !== "matches") return undefined;
  const none = new Set<number>();
  if (inRe2(test, test.binds === undefined ? none : groupsIn(reads(), test.binds), prover)) return undefined;
  const unbound = { ...test, binds: undefined };
  // It may be only the captures that RE2 cannot give.
  const exact = inRe2(unbound, none, prover) && unbound;
  const wide = { ...unbound, pattern: widened(test.pattern) };
  return { surely: NEVER, possibly: exact ?? (inRe2(wide, none, prover) ? wide : ALWAYS) };
}

/** The host, with rules that Caddy can follow and that keep back whatever the given ones may. */
export function withinReach(host: Host, context: TargetContext, prover: Prover): Host {
  const { report } = context;
  const span = host.server.origin?.span ?? startOfInput(context);
  const ofFunction = functionDoubts(host, (test, name) => {
    report(caddyDiagnostics["caddy-feature-unsupported"](test.span ?? span, `apply the function "${name}"`));
  });
  return settleDoubts(withMissingFolders(host, prover), prover, report, {
    ofTest: (test, whole, reads) => {
      const lack = lackFor(test, whole);
      const doubt = lack === undefined ? patternDoubt(test, reads, prover) : UNKNOWABLE;
      const called = ofFunction(test);
      if (!doubt) return called;
      report(caddyDiagnostics["caddy-test-unsupported"](test.span ?? span, lack ?? LACKS_PATTERN));
      return called ? UNKNOWABLE : doubt;
    },
    cannotAct: (step) => {
      const call = respeltRedirect(step);
      if (!call) return false;
      const what =
        call.name === "unescape" ? "redirect to a decoded value" : "redirect to a path in another case";
      report(caddyDiagnostics["caddy-feature-unsupported"](step.origin?.span ?? span, what));
      return true;
    },
  });
}
