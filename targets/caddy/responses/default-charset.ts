import { allOf, conjuncts, constantOf, isProgram, testsOnly, type Condition } from "../../../src/built-in.js";
import type { Builder } from "../tree/builder.js";
import { guarded, winning } from "../rules/cases.js";
import { block, directive, raw, type Node } from "../tree/tree.js";

const isTypeTest = (part: Condition): boolean => testsOnly(part, "contentType");

/** `AddDefaultCharset` for the pages of CGI programs and back ends. PHP names a charset itself. */
export function buildDefaultCharset(builder: Builder): Node[] {
  const { response, serving } = builder.host;
  const [charset] = response.charset;
  if (charset?.kind !== "choice") return [];
  if (!serving.handler.some(({ value }) => value.kind === "proxy" || isProgram(value))) return [];
  const defaults = charset.cases
    .filter(({ when }) => conjuncts(when).some(isTypeTest))
    .map((entry) => ({
      ...entry,
      when: allOf(conjuncts(entry.when).filter((part) => !isTypeTest(part))),
      value: constantOf(entry.value) ?? "",
    }));
  return winning(builder, defaults)
    .filter(({ value }) => /^[\w.:-]+$/.test(value))
    .map((entry) => {
      const edit = directive(
        "Content-Type",
        raw("^(text/(?:html|plain))$"),
        raw(`$1; charset=${entry.value}`),
      );
      return guarded(builder, entry, "charset", () => [block(["header"], [edit, directive("defer")])]);
    });
}
