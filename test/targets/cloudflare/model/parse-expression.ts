// Cloudflare's rules language, as its documentation describes it. Strings are bytes, one to a character.
import { isIP } from "node:net";

const fieldsOf = (type: string, names: string) => names.split(" ").map((name) => [name, type]);
const URL_FIELDS = ["full_uri", "uri", "uri.path", "uri.query", "uri.path.extension"];
const FIELD_TYPES = new Map([
  ...URL_FIELDS.flatMap((name) => fieldsOf("string", `http.request.${name} raw.http.request.${name}`)),
  ...fieldsOf("string", "http.host http.user_agent http.referer http.cookie http.x_forwarded_for"),
  ...fieldsOf("string", "http.request.method http.request.version http.response.content_type.media_type"),
  ...fieldsOf("map", "http.request.headers http.response.headers"),
  ...fieldsOf("number", "cf.edge.server_port http.response.code"),
  ["ssl", "boolean"],
  ["ip.src", "address"],
]);

/** The result's type, then the arguments'. `?` marks one that may be left out. */
const SIGNATURES = {
  concat: ["string"],
  lower: ["string", "string"],
  upper: ["string", "string"],
  len: ["number", "string"],
  substring: ["string", "string", "number", "number?"],
  starts_with: ["boolean", "string", "string"],
  ends_with: ["boolean", "string", "string"],
  url_decode: ["string", "string"],
  to_string: ["string", "any"],
  regex_replace: ["string", "string", "string", "string"],
  wildcard_replace: ["string", "string", "string", "string", "string?"],
  has_key: ["boolean", "map", "string"],
  any: ["boolean", "boolean"],
};

const ORDERINGS = ["eq", "ne", "lt", "le", "gt", "ge", "in"];
const OPERATORS = {
  string: [...ORDERINGS, "contains", "matches", "wildcard", "strict wildcard"],
  number: ORDERINGS,
  address: ["eq", "ne", "in"],
};

const asBytes = (text: string) => Buffer.from(text).toString("latin1");

class Parser {
  at = 0;
  constructor(readonly source: string) {}

  fail(problem: string): never {
    throw new Error(`${problem} at "${this.source.slice(this.at, this.at + 40)}"`);
  }

  take(token: RegExp) {
    const sticky = new RegExp(`\\s*(?:${token.source})`, "sy");
    sticky.lastIndex = this.at;
    const found = sticky.exec(this.source);
    if (found) this.at = sticky.lastIndex;
    return found;
  }

  need(token: RegExp) {
    return this.take(token) ?? this.fail(`expected ${token.source}`);
  }

  typed(node, type: string) {
    return type === "any" || node.type === type ? node : this.fail(`expected a ${type}, not a ${node.type}`);
  }

  logic([kind, ...tighter] = ["or", "xor", "and"]) {
    const operand = () => (tighter.length > 0 ? this.logic(tighter) : this.negation());
    const args = [operand()];
    while (this.take(new RegExp(`${kind}\\b`))) args.push(operand());
    if (args.length === 1) return args[0];
    return { kind, type: "boolean", args: args.map((arg) => this.typed(arg, "boolean")) };
  }

  negation() {
    if (this.take(/not\b/))
      return { kind: "not", type: "boolean", args: [this.typed(this.negation(), "boolean")] };
    if (!this.take(/\(/)) return this.comparison();
    const inner = this.logic();
    this.need(/\)/);
    return inner;
  }

  comparison() {
    const left = this.value();
    const operator = this.take(/(eq|ne|lt|le|gt|ge|in|contains|matches|wildcard|strict wildcard)\b/)?.[1];
    if (!operator) return left;
    if (left.kind === "literal") this.fail("a literal cannot be compared");
    if (!OPERATORS[left.type]?.includes(operator)) this.fail(`${operator} does not take a ${left.type}`);
    const node = { kind: "compare", type: "boolean", operator, args: [left] };
    if (operator !== "in") return { ...node, right: this.constant(left.type, operator === "matches") };
    const list = this.take(/\$([a-z\d_]+)/)?.[1];
    if (list) return { ...node, kind: "listed", list };
    const right = [];
    for (this.need(/\{/); !this.take(/\}/);) right.push(this.constant(left.type));
    return { ...node, right };
  }

  constant(type: string, isRegex = false) {
    if (type === "number") return Number(this.need(/(-?\d+)/)[1]);
    if (type === "string") return this.string(isRegex) ?? this.fail("expected a string");
    const [, network, address] = this.need(/(([\da-fA-F:.]+)(?:\/\d+)?)/);
    return isIP(address) ? network : this.fail("expected an address");
  }

  string(isRegex = false) {
    const raw = this.take(/r(#*)"(.*?)"\1/);
    if (raw) return asBytes(raw[2]);
    const quoted = this.take(/"((?:[^"\\]|\\.)*)"/);
    if (!quoted) return undefined;
    return asBytes(quoted[1]).replace(/\\(x[\da-fA-F]{2}|[0-7]{3}|.)/gs, (whole, escape) => {
      if (isRegex) return escape === '"' ? escape : whole;
      if (escape.length === 1) return '"\\'.includes(escape) ? escape : this.fail(`unknown escape ${whole}`);
      return String.fromCharCode(escape[0] === "x" ? parseInt(escape.slice(1), 16) : parseInt(escape, 8));
    });
  }

  value() {
    const text = this.string();
    if (text !== undefined) return { kind: "literal", type: "string", value: text };
    const plain = this.take(/(-?\d+|true|false)\b/);
    const value = plain && JSON.parse(plain[1]);
    if (plain) return { kind: "literal", type: typeof value, value };
    const [, name] = this.need(/([a-z][\w.]*)/);
    if (this.take(/\(/)) return this.call(name);
    const type = FIELD_TYPES.get(name) ?? this.fail(`unknown field ${name}`);
    if (type !== "map" || !this.take(/\[/)) return { kind: "field", type, name };
    const key = this.constant("string");
    const [, index] = this.need(/\]\[(\d+|\*)\]/);
    return { kind: "field", type: "string", name, key, index };
  }

  call(name: string) {
    const [type, ...wanted] = SIGNATURES[name] ?? this.fail(`unknown function ${name}`);
    const args = [];
    do args.push(this.logic());
    while (this.take(/,/));
    this.need(/\)/);
    if (name === "concat") wanted.push(...args.map(() => "string"));
    else if (args[0].kind === "literal") this.fail(`${name} takes a field, not a literal`);
    if (args.length > wanted.length || args.length < wanted.filter((one) => !one.endsWith("?")).length)
      this.fail(`${name} does not take ${args.length} arguments`);
    args.forEach((arg, at) => this.typed(arg, wanted[at].replace("?", "")));
    if (name.endsWith("_replace") && args.slice(1).some(({ kind }) => kind !== "literal"))
      this.fail(`${name} takes a literal pattern and replacement`);
    return { kind: "call", type, name, args };
  }
}

/** Throws on text that is not an expression of this type. */
export function parseExpression(source: string, type: "boolean" | "string") {
  const parser = new Parser(source);
  const tree = parser.logic();
  parser.need(/$/);
  return parser.typed(tree, type);
}

export const nodesIn = (node) => [node, ...(node.args ?? []).flatMap(nodesIn)];
