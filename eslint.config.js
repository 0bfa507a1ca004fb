import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import typescript from "typescript-eslint";

export default defineConfig(
  globalIgnores(["dist", "src/generated", "coverage"]),
  js.configs.recommended,
  {
    files: ["**/*.js"],
    languageOptions: { globals: { console: "readonly", process: "readonly", URL: "readonly" } },
  },
  { files: ["test/**/*.ts", "scripts/**/*.ts", "bench/**/*.ts"], extends: [typescript.configs.recommended] },
  {
    files: ["src/**/*.ts", "targets/**/*.ts"],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: { "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }] },
  },
  {
    files: ["src/**/*.ts", "targets/**/*.ts"],
    ignores: ["src/cli/**", "src/disk/**", "src/verify/**"],
    rules: {
      "no-restricted-imports": [
        "error",
        { patterns: [{ group: ["node:*"], message: "This code also runs in a browser." }] },
      ],
      "no-restricted-globals": ["error", "process", "Buffer"],
    },
  },
);
