import { convert } from "../../src/index.js";
import { countLines, hasMachinery } from "../../scripts/count-lines.js";

const TLS = { tlsCert: "/etc/site/tls.crt", tlsKey: "/etc/site/tls.key" };
const bare = countLines(convert("Options -Indexes", TLS).output, "nginx");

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
    most: 8,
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
  {
    name: "hotlinks",
    most: 7,
    shows: "$http_referer",
    source: String.raw`
RewriteEngine on
RewriteCond %{HTTP_REFERER} !^$
RewriteCond %{HTTP_REFERER} !^https?://example\.com/ [NC]
RewriteRule \.(gif|png)$ - [F]
`,
  },
  {
    name: "https",
    most: 3,
    shows: "if ($scheme = http)",
    source: String.raw`
RewriteEngine on
RewriteCond %{HTTPS} off
RewriteRule ^ https://%{HTTP_HOST}%{REQUEST_URI} [R=301,L]
`,
  },
  {
    name: "short-names",
    most: 2,
    shows: "/item.php?id=$1",
    source: String.raw`
RewriteEngine on
RewriteRule ^help$ help.html [L]
RewriteRule ^item/([0-9]+)$ item.php?id=$1 [L]
`,
  },
];

test.each(idioms)(
  "$name adds at most $most lines to a bare site",
  ({ source, most, shows = "/index.php" }) => {
    const { output, diagnostics } = convert(source, TLS);
    expect(diagnostics.filter(({ severity }) => severity !== "note").map(({ code }) => code)).toEqual([]);
    expect(output).toContain(shows);
    expect(countLines(output, "nginx") - bare).toBeLessThanOrEqual(most);
    expect(hasMachinery(output, "nginx")).toBe(false);
  },
);
