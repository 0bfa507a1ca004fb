import fc from "fast-check";
import { convert } from "../../../src/commands/convert/convert.js";

const SAMPLE = `RewriteEngine On
RewriteCond %{HTTP_HOST} !^(?:www\\.)?([a-z]{2,9})\\.org$ [NC,OR]
RewriteCond expr "%{REQUEST_URI} =~ m#^/a# && !(-f %{REQUEST_FILENAME})"
RewriteRule ^(?!x)(\\d+)/(.*)$ /b/%1/$2?q=\${map:$1|no} [R=301,E=a:b,L]
<If "tolower(req('X')) in {'a', 'b'} || -R '10.0.0.0/8'">
  Header set X "a %{b}e" env=!c
</If>
<FilesMatch "\\.(ini|log)$">
  Require not ip 10.1
</FilesMatch>
`;

const TOKENS = [
  ..."()[]{}<>|*+?^$.\\\"'!#%&,:=-/ \t\r\n\0a1é“”\u00A0\uFEFF\uD800\uDC93😀",
  ..."(?: (?= (?<! (?i) (?<n> \\1 \\b \\Q \\x{ \\p{L} [[:alpha:]] {2,} %{ ${ $1 && || == =~ -f in true &lt;".split(
    " ",
  ),
];
const noise = fc.array(fc.constantFrom(...TOKENS), { maxLength: 12 }).map((tokens) => tokens.join(""));

const inPlace = fc
  .tuple(
    fc.constantFrom(
      "@",
      "RewriteRule @ /a",
      "RewriteRule a @",
      "RewriteRule a b [@]",
      "RewriteCond a @\nRewriteRule a b",
      '<If "@">\nRequire all denied\n</If>',
      'RedirectMatch "@" /a',
    ),
    noise,
  )
  .map(([form, text]) => `RewriteEngine On\n${form.split("@").join(text)}\n`);

const mutated = fc
  .array(fc.tuple(fc.nat(SAMPLE.length), fc.nat(4), fc.constantFrom("", ...TOKENS)), {
    minLength: 1,
    maxLength: 3,
  })
  .map((edits) =>
    edits.reduce((text, [at, cut, added]) => text.slice(0, at) + added + text.slice(at + cut), SAMPLE),
  );

test.each([
  ["random", inPlace, 250],
  ["mutated", mutated, 60],
])("%s input gives either a config or an error", (_name, sources, numRuns) => {
  fc.assert(
    fc.property(sources, (source) => {
      const { output, diagnostics } = convert(source);
      expect(output === "").toBe(diagnostics.some(({ severity }) => severity === "error"));
    }),
    { seed: 8, numRuns },
  );
});
