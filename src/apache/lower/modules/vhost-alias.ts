import { ALWAYS, matches } from "../../../flow/condition.js";
import { capture, choice, fact, type Fact, text, type Text } from "../../../flow/text.js";
import { regex } from "../../../regex/pcre/parse-pattern.js";
import { lowerDiagnostics } from "../diagnostics.js";
import type { DirectiveTable } from "../directive-row.js";
import { hostValue, type Reader } from "../server/host-rows.js";
import { withoutTrailingSlash } from "../server/paths.js";

const SPECIFIER = /(%(?:[%p]|-?\d\+?(?:\.-?\d\+?)?)?)/;

/** The pattern whose group is the piece that `N`, `N+`, `-N` or `-N+` stands for. */
type Picker = (skipped: number, fromEnd: boolean, takesRest: boolean) => string;

const labels: Picker = (skipped, fromEnd, takesRest) => {
  const piece = takesRest ? "(.+)" : "([^.]+)";
  if (!fromEnd) return `^${String.raw`[^.]+\.`.repeat(skipped)}${piece}`;
  return `${takesRest ? "^" : String.raw`(?:^|\.)`}${piece}${String.raw`\.[^.]+`.repeat(skipped)}$`;
};

const letters: Picker = (skipped, fromEnd, takesRest) => {
  const piece = takesRest ? "(.+)" : "(.)";
  return fromEnd ? `${piece}${".".repeat(skipped)}$` : `^${".".repeat(skipped)}${piece}`;
};

function pick(subject: Text, position: string, picker: Picker, name: string): Text {
  const count = Math.abs(Number.parseInt(position, 10));
  if (count === 0) return subject;
  const pattern = regex(picker(count - 1, position.startsWith("-"), position.endsWith("+")));
  return choice(name, [
    { when: matches(subject, pattern, name), value: capture(name, 1) },
    { when: ALWAYS, value: text("_") },
  ]);
}

function lowerSpecifier(specifier: string, subject: Fact): Text {
  if (specifier === "%%") return text("%");
  if (specifier === "%p") return fact("port");
  const [label = "0", letter = "0"] = specifier.slice(1).split(".");
  const spell = (position: string): string => position.replace("-", "last_").replace("+", "_on");
  const name = `host_part_${spell(label)}`;
  return pick(pick(fact(subject), label, labels, name), letter, letters, `${name}_letter_${spell(letter)}`);
}

const rootFrom =
  (subject: Fact): Reader<Text | null> =>
  ({ value, span }, { report }) => {
    if (value.toLowerCase() === "none") return null;
    const pieces = withoutTrailingSlash(value).split(SPECIFIER);
    if (value.startsWith("/") && !pieces.includes("%")) {
      return text(
        ...pieces.map((piece, index) => (index % 2 === 0 ? piece : lowerSpecifier(piece, subject))),
      );
    }
    report(
      lowerDiagnostics["argument-invalid"](span, value, "an absolute path with pieces such as %1 or %-2+"),
    );
    return undefined;
  };

export const vhostAliasDirectives: DirectiveTable = {
  VirtualDocumentRoot: hostValue(
    "virtualRoot",
    rootFrom("hostName"),
    "A document root made from the host's name.",
  ),
  VirtualDocumentRootIP: hostValue(
    "virtualRoot",
    rootFrom("serverAddress"),
    "A document root made from the server's address.",
  ),
};
