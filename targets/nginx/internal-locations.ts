import { ALWAYS, choice, isAlways, text, transformCondition, type Action } from "../../src/plugin.js";
import { INTERNAL, native, type Builder } from "./builder.js";
import type { NativeTerms } from "./native-terms.js";
import { $, block, directive, group, pattern, read, set, value, type Node } from "./tree.js";
import { afterSteps, buildValue } from "./values.js";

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
    pattern(`^${prefix.replace(".", "\\.")}(/.*)`),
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
const START_AGAIN = directive("try_files", "/.none", value($("uri"), $("is_args"), $("args")));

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

type Login = Action & { kind: "authenticate" };

export function loginDirectives(
  builder: Builder,
  terms: NativeTerms,
  { realm, userFile, accepts }: Login,
): Node[] {
  // The name is only a claim until the password is checked; an unwanted one is checked against no file at all.
  const claimed = transformCondition(accepts, {
    part: (part) => (part.kind === "fact" && part.name === "user" ? native("remote_user") : undefined),
  });
  const file = isAlways(accepts)
    ? text(userFile)
    : choice("password_file", [
        { when: terms.condition(claimed), value: text(userFile) },
        { when: ALWAYS, value: text("/dev/null") },
      ]);
  return [
    // This one realm would switch the login off.
    directive("auth_basic", value(realm === "off" ? "off " : realm)),
    directive("auth_basic_user_file", buildValue(builder, file, { ...afterSteps(builder), inSteps: true })),
  ];
}

/** NGINX redirects and rewrites before it asks for a password, so the login gets a pass of its own. */
export function loginLocation(builder: Builder, terms: NativeTerms, login: Login, flag: string): string {
  const reason = "Checks the password before any later rule can answer.";
  const marks = [set(flag, value("1")), set("logged_in_user", read("remote_user"))];
  return internalLocation(
    builder,
    flag,
    reason,
    [...loginDirectives(builder, terms, login), START_AGAIN],
    marks,
  );
}
