import { linkedLines } from "../../playground/linked-lines.js";
import { convertText } from "../../src/index.js";

const source = `# A comment
RewriteEngine On
RewriteCond %{HTTP_HOST} ^old\\.
RewriteRule ^one$ https://example.org/first [R=301,L]
RewriteRule ^two$ https://example.org/second [R=301,L]
<IfModule mod_headers.c>
Header always set X-One 1
</IfModule>
AddOutputFilterByType DEFLATE text/css
`;

async function lit(line, options = {}) {
  const { output, sourceMap } = await convertText(source, options, { sourceMap: true });
  const numbers = await linkedLines({
    source,
    options,
    output,
    sourceMap,
    path: "",
    first: line,
    last: line,
  });
  return numbers.map((number) => output.split("\n")[number - 1]).join("\n");
}

describe.each([
  { to: "nginx" },
  { to: "caddy" },
  { to: "cloudflare", format: "rules" },
  { to: "cloudflare", format: "terraform" },
  { to: "cloudflare", format: "worker" },
])("for %j", (options) => {
  test.each([
    ["a condition", 3, "first", "second"],
    ["a rule", 5, "second", "first"],
    ["a section's tag", 8, "X-One", "example.org"],
  ])("%s leads to its own output alone", async (_name, line, own, other) => {
    const text = await lit(line, options);
    expect(text).toContain(own);
    expect(text).not.toContain(other);
  });
});

test("a line that the output does not name leads to what depends on it", async () => {
  expect(await lit(9)).toMatch(/^(?: +gzip.*\n?){4}$/);
});

test("a comment leads nowhere", async () => {
  expect(await lit(1)).toBe("");
});

test.each(["nginx", "caddy"])("the %s source map gives a server's line its whole piece", async (to) => {
  const server = "<VirtualHost *:80>\nServerName example.com\nRedirect /a /first\n</VirtualHost>\n";
  const { sourceMap, ...result } = await convertText(server, { to }, { sourceMap: true });
  expect(result).toStrictEqual(await convertText(server, { to }));
  const pieces = sourceMap
    .filter(({ span }) => span.line === 3)
    .map(({ first, last }) => result.output.split("\n").slice(first - 1, last));
  for (const piece of pieces) expect(piece[0]).toContain("apache.conf:3");
  expect(pieces.join()).toContain("/first");
});
