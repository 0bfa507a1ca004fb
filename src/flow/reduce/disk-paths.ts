import { all, anyOf, type Condition } from "../condition.js";
import type { Host } from "../flow.js";
import { choice, fact, isFact, text, type Text } from "../text.js";
import { transformText } from "../transform.js";
import type { Prover } from "../prove/prover.js";

/** Holds for the requests that an alias takes out of the document root. */
export const isAliased = ({ serving }: Host): Condition =>
  anyOf(serving.alias.flatMap(({ when, value }) => (value ? [when] : [])));

/** The place on disk for a URL path, among the requests for which `when` holds. */
export function onDiskAt(prover: Prover, host: Host, urlPath: Text, when: Condition): Text {
  const cases = host.serving.alias
    .filter((entry) => !entry.value || prover.canHold(all(when, entry.when)))
    .map((entry) => ({ ...entry, value: entry.value ?? text(fact("documentRoot"), fact("path")) }));
  return transformText(choice("disk_path", cases), {
    part: (part) => (isFact([part], "path") ? urlPath : undefined),
  });
}
