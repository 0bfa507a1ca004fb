import type { Directive } from "../../parse/syntax-tree.js";
import { entryFor } from "../directive-table.js";
import type { Override, OverrideClass } from "./overrides.js";

type Classes = readonly (readonly [OverrideClass, RegExp])[];

const BY_NAME: Classes = [
  ["AuthConfig", /^(?:cgipassauth|satisfy|limit|limitexcept)$/],
  ["Limit", /^(?:order|allow|deny|limit|limitexcept)$/],
  ["Options", /^(?:options|contentdigest|ssloptions|xbithack|filter(?:declare|provider|chain|protocol))$/],
  [
    "FileInfo",
    /^(?:acceptpathinfo|adddefaultcharset|addoutputfilterbytype|cgivar|defaulttype|enable(?:mmap|sendfile)|errordocument|fileetag|forcetype|qualifyredirecturl|set(?:handler|inputfilter|outputfilter))$/,
  ],
];

const BY_MODULE: Classes = [
  ["AuthConfig", /^(?:auth.*|ssl)$/],
  ["FileInfo", /^(?:actions|alias|env|headers|mime|negotiation|rewrite|setenvif|substitute|usertrack)$/],
  ["Indexes", /^(?:autoindex|cern_meta|dir|expires|imagemap)$/],
  ["Options", /^(?:php|speling)$/],
];

const classesIn = (table: Classes, word: string): OverrideClass[] =>
  table.filter(([, words]) => words.test(word)).map(([name]) => name);

/** The classes of which one must be allowed. Empty for a directive that any class allows. */
export function classesOf(directive: Directive): OverrideClass[] {
  const named = classesIn(BY_NAME, directive.name.toLowerCase());
  return named.length > 0 ? named : classesIn(BY_MODULE, entryFor(directive)?.module ?? "");
}

function setsAllowedOptions({ name, args }: Directive, { options }: Override): boolean {
  if (name.toLowerCase() !== "options" || !options) return true;
  return args.every(({ value }) => {
    const option = value.toLowerCase().replace(/^[+-]/, "");
    if (option === "none" || options.includes(option)) return true;
    if (option === "includesnoexec" && options.includes("includes")) return true;
    return options.includes("all") && !["multiviews", "symlinksifownermatch"].includes(option);
  });
}

export function isAllowed(directive: Directive, override: Override): boolean {
  const label = `${directive.children ? "<" : ""}${directive.name.toLowerCase()}`;
  if (override.directives.includes(label)) return true;
  const needed = classesOf(directive);
  const hasClass = override.classes.some((name) => needed.length === 0 || needed.includes(name));
  return hasClass && setsAllowedOptions(directive, override);
}
