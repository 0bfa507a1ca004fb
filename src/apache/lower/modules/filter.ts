import { standardMediaTypes } from "../../../flow/media-types/standard-types.js";
import type { Directive } from "../../parse/syntax-tree.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { ANYWHERE, argumentAt, type DirectiveTable } from "../directive-row.js";
import { lowerOutputFilters } from "../output-filters.js";
import { defineDraft, type Place } from "../place.js";

function lowerByType(directive: Directive, place: Place): void {
  const types = directive.args.slice(1).map(({ value }) => value.toLowerCase());
  lowerOutputFilters(argumentAt(directive, 0), types, directive, place);
}

/** The media types that a provider's test names, in the forms of Apache 2.4 and 2.2; all when it names none. */
function typesTested(test: string): string[] {
  const named = test
    .replaceAll("\\", "")
    .match(/\b(?:application|audio|font|image|text|video)\/[\w.+-]*/g) ?? ["*"];
  const known = [...new Set(standardMediaTypes.values())];
  return named.flatMap((type) => (type.endsWith("/") ? known.filter((each) => each.startsWith(type)) : type));
}

function lowerProvider(directive: Directive, place: Place): void {
  const test = directive.args.slice(2).map(({ value }) => value.toLowerCase());
  const filter = argumentAt(directive, 1);
  const isByType = /content.type/.test(test.join(" ")) && !/!|\bnot\b|&&|\band\b/.test(test.join(" "));
  // Compressing more than Apache did changes no content, but another filter would.
  if (isByType || /^(?:deflate|brotli)/i.test(filter.value)) {
    lowerOutputFilters(filter, isByType ? typesTested(test.join(" ")) : ["*"], directive, place);
  } else {
    const remedy = "Choose the responses by media type, with AddOutputFilterByType.";
    place.report(lowerDiagnostics["directive-untranslated"](directive.span, "This FilterProvider", remedy));
  }
}

/** A provider acts only once FilterChain names its filter, which may be before or after it. */
const draftOf = defineDraft((place) => {
  const draft = { providers: [] as Directive[], chain: new Set<string>() };
  place.run.afterwards.push(() => {
    for (const provider of draft.providers) {
      if (draft.chain.has(argumentAt(provider, 0).value.toLowerCase())) lowerProvider(provider, place);
    }
  });
  return draft;
});

function lowerChain({ args }: Directive, place: Place): void {
  const { chain } = draftOf(place);
  for (const { value } of args) {
    const name = value.replace(/^[-+@=!]/, "").toLowerCase();
    if (/^[=!]/.test(value)) chain.clear();
    if (value.startsWith("-")) chain.delete(name);
    else chain.add(name);
  }
}

export const filterDirectives: DirectiveTable = {
  AddOutputFilterByType: {
    contexts: ANYWHERE,
    args: [2, Infinity],
    summary: "Compresses, or substitutes in, responses of some media types.",
    lower: lowerByType,
  },
  FilterChain: {
    contexts: ANYWHERE,
    args: [1, Infinity],
    summary: "Turns on the filters that the same section provides.",
    lower: lowerChain,
  },
  FilterDeclare: {
    contexts: ANYWHERE,
    args: [1, 2],
    summary: "Names a filter for `FilterProvider`.",
    lower: () => undefined,
  },
  FilterProvider: {
    contexts: ANYWHERE,
    args: [3, 4],
    summary: "Compression or substitution, chosen by media type.",
    lower: (directive, place) => draftOf(place).providers.push(directive),
  },
};
