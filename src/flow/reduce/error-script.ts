import type { SiteDisk } from "../assumptions.js";

const INCLUDE =
  /(?<![\w$>'"-])(?:include|require)(?:_once)?\s*(?=[($'"]|[A-Z_]{2}|dirname)([^;]*?)\s*(?:;|\?>)/g;
const FIXED_NAME =
  /^\(?\s*(?:(__DIR__|dirname\(__FILE__\)|\$_SERVER\[['"]DOCUMENT_ROOT['"]\])\s*\.\s*)?['"]([\w./-]+)['"]\s*\)?$/;
const STATUS_CALL = /\b(?:http_response_code|header)\s*\(([^;]*)/gi;
/** A header that is spelt out, with no status as a third argument. */
const OTHER_HEADER = /^\s*['"](?!location|status)[\w-]+:(?![^]*,\s*(?:true|false|[01])\s*,)/i;
const MOST_FILES = 50;

/** The URL of the file that an `include` names, if that is spelt out and within the site. */
function includedBy(script: string, expression: string): string | undefined {
  const [, start, name] = FIXED_NAME.exec(expression) ?? [];
  if (name === undefined || (!start && name.startsWith("/"))) return undefined;
  const segments = start?.startsWith("$") ? [] : script.split("/").slice(1, -1);
  for (const segment of name.split("/")) {
    if (segment === ".." && segments.pop() === undefined) return undefined;
    if (!/^\.{0,2}$/.test(segment)) segments.push(segment);
  }
  return `/${segments.join("/")}`;
}

/** The code of a PHP script and of all that it includes, unless some of that cannot be read. */
export function wholeScript(disk: SiteDisk, urlPath: string): string | undefined {
  const files = new Set([urlPath]);
  let code = "";
  for (const file of files) {
    const own = disk.textAt(file);
    if (own === undefined || files.size > MOST_FILES) return undefined;
    code += `${own};\n`;
    for (const [, expression = ""] of own.matchAll(INCLUDE)) {
      const included = includedBy(file, expression);
      if (included === undefined) return undefined;
      files.add(included);
    }
  }
  return code;
}

/** Whether the disk gives reason to think that this script redirects, or answers with another status than `status`. */
export function mayChooseStatus(disk: SiteDisk, urlPath: string, status: number): boolean {
  if (disk.kindAt(urlPath) === undefined) return false;
  const code = wholeScript(disk, urlPath);
  if (code === undefined || code.startsWith("#!")) return true;
  const repeats = new RegExp(
    `^\\s*(?:\\)|${status}\\s*\\)|(?:['"](?:HTTP/[\\d.]+|Status:)|\\$_SERVER\\S+\\s*\\.\\s*['"]) ${status}\\b)`,
  );
  return [...code.matchAll(STATUS_CALL)].some(
    ([, given = ""]) => !repeats.test(given) && !OTHER_HEADER.test(given),
  );
}

/** Whether the disk shows the site's pages, and this one is not among them. */
export const isSeenMissing = (disk: SiteDisk, urlPath: string): boolean =>
  disk.kindAt(urlPath) === undefined && ["php", "html", "htm"].some(disk.hasExtension);
