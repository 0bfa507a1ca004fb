import { capture, constantOf, requestHeader, text, type Text } from "../../../flow/text.js";
import type { Reading } from "../arguments.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { suggest } from "../suggest.js";
import { tlsVariable } from "../tls-variables.js";
import {
  environmentValue,
  EXPRESSION_VARIABLES,
  HEADER_VARIABLES,
  isSectionCapture,
  namedScheme,
  varyingHeader,
} from "../variables.js";
import { parseString, type Word } from "./syntax.js";

export interface ExpressionReading extends Reading {
  /** Collects the request headers that are read. */
  readonly varies: Set<string>;
  /** The name under which regexes keep their captures. Without one, `$N` is empty. */
  readonly binds?: string | undefined;
}

type Translate = (argument: Text, reading: ExpressionReading) => Text | undefined;

const ofConstant =
  (translate: (name: string, reading: ExpressionReading) => Text | undefined): Translate =>
  (argument, reading) => {
    const name = constantOf(argument);
    return name === undefined ? undefined : translate(name, reading);
  };

const header = ofConstant((name, { varies }) => varyingHeader(name, varies));
const environment = ofConstant((name) => (isSectionCapture(name) ? undefined : environmentValue(name)));

const FUNCTIONS: ReadonlyMap<string, Translate> = new Map<string, Translate>([
  ["req", header],
  ["http", header],
  ["req_novary", ofConstant(requestHeader)],
  ["resp", ofConstant((name) => [{ kind: "responseHeader", name: name.toLowerCase() }])],
  ["env", environment],
  ["reqenv", environment],
  // The input says nothing of the environment that Apache was started in, so it is taken to be empty.
  ["osenv", () => text()],
  ["tolower", (argument) => [{ kind: "call", name: "lower", argument }]],
  ["toupper", (argument) => [{ kind: "call", name: "upper", argument }]],
  ["unescape", (argument) => [{ kind: "call", name: "unescape", argument }]],
]);

/** `escape` is among them because it leaves `/`, `&` and `=` alone, unlike the Flow's function of that name. */
const APACHE_ONLY_FUNCTIONS = [
  "base64",
  "escape",
  "file",
  "filesize",
  "ldap",
  "md5",
  "note",
  "sha1",
  "unbase64",
];

function lowerVariable(name: string, reading: ExpressionReading): Text | undefined {
  const key = name.toUpperCase();
  const headerName = HEADER_VARIABLES.get(key);
  if (headerName !== undefined) return varyingHeader(headerName, reading.varies);
  const value = key.startsWith("SSL_")
    ? tlsVariable(key, reading.place)
    : (namedScheme(key, reading.place) ?? EXPRESSION_VARIABLES.get(key));
  if (value) return value;
  const suggestion = value === null ? undefined : suggest(name, EXPRESSION_VARIABLES.keys());
  reading.report(
    lowerDiagnostics["value-untranslatable"](reading.span, `%{${name}}`, reading.fallback, suggestion),
  );
  return undefined;
}

function lowerCall(name: string, word: Word, reading: ExpressionReading): Text | undefined {
  const argument = lowerWord(word, reading);
  if (!argument) return undefined;
  const key = name.toLowerCase();
  const value = FUNCTIONS.get(key)?.(argument, reading);
  if (value) return value;
  const nearest = suggest(name, [...FUNCTIONS.keys(), ...APACHE_ONLY_FUNCTIONS]);
  const what = `${name}(${constantOf(argument) ?? "…"})`;
  const suggestion = nearest === key ? undefined : nearest;
  reading.report(lowerDiagnostics["value-untranslatable"](reading.span, what, reading.fallback, suggestion));
  return undefined;
}

/** Undefined, after a diagnostic, when the word cannot be translated. */
export function lowerWord(word: Word, reading: ExpressionReading): Text | undefined {
  switch (word.kind) {
    case "literal":
      return text(word.text);
    case "variable":
      return lowerVariable(word.name, reading);
    case "capture":
      return reading.binds === undefined ? text() : capture(reading.binds, word.group);
    case "call":
      return lowerCall(word.name, word.argument, reading);
    case "concatenation": {
      const parts = word.parts.map((part) => lowerWord(part, reading));
      return parts.every((part) => part !== undefined) ? text(parts.flat()) : undefined;
    }
  }
}

export function lowerStringExpression(source: string, reading: Reading): Text | undefined {
  const word = parseString(source, reading);
  return word && lowerWord(word, { ...reading, varies: new Set() });
}
