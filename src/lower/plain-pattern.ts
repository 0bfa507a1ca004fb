import type { Pattern } from "../pattern/pattern.js";

const MOST_STRINGS = 32;

/** The string that a regex spells out, when it has no special character but escaped ones. */
export function plainStringOf(source: string): string | undefined {
  const special = /[\^.$|()[\]*+?{}\\]/;
  return special.test(source.replace(/\\[^a-z0-9]/gi, "")) ? undefined : source.replace(/\\(.)/gs, "$1");
}

function product(factors: readonly (string[] | undefined)[]): string[] | undefined {
  let strings = [""];
  for (const factor of factors) {
    if (!factor || strings.length * factor.length > MOST_STRINGS) return undefined;
    strings = strings.flatMap((head) => factor.map((tail) => head + tail));
  }
  return strings;
}

function union(options: readonly (string[] | undefined)[]): string[] | undefined {
  return options.every((option) => option !== undefined) ? [...new Set(options.flat())] : undefined;
}

/** Anchors come out as the characters U+0100 and U+0101, which no byte can be. */
function spell(pattern: Pattern): string[] | undefined {
  switch (pattern.kind) {
    case "bytes":
      return [pattern.bytes.toLowerCase()];
    case "set": {
      const bytes = Array.from({ length: 256 }, (_, byte) => byte);
      const members = bytes.filter((byte) => (pattern.members >> BigInt(byte)) & 1n);
      return union(members.map((byte) => [String.fromCharCode(byte).toLowerCase()]));
    }
    case "sequence":
      return product(pattern.items.map(spell));
    case "alternatives":
      return union(pattern.options.map(spell));
    case "repeat": {
      if (pattern.max > MOST_STRINGS) return undefined;
      const body = spell(pattern.body);
      const counts = Array.from({ length: pattern.max - pattern.min + 1 }, (_, extra) => pattern.min + extra);
      return union(counts.map((length) => product(Array.from({ length }, () => body))));
    }
    case "group":
    case "atomic":
    case "case":
      return spell(pattern.body);
    case "anchor":
      return pattern.at === "start" ? ["\u0100"] : pattern.at === "end" ? ["\u0101"] : undefined;
    case "look":
    case "backreference":
      return undefined;
  }
}

/** Every string that a pattern matches, in lower case, when it is anchored at both ends and they are few. */
export function stringsMatching(pattern: Pattern): string[] | undefined {
  const strings = spell(pattern);
  const isWhole = (string: string): boolean => /^\u0100[^\u0100\u0101]*\u0101$/.test(string);
  return strings?.every(isWhole) && strings.length <= MOST_STRINGS
    ? strings.map((each) => each.slice(1, -1))
    : undefined;
}
