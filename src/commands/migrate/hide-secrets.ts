import { isSecretName } from "./find-secrets.js";

const HIDDEN = "[hidden]";
/** Anything shorter turns up by chance, so it is hidden only beside a name that calls for it. */
const SHORTEST_DISTINCT = 4;
/** What targets put between the letters of a value: escapes, a sign's stand-in, a comment's line break. */
const GAP = String.raw`(?:\$\{?dollar\}?|\{(?:open_brace|close_brace|backslash)\}|%[\dA-Fa-f]{2}|[^\p{L}\p{N}])`;
/** A target may copy these out of a password file, which the config only names. */
const PASSWORD_HASH = /\$(?:2[abxy]?|apr1|[156])\$[\w$./=]{20,}|\{SHA\}[\w+/]{27}=/g;

const literally = (text: string): string => text.replace(/[$()*+./?[\\\]^{|}]/g, "\\$&");

function patternFor(secret: string): string {
  const parts = secret.split(/([\p{L}\p{N}]+)/u);
  return parts
    .map((part, at) => {
      if (at % 2 === 1 || part === "") return part;
      const isEdge = at === 0 || at === parts.length - 1;
      return isEdge ? `(?:${literally(part)})?` : `${GAP}{1,${part.length * 4 + 24}}?`;
    })
    .join("");
}

const anyOf = (patterns: readonly string[]): RegExp => new RegExp(patterns.join("|") || "(?!)", "gu");

/** Gives a function that hides these values wherever they stand, however they are quoted. Line numbers hold. */
export function hiding(secrets: Iterable<string>): (text: string) => string {
  const longestFirst = [...new Set(secrets)].sort((a, b) => b.length - a.length);
  const isDistinct = (secret: string) => secret.replace(/[^\p{L}\p{N}]/gu, "").length >= SHORTEST_DISTINCT;
  const distinct = anyOf(longestFirst.filter(isDistinct).map(patternFor));
  const short = anyOf(
    longestFirst
      .filter((secret) => !isDistinct(secret))
      .map((secret) => `(?<![\\w.])${patternFor(secret)}(?!\\w)`),
  );
  return (text) =>
    text
      .replace(PASSWORD_HASH, HIDDEN)
      .replace(distinct, (found) => HIDDEN + "\n".repeat(found.split("\n").length - 1))
      .replace(/(?<=:\/\/)[^\s/"]+(?=@)/g, HIDDEN)
      .replace(/^.+$/gm, (line) =>
        isSecretName(line) || /dbdparams/i.test(line) ? line.replace(short, HIDDEN) : line,
      );
}
