import { accessRows } from "./access.js";
import { addOnRows } from "./add-ons.js";
import { applicationRows } from "./applications.js";
import { contentRows } from "./content.js";
import { coreRows } from "./core.js";
import { operationRows } from "./operations.js";
import { proxyRows } from "./proxy.js";
import type { Effect } from "./row.js";
import { tlsRows } from "./tls.js";

export interface UntranslatedDirective {
  /** As Apache documents it, and without brackets for a section. */
  readonly name: string;
  /** The short name, such as `speling` or `core`. */
  readonly module: string;
  /** A few names, such as `MDomain`, are listed twice: as a section and as a directive. */
  readonly section?: boolean;
  readonly effect: Effect;
  readonly advice: string;
}

const themes = [
  coreRows,
  accessRows,
  contentRows,
  applicationRows,
  proxyRows,
  tlsRows,
  operationRows,
  addOnRows,
];

/** Directives that are known but not translated, each with what to do instead. A translated row outranks them. */
export const untranslatedDirectives: readonly UntranslatedDirective[] = themes
  .flatMap((theme) => Object.entries(theme))
  .flatMap(([module, rows]) =>
    rows.flatMap(({ names, effect, advice }) =>
      names
        .split(/\s+/)
        .map((name) =>
          name.startsWith("<")
            ? { name: name.slice(1, -1), module, section: true, effect, advice }
            : { name, module, effect, advice },
        ),
    ),
  );
