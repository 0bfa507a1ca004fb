import fc from "fast-check";
import { lowerDiagnostics } from "../../../src/apache/lower/diagnostics.js";
import { directiveRows, isKnownDirective } from "../../../src/apache/lower/directive-table.js";
import { lowered, loweredServer } from "./lowered.js";

const EXAMPLES = {
  "header-line-break": 'Header set X-Text "a\\nb"',
  "argument-count": "RewriteRule ^a$",
  "argument-invalid": "RewriteRule ^ /a [R L]",
  "keyword-unknown": "RewriteRule ^ /a [QAS]",
  "pattern-invalid": "RedirectMatch ( /a",
  "expression-invalid": '<If "a ==">\n</If>',
  "else-without-if": "<Else>\n</Else>",
  "negation-misplaced": "Require not ip 10.1",
  "directive-unknown": "RewriteRul a b",
  "directive-misplaced": "php_admin_flag engine off",
  "directive-untranslated": "CheckSpelling On",
  "includes-in-every-page": "XBitHack on",
  "guard-untranslated": "SSLRequire true",
  "rejected-by-apache": "Deny from 10.1 # a nuisance",
  "pattern-unsupported": "RewriteRule (a(?1)?b) - [F]",
  "value-untranslatable": "Header set A %D",
  "rewrite-map-undefined": "RewriteRule (.*) ${old:$1|/}",
  "variable-misspelt": "RewriteRule ^ %{REQUEST_URL}",
  "look-ahead-approximate": "RewriteRule ^ %{LA-U:REQUEST_FILENAME}",
  "escape-approximate": "RewriteRule (.*) /a?$1 [B=&]",
  "host-name-undecidable": "Deny from a.org",
  "login-untranslatable": "AuthType Digest",
  "realm-not-expanded": 'AuthName "Staff of %{HTTP_HOST}"',
  "group-file-unreadable": "AuthGroupFile /missing",
  "handler-untranslatable": "SetHandler cgi-script",
  "listing-shows-more": "IndexIgnore *.bak\nOptions +Indexes",
  "variable-unknown": "RewriteRule ^ /%{HTTP_X_FORWARDED_PROTO}",
  "directive-harmless": "Header set A b early",
};

const SERVER_EXAMPLES = {
  "rewrite-map-unusable": ["RewriteMap a prg:/bin/lookup"],
  "override-forbidden": [
    "<Directory /var/www>\nAllowOverride Limit\n</Directory>",
    { files: { "/var/www/html/.htaccess": "Options None" } },
  ],
  "back-end-untranslatable": ["ProxyPass / ajp://localhost:8009/"],
  "address-by-name": ["<VirtualHost example.com:80>\n</VirtualHost>"],
  "listen-missing": ["", { isWhole: true }],
  "certificate-missing": ["SSLEngine on"],
  "tls-mixed": [
    "<VirtualHost *:443>\nSSLEngine on\nSSLCertificateFile a\n</VirtualHost>\n<VirtualHost *:443>\n</VirtualHost>",
  ],
  "host-unreachable": ["Listen 80\n<VirtualHost *:81>\n</VirtualHost>", { isWhole: true }],
  "log-not-a-file": ['CustomLog "|rotatelogs a 86400" common'],
  "log-field-lost": ['CustomLog a "%h %D"'],
  "status-page-replaced": [
    "<Location /status>\nSetHandler server-status\n</Location>",
    { modules: ["status"] },
  ],
};

test.each(Object.keys(lowerDiagnostics))("%s is raised, once, by its example", (code) => {
  const { codes } = code in EXAMPLES ? lowered(EXAMPLES[code]) : loweredServer(...SERVER_EXAMPLES[code]);
  expect(codes).toEqual([code]);
});

test.each([
  ["RewriteRul a b", "RewriteRule"],
  ["<FileMatch a>\n</FileMatch>", "<FilesMatch>"],
  ["Options -Indexs", "Indexes"],
  ["RewriteRule ^ - [QAS]", "QSA"],
  ["RewriteRule ^ %{HTTP_REFERRER}", "%{HTTP_REFERER}"],
  ['<If "-n %{QUERY_STIRNG}">\n</If>', "QUERY_STRING"],
  ["Require valid_user", "valid-user"],
])("%j suggests %s", (source, name) => {
  expect(lowered(source).diagnostics[0].advice).toBe(`Did you mean ${name}?`);
});

test("a directive is known only on a host that has its module", () => {
  const known = (name) => isKnownDirective(name, new Set(["rewrite"]));
  expect(["rewriterule", "<If>", "KeepAliv", "Header", "If"].map(known)).toEqual([
    true,
    true,
    false,
    false,
    false,
  ]);
});

test("no arguments make a directive throw", () => {
  const word = fc.oneof(
    fc.constantFrom(
      "always",
      "set",
      "edit",
      "not",
      "from",
      "expr",
      "ip",
      "301",
      "~",
      "-",
      '""',
      "#",
      "constructor",
    ),
    fc.constantFrom("[CO=a:b:c]", "[E=]", "[]", "%{", "${a:", "env=", "expr=", "s///", "::/0", "/", "(", "é"),
    fc.constantFrom("balancer://a", "ws://a/", "fcgi://a", "unix:/a|http://a", "*:80", "/%-2+.1", "on", "!"),
    fc.stringMatching(/^[!-[\]-~]{1,6}$/),
  );
  fc.assert(
    fc.property(
      fc.constantFrom(...directiveRows),
      fc.array(word, { maxLength: 5 }),
      ({ name, section }, words) => {
        const line = [name, ...words].join(" ");
        const source = section ? `<${line}>\nRequire all denied\n</${name}>` : line;
        const diagnostics = [
          lowered(source),
          loweredServer(source),
          loweredServer(`<VirtualHost *>\n<Location /a>\n${source}\n</Location>\n${source}\n</VirtualHost>`),
        ].flatMap((result) => result.diagnostics);
        for (const { message, advice } of diagnostics)
          expect(message + advice).not.toMatch(/undefined|\[object/);
      },
    ),
    { seed: 1, numRuns: 4000 },
  );
});
