import {
  ALWAYS,
  asMatch,
  constantOf,
  disjuncts,
  exactly,
  isAlways,
  isFact,
  isHost,
  leadingLiteral,
  printRe2,
  readByText,
  textKey,
  type Case,
  type Fact,
  type Part,
  type Text,
} from "../../../src/built-in.js";
import { newScope, type Builder, type Scope } from "../tree/builder.js";
import { certificateFact } from "./client-certificate.js";
import { findsFolderByName, HOST_NAME } from "./host-name.js";
import { at, block, directive, group, raw, value, type Node, type Piece, type Word } from "../tree/tree.js";

const PLACEHOLDERS: Partial<Record<Fact, readonly Piece[]>> = {
  path: [at("path")],
  query: [at("query")],
  documentRoot: [at("vars.root")],
  method: [at("method")],
  scheme: [at("scheme")],
  hostName: [at("host")],
  clientAddress: [at("remote_host")],
  clientPort: [at("remote_port")],
  protocol: [at("http.request.proto")],
  requestLine: [
    at("http.request.orig_method"),
    " ",
    at("http.request.orig_uri"),
    " ",
    at("http.request.proto"),
  ],
  requestTarget: [at("http.request.orig_uri")],
};

export const headerName = (name: string): string =>
  name.replace(/\b[a-z]/g, (letter) => letter.toUpperCase());

/** Caddy would read a bare number or `true` as something other than text. */
export function setVariable(name: string, pieces: readonly Piece[]): Node {
  const isWord = pieces.some(
    (piece) => typeof piece !== "string" || /^(?!true$|false$|inf|nan$)[a-z/]./i.test(piece),
  );
  return directive("vars", name, { kind: "value", pieces, quoted: !isWord });
}

/** Sets a variable of the Flow to a fixed word. */
export const mark = (builder: Builder, name: string, to: string): Node =>
  setVariable(builder.variableName(name), to ? [to] : []);

/** The result of a regex row, where `${1}` is a capture and a plain `$` must be doubled. */
function rowResult(result: Text, numberOf: ReadonlyMap<number, number>): Word | undefined {
  if (
    result.some((part) =>
      part.kind === "literal" ? /[`{}\n]/.test(part.text) || part.text === "-" : part.kind !== "capture",
    )
  )
    return undefined;
  const spelt = result
    .map((part) =>
      part.kind === "literal"
        ? part.text.replaceAll("$", "$$$$")
        : part.kind === "capture"
          ? `\${${numberOf.get(part.group) ?? 0}}`
          : "",
    )
    .join("");
  return /^[\d.+-]*$|^(?:true|false)$/i.test(spelt)
    ? { kind: "value", pieces: [spelt], quoted: true }
    : raw(spelt);
}

/** A choice between constants by one text is a map; any other needs assignments. */
function asMap(builder: Builder, name: string, cases: readonly Case<Text>[], scope: Scope): Node | undefined {
  const otherwise = isAlways(cases.at(-1)?.when ?? ALWAYS) ? constantOf(cases.at(-1)?.value ?? []) : "";
  const rows = cases
    .filter(({ when }) => !isAlways(when))
    .flatMap((entry) => disjuncts(entry.when).map((when) => ({ ...entry, when })));
  const tests = rows.map(({ when }) =>
    "of" in when || when.kind === "not" || when.kind === "constant" ? undefined : asMatch(when),
  );
  const [first] = tests;
  if (
    !first ||
    otherwise === undefined ||
    /[{}]/.test(otherwise) ||
    tests.some((test) => !test || textKey(test.subject) !== textKey(first.subject))
  )
    return undefined;
  const seen = new Set<string>();
  const lines: Node[] = [];
  for (const [index, { value: result, origin }] of rows.entries()) {
    const test = tests[index];
    if (!test || readByText(result).some((part) => part.kind !== "capture" || part.match !== test.binds))
      return undefined;
    const { source, numberOf } = printRe2(test.pattern);
    const word = rowResult(result, numberOf);
    if (!word) return undefined;
    if (seen.size < seen.add(source).size)
      lines.push(
        group([directive(raw(`~${source || "^"}`), word)], {
          origin: rows.length > 1 && origin ? { ...origin, comments: [] } : undefined,
        }),
      );
  }
  const fallback = directive("default", { kind: "value", pieces: [otherwise], quoted: true });
  return block(["map", ...mapSource(builder, first.subject, scope), value(at(name))], [...lines, fallback]);
}

function buildChoice(builder: Builder, part: Part & { kind: "choice" }, scope: Scope): Piece {
  const name = builder.fresh(`${part.name}_is`);
  const attempt = newScope(scope.captures);
  const map = asMap(builder, name, part.cases, attempt);
  if (map) {
    scope.before.push(...attempt.before, map);
    return at(name);
  }
  const cases = isAlways(part.cases.at(-1)?.when ?? ALWAYS)
    ? part.cases
    : [...part.cases, { when: ALWAYS, value: [] }];
  for (const entry of cases.toReversed()) {
    const assign = (inner: Scope): Node[] => [setVariable(name, buildPieces(builder, entry.value, inner))];
    scope.before.push(
      ...builder.conditional(builder, entry.when, readByText(entry.value), assign, scope, part.name),
    );
  }
  return at(`vars.${name}`);
}

function buildEntry(builder: Builder, { table, key }: Part & { kind: "entry" }, scope: Scope): Piece {
  // The key goes through a variable, so that each table is written out only once.
  const keyName = builder.variableName(`:${table.name}_key`);
  const name = builder.once(`table ${table.name}`, () => {
    const output = builder.fresh(`${table.name}_entry`);
    const quoted = (word: string): Word => ({ kind: "value", pieces: [word], quoted: true });
    if ([...table.entries.values()].some((options) => options.length > 1))
      builder.leaveOut("pick one of several values at random (it takes the first)");
    const rows = [...table.entries].map(([source, [result = ""]]) =>
      /^(?:~|default$|import$)|[{}]/.test(source)
        ? directive(raw(`~${printRe2(exactly(source)).source}`), quoted(result))
        : directive(source, quoted(result)),
    );
    builder.maps.push(
      block(
        ["map", value(at(`vars.${keyName}`)), value(at(output))],
        [...rows, directive("default", quoted(""))],
      ),
    );
    return output;
  });
  const found = builder.fresh(`${table.name}_value`);
  scope.before.push(
    directive("vars", keyName, subjectValue(builder, key, scope)),
    setVariable(found, [at(name)]),
  );
  return at(`vars.${found}`);
}

function piecesOf(builder: Builder, part: Part, scope: Scope): readonly Piece[] {
  switch (part.kind) {
    case "literal":
      return [part.text];
    case "fact": {
      if (part.name === "hostName" && findsFolderByName(builder.host)) return [at(`vars.${HOST_NAME}`)];
      const pieces = PLACEHOLDERS[part.name] ?? certificateFact(builder, part.name);
      if (!pieces)
        builder.leaveOut(
          `tell the ${part.name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)} here`,
        );
      return pieces ?? [];
    }
    case "requestHeader":
      return [
        at(part.name === "host" ? "hostport" : `header.${headerName(part.name).replace(/[^\w-]/g, "_")}`),
      ];
    case "responseHeader":
      return [at(`http.response.header.${headerName(part.name).replace(/[^\w-]/g, "_")}`)];
    case "variable":
      return [at(part.name.startsWith("$") ? part.name.slice(1) : `vars.${builder.variableName(part.name)}`)];
    case "capture": {
      const placeholder = scope.captures.get(`${part.match}.${part.group}`);
      return placeholder === undefined ? [] : [at(placeholder)];
    }
    case "choice":
      return [buildChoice(builder, part, scope)];
    case "entry":
      return [buildEntry(builder, part, scope)];
    case "call":
      // Caddy escapes whatever it puts in a query, and browsers send host names in lower case.
      if (part.name !== "escape" && !isHost(part.argument))
        builder.leaveOut(`apply the function "${part.name}"`);
      return buildPieces(builder, part.argument, scope);
  }
}

export const buildPieces = (builder: Builder, source: Text, scope: Scope): Piece[] =>
  source.flatMap((part) => piecesOf(builder, part, scope));

export const buildValue = (builder: Builder, source: Text, scope: Scope): Word =>
  value(...buildPieces(builder, source, scope));

/** `{path}` keeps its dot segments and doubled slashes, so what is tested must come from a regex. */
export function subjectPieces(builder: Builder, source: Text, scope: Scope): Piece[] {
  return source.flatMap((part) => {
    if (!isFact([part], "path")) return piecesOf(builder, part, scope);
    const name = builder.fresh("whole_path");
    scope.before.push(
      directive(`@${name}`, "path_regexp", name, raw("(?s).*")),
      directive("vars", `@${name}`, "clean_path", value(at(`re.${name}.0`))),
    );
    return [at("vars.clean_path")];
  });
}

export const subjectValue = (builder: Builder, source: Text, scope: Scope): Word =>
  value(...subjectPieces(builder, source, scope));

/** Caddy would take a first argument that begins like a matcher for one. */
export const mapSource = (builder: Builder, source: Text, scope: Scope): Word[] => [
  ...(/^[/*@]/.test(leadingLiteral(source)) ? ["*"] : []),
  subjectValue(builder, source, scope),
];
