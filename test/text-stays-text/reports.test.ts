import { join } from "node:path";
import { format } from "prettier";
import { parsers } from "prettier/plugins/markdown";
import { migrate } from "../../src/index.js";
import { useTemporaryFolders } from "../apache/load/temporary-folder.js";
import { contentsOf, virtualHost } from "../commands/migrate/servers.js";
import { AWKWARD_TEXTS, quoted } from "./awkward-texts.js";

const makeFolder = useTemporaryFolders();

const MARKUP = [
  "<mark>",
  "</pre><mark>",
  '"><mark a="',
  "[mark](mark)",
  "![mark](mark)",
  "```",
  "\n# mark\n",
];
const TEXTS = [...AWKWARD_TEXTS, ...MARKUP];

/** The texts stand in values, comments, warnings and the names of files. */
async function migrateTexts(to) {
  const files = TEXTS.map((text, at) => {
    const line = text.replaceAll("\n", " ");
    const body = `# ${line} .\nHeader set X-Text-${at} ${quoted(line.replaceAll("%", "%%"))}\nUnknown${at} ${quoted(line)}\n`;
    return [`etc/parts/${at}${text.replaceAll("/", "")}.conf`, body];
  });
  const folder = makeFolder({
    "etc/sites.conf": virtualHost("a.test", "Include /etc/parts/*.conf"),
    ...Object.fromEntries(files),
  });
  const out = join(folder, "out");
  const result = await migrate(join(folder, "etc/sites.conf"), { to, out, sysroot: folder });
  return { ...result, files: contentsOf(out) };
}

const nodesIn = (node) => [node, ...(node.children ?? []).flatMap(nodesIn)];

test.each(["nginx", "caddy", "cloudflare"])("text stays text in the reports for %s", async (to) => {
  const { ok, report, files } = await migrateTexts(to);
  expect(ok).toBe(true);
  expect(JSON.parse(files["report.json"])).toEqual(report);

  const html = files["report.html"];
  await format(html, { parser: "html" });
  expect(html).toMatch(/&(?:lt|#60);mark/);
  expect(html).not.toMatch(/<\/?(?:mark|script)/);

  const nodes = nodesIn(await parsers.markdown.parse(files["report.md"], {}));
  expect(nodes.filter(({ type }) => ["html", "link", "image", "inlineCode"].includes(type))).toEqual([]);
  const headings = nodes.filter(({ type }) => type === "heading").map(({ children }) => children[0].value);
  expect(headings.filter((title) => title.includes("mark"))).toEqual([]);
  // An open fence would have swallowed the rest.
  expect(headings.at(-1)).toBe("Roll back");
});
