import type { Interpretation } from "../../../flow/interpret/interpret.js";
import { isReadOnly, type Probe } from "./probe.js";

/** Whether a made-up request would only show one of the known limits in docs/nginx.md, which hold for every site. */
export function hitsKnownLimit(probe: Probe, explain: (probe: Probe) => Interpretation): boolean {
  const [path = ""] = probe.target.split("?");
  if (/%0[0AD]|\.ph(p\d?|tml|ar)\.[^/]*$/i.test(path)) return true;

  const { answer, passes } = explain(probe);
  const answerAt = (target: string) => explain({ ...probe, target }).answer;
  const { kind } = answer.outcome;
  // Folders without an index script, with other methods.
  if (!isReadOnly(probe) && path.endsWith("/") && kind === "error" && answer.status === 404) return true;
  const looksUpIndex = passes.some((pass) => pass.kind === "index lookup") && path.endsWith("/");
  if (looksUpIndex && kind === "proxy") return true;
  if (looksUpIndex && kind === "file" && !isReadOnly(probe) && probe.method !== "POST") return true;

  // More path after a name that is not a script's.
  const [, file] = /^(.*?\/[^/]*\.[^/]+)\//.exec(path) ?? [];
  if (file !== undefined && kind !== "script" && kind !== "redirect") {
    const { outcome, status } = answerAt(file);
    if (outcome.kind === "file" || status === 403) return true;
  }
  if (file !== undefined && answerAt(file).outcome.kind === "file" && kind === "script") return true;

  // A refused name below a folder that does not exist.
  const name = path.slice(path.lastIndexOf("/"));
  return (
    name !== path && name !== "/" && answer.status !== 403 && kind !== "file" && answerAt(name).status === 403
  );
}
