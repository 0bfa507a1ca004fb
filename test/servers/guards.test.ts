// Whatever a2n cannot translate, the output serves nothing that Apache kept back, and the rest of the site stays up.
import fc from "fast-check";
import { beforeAndAfter } from "./before-and-after.js";
import { describeWithServers } from "./installed.js";
import { Sandbox } from "./sandbox.js";

/** Tests that lowering or one of the targets cannot make, as expressions. */
const EXPRESSIONS = [
  "md5(%{QUERY_STRING}) != 'x'",
  "%{SERVER_SOFTWARE} =~ /Apache/ && %{QUERY_STRING} != ''",
  "%{TIME_WDAY} =~ /[0-6]/",
  "tolower(%{HTTP_USER_AGENT}) =~ /badbot/",
  "toupper(%{QUERY_STRING}) == 'DEBUG'",
  "tolower(%{HTTP_USER_AGENT}) . '!' == 'badbot!'",
  "unescape(%{QUERY_STRING}) =~ /a b/",
  "tolower(unescape(%{QUERY_STRING})) =~ /debug/",
  "%{HTTP_USER_AGENT} < %{QUERY_STRING}",
  "-L %{REQUEST_FILENAME}",
  String.raw`%{HTTP_USER_AGENT} =~ /(.).*(.).*\1.*\2|(.)\3.*\3?/`,
  "%{HTTP_USER_AGENT} =~ /(?i)(b(?1)?)ot/",
];
/** Patterns for what is in `lib/`, which RE2 or a2n cannot take. */
const PATTERNS = [
  String.raw`lib/(.*)\.((?!css|png|js\b|svg|woff|woff2).)*$`,
  String.raw`lib/(.)(.)\2?.*\1?\.`,
  String.raw`lib/(\w(?1)?)\.`,
];
const EFFECTS = [
  "- [F]",
  "- [R=404]",
  "- [R=204]",
  "/ [R=301,L]",
  "/open.txt [L]",
  "/open.txt",
  "/away/$1 [R,L]",
  "away/$1 [L]",
];

const expressions = fc
  .tuple(fc.constantFrom("", "!"), fc.constantFrom(...EXPRESSIONS))
  .map(([sign, test]) => `${sign}(${test})`);
const effects = fc.constantFrom(...EFFECTS);
const patterns = fc.constantFrom(...PATTERNS);
const asked = (test) => `RewriteCond expr "${test}"\n`;

const BY_EXPRESSION = [
  (test, effect) => `${asked(test)}RewriteRule ^lib/(.*) ${effect}`,
  (test, effect) => `${asked(test)}RewriteRule ^lib/ - [C]\nRewriteRule ^lib/(.*) ${effect}`,
  (test, effect) => `${asked(test)}RewriteRule ^ - [S=1]\nRewriteRule ^lib/(.*) ${effect}`,
  (test, effect) => `${asked(test)}RewriteRule ^ - [L]\nRewriteRule ^lib/(.*) ${effect}`,
  (test, effect, name) =>
    `${asked(test)}RewriteRule ^ - [E=${name}:1]\nRewriteCond %{ENV:${name}} 1\nRewriteRule ^lib/(.*) ${effect}`,
  (test, effect, name) =>
    `SetEnvIfExpr "${test}" ${name}\nRewriteCond %{ENV:${name}} !1\nRewriteRule ^lib/(.*) ${effect}`,
  (test, _, name) => `SetEnvIfExpr "${test}" ${name}\n<Files keys.txt>\nDeny from env=${name}\n</Files>`,
  (test, _, name) => `SetEnvIfExpr "${test}" ${name}\n<Files keys.txt>\nRequire env ${name}\n</Files>`,
  (test) => `<Files keys.txt>\nRequire expr "${test}"\n</Files>`,
  (test) => `<If "%{REQUEST_URI} =~ m#/lib/# && ${test}">\nRequire all denied\n</If>`,
  (test) => `<If "${test}">\nRedirectMatch /lib/ /\n</If>`,
  (test) => `<If "${test}">\nRewriteEngine On\nRewriteRule /lib/ / [R,L]\n</If>`,
];
const BY_PATTERN = [
  (pattern, effect) => `RewriteRule ^${pattern} ${effect}`,
  (pattern, _, name) => `RedirectMatch ^/${name}/${pattern} /`,
];
const BY_TARGET = ["${upper:$1} [R,L]", "%{SERVER_SOFTWARE}/$1 [L]", "/%{SERVER_SOFTWARE} [R,L]"].map(
  (to) => () => `RewriteRule ^lib/(.*) ${to}`,
);

const guards = [
  ...BY_EXPRESSION.map((write) => [write, expressions, 5] as const),
  ...BY_PATTERN.map((write) => [write, patterns, 6] as const),
  ...BY_TARGET.map((write) => [write, patterns, 1] as const),
]
  .flatMap(([write, subjects, numRuns], seed) =>
    fc
      .sample(fc.tuple(subjects, effects), { seed, numRuns, unbiased: true })
      .map((drawn) => ({ write, drawn })),
  )
  .map(({ write, drawn }, at) => ({
    name: `g${at}`,
    config: `RewriteEngine On\n${write(...drawn, `g${at}`)}\n`,
  }));

const VISITS = [
  ["", "Mozilla"],
  ["", "BadBot"],
  ["?Debug", "badbot"],
  ["?a%20b", "Mozilla"],
  ["?%44ebug", "curl"],
];

for (const to of ["nginx", "caddy"] as const) {
  describeWithServers(`guards that ${to} cannot follow`, ["apache2", to], () => {
    test(
      "serve nothing that Apache kept back, and close nothing beside them",
      () =>
        Sandbox.run(async (sandbox) => {
          const files = guards.flatMap(({ name, config }) => [
            [`${name}/.htaccess`, config],
            [`${name}/lib/keys.txt`, "secret"],
            [`${name}/page.txt`, "page"],
          ]);
          const { apache, target } = await beforeAndAfter(sandbox, to, {
            config: "RewriteMap upper int:toupper\n",
            files: { ...Object.fromEntries(files), "open.txt": "open" },
          });
          const faults = [];
          let keptBack = 0;
          for (const { name, config } of guards) {
            for (const [query, agent] of VISITS) {
              const gets = async (server, path) =>
                (await server.ask(`/${name}/${path}${query}`, { headers: { "User-Agent": agent } })).text;
              if ((await gets(apache, "lib/keys.txt")) !== "secret") {
                keptBack++;
                if ((await gets(target, "lib/keys.txt")) === "secret")
                  faults.push(`opened for ${agent}${query}: ${config}`);
              }
              expect(await gets(apache, "page.txt")).toBe("page");
              if ((await gets(target, "page.txt")) !== "page")
                faults.push(`dark for ${agent}${query}: ${config}`);
            }
          }
          expect(faults).toEqual([]);
          expect(keptBack).toBeGreaterThan(guards.length);
        }),
      120_000,
    );
  });
}
