import { all, conjuncts, matches, not, onDisk } from "../condition.js";
import { rewriteOf, type Host, type Step } from "../flow.js";
import { fact, leadingLiteral, text } from "../text.js";
import { regex } from "../../regex/pcre/parse-pattern.js";
import type { Prover } from "../prove/prover.js";
import { possibleValues } from "../prove/text-values.js";

const REASON = "With the extension added, this names a missing file and not one of Apache's own .ht files.";

/**
 * Adding `.html` to `/menu/` makes a path that a server which refuses `.ht` names by the URL would answer with 403.
 * Apache gets no further than the missing folder.
 */
export function withMissingFolders(host: Host, prover: Prover): Host {
  if (host.serving.fallback.some(({ value }) => value)) return host;
  const steps = host.steps.flatMap((step): Step[] => {
    const rewrite = rewriteOf(step);
    if (rewrite?.then !== "serve" || !leadingLiteral(rewrite.path.slice(-1)).startsWith(".ht")) return [step];
    const folder = rewrite.path.slice(0, -1);
    const isFound = conjuncts(step.when).some((part) => part.kind === "onDisk" && part.test !== "folder");
    if (isFound || !prover.overlap(possibleValues(prover, folder, step.when), prover.shape("./$")))
      return [step];
    const when = all(
      step.when,
      matches(folder, regex("/$")),
      not(onDisk("folder", text(fact("documentRoot"), folder))),
    );
    return [{ when, actions: [{ kind: "refuse", status: 404 }], reason: REASON }, step];
  });
  return steps.length === host.steps.length ? host : { ...host, steps };
}
