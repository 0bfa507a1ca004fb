import type { Condition } from "../condition.js";
import { UNSAFE_IN_PATH } from "../escape.js";
import { hasFact, readByText, testsOf } from "../inspect.js";
import type { Part } from "../text.js";
import type { Prover } from "../prove/prover.js";
import { possibleValues } from "../prove/text-values.js";

/** Whether a part may hold decoded characters of the path, which a `Location` must not. */
export function needsEscaping(
  prover: Prover,
  part: Part,
  when: Condition,
  escapesVariables: boolean,
): boolean {
  const isDecoded = (reads: readonly Part[]): boolean =>
    hasFact(reads, "path", "file", "pathInfo", "diskFile") ||
    reads.some((read) => {
      if (read.kind === "variable") return escapesVariables || read !== part;
      if (read.kind !== "capture") return false;
      return testsOf(when).some(
        (test) =>
          test.kind === "matches" &&
          test.binds === read.match &&
          isDecoded(
            readByText(test.subject).filter(
              (other) => other.kind !== "capture" || other.match !== read.match,
            ),
          ),
      );
    });
  // A table's values are the author's own text, whatever the key was.
  const isTabled = (read: Part): boolean =>
    read.kind === "entry" ||
    (read.kind === "choice" &&
      read.cases.every((entry) => entry.value.every((inner) => inner.kind === "literal" || isTabled(inner))));
  if (part.kind === "literal" || part.kind === "call" || isTabled(part) || !isDecoded(readByText([part])))
    return false;
  return prover.overlap(possibleValues(prover, [part], when), prover.shape(UNSAFE_IN_PATH.source));
}
