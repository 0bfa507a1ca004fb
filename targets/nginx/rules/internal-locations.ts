import { INTERNAL, type Builder } from "../tree/builder.js";
import { literalRegex } from "../tree/regexes.js";
import { $, block, directive, group, pattern, read, set, value, type Node } from "../tree/tree.js";

/** Declares a location that only a rewrite can reach, and gives the prefix that leads to it. */
export function internalLocation(
  builder: Builder,
  name: string,
  reason: string,
  body: readonly Node[],
  first: readonly Node[] = [],
): string {
  const prefix = INTERNAL + name;
  // The flag `break` would also stop the assignments and tests that follow.
  const goesOn = body.some(
    (node) => node.kind === "directive" && ["rewrite", "set", "if"].some((word) => node.words[0] === word),
  );
  const restore = directive(
    "rewrite",
    pattern(`^${literalRegex(prefix)}(/.*)`),
    read("1"),
    ...(goesOn ? [] : ["break"]),
  );
  const location = block(
    ["location", "^~", `${prefix}/`],
    [directive("internal"), ...first, restore, ...body, ...(goesOn ? [directive("break")] : [])],
  );
  builder.helpers.push(group([location], { reason }));
  return prefix;
}

/** The server's own directives run again after `try_files` falls back, though not after `rewrite … last`. */
export const START_AGAIN = directive("try_files", "/.none", value($("uri"), $("is_args"), $("args")));

export interface PassMarks {
  readonly rewritten: boolean;
  readonly lookup: boolean;
}

export function nextPassLocation(
  builder: Builder,
  kind: "restart" | "lookup" | "resume",
  wanted: PassMarks,
): string {
  const isLookup = kind === "lookup";
  // The folders of a large tree share these locations, so they leave every mark.
  const marks = builder.server ? { rewritten: true, lookup: true } : wanted;
  const assignments =
    kind === "resume"
      ? []
      : [
          ...(marks.rewritten && !isLookup ? [set("rewritten", value("200"))] : []),
          ...(marks.lookup ? [set("index_lookup", value(isLookup ? "1" : ""))] : []),
        ];
  const name = kind !== "restart" && (marks.lookup || marks.rewritten) ? kind : "again";
  const reason = "Runs the rules again for a rewritten path, as Apache does.";
  return builder.once(`location ${name}`, () =>
    internalLocation(builder, name, reason, [START_AGAIN], assignments),
  );
}
