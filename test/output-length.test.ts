import { convert } from "../src/index.js";

const countLines = (text: string) => text.split("\n").filter((line) => /^\s*[^\s#]/.test(line)).length;

/** `byHand` is the length, without comments and blank lines, of a config written directly for the same answers. */
const idioms = [
  {
    name: "front-controller",
    byHand: 23,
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
    byHand: 24,
    // Apache would escape the captures of THE_REQUEST twice.
    warnings: ["capture-stays-encoded"],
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

test.each(idioms)(
  "$name is at most a quarter longer than $byHand lines",
  ({ source, byHand, warnings = [] }) => {
    const { output, diagnostics } = convert(source, {
      tlsCert: "/etc/site/tls.crt",
      tlsKey: "/etc/site/tls.key",
    });
    expect(diagnostics.filter(({ severity }) => severity !== "note").map(({ code }) => code)).toEqual(
      warnings,
    );
    expect(output).toContain("/index.php");
    expect(countLines(output)).toBeLessThanOrEqual(1.25 * byHand);
  },
);
