import { ALWAYS } from "../../flow/condition.js";
import type { Directive } from "../parse/syntax-tree.js";
import { lowerDiagnostics } from "./diagnostics.js";
import type { Row } from "./directive-row.js";
import { type DirectiveRow, entryFor, knownLabels, label } from "./directive-table.js";
import { type Context, type Place, stated } from "./place.js";
import { lowerRestrictions } from "./restrictions.js";
import { suggest } from "./suggest.js";
import { isIdle } from "./untranslated/idle-values.js";

const CONTEXT_NAMES: Readonly<Record<Context, string>> = {
  server: "the server's main config",
  virtualHost: "a virtual host",
  directory: "a directory section",
  accessFile: "a .htaccess file",
};

function closePlace(directive: Directive, name: string, advice: string, { scope, report }: Place): void {
  report(lowerDiagnostics["guard-untranslated"](directive.span, name, advice));
  (scope.settings.refusals ??= []).push(stated(ALWAYS, directive));
}

function describeCount([least, most]: Row["args"]): string {
  const noun = (count: number): string => `${String(count)} argument${count === 1 ? "" : "s"}`;
  if (most === Infinity) return `at least ${noun(least)}`;
  return least === most ? noun(most) : `${String(least)} to ${noun(most)}`;
}

function withoutTrailingComment(directive: Directive, row: Row, { report }: Place): Directive {
  const { args } = directive;
  if (!row.wordsAreChecked && args.length <= row.args[1]) return directive;
  const index = args.findIndex(({ value }, at) => at >= row.args[0] && value.startsWith("#"));
  const comment = args[index];
  if (!comment) return directive;
  report(
    lowerDiagnostics["rejected-by-apache"](
      comment.span,
      "a comment after a directive",
      "Give it its own line.",
    ),
  );
  return { ...directive, args: args.slice(0, index) };
}

function lowerTranslated(written: Directive, row: DirectiveRow, place: Place): void {
  const name = label(row.name, row.section);
  if (!row.contexts.includes(place.context)) {
    const where = CONTEXT_NAMES[place.context];
    if (row.guards)
      closePlace(
        written,
        name,
        `Apache does not allow it in ${where}. Move it to the server's config, and convert that.`,
        place,
      );
    else place.report(lowerDiagnostics["directive-misplaced"](written.span, name, where));
    return;
  }
  const directive = withoutTrailingComment(written, row, place);
  const count = directive.args.length;
  if (count >= row.args[0] && count <= row.args[1]) row.lower(directive, place);
  else place.report(lowerDiagnostics["argument-count"](directive.span, name, describeCount(row.args), count));
}

function lowerDirective(directive: Directive, place: Place): void {
  const { span } = directive;
  const isSection = directive.children !== undefined;
  const name = label(directive.name, isSection);
  const entry = entryFor(directive);
  if (!entry) {
    place.report(lowerDiagnostics["directive-unknown"](span, name, isSection, suggest(name, knownLabels())));
    if (isSection) lowerRestrictions(directive, ALWAYS, place);
  } else if ("lower" in entry) lowerTranslated(directive, entry, place);
  else if (isIdle(directive))
    place.report(
      lowerDiagnostics["directive-harmless"](span, name, "It asks for what is assumed without it."),
    );
  else if (entry.effect === "harmless")
    place.report(lowerDiagnostics["directive-harmless"](span, name, entry.advice));
  else if (entry.effect === "differs")
    place.report(lowerDiagnostics["directive-untranslated"](span, name, entry.advice));
  else closePlace(directive, name, entry.advice, place);
}

export function lowerDirectives(directives: readonly Directive[], place: Place): void {
  for (const directive of directives) lowerDirective(directive, place);
}
