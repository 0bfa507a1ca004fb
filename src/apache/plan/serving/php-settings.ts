import { constant, isNever, type Case } from "../../../flow/condition.js";
import type { Handler, Serving, Setting } from "../../../flow/flow.js";
import { takesSettings } from "../../../flow/php.js";
import { choice, text, type Text } from "../../../flow/text.js";
import type { PhpSetting } from "../../site/site.js";
import { holdsWhere, statements, type Section } from "../sections/sections.js";

/** The winner first. No `php_value` overrides a `php_admin_value`, wherever it stands. */
export const phpStatements = (sections: readonly Section[], name: string): Case<PhpSetting>[] =>
  [true, false].flatMap((admin) =>
    statements(sections, ({ phpSettings }) => {
      const stated = phpSettings?.get(name);
      return stated?.value.admin === admin ? stated : undefined;
    }),
  );

export function planPhpSettings(
  sections: readonly Section[],
  handler: Setting<Handler>,
): Serving["phpSettings"] {
  const names = new Set(sections.flatMap(({ settings }) => [...(settings.phpSettings?.keys() ?? [])]));
  names.delete("engine");
  if (names.size === 0 || !handler.some(({ value }) => takesSettings(value))) return [];
  // Only mod_php read them, so a PHP-FPM that Apache called never saw them.
  const elsewhere = holdsWhere(handler, (one) => constant(one.kind === "php" && one.isNamed === true));
  const unset: Case<Text>[] = isNever(elsewhere) ? [] : [{ when: elsewhere, value: [] }];
  return [...names].flatMap((name) => {
    const cases = phpStatements(sections, name);
    return [false, true].flatMap((admin) => {
      const values = cases.map(({ when, value, origin }) => ({
        when,
        // An empty value would read as no setting at all.
        value: value.admin === admin ? text(value.value || '""') : [],
        origin,
      }));
      const value = choice(name, [...unset, ...values]);
      const origin = cases.findLast((entry) => entry.value.admin === admin)?.origin;
      return value.length > 0 ? [{ name, value, admin, origin }] : [];
    });
  });
}
