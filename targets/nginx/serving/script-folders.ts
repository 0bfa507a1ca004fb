import {
  all,
  allOf,
  fact,
  leadingLiteral,
  not,
  onDisk,
  onDiskAt,
  readByHost,
  takesFolders,
  text,
  type Text,
} from "../../../src/built-in.js";
import type { Builder } from "../tree/builder.js";
import { buildConditional } from "../rules/conditions.js";
import { nextPassLocation } from "../rules/internal-locations.js";
import { passMarks } from "../rules/pass-frame.js";
import type { Route } from "./route.js";
import { $, directive, group, oneLine, pattern, value, type Node } from "../tree/tree.js";
import { amongSteps, buildValue } from "../rules/values.js";

/** An alias for one script has no folders. */
export const hasFolders = ({ prover }: Builder, { stated, alias }: Route): boolean =>
  takesFolders(prover, stated) && !(alias && leadingLiteral(alias.value).endsWith(".php"));

/** A location that runs every file gets the folders too, and NGINX leaves their slash and index page to it. */
export function serveFolders(builder: Builder, route: Route, place?: Text): Node {
  const { host, prover } = builder;
  const use = amongSteps();
  const folder = place ?? onDiskAt(prover, host, fact("path"), route.when);
  const isFolder = ["if", "-d", buildValue(builder, folder, use)];
  const again = nextPassLocation(builder, "lookup", passMarks(readByHost(host)));
  const cases = host.serving.index.filter(({ when }) => prover.canHold(all(route.when, when)));
  const last = cases.findIndex(({ when }) => prover.implies(route.when, when));
  const pages = cases.slice(0, last + 1).flatMap(({ when, value: names }, at) => {
    const wins = allOf([...cases.slice(0, at).map((other) => not(other.when)), ...(at < last ? [when] : [])]);
    return names.flatMap((name) => {
      const isAbsolute = name.startsWith("/");
      const found = isAbsolute
        ? all(onDisk("folder", folder), onDisk("file", onDiskAt(prover, host, text(name), all())))
        : onDisk("file", text(folder, name));
      const to = value(again, ...(isAbsolute ? [] : [$("uri")]), name);
      const lookUp = directive("rewrite", pattern("/$"), to, "last");
      return buildConditional(builder, all(wins, found), [], [lookUp], amongSteps());
    });
  });
  const addSlash = directive("rewrite", pattern("^(.*[^/])$"), value($("1"), "/"), "permanent");
  return group(
    [
      ...use.before,
      ...pages.map((node) => (node.kind === "directive" && node.body ? { ...node, inline: true } : node)),
      oneLine(isFolder, [addSlash, directive("return", "403")]),
    ],
    { reason: "A folder gets its slash and its index page." },
  );
}
