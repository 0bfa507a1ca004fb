import type { Directive } from "../../parse/syntax-tree.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { argumentAt, type DirectiveTable, PER_DIRECTORY } from "../directive-row.js";
import { type Place, stated } from "../place.js";
import { serverPath } from "../server/paths.js";

/** Each line is `group: member member`, and a group may have several. */
function parseGroups(source: string): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const [, name = "", list = ""] of source.matchAll(/^[ \t]*([^#:\s][^:\n]*):(.*)$/gm)) {
    const members = [...list.matchAll(/"([^"]*)"|'([^']*)'|\S+/g)].map(
      (word) => word[1] ?? word[2] ?? word[0],
    );
    groups.set(name.trim(), [...(groups.get(name.trim()) ?? []), ...members]);
  }
  return groups;
}

function lowerGroupFile(directive: Directive, { scope, run, report }: Place): void {
  const { value, span } = argumentAt(directive, 0);
  const filePath = serverPath(value, run);
  // Old tutorials name /dev/null to say that there are no groups.
  const source = filePath === "/dev/null" ? "" : run.tree.readFile(filePath);
  if (source === undefined) report(lowerDiagnostics["group-file-unreadable"](span, filePath));
  scope.settings.authGroups = stated(source === undefined ? null : parseGroups(source), directive);
}

export const authzGroupfileDirectives: DirectiveTable = {
  AuthGroupFile: {
    contexts: PER_DIRECTORY,
    args: [1, 2],
    summary: "The file of groups. It is read when converting, so convert again after changing it.",
    lower: lowerGroupFile,
  },
};
