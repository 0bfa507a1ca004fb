import { readdirSync } from "node:fs";
import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import typescript from "typescript-eslint";
import { rules } from "./scripts/import-rules.js";

const SOURCE = ["src/**/*.ts", "targets/**/*.ts", "playground/**/*.ts"];
const USES_NODE = [
  "src/{cli,disk,commands/verify}/**/*.ts",
  "src/commands/migrate/{output-folder,run-check}.ts",
  "src/commands/{convert/convert-path,explain/explain-path}.ts",
];
const TARGETS = readdirSync(new URL("targets", import.meta.url));

/** Each may import only those before it. */
const LAYERS = [
  ...["lists.ts", "remember.ts", "paths.ts", "diagnostics/", "regex/", "flow/", "target/"],
  ...["plugin.ts", "built-in.ts"],
  ...["parse", "site", "load", "lower", "plan", "php"].map((stage) => `apache/${stage}/`),
  ...["disk/", "commands/convert/", "commands/", "browser.ts", "index.ts", "cli/"],
].map((layer) => `src/${layer}`);

const NODE = { regex: "^node:", message: "This code also runs in a browser." };
const ANY_TARGET = {
  regex: "/targets/",
  message: "Only src/commands/convert/convert.ts knows the built-in targets.",
};
const sourceExcept = (entry) => ({
  regex: `^a2n\\b|(^|/)src/(?!${entry}\\.js$)`,
  message: `Use src/${entry}.ts.`,
});
const targetsExcept = (own) => ({
  regex: `(^|/)(\\.\\.|targets)/(${TARGETS.filter((name) => name !== own).join("|")})/`,
  message: "Targets know nothing of each other. Share it through src/built-in.ts.",
});

/** A later entry for the same file replaces an earlier one, so each lists all that is forbidden. */
const forbid = (files, patterns) => ({
  files,
  rules: { "no-restricted-imports": ["error", { patterns }] },
});

export default defineConfig(
  globalIgnores(["dist", "grammar/generated", "coverage"]),
  js.configs.recommended,
  {
    files: ["**/*.js"],
    languageOptions: { globals: { console: "readonly", process: "readonly", URL: "readonly" } },
  },
  { files: ["test/**/*.ts", "scripts/**/*.ts", "bench/**/*.ts"], extends: [typescript.configs.recommended] },
  {
    files: SOURCE,
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: { "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }] },
  },
  { files: SOURCE, ignores: USES_NODE, rules: { "no-restricted-globals": ["error", "process", "Buffer"] } },
  { files: SOURCE, plugins: { a2n: { rules } }, rules: { "a2n/no-circles": "error" } },
  { files: ["src/**/*.ts"], rules: { "a2n/layers": ["error", ...LAYERS] } },
  forbid(["src/**/*.ts"], [NODE, ANY_TARGET]),
  forbid(USES_NODE, [ANY_TARGET]),
  forbid(["src/commands/convert/convert.ts"], [NODE]),
  forbid(["playground/**/*.ts"], [NODE, ANY_TARGET, sourceExcept("browser")]),
  TARGETS.map((name) =>
    forbid([`targets/${name}/**/*.ts`], [NODE, sourceExcept("built-in"), targetsExcept(name)]),
  ),
);
