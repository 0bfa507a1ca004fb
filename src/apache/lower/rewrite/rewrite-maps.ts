import type { Argument } from "../../parse/syntax-tree.js";
import { readKeyword } from "../arguments.js";
import { lowerDiagnostics } from "../diagnostics.js";
import type { Place } from "../place.js";
import { serverPath } from "../server/paths.js";
import type { RewriteMap } from "../server/host-draft.js";

const FUNCTIONS = { tolower: "lower", toupper: "upper", escape: "escape", unescape: "unescape" } as const;

const QUERY_ADVICE = "Export the query's rows to a txt map, or move the lookup into the application.";

const ADVICE: ReadonlyMap<string, string> = new Map([
  ["dbm", "Name the text file that httxt2dbm made it from, as txt:FILE."],
  ["prg", "Write the program's answers out as a txt map, or move the lookup into the application."],
  ["dbd", QUERY_ADVICE],
  ["fastdbd", QUERY_ADVICE],
]);

function parseEntries(source: string, isRandom: boolean): Map<string, string[]> {
  const entries = new Map<string, string[]>();
  for (const [, key = "", value = ""] of source.matchAll(/^([^# \t\r\n][^ \t\r\n]*)[ \t]+([^ \t\r\n]+)/gm)) {
    if (!entries.has(key)) entries.set(key, isRandom ? value.split("|") : [value]);
  }
  return entries;
}

export function readMap(name: string, { value, span }: Argument, { run, report }: Place): RewriteMap {
  const [, written = "txt", source = value] =
    /^(txt|rnd|int|prg|dbd|fastdbd|dbm)(?:=\w+)?:(.*)$/is.exec(value) ?? [];
  const type = written.toLowerCase();
  if (type === "int") {
    const known = readKeyword({ value: source, span }, FUNCTIONS, "a function of RewriteMap", report);
    return known ? { kind: "function", name: known } : { kind: "untranslatable" };
  }
  const advice = ADVICE.get(type);
  const filePath = serverPath(source, run);
  const lines = advice === undefined ? run.tree.readFile(filePath) : undefined;
  if (lines !== undefined)
    return { kind: "table", table: { name, entries: parseEntries(lines, type === "rnd") } };
  report(
    advice === undefined
      ? lowerDiagnostics["rewrite-map-unusable"](
          span,
          `${filePath} cannot be read`,
          "Convert where the file can be read.",
        )
      : lowerDiagnostics["rewrite-map-unusable"](span, `No target can ask a ${type} map`, advice),
  );
  return { kind: "untranslatable" };
}
