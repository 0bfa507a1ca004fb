import { fixedPrefix } from "../../regex/inspect-pattern.js";
import type { Pattern } from "../../regex/pattern.js";
import type { Prover } from "./prover.js";

/** Whether the pattern may match the path of an index page with one of these names, and not that of its folder. */
export function mayTakePageAlone(prover: Prover, pattern: Pattern, names: readonly string[]): boolean {
  const { languages } = prover;
  const { over, under } = languages.matching(pattern);
  // Page and folder share the folders that the pattern spells out, so only what follows those matters.
  const prefix = names.some((name) => name.includes("/")) ? "" : fixedPrefix(pattern);
  const shared = prefix.slice(0, prefix.lastIndexOf("/") + 1);
  const folders = languages.after(prover.shape("^/(?:.*/)?$"), shared);
  const spared = languages.and(folders, languages.not(languages.after(under, shared)));
  const pages = languages.concat(spared, languages.union(names.map((name) => languages.word(name))));
  return prover.overlap(languages.after(over, shared), pages);
}
