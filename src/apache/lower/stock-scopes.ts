import { ALWAYS, type Condition, NEVER } from "../../flow/condition.js";
import { fromGlob } from "../../regex/build-pattern.js";
import { patternKey } from "../../regex/inspect-pattern.js";
import { regex } from "../../regex/pcre/parse-pattern.js";
import type { Scope, Settings } from "../site/site.js";
import { admitsNobody } from "./audience.js";

export const PHP_FILE_NAME = String.raw`.+\.php$`;
const HT_FILE_NAME = String.raw`^\.ht`;

function requireAll(grants: Condition): Settings {
  const common = { methods: ALWAYS, negated: false };
  return { requirement: { value: { ...common, kind: "any", of: [{ ...common, kind: "request", grants }] } } };
}

const files = (source: string, settings: Settings): Scope => ({
  selector: { kind: "files", name: regex(source) },
  settings,
  children: [],
});

const directory = (segments: readonly string[], settings: Settings): Scope => ({
  selector: { kind: "directory", segments },
  settings,
  children: [],
});

const onlyFollowSymLinks = (): Settings => ({
  options: {
    execCgi: { value: false },
    followSymLinks: { value: true },
    includes: { value: false },
    indexes: { value: false },
    multiViews: { value: false },
    symLinksIfOwnerMatch: { value: false },
  },
});

export const STOCK_INDEX_PAGES = ["index.html", "index.php", "index.htm"];

const server = (indexPages: readonly string[]): Scope => ({
  selector: { kind: "server" },
  settings: { directoryIndex: { value: indexPages }, ...onlyFollowSymLinks(), ...requireAll(ALWAYS) },
  children: [],
});

/** A file that asks for server-side includes had a host that allows them, and such a host parses `.shtml`. */
const withIncludes = ({ settings, ...scope }: Scope): Scope => ({
  ...scope,
  settings: {
    ...settings,
    options: { ...settings.options, includes: { value: true } },
    parsedExtensions: new Map([["shtml", { value: true }]]),
  },
});

/** What a `.htaccess` file takes for granted: the config of Debian's Apache with mod_php. */
export const stockScopes = (): Scope[] => [
  withIncludes(server(STOCK_INDEX_PAGES)),
  files(HT_FILE_NAME, requireAll(NEVER)),
  files(PHP_FILE_NAME, { handler: { value: { kind: "php" } } }),
];

/** A whole config starts from what is compiled into Apache, and a part of one from Debian's config. */
export const serverStockScopes = (isWhole: boolean): Scope[] =>
  isWhole
    ? [server(["index.html"])]
    : stockScopes().toSpliced(
        1,
        0,
        directory([], { ...onlyFollowSymLinks(), ...requireAll(NEVER) }),
        directory(["var", "www"], requireAll(ALWAYS)),
      );

/** A whole config's own refusal of `.ht*` files is the stock rule, which has no origin. */
export function asStockRule(scope: Scope): Scope {
  const { selector, settings } = scope;
  if (selector.kind !== "files" || !admitsNobody(settings)) return scope;
  const name = regex(HT_FILE_NAME);
  const forms = [name, fromGlob(".ht*", { matchesSlash: false })].map(patternKey);
  if (!forms.includes(patternKey(selector.name))) return scope;
  const { requirement, hostAccess } = settings;
  return {
    ...scope,
    selector: { kind: "files", name },
    settings: {
      ...settings,
      ...(requirement && { requirement: { value: requirement.value } }),
      ...(hostAccess && { hostAccess: { value: hostAccess.value } }),
    },
  };
}
