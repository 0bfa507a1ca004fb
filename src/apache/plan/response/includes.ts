import { all, ALWAYS, any, anyOf, constant, isNever, type Case } from "../../../flow/condition.js";
import type { Setting } from "../../../flow/flow.js";
import type { Handler } from "../../site/site.js";
import type { PlanContext } from "../context.js";
import { extensionCases, hasExtension, LAST } from "../extensions.js";
import { holdsWhere, optionSetting, statements, type Section } from "../sections/sections.js";

const EVERY_TYPE = ["*"];

const isParsed = (handler: Handler | null): boolean => handler?.kind === "file" && handler.isParsed === true;

function byExtension(sections: readonly Section[]): Case<boolean>[] {
  return sections.toReversed().flatMap(({ when, settings }) =>
    [...(settings.parsedExtensions ?? [])].map(([extension, stated]) => ({
      ...stated,
      when: all(when, hasExtension([extension], LAST)),
    })),
  );
}

/** The cases that a directive turns on, each without what overrides it. */
const turnedOn = (cases: readonly Case<boolean>[]): Case<boolean>[] =>
  cases.flatMap((entry, at) => {
    if (!entry.value) return [];
    const rivals = cases.slice(0, at).filter(({ value }) => !value);
    return [{ ...entry, when: holdsWhere([...rivals, entry], constant) }];
  });

/** Includes run where a filter, a handler or `XBitHack` asks for them, and `Options Includes` allows it. */
export function planIncludedTypes({ sections }: PlanContext): Setting<readonly string[]> {
  const option = optionSetting(sections, "includes");
  const allowed = holdsWhere(option, constant);
  const allowedInWords = holdsWhere(
    option.map((entry) => ({ ...entry, value: entry.value && entry.origin !== undefined })),
    constant,
  );
  const handlers = [
    ...statements(sections, ({ handler }) => handler).filter(({ value }) => value.kind !== "none"),
    ...extensionCases(sections, ({ handler }) => handler, LAST),
  ].map(({ when, value, origin }) => ({ when, value: isParsed(value), origin }));
  const pages = statements(sections, ({ parsesExecutables }) => parsesExecutables).map(
    ({ when, value, origin }) => ({
      when: all(when, hasExtension(["html", "htm", "shtml"], LAST)),
      value,
      origin,
    }),
  );
  const byName = [byExtension(sections), handlers, pages].flatMap(turnedOn);
  const byType = sections.toReversed().flatMap(({ when, settings }) =>
    settings.includedTypes
      ? [
          {
            when,
            value: settings.includedTypes.flatMap(({ value }) => value),
            origin: settings.includedTypes[0]?.origin,
          },
        ]
      : [],
  );
  const stated = byName.filter(({ origin }) => origin);
  const stock = byName.filter(({ origin }) => !origin);
  const named = {
    when: any(
      all(allowed, anyOf(stated.map(({ when }) => when))),
      all(allowedInWords, anyOf(stock.map(({ when }) => when))),
    ),
    value: EVERY_TYPE,
    origin: stated[0]?.origin ?? option.find(({ value }) => value)?.origin,
  };
  const cases = [named, ...byType.map((entry) => ({ ...entry, when: all(allowed, entry.when) }))];
  return [...cases.filter(({ when }) => !isNever(when)), { when: ALWAYS, value: [] }];
}
