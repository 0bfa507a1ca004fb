import { ALWAYS, type Condition, NEVER } from "../flow/condition.js";
import { regex } from "../pattern/parse-pattern.js";
import type { Scope, Settings } from "../site/site.js";

export const PHP_FILE_NAME = String.raw`.+\.php$`;

function requireAll(grants: Condition): Settings {
  const common = { methods: ALWAYS, negated: false };
  return { requirement: { value: { ...common, kind: "any", of: [{ ...common, kind: "request", grants }] } } };
}

const files = (source: string, settings: Settings): Scope => ({
  selector: { kind: "files", name: regex(source) },
  settings,
  children: [],
});

/** What a `.htaccess` file takes for granted: the config of Debian's Apache with mod_php. */
export const stockScopes = (): Scope[] => [
  {
    selector: { kind: "server" },
    settings: {
      directoryIndex: { value: ["index.html", "index.php", "index.htm"] },
      options: {
        followSymLinks: { value: true },
        includes: { value: false },
        indexes: { value: false },
        multiViews: { value: false },
        symLinksIfOwnerMatch: { value: false },
      },
      ...requireAll(ALWAYS),
    },
    children: [],
  },
  files(String.raw`^\.ht`, requireAll(NEVER)),
  files(PHP_FILE_NAME, { handler: { value: { kind: "php" } } }),
];
