import {
  ALWAYS,
  areStable,
  capture,
  choice,
  fact,
  flatMapped,
  isHost,
  matches,
  readByCondition,
  readByText,
  regex,
  testsOf,
  text,
  textKey,
  type Fact,
  type Part,
  type Text,
} from "../../../src/built-in.js";
import { native, type Builder, type Use } from "../tree/builder.js";
import { nginxDiagnostics } from "../diagnostics.js";
import { buildEntry } from "../serving/entries.js";
import { buildMap, fitsMap } from "./maps.js";
import { captureName } from "../tree/regexes.js";
import { $, oneLine, pattern, read, set, value, type Node, type Piece, type Word } from "../tree/tree.js";

export type { Use };

export const amongSteps = (): Use => ({ before: [], inSteps: true, depth: 0 });
export const afterSteps = (builder: Builder): Use => ({ before: builder.late, inSteps: false, depth: 0 });

const VARIABLES: Partial<Record<Fact, string>> = {
  path: "uri",
  query: "args",
  documentRoot: "document_root",
  method: "request_method",
  scheme: "scheme",
  hostName: "host",
  port: "server_port",
  serverAddress: "server_addr",
  clientAddress: "remote_addr",
  clientPort: "remote_port",
  clientVerdict: "ssl_client_verify",
  clientSubject: "ssl_client_s_dn",
  clientIssuer: "ssl_client_i_dn",
  clientSerial: "ssl_client_serial",
  clientValidFrom: "ssl_client_v_start",
  clientValidUntil: "ssl_client_v_end",
  tlsProtocol: "ssl_protocol",
  tlsCipher: "ssl_cipher",
  protocol: "server_protocol",
  requestLine: "request",
  requestTarget: "request_uri",
  user: "remote_user",
  status: "status",
  contentType: "sent_http_content_type",
};

export const headerSuffix = (name: string): string => name.toLowerCase().replace(/\W/g, "_");

/** A word for a tested value, to name things after. */
export function subjectName([part, ...rest]: Text): string {
  if (!part || rest.length > 0 || !("name" in part)) return "value";
  const name = (part.kind === "fact" && VARIABLES[part.name]) || part.name;
  return name
    .replace(/^\W*(?:request_|remote_)?/, "")
    .replace(/_[a-z\d]{4,6}$/, (end) => (part.kind === "variable" ? "" : end));
}

/** What each line of `escaped` reads and sets, for an `if` that can do the same from its own captures. */
export const ESCAPES: WeakMap<Node, { readonly subject: string; readonly name: string }> = new WeakMap();

/** NGINX escapes a numbered capture as it copies it, if the request's path had any escapes. */
export function escaped(builder: Builder, raw: Text, use: Use): Text {
  const subject = variableFor(builder, raw, use);
  const name = builder.once(`escaped ${subject}`, () => builder.fresh(`${subject}_escaped`));
  const node = oneLine(["if", read(subject), "~", pattern("(.*)")], [set(name, read("1"))]);
  ESCAPES.set(node, { subject, name });
  use.before.push(node);
  return native(name);
}

const MOST_AMPERSANDS = 4;

/** A path with a plain `&` has no escapes, so NGINX leaves the `&` too. */
function withoutAmpersands(subject: Text): Text {
  const cases = Array.from({ length: MOST_AMPERSANDS }, (_, at) => {
    const count = MOST_AMPERSANDS - at;
    const pieces = Array.from({ length: count }, (__, index) => text(capture("piece", index + 1), "%26"));
    const when = matches(subject, regex(`^${"([^&]*)&".repeat(count)}(.*)`), "piece");
    return { when, value: text(...pieces, capture("piece", count + 1)) };
  });
  return choice("escaped", [...cases, { when: ALWAYS, value: subject }]);
}

/** Whether every capture that a choice reads comes from its own tests, and not from the step around it. */
const bindsItsOwn = ({ cases }: Part & { kind: "choice" }): boolean =>
  cases.every(({ when, value: result }) => {
    const own = testsOf(when).flatMap((test) => (test.kind === "matches" ? [test.binds] : []));
    return [...readByCondition(when), ...readByText(result)].every(
      (read) => read.kind !== "capture" || own.includes(read.match),
    );
  });

function buildChoice(builder: Builder, part: Part & { kind: "choice" }, use: Use): string {
  if (builder.hasMaps && fitsMap(part.cases)) {
    const volatile = use.inSteps && !(areStable(readByText([part])) && bindsItsOwn(part));
    const inMap: Use = { before: [], inSteps: volatile, depth: 0 };
    return buildMap(builder, part, volatile, (source) => buildValue(builder, source, inMap));
  }
  const name = builder.once(`choice ${textKey([part])}`, () => builder.fresh(`${part.name}_value`));
  const cases =
    part.cases.at(-1)?.when.kind === "constant" ? part.cases : [...part.cases, { when: ALWAYS, value: [] }];
  for (const entry of cases.toReversed()) {
    const inner = { before: [], inSteps: use.inSteps, depth: use.depth + 1 };
    const assignment = set(name, buildValue(builder, entry.value, inner));
    use.before.push(
      ...builder.conditional(builder, entry.when, readByText(entry.value), [assignment], inner),
    );
  }
  return name;
}

function piecesOf(builder: Builder, part: Part, use: Use): Piece[] {
  switch (part.kind) {
    case "literal":
      return [part.text];
    case "fact": {
      const name = VARIABLES[part.name];
      if (!name) throw new Error(`The fact ${part.name} was not put in NGINX's terms.`);
      return [$(name)];
    }
    case "requestHeader":
      return [$(`http_${headerSuffix(part.name)}`)];
    case "responseHeader":
      return [$(`sent_http_${headerSuffix(part.name)}`)];
    case "variable":
      return [$(builder.variableName(part.name))];
    case "capture":
      return [$(captureName(part.match, part.group))];
    case "choice":
      return [$(buildChoice(builder, part, use))];
    case "entry":
      return [$(buildEntry(builder, part, buildPieces(builder, part.key, use)))];
    case "call":
      if (part.name === "escape")
        return buildPieces(builder, withoutAmpersands(escaped(builder, part.argument, use)), use);
      if (part.name !== "lower" || !isHost(part.argument)) {
        builder.context.report(nginxDiagnostics["nginx-function-unsupported"](builder.span, part.name));
      }
      return buildPieces(builder, isHost(part.argument) ? fact("hostName") : part.argument, use);
  }
}

export function buildPieces(builder: Builder, source: Text, use: Use): Piece[] {
  const isAt = (at: number, name: Fact): boolean => {
    const part = source[at];
    return part?.kind === "fact" && part.name === name;
  };
  return flatMapped(source, (part, at) => {
    if (isAt(at, "documentRoot") && isAt(at + 1, "path")) return [$("request_filename")];
    return isAt(at, "path") && isAt(at - 1, "documentRoot") ? [] : piecesOf(builder, part, use);
  });
}

export const buildValue = (builder: Builder, source: Text, use: Use): Word =>
  value(...buildPieces(builder, source, use));

/** An `if` can test only a single variable. */
export function variableFor(builder: Builder, source: Text, use: Use): string {
  const pieces = buildPieces(builder, source, use);
  const [only] = pieces;
  if (pieces.length === 1 && typeof only === "object") return only.variable;
  use.before.push(set("tested", value(...pieces)));
  return "tested";
}
