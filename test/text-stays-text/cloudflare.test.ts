import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { unescape } from "node:querystring";
import { convert } from "../../src/index.js";
import { LocalEdge } from "../targets/cloudflare/model/miniflare.js";
import { Zone } from "../targets/cloudflare/model/zone.js";
import { useTemporaryFolders } from "../apache/load/temporary-folder.js";
import { AWKWARD_TEXTS, quoted } from "./awkward-texts.js";

const edge = new LocalEdge();
const makeFolder = useTemporaryFolders();
afterAll(() => edge.stop());

const TEXTS = AWKWARD_TEXTS.filter((text) => /^[ -~]+$/.test(text));

/** Each text is on four lines: a comment, a header's value, a redirect's target and a redirect's source. */
const CONFIG = TEXTS.flatMap((text, at) => [
  `# ${text} \u2028 throw 1`,
  `Header always set X-Text-${at} ${quoted(text.replace(/[%\\]/g, "$&$&"))}`,
  `Redirect 301 /to${at} ${quoted(`/new/${text}`)}`,
  `Redirect 301 ${quoted(`/from${at}${text}`)} /found${at}`,
]).join("\n");

const PATHS = [
  "/a.txt",
  ...TEXTS.flatMap((text, at) => [
    `/to${at}`,
    `/from${at}${text.split("/").map(encodeURIComponent).join("/")}`,
  ]),
];
const REQUESTS = PATHS.map((path) => ({
  url: `https://a.example${path}`,
  method: "GET",
  headers: {},
  clientAddress: "192.0.2.7",
  reply: { status: 200, headers: {} },
}));

const to = (format) =>
  convert(CONFIG, { to: "cloudflare", format, plan: "enterprise", fileName: 'a`${b}*/"{$c}.htaccess' });

const asBrowsersRead = (url: string) => url.replaceAll("\\", "/");

/** A redirect may be left to the origin, but one that the edge makes must be right. */
function expectUnchanged([page, ...redirects], diagnostics) {
  const isRefused = (line) =>
    diagnostics.some((entry) => entry.line === line && entry.severity === "warning");
  const faults = [];
  let arrived = 0;
  for (const [at, text] of TEXTS.entries()) {
    const header = page.headers[`x-text-${at}`];
    if (header !== text && !isRefused(4 * at + 2)) faults.push({ text, header });
    for (const [side, wanted] of [`/new/${text}`, `/found${at}`].entries()) {
      const { location } = redirects[2 * at + side].headers;
      if (location === undefined) continue;
      arrived++;
      if (asBrowsersRead(unescape(location).replace("https://a.example", "")) !== asBrowsersRead(wanted))
        faults.push({ wanted, location });
    }
  }
  expect(faults).toEqual([]);
  expect(arrived).toBeGreaterThan(TEXTS.length / 4);
}

test("text stays text in a Worker", async () => {
  const { output, diagnostics } = to("worker");
  const [, ...redirects] = await edge.askWorker(output, REQUESTS);
  // A Worker sets headers only on its own answers.
  expectUnchanged([redirects[0], ...redirects], diagnostics);
});

test("text stays text in rules", () => {
  const { output, diagnostics } = to("rules");
  const zone = new Zone(JSON.parse(output));
  expectUnchanged(
    REQUESTS.map((request) => zone.answer(request, () => request.reply)),
    diagnostics,
  );
});

test("a line break in a header's value becomes a space", () => {
  const { output } = convert('Header always set X-Text "a\\nb"', { to: "cloudflare" });
  expect(output).toContain('"a b"');
});

test("text stays text in Pages files", async () => {
  const { files, diagnostics } = to("pages");
  const folder = makeFolder({ ".assetsignore": "", "a.txt": "a" });
  for (const { path, content } of files) writeFileSync(join(folder, path), content);
  expectUnchanged(await edge.askPages(folder, REQUESTS), diagnostics);
});

const STRING = /"(?:[^"\\\n]|\\.)*"/g;
const stringsIn = (source: string) => source.match(STRING) ?? [];

test("Terraform has the strings of the rules, with no template in them", () => {
  const strings = stringsIn(to("terraform").output.replace(/^#.*/gm, ""));
  expect(strings.filter((string) => /[$%]\{/.test(string.replace(/\$\$\{|%%\{/g, "")))).toEqual([]);
  const read = strings.map((string) => JSON.parse(string.replace(/([$%])\1\{/g, "$1{")));
  const awkward = stringsIn(to("rules").output)
    .map((string) => JSON.parse(string))
    .filter((string) => /[{}$\\"#`]/.test(string));
  expect(awkward.length).toBeGreaterThan(TEXTS.length / 2);
  expect(awkward.filter((string) => !read.includes(string))).toEqual([]);
});

const format = (input: string) =>
  spawnSync("terraform", ["fmt", "-"], {
    input,
    encoding: "utf8",
    env: { ...process.env, CHECKPOINT_DISABLE: "1" },
  });

(format("").error ? test.skip : test)("Terraform parses the output", () => {
  const { output } = to("terraform");
  expect(format(output)).toMatchObject({ status: 0, stdout: output });
});
