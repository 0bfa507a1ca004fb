const ASSIGNMENT =
  /^\s*(?:export\s+)?([A-Za-z_]\w*)=((?:'[^']*'|"(?:[^"\\]|\\.)*"|\\.|[^\s'"\\;&|<>()])*)\s*;?(?:\s+#.*)?\s*$/;
const QUOTED_OR_BARE = /'([^']*)'|"((?:[^"\\]|\\.)*)"|((?:\\.|[^'"\\])+)/g;
const ESCAPE_OR_EXPANSION = /\\(.)|\$(\w+)|\$\{(\w+)(?::?-([^}$`]*))?\}|`|\$[({]/g;
const MAX_VALUE_LENGTH = 8192;

/** Undefined when only a shell could tell. `values` has undefined for such a variable. */
function evaluate(word: string, values: ReadonlyMap<string, string | undefined>): string | undefined {
  const pieces: (string | undefined)[] = [];
  for (const [, single, double, bare] of word.matchAll(QUOTED_OR_BARE)) {
    const text = double ?? bare ?? "";
    let at = 0;
    for (const match of text.matchAll(ESCAPE_OR_EXPANSION)) {
      const [whole, escaped, plainName, bracedName, fallback] = match;
      const name = plainName ?? bracedName;
      pieces.push(text.slice(at, match.index));
      at = match.index + whole.length;
      if (escaped !== undefined)
        pieces.push(double === undefined || '$`"\\'.includes(escaped) ? escaped : whole);
      else if (name === undefined) return undefined;
      else if (!values.has(name)) pieces.push(fallback ?? "");
      else pieces.push(values.get(name) === "" && whole.includes(":-") ? fallback : values.get(name));
    }
    pieces.push(single ?? text.slice(at));
  }
  const value = pieces.join("");
  return pieces.includes(undefined) || value.length > MAX_VALUE_LENGTH ? undefined : value;
}

/**
 * The variables that Debian's `envvars` sets. The script is never run, so one that takes a command or a test to
 * work out has no value, and the config is warned where it uses it.
 */
export function readEnvvars(script: string): Map<string, string> {
  const values = new Map<string, string | undefined>();
  let depth = 0;
  for (const line of script.replace(/\\\r?\n/g, "").split(/\r?\n/)) {
    if (/^\s*#/.test(line)) continue;
    if (/^\s*(if|case|for|while)\s/.test(line)) depth++;
    if (/(^|;)\s*(fi|esac|done)\s*(;|#|$)/.test(line)) depth = Math.max(0, depth - 1);

    const name = /^\s*(?:export\s+|(?=unset\s))?(?:unset\s+(\w+)|(\w+)=)/.exec(line)?.slice(1).find(Boolean);
    if (name === undefined) continue;
    const word = ASSIGNMENT.exec(line)?.[2];
    // The stock file tests whether it belongs to a second instance, and the first has no suffix.
    if (depth > 0) values.set(name, name === "SUFFIX" ? "" : undefined);
    else values.set(name, word === undefined ? undefined : evaluate(word, values));
  }
  return new Map([...values].filter((entry): entry is [string, string] => entry[1] !== undefined));
}

/** The names that apache2ctl passes on with `-D`. */
export const definesIn = (environment: ReadonlyMap<string, string>): string[] =>
  [...(environment.get("APACHE_ARGUMENTS") ?? "").matchAll(/(?:^|\s)-D\s*(\S+)/g)].map(
    ([, name = ""]) => name,
  );
