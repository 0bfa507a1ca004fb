import { canonicalPath, canonicalQuery, type Observation } from "./observation.js";
import type { Reply } from "./send.js";

function readEcho(text: string): Partial<Record<string, unknown>> {
  try {
    return text.startsWith("{") ? (JSON.parse(text) as Record<string, unknown>) : {};
  } catch {
    return {};
  }
}

const textOf = (value: unknown): string => (typeof value === "string" ? value : "");

/** Reads a body from the stage, where each file, script and back end says what it is. */
export function whatWasServed({
  text,
  status,
}: Reply): Pick<Observation, "served" | "query" | "pathInfo" | "given"> {
  if (text.includes("a2n-script-source")) return { served: "a script's source" };
  if (text.startsWith("file ")) return { served: text.split("\n")[0] };
  const echo = readEcho(text);
  if (echo.script !== undefined) {
    return {
      served: `script ${textOf(echo.script)}`,
      query: canonicalQuery(textOf(echo.QUERY_STRING)) || undefined,
      pathInfo: textOf(echo.PATH_INFO) || undefined,
      given: Object.fromEntries(
        Object.keys(echo)
          .filter((key) => /^(?:SCRIPT_NAME$|env |ini )/.test(key))
          .sort()
          .map((key) => [key, textOf(echo[key])]),
      ),
    };
  }
  if (echo.proxied !== undefined) {
    const [url = "", query = ""] = textOf(echo.proxied).split(/\?(.*)/s);
    return {
      served: `back end ${textOf(echo.method)} ${canonicalPath(url)}`,
      query: canonicalQuery(query) || undefined,
    };
  }
  if (/<html/i.test(text)) return status === 200 ? { served: "a folder listing" } : {};
  // PHP-FPM's own error pages.
  if (/^(File not found\.|Access denied\.|No input file specified\.)?\s*$/.test(text)) return {};
  return { served: `text ${text.trim()}` };
}
