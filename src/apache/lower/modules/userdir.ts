import { capture, text } from "../../../flow/text.js";
import type { Directive } from "../../parse/syntax-tree.js";
import { regex } from "../../../regex/pcre/parse-pattern.js";
import { type Alias, MAPPING_MATCH } from "../../site/mapping.js";
import type { Stated } from "../../site/site.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { argumentAt, type DirectiveTable, SERVER_ONLY } from "../directive-row.js";
import { type Place, stated } from "../place.js";
import type { HostValues } from "../server/host-draft.js";
import { withoutTrailingSlash } from "../server/paths.js";

function lowerUserDir(directive: Directive, { host: { values }, report }: Place): void {
  const { value, span } = argumentAt(directive, 0);
  const rest = directive.args.slice(1).map((argument) => argument.value);
  const listed = (values.listedUsers ??= { enabled: [], disabled: [] });
  if (/^(?:en|dis)abled?$/i.test(value)) {
    const enables = /^en/i.test(value);
    if (rest.length === 0) values.userFoldersAreOn = enables;
    else listed[enables ? "enabled" : "disabled"].push(...rest);
    return;
  }
  if (value.includes(":")) {
    const remedy = "Write it as RedirectMatch ^/~([^/]+)(.*) with the URL.";
    report(lowerDiagnostics["directive-untranslated"](span, "A UserDir that redirects", remedy));
    return;
  }
  values.userFolder = stated(withoutTrailingSlash(value), directive);
  if (rest.length > 0) {
    const remedy = "Only the first is looked in. Link the other users' folders into it.";
    report(lowerDiagnostics["directive-untranslated"](span, "A choice of user folders", remedy));
  }
}

const anyOfNames = (names: readonly string[]): string =>
  names.map((name) => name.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")).join("|");

/** A user's home is taken to be under /home, since no target reads the system's list of users. */
export function userFolderAliases({
  userFolder,
  userFoldersAreOn = true,
  listedUsers,
}: HostValues): Stated<Alias>[] {
  const { enabled = [], disabled = [] } = listedUsers ?? {};
  if (!userFolder || (!userFoldersAreOn && enabled.length === 0)) return [];
  const refused = anyOfNames([".", "..", ...disabled]);
  const user = userFoldersAreOn ? "[^/]+" : anyOfNames(enabled);
  const pattern = regex(`^/~(?!(?i:${refused})(?:/|$))(${user})(/.*)?$`);
  const { value: folder, origin } = userFolder;
  const path = !folder.startsWith("/") ? `/home/*/${folder}` : folder.includes("*") ? folder : `${folder}/*`;
  const at = path.indexOf("*");
  const to = text(
    path.slice(0, at),
    capture(MAPPING_MATCH, 1),
    path.slice(at + 1),
    capture(MAPPING_MATCH, 2),
  );
  return [{ value: { from: { pattern }, to, isScripts: false }, origin }];
}

export const userdirDirectives: DirectiveTable = {
  UserDir: {
    contexts: SERVER_ONLY,
    args: [1, Infinity],
    summary: "Serves `/~name` from a user's folder. Homes are taken to be under `/home`.",
    lower: lowerUserDir,
  },
};
