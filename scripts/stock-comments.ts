// `node scripts/run.js stock-comments FILE...` adds the comments of these stock config files to those that are left out.
import { readFileSync, writeFileSync } from "node:fs";
import { commentText } from "../src/apache/parse/comments.js";
import { fingerprintOf } from "../src/apache/parse/stock-comments.js";
import { STOCK_FINGERPRINTS } from "../src/apache/parse/stock-fingerprints.js";

const added = process.argv
  .slice(2)
  .flatMap((file) => readFileSync(file, "utf8").match(/(?<=^[ \t]*#).*/gm) ?? [])
  .flatMap((comment) => commentText(comment) ?? [])
  .map(fingerprintOf);
const all = [...new Set([...STOCK_FINGERPRINTS.split(/\s+/), ...added])].filter(Boolean).sort();

writeFileSync(
  "src/apache/parse/stock-fingerprints.ts",
  `/** The comment lines of Debian's, Red Hat's and Certbot's files. Written by scripts/stock-comments.ts. */
export const STOCK_FINGERPRINTS: string = \`
${all.join(" ").replace(/(.{1,108})(?: |$)/g, "$1\n")}\`;
`,
);
