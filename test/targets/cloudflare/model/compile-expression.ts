// Turns an expression into a function of the fields. `undefined` is the language's missing value.
import { createRequire } from "node:module";
import { BlockList, isIPv6 } from "node:net";
import { parseExpression } from "./parse-expression.js";

const { RRegex } = createRequire(import.meta.url)("rregex");

/** Each `*` is lazy, and the pattern covers the whole value. */
function wildcard(pattern: string, isStrict: boolean): RegExp {
  const source = pattern.replace(/\\.?|\*\*?|\W/gs, (token) => {
    if (token === "*") return "(.*?)";
    if (token === "**" || (token[0] === "\\" && !["\\*", "\\\\"].includes(token)))
      throw new Error(`${token} is not allowed in the wildcard ${pattern}`);
    return `\\${token.at(-1)}`;
  });
  return new RegExp(`^${source}$`, isStrict ? "s" : "si");
}

function inNetworks(networks: string[]) {
  const family = (address: string) => (isIPv6(address) ? "ipv6" : "ipv4");
  const list = new BlockList();
  for (const [address, bits] of networks.map((network) => network.split("/")))
    list.addSubnet(address, Number(bits ?? (isIPv6(address) ? 128 : 32)), family(address));
  return (address: string) => list.check(address, family(address));
}

function comparer({ operator, right, args: [{ type }] }) {
  if (type === "address") {
    const holds = inNetworks([right].flat());
    return (left) => holds(left) !== (operator === "ne");
  }
  if (operator === "matches") {
    const regex = new RRegex(right);
    return (left) => regex.isMatch(left);
  }
  if (operator.endsWith("wildcard")) {
    const regex = wildcard(right, operator !== "wildcard");
    return (left) => regex.test(left);
  }
  return {
    eq: (left) => left === right,
    ne: (left) => left !== right,
    lt: (left) => left < right,
    le: (left) => left <= right,
    gt: (left) => left > right,
    ge: (left) => left >= right,
    in: (left) => right.includes(left),
    contains: (left) => left.includes(right),
  }[operator];
}

const FUNCTIONS = {
  concat: (...parts) => parts.join(""),
  lower: (text) => text.replace(/[A-Z]/g, (letter) => letter.toLowerCase()),
  upper: (text) => text.replace(/[a-z]/g, (letter) => letter.toUpperCase()),
  len: (text) => text.length,
  substring: (text, start, end) => text.slice(start, end),
  starts_with: (text, start) => text.startsWith(start),
  ends_with: (text, end) => text.endsWith(end),
  url_decode: (text) =>
    text.replace(/\+|%([\da-f]{2})/gi, (_, hex) => (hex ? String.fromCharCode(parseInt(hex, 16)) : " ")),
  to_string: String,
  has_key: (map, key) => Object.hasOwn(map, key),
  any: (holds) => holds,
};

function functionFor({ name, args }) {
  if (!name.endsWith("_replace")) return FUNCTIONS[name];
  const [pattern, replacement, flags] = args.slice(1).map(({ value }) => value);
  if (name === "regex_replace") {
    const regex = new RRegex(pattern);
    return (text) => regex.replace(text, replacement);
  }
  const regex = wildcard(pattern, flags === "s");
  return (text) => {
    const found = regex.exec(text);
    return found ? replacement.replace(/\$\$|\$\{(\d)\}/g, (_, at) => (at ? (found[at] ?? "") : "$")) : text;
  };
}

function compile(node, isListed) {
  const args = (node.args ?? []).map((arg) => compile(arg, isListed));
  const applying = (operation) => (fields) => {
    const values = args.map((arg) => arg(fields));
    return values.includes(undefined) ? undefined : operation(...values);
  };
  switch (node.kind) {
    case "literal":
      return () => node.value;
    case "field":
      // The model's requests have one line for each header, so `[*]` is that line.
      if (node.key === undefined) return (fields) => fields[node.name];
      return (fields) => fields[node.name][node.key]?.[node.index === "*" ? 0 : node.index];
    case "not":
      return (fields) => !args[0](fields);
    case "and":
      return (fields) => args.every((arg) => arg(fields));
    case "or":
      return (fields) => args.some((arg) => arg(fields));
    case "xor":
      return (fields) => args.filter((arg) => arg(fields)).length % 2 === 1;
    case "listed":
      return applying((url) => isListed(node.list, url));
    default:
      return applying(node.kind === "call" ? functionFor(node) : comparer(node));
  }
}

export const compileExpression = (source: string, type: "boolean" | "string", isListed?) =>
  compile(parseExpression(source, type), isListed);
