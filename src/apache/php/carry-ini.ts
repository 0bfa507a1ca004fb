import type { Report, Span } from "../../diagnostics/diagnostic.js";
import type { ConfigTree } from "../load/config-tree.js";
import { phpDiagnostics } from "./diagnostics.js";
import { meaningOf, parseIni, type IniEntry } from "./ini-file.js";
import type { IniPlaces, Installation } from "./installation.js";
import { fitsInPool } from "./pool-file.js";
import { isStartupOnly } from "../site/php-setting-kinds.js";

/** These add up, where other settings replace one another. */
const LOADS = /^(?:zend_)?extension$/;

const keyOf = (entry: IniEntry): string =>
  LOADS.test(entry.name) ? `${entry.name} ${meaningOf(entry).replace(/^.*\/|\.so$/g, "")}` : entry.name;

export const spanOf = ({ file, line }: IniEntry): Span => ({ file, line, column: 1, length: 0 });

const scannedFiles = ({ listFolder }: ConfigTree, folder: string): string[] =>
  listFolder(folder)
    .filter((name) => name.endsWith(".ini"))
    .sort()
    .map((name) => `${folder}/${name}`);

function readSettings({ readFile }: ConfigTree, { files }: IniPlaces, scanned: readonly string[]) {
  const main = files.find((file) => readFile(file) !== undefined);
  const entries = [...(main ? [main] : []), ...scanned].flatMap((file) =>
    parseIni(readFile(file) ?? "", file),
  );
  return { main, entries: new Map(entries.map((entry) => [keyOf(entry), entry])) };
}

/** What Apache's PHP sets differently from PHP-FPM, as far as a pool can say it. The rest is reported. */
export function carriedIni(
  tree: ConfigTree,
  { apacheIni, fpmIni, moduleIniFolder }: Installation,
  report: Report,
): IniEntry[] {
  const scannedByApache = scannedFiles(tree, apacheIni.scanned);
  const apache = readSettings(tree, apacheIni, scannedByApache);
  if (apache.main === undefined) return [];
  const scannedByFpm = scannedFiles(tree, fpmIni.scanned);
  const modules = moduleIniFolder === undefined ? [] : scannedFiles(tree, moduleIniFolder);
  const fpm = readSettings(tree, fpmIni, scannedByFpm.length > 0 ? scannedByFpm : modules);

  const carried: IniEntry[] = [];
  for (const [key, entry] of apache.entries) {
    const other = fpm.entries.get(key);
    if (other && (LOADS.test(entry.name) || meaningOf(other) === meaningOf(entry))) continue;
    // A pool can only add to what PHP-FPM disables.
    const isBarred = entry.name.startsWith("disable_") && other !== undefined && meaningOf(other) !== "";
    if (isStartupOnly(entry.name) || isBarred || !fitsInPool(entry.source))
      report(phpDiagnostics["php-ini-not-carried"](spanOf(entry), entry.name, fpmIni.files[0] ?? ""));
    else carried.push(entry);
  }
  for (const [key, entry] of fpm.entries) {
    if (!apache.entries.has(key) && entry.file === fpm.main && !LOADS.test(entry.name) && meaningOf(entry))
      report(phpDiagnostics["php-ini-only-fpm"](spanOf(entry), entry.name, apache.main));
  }
  return carried;
}
