import { constantOf, isFact, transformText } from "../../../src/built-in.js";
import type { Builder } from "../tree/builder.js";
import { typeByExtension } from "./media-types.js";
import type { NativeTerms } from "../rules/native-terms.js";
import { directive, group, type Node } from "../tree/tree.js";
import { afterSteps, buildValue } from "../rules/values.js";

export function buildCharset(builder: Builder, terms: NativeTerms): Node[] {
  const { charset } = builder.host.response;
  const [part] = charset;
  if (!part) return [];
  const [only, ...more] = part.kind === "choice" ? part.cases : [];
  const name = only && constantOf(only.value);
  if (name && more.length === 0 && only.when.kind === "matches" && isFact(only.when.subject, "contentType")) {
    return [group([directive("charset", name), directive("charset_types", "text/plain")], only)];
  }
  const decided = builder.hasMaps ? charset : transformText(charset, typeByExtension(builder.host));
  const word = buildValue(builder, terms.text(decided), afterSteps(builder));
  return [group([directive("charset", word), directive("charset_types", "*")], { origin: only?.origin })];
}
