import {
  ALWAYS,
  fact,
  hasPrograms,
  isFact,
  onDiskAt,
  readByHost,
  readByText,
  scriptMark,
  text,
  transformText,
  valueKey,
  type Case,
  type Text,
} from "../../../src/built-in.js";
import type { Builder } from "../tree/builder.js";
import { findProgram, nameScript, PROGRAM_FILE } from "./cgi.js";
import type { Fallback } from "./fallbacks.js";
import { missingBeforeHidden } from "./hidden-names.js";
import { nextPassLocation } from "../rules/internal-locations.js";
import { noteUser } from "../rules/logins.js";
import { passMarks } from "../rules/pass-frame.js";
import { findScript, scriptFile } from "./php.js";
import { proxyPass } from "./proxy.js";
import { querySuffix } from "../rules/redirects.js";
import { buildRewrite, rewriteQuery, splitPathTests } from "../rules/rewrites.js";
import type { Route } from "./route.js";
import { hasFolders, serveFolders } from "./script-folders.js";
import { $, block, directive, pattern, read, value, type Node, type Word } from "../tree/tree.js";
import { afterSteps, buildValue } from "../rules/values.js";

/** Rewrites to the fallback if the rule's own tests hold. */
function fallBack(builder: Builder, fallback: Case<Fallback> | undefined, prefix = ""): Node[] {
  const notFound = directive("return", "404");
  if (!fallback) return [notFound];
  const { to, tests } = fallback.value;
  const target = text(prefix, to.path, rewriteQuery(to.query));
  return [
    buildRewrite(builder, splitPathTests(tests, target), target, "last", true, afterSteps(builder)),
    notFound,
  ];
}

function fallbackTarget(builder: Builder, fallback: Case<Fallback>): Word {
  const { to, tests, isCertain } = fallback.value;
  const isPlain =
    readByText([...to.path, ...to.query.added]).length === 0 &&
    !(to.query.keepsOld && to.query.added.length > 0);
  if (isPlain && isCertain)
    return buildValue(builder, text(to.path, querySuffix(to.query)), afterSteps(builder));
  return builder.once(`fallback ${valueKey([tests, to])}`, () => {
    const name = `@${builder.fresh("fallback")}`;
    builder.helpers.push(block(["location", name], fallBack(builder, fallback)));
    return name;
  });
}

/** `try_files` does not work together with `alias`. */
function ifMissing(builder: Builder, test: string, file: Word, { fallback }: Route): Node {
  const again =
    fallback?.value.to.then === "lookup"
      ? nextPassLocation(builder, "lookup", passMarks(readByHost(builder.host)))
      : "";
  return block(["if", test, file], fallBack(builder, fallback, again));
}

function aliasedFile(builder: Builder, route: Route, isOwnLocation: boolean): Node[] {
  const use = afterSteps(builder);
  // Under `alias`, NGINX's own variables for the root speak of the alias.
  const withOwnRoot = (diskPath: Text): Text =>
    transformText(diskPath, {
      part: (part) => (isFact([part], "documentRoot") ? builder.host.documentRoot : undefined),
    });
  const missing = route.fallback ? [ifMissing(builder, "!-e", read("request_filename"), route)] : [];
  if (isOwnLocation && route.alias)
    return [
      directive("alias", buildValue(builder, withOwnRoot(route.alias.value), { ...use, inSteps: true })),
      ...missing,
    ];
  // After a rewrite inside a location NGINX allows no `alias`.
  const diskPath = buildValue(
    builder,
    withOwnRoot(onDiskAt(builder.prover, builder.host, fact("path"), ALWAYS)),
    use,
  );
  return [directive("root", "/"), directive("rewrite", pattern("^"), diskPath, "break")];
}

/** `isOwnLocation` is false where a rewrite leads to the location, and its regex captures nothing. */
export function bodyOf(
  builder: Builder,
  route: Route,
  parameters: readonly Node[],
  isOwnLocation: boolean,
): Node[] {
  const { handler, fallback, settings, alias } = route;
  const otherwise = (): Word | undefined => fallback && fallbackTarget(builder, fallback);
  switch (handler.kind) {
    case "closed":
      if (handler.isStatusPage) return [directive("stub_status")];
      return [...(route.reason ? missingBeforeHidden(builder) : []), directive("deny", "all")];
    case "proxy":
      return [...settings, ...proxyPass(builder, handler, route.stated)];
    case "php": {
      const find = handler.isCgi
        ? findProgram(builder, route, ifMissing(builder, "!-f", PROGRAM_FILE, route))
        : [
            ...findScript(builder, alias),
            ...(hasPrograms((builder.whole ?? builder).host)
              ? nameScript(scriptFile(builder, scriptMark(builder.host)))
              : []),
            ...(hasFolders(builder, route) ? [serveFolders(builder, route)] : []),
            alias
              ? ifMissing(builder, "!-f", scriptFile(builder), route)
              : directive("try_files", read("fastcgi_script_name"), otherwise() ?? "=404"),
          ];
      const pool = handler.isCgi || handler.isNamed ? undefined : builder.phpPool;
      return [
        ...settings,
        ...find,
        ...noteUser(settings),
        ...parameters,
        directive("fastcgi_pass", pool ?? handler.address),
      ];
    }
    case "file": {
      if (alias) return [...settings, ...aliasedFile(builder, route, isOwnLocation)];
      const last = otherwise();
      return [
        ...settings,
        ...(last ? [directive("try_files", read("uri"), value($("uri"), "/"), last)] : []),
      ];
    }
  }
}
