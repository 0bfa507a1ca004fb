import { dropLeading, leadingLiteral, splitAt, text, type Text } from "./text.js";
import { changeItems } from "../lists.js";

export const escapeLiterals = (value: Text, escape: (literal: string) => string): Text =>
  changeItems(value, (part) => {
    if (part.kind !== "literal") return part;
    const escaped = escape(part.text);
    return escaped === part.text ? part : { kind: "literal", text: escaped };
  });

/** Splits `scheme://host/path`. Undefined when the text is not written as a whole URL. */
export function splitUrl(url: Text): { scheme: Text; authority: Text; path: Text } | undefined {
  const [scheme, rest] = splitAt(url, "://") ?? [];
  if (!scheme || !rest || scheme.length === 0) return undefined;
  if (scheme.some((part) => part.kind === "literal" && !/^[a-z\d+.-]+$/i.test(part.text))) return undefined;
  if (scheme.some((part) => part.kind === "fact" && part.name !== "scheme")) return undefined;
  const end = rest.findIndex((part) =>
    part.kind === "literal" ? part.text.includes("/") : part.kind === "fact" && part.name === "path",
  );
  if (end < 0) return { scheme, authority: rest, path: [] };
  const tail = rest.slice(end);
  const cut = Math.max(0, leadingLiteral(tail).indexOf("/"));
  return {
    scheme,
    authority: text(rest.slice(0, end), leadingLiteral(tail).slice(0, cut)),
    path: dropLeading(tail, cut),
  };
}

/** Escapes the literals of a URL's path, and leaves its scheme and host alone. */
export function escapeUrlLiterals(url: Text, escape: (literal: string) => string): Text {
  const parts = splitUrl(url);
  if (!parts) return escapeLiterals(url, escape);
  return text(parts.scheme, "://", parts.authority, escapeLiterals(parts.path, escape));
}
