import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import * as library from "../../src/index.js";
import { useTemporaryFolders } from "../apache/load/temporary-folder.js";

const { convert, convertPath, convertText, defineTarget, explainText } = library;
const makeFolder = useTemporaryFolders();
const REDIRECT = "Redirect 301 /old https://example.org/new\n";

test("exports these functions and no more", () => {
  expect(Object.keys(library).sort()).toEqual([
    "convert",
    "convertPath",
    "convertText",
    "decodeText",
    "defineTarget",
    "explain",
    "explainText",
    "migrate",
    "parse",
    "verify",
    "verifyServers",
  ]);
});

test("convertPath gives what convert gives, wherever the site lies", async () => {
  const expected = convert(REDIRECT);
  expect(expected).toEqual({ output: expect.stringContaining("example.org/new"), diagnostics: [] });
  expect(await convertPath(makeFolder({ ".htaccess": REDIRECT }))).toEqual(expected);
});

test("bad calls give errors instead of throwing", async () => {
  const refusal = (code) => ({
    output: "",
    diagnostics: [expect.objectContaining({ severity: "error", code })],
  });
  expect(convert(REDIRECT, { listen: ["http"] })).toEqual(refusal("option-invalid"));
  expect(convert(undefined)).toEqual(refusal("option-invalid"));
  expect(await convertText(undefined)).toEqual(refusal("option-invalid"));
  for (const result of [explainText(undefined, "/"), explainText(REDIRECT, "old")])
    expect(result).toEqual({ explanation: undefined, diagnostics: refusal("option-invalid").diagnostics });
  expect(await convertPath("")).toEqual(refusal("option-invalid"));
  expect(await convertPath(join(makeFolder(), "missing"))).toEqual(refusal("input-unreadable"));
});

test("a target's reports come back sorted and once each, and its error empties the output", () => {
  const at = (file, line) => ({
    code: "x",
    severity: "error",
    file,
    line,
    column: 1,
    length: 0,
    message: "",
    advice: "",
  });
  const to = defineTarget({
    name: "fussy",
    emit(_flow, { report }) {
      [at("b", 1), at("a", 10), at("a", 9), at("b", 1)].forEach(report);
      return "text";
    },
  });
  expect(convert("", { to })).toEqual({ output: "", diagnostics: [at("a", 9), at("a", 10), at("b", 1)] });
});

test("the browser's part bundles without Node", async () => {
  const entryPoints = [fileURLToPath(new URL("../../src/browser.ts", import.meta.url))];
  const { errors } = await build({ entryPoints, bundle: true, platform: "browser", write: false });
  expect(errors).toEqual([]);
});
