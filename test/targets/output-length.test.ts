import { convert } from "../../src/index.js";

const countLines = (text: string) => text.split("\n").filter((line) => /^\s*[^\s#]/.test(line)).length;

const TLS = { tlsCert: "/etc/site/tls.crt", tlsKey: "/etc/site/tls.key" };
const bare = countLines(convert("Options -Indexes", TLS).output);

test("a bare site with HTTPS stays within 45 lines of code", () => {
  expect(bare).toBeLessThanOrEqual(45);
});

/** `most` is how many lines of code the rules may add to a bare site. */
const idioms = [
  {
    name: "front-controller",
    most: 3,
    source: String.raw`
# Everything that is not a file or a folder goes to one script.
<IfModule mod_rewrite.c>
RewriteEngine On
RewriteBase /
RewriteRule ^index\.php$ - [L]
RewriteCond %{REQUEST_FILENAME} !-f
RewriteCond %{REQUEST_FILENAME} !-d
RewriteRule . /index.php [L]
</IfModule>
`,
  },
  {
    name: "static-urls",
    most: 15,
    source: String.raw`
Options +FollowSymLinks
RewriteEngine on
# The pretty address runs the script.
RewriteRule ^item/([^/]+)/([^/]+)/([^/]+)/?$ /index.php?kind=$1&colour=$2&size=$3 [L]
# A visitor who asks for the script is sent to the pretty address.
RewriteCond %{THE_REQUEST} ^[A-Z]{3,9}\ /index\.php\?kind=([^&]+)&colour=([^&]+)&size=([^\ ]+)\ HTTP/
RewriteRule ^index\.php$ http://example.com/item/%1/%2/%3? [R=301,L]
`,
  },
];

test.each(idioms)("$name adds at most $most lines to a bare site", ({ source, most }) => {
  const { output, diagnostics } = convert(source, TLS);
  expect(diagnostics.filter(({ severity }) => severity !== "note").map(({ code }) => code)).toEqual([]);
  expect(output).toContain("/index.php");
  expect(countLines(output) - bare).toBeLessThanOrEqual(most);
});
