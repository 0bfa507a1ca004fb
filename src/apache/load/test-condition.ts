import type { Report } from "../../diagnostics/diagnostic.js";
import type { ConditionalSection } from "../parse/conditional-sections.js";
import { parseWords } from "../parse/lines.js";
import type { Directive } from "../parse/syntax-tree.js";
import { loadDiagnostics } from "./diagnostics.js";
import type { Host } from "./host.js";
import { COMMON_EXTRA_MODULES, testedModule } from "./modules.js";
import { testVersion } from "./version-test.js";

const EXAMPLES: Readonly<Record<ConditionalSection, string>> = {
  ifmodule: "<IfModule mod_rewrite.c>",
  ifdefine: "<IfDefine NAME>",
  ifversion: "<IfVersion >= 2.4>",
  iffile: "<IfFile /path/to/file>",
  ifdirective: "<IfDirective Header>",
  ifsection: "<IfSection RequireAll>",
};

/** Owners of directives that no `<IfModule>` can name. */
const PARTS_OF_EVERY_SERVER = ["mpm", "http_core"];

function decide(
  kind: ConditionalSection,
  section: Directive,
  host: Host,
  report: Report,
): boolean | undefined {
  if (kind === "ifversion") return testVersion(section.args.map(({ value }) => value));

  // Apache looks for the "!" before it removes quotes, and ignores any further words.
  const isNegated = section.rawArgs.value.startsWith("!");
  const subject = parseWords(section.rawArgs.value.slice(isNegated ? 1 : 0))[0]?.value;
  if (!subject) return undefined;

  switch (kind) {
    case "ifmodule": {
      const module = testedModule(subject);
      if (module === undefined) return isNegated;
      const isLoaded = host.modules.has(module);
      const mayBeLoaded = host.assumesModules && COMMON_EXTRA_MODULES.has(module);
      if (!isLoaded && !isNegated && mayBeLoaded && section.children?.length) {
        report(loadDiagnostics["module-assumed-absent"](section.span, module));
      }
      return isLoaded !== isNegated;
    }
    case "iffile": {
      const exists = host.hasFile(subject);
      if (!host.isStarting) report(loadDiagnostics["file-test-fixed"](section.span, subject, exists));
      else if (!exists) report(loadDiagnostics["file-taken-as-absent"](section.span, subject));
      return exists !== isNegated;
    }
    case "ifdefine":
      return host.defines.has(subject) !== isNegated;
    case "ifdirective":
      return (
        host.vocabulary.isKnown(subject, new Set([...host.modules, ...PARTS_OF_EVERY_SERVER])) !== isNegated
      );
    case "ifsection":
      return host.vocabulary.isKnown(`<${subject}>`, host.modules) !== isNegated;
  }
}

/** Whether Apache would read the body of this `<IfModule>` or similar section. */
export function testCondition(
  kind: ConditionalSection,
  section: Directive,
  host: Host,
  report: Report,
): boolean {
  const { name, span, isUnclosed } = section;
  const holds = decide(kind, section, host, report);
  if (holds === undefined) report(loadDiagnostics["condition-invalid"](span, EXAMPLES[kind]));
  else if (!holds && isUnclosed) report(loadDiagnostics["condition-unclosed"](span, name));
  return holds ?? false;
}
