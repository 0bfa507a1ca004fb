import { conditionKey, textKey } from "../../../src/flow/keys.js";
import { lower } from "../../../src/apache/lower/lower.js";
import { parseConfig } from "../../../src/apache/parse/parse.js";
import { toBytes } from "../../../src/regex/bytes.js";
import { matchPattern } from "../../../src/regex/match-pattern.js";

export { conditionKey, textKey };

const readerOf = (files) => (path) => (Object.hasOwn(files, path) ? files[path] : undefined);

/** Lowers a server's config, or a part of one. `files` is its disk, by absolute path. */
export function loweredServer(source: string, { files = {}, isWhole = false, modules = [] } = {}) {
  const diagnostics = [];
  const report = (diagnostic) => diagnostics.push(diagnostic);
  const read = (file, text) => ({
    span: { file, line: 1, column: 1, length: 0 },
    directives: parseConfig(text, file, report),
  });
  const findAccessFiles = (root, names, isAllowed) =>
    Object.keys(files).flatMap((file) => {
      const [, folder, name] = /^(.*)\/(.*)$/.exec(file);
      const isInLine = `${folder}/`.startsWith(`${root}/`) || root.startsWith(`${folder}/`);
      return isInLine && names.includes(name) && isAllowed(folder)
        ? { folder, ...read(file, files[file]) }
        : [];
    });
  const server = { ...read("httpd.conf", source), serverRoot: "/etc/httpd", isWhole, findAccessFiles };
  const { hosts } = lower(
    { server, accessFiles: [], modules: new Set(modules), readFile: readerOf(files) },
    report,
    { showsStatus: true },
  );
  return { hosts, ...hosts[0], ...hosts[0]?.config, diagnostics, codes: diagnostics.map(({ code }) => code) };
}

/** Lowers one file, or several by their folders, and picks out the last. */
export function lowered(input: string | Record<string, string>, files: Record<string, string> = {}) {
  const diagnostics = [];
  const report = (diagnostic) => diagnostics.push(diagnostic);
  const accessFiles = Object.entries(typeof input === "string" ? { "/": input } : input).map(
    ([urlPath, text]) => ({
      urlPath,
      span: { file: ".htaccess", line: 1, column: 1, length: 0 },
      directives: parseConfig(text, ".htaccess", report),
    }),
  );
  const { scopes } = lower({ accessFiles, modules: new Set(), readFile: readerOf(files) }, report, {
    runsIncludes: true,
  }).hosts[0];
  const { settings, children } = scopes.at(-1);
  return { scopes, settings, children, diagnostics, codes: diagnostics.map(({ code }) => code) };
}

/** `request` has facts, headers, variables and captures (`rule 1`) side by side, by name. */
export function valueOf(text, request): string {
  const valueOfPart = (part) => {
    if (part.kind === "literal") return part.text;
    if (part.kind === "capture") return request[`${part.match} ${part.group}`] ?? "";
    if (part.kind === "entry") return part.table.entries.get(valueOf(part.key, request))?.join("|") ?? "";
    if (part.kind === "choice")
      return valueOf(part.cases.find(({ when }) => holds(when, request))?.value ?? [], request);
    if (part.kind !== "call") return request[part.name] ?? "";
    if (part.name !== "lower") throw new Error(`No test should reach ${part.name}()`);
    return valueOf(part.argument, request).toLowerCase();
  };
  return text.map(valueOfPart).join("");
}

export function holds(condition, request = {}): boolean {
  const [left, right] = [condition.left, condition.right].map((side) => valueOf(side ?? [], request));
  switch (condition.kind) {
    case "constant":
      return condition.holds;
    case "not":
      return !holds(condition.test, request);
    case "all":
      return condition.of.every((part) => holds(part, request));
    case "any":
      return condition.of.some((part) => holds(part, request));
    case "matches": {
      const groups = matchPattern(condition.pattern, toBytes(valueOf(condition.subject, request)));
      if (!Array.isArray(groups)) return false;
      if (condition.binds) groups.forEach((value, group) => (request[`${condition.binds} ${group}`] = value));
      return true;
    }
    case "equals":
      return condition.ignoreCase ? left.toLowerCase() === right.toLowerCase() : left === right;
    case "less":
      if (condition.order === "integer") return Number(left) < Number(right);
      return condition.order === "length-first" && left.length !== right.length
        ? left.length < right.length
        : left < right;
    default:
      throw new Error(`No test should reach ${condition.kind}`);
  }
}
