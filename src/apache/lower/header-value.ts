import { ALWAYS, isSet } from "../../flow/condition.js";
import { choice, text, type Text } from "../../flow/text.js";
import type { Reading } from "./arguments.js";
import { lowerDiagnostics } from "./diagnostics.js";
import { lowerStringExpression } from "./expression/lower-word.js";
import { tlsVariable } from "./tls-variables.js";
import { environmentValue, isDefined, isSectionCapture } from "./variables.js";

/** A line break would end the header, and what follows it would become another. */
const ESCAPES: Readonly<Record<string, string>> = { "\\": "\\", n: " ", r: " ", t: "\t" };

function lowerSpecifier(
  specifier: string,
  definedVariable: string | undefined,
  reading: Reading,
): Text | undefined {
  const { span, report, fallback } = reading;
  if (specifier === "%" || specifier === "%%") return text("%");
  const name = /^%\{(.*)\}e$/s.exec(specifier)?.[1];
  if (name !== undefined && !isSectionCapture(name)) {
    const value = environmentValue(name);
    if (name.toLowerCase() === definedVariable?.toLowerCase()) return value;
    return choice(name, [
      { when: isDefined(name, span), value },
      { when: ALWAYS, value: text("(null)") },
    ]);
  }
  const tls = tlsVariable(/^%\{(.*)\}s$/s.exec(specifier)?.[1] ?? "", reading.place);
  if (tls) {
    return choice("tls_value", [
      { when: isSet(tls), value: tls },
      { when: ALWAYS, value: text("(null)") },
    ]);
  }
  report(
    /[Dtlibse]$/.test(specifier)
      ? lowerDiagnostics["value-untranslatable"](span, specifier, fallback)
      : lowerDiagnostics["argument-invalid"](
          span,
          specifier,
          'a format specifier; a plain "%" is written "%%"',
        ),
  );
  return undefined;
}

/** `definedVariable` is one that the directive's own condition shows to be defined. */
export function lowerHeaderValue(
  source: string,
  definedVariable: string | undefined,
  reading: Reading,
): Text | undefined {
  if (source.startsWith("expr=")) return lowerStringExpression(source.slice("expr=".length), reading);
  if (/\\[nr]/.test(source.replaceAll("\\\\", "")))
    reading.report(lowerDiagnostics["header-line-break"](reading.span));
  const parts = source
    .split(/(%(?:\{[^}]*\})?.?)/s)
    .map((piece, index) =>
      index % 2 === 1
        ? lowerSpecifier(piece, definedVariable, reading)
        : text(piece.replace(/\\(.)/gs, (whole, letter: string) => ESCAPES[letter] ?? whole)),
    );
  return parts.every((part) => part !== undefined) ? text(parts.flat()) : undefined;
}
