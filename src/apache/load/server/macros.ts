import type { Span } from "../../../diagnostics/diagnostic.js";
import type { Directive } from "../../parse/syntax-tree.js";
import { withLine } from "../expand-defines.js";

/** `<Macro NAME PARAMETER…>` */
export const parametersOf = (macro: Directive): string[] => macro.args.slice(1).map(({ value }) => value);

export const isVirtualHost = ({ name, children }: Directive): boolean =>
  children !== undefined && name.toLowerCase() === "virtualhost";

/** As mod_macro does it: plain text, the longest name first, and in quotes for a name that starts with `@`. */
export function substituter(macro: Directive, values: readonly string[]): (text: string) => string {
  const parameters = parametersOf(macro);
  if (parameters.length === 0) return (text) => text;
  const names = parameters.toSorted((a, b) => b.length - a.length).map((name) => name.replace(/\W/g, "\\$&"));
  const pattern = new RegExp(names.join("|"), "g");
  return (text) =>
    text.replace(pattern, (name) => {
      const value = values[parameters.indexOf(name)] ?? "";
      return name.startsWith("@") ? `"${value.replaceAll('"', '\\"')}"` : value;
    });
}

/**
 * A line that an argument changes is placed at the `Use`, since what is said of it may hold for that use alone.
 * So is a `<VirtualHost>`, which gives each site a place of its own.
 */
export function fillIn(
  body: readonly Directive[],
  substitute: (text: string) => string,
  use: Span,
): Directive[] {
  return body.flatMap((written) => {
    const line = `${written.name} ${written.rawArgs.value}`;
    const filled = substitute(line);
    const directive =
      filled === line && !isVirtualHost(written)
        ? written
        : withLine({ ...written, span: use, rawArgs: { ...written.rawArgs, span: use } }, filled);
    if (!directive) return [];
    if (!written.children) return directive;
    const lastLine = directive === written ? {} : { lastLine: use.line };
    return { ...directive, ...lastLine, children: fillIn(written.children, substitute, use) };
  });
}
