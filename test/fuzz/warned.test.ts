// Differences that the targets cannot avoid. Each is real, is warned of, and goes with its warning when the advice is taken.
import { convert } from "../../src/index.js";
import { describeWithServers } from "../servers/installed.js";
import { compareCase } from "./compare-case.js";

const CASES = [
  {
    name: "a refused error page",
    code: "error-page-taken",
    config: "Require ip 127.10.0.0/16\nErrorDocument 403 /403.html",
    mended:
      "Require ip 127.10.0.0/16\nErrorDocument 403 /403.html\n<Files 403.html>\nRequire all granted\n</Files>",
    files: ["403.html", "a.html"],
    path: "/a.html",
  },
  {
    name: "a redirected error page",
    code: "error-page-taken",
    config: "ErrorDocument 404 /old/404.html\nRedirect /old /new",
    mended: "ErrorDocument 404 /404.html\nRedirect /old /new",
    files: ["old/404.html"],
    path: "/missing",
  },
  {
    name: "rules that loop on an error page",
    code: "error-page-taken",
    config: "ErrorDocument 404 /404.html\nRewriteRule ^(.*\\.html)$ pages/$1 [L]",
    mended: "ErrorDocument 404 /404.html\nRewriteRule ^([^/]*\\.html)$ pages/$1 [L]",
    files: ["404.html"],
    path: "/missing",
  },
  {
    name: "a rewritten fallback",
    code: "fallback-meets-rule",
    config: "FallbackResource /index.php\nRewriteRule ^index\\.php$ /docs [L]",
    mended: "FallbackResource /index.php\nRewriteRule ^index\\.php$ /docs [L,NS]",
    files: ["docs/a.html"],
    path: "/missing",
  },
  {
    name: "an index page that a pattern refuses",
    code: "index-page-refused",
    config: "RewriteRule ^\\w+/.*\\.html$ - [F]",
    mended: "RewriteRule ^\\w+/.*\\.html$ - [F]\nDirectoryIndex index.php",
    files: ["docs/index.html", "docs/index.php"],
    path: "/docs/",
  },
  {
    name: "a listing that a pattern closes",
    code: "listing-closed",
    config: "Options +Indexes\nRewriteRule ^\\d+/.*\\.php$ - [F]",
    mended: "Options +Indexes\nRewriteRule ^\\d+/.*\\.php$ - [F]\nDirectoryIndex disabled",
    files: ["docs/a.html"],
    path: "/docs/",
  },
  {
    name: "a status for an index name",
    code: "index-name-status",
    config: "RewriteRule \\.php$ - [G]",
    mended: "RewriteRule \\.php$ - [G]\nDirectoryIndex index.html",
    files: ["docs/a.html"],
    path: "/docs/",
  },
  {
    name: "an error page that is rewritten above the root",
    code: "rewrite-above-root",
    config: "ErrorDocument 404 /404.html\nRewriteRule ^404\\.html$ ../a.html [L]",
    mended: "ErrorDocument 404 /404.html\nRewriteRule ^404\\.html$ /a.html [L]",
    files: ["a.html"],
    path: "/missing",
  },
  {
    name: "a capture from the query in a redirect",
    code: "capture-stays-encoded",
    config: "RewriteCond %{QUERY_STRING} ^p=(.+)\nRewriteRule ^old$ /new/%1? [R,L]",
    mended: "RewriteCond %{QUERY_STRING} ^p=(.+)\nRewriteRule ^old$ /new/%1? [R,L,NE]",
    files: ["a.html"],
    path: "/old?p=a%20b",
  },
  {
    name: "a capture from the query in a path",
    code: "capture-stays-encoded",
    config: "RewriteCond %{QUERY_STRING} ^p=(.+)\nRewriteRule ^old$ %1.html [L]",
    mended: "RewriteCond %{QUERY_STRING} ^p=([\\w-]+)\nRewriteRule ^old$ %1.html [L]",
    files: ["a.html"],
    path: "/old?p=%61",
  },
  {
    name: "[END] on an index page",
    code: "index-page-meets-rule",
    config: "RewriteRule ^index\\.html$ a.html [END]\nRewriteRule ^a\\.html$ b.html [L]",
    mended: "RewriteRule ^index\\.html$ a.html [END,NS]\nRewriteRule ^a\\.html$ b.html [L]",
    files: ["index.html", "a.html", "b.html"],
    path: "/",
  },
  {
    name: "[P] on a folder",
    code: "index-page-meets-rule",
    config: "RewriteRule ^(.*)$ http://127.0.0.1:9001/$1 [P]",
    mended: "RewriteRule ^(.*)$ http://127.0.0.1:9001/$1 [P,NS]",
    stays: ["nginx-underscores-reach-scripts"],
    files: ["a.html"],
    path: "/",
  },
  {
    name: "a rule's query in the Redirect of an index name",
    code: "index-page-meets-rule",
    config: "Redirect /index.html /new\nRewriteRule ^(.+)\\.html$ a.php?p=$1 [L]",
    mended: "Redirect /index.html /new\nRewriteRule ^(.+)\\.html$ a.php?p=$1 [L,NS]",
    files: ["a.php"],
    path: "/",
  },
  {
    name: "a POST to a folder whose index page takes only GET",
    code: "index-page-method",
    config: "<Files index.php>\nRequire method GET\n</Files>",
    mended: "<Files index.php>\nRequire method GET POST\n</Files>",
    files: ["index.php"],
    path: "/",
    method: "POST",
  },
  {
    name: "a request header that goes by a rewriting rule's variable",
    code: "request-header-before-rewrite",
    config: "RequestHeader set X-App 1 env=X\nRewriteRule ^old$ a.php [L,E=X:1]",
    mended: "RequestHeader set X-App 1 env=REDIRECT_X\nRewriteRule ^old$ a.php [L,E=X:1]",
    files: ["a.php"],
    path: "/old",
  },
  {
    name: "a request header that goes by the path before a rewrite",
    code: "request-header-before-rewrite",
    config: "SetEnvIf Request_URI ^/old X\nRequestHeader set X-App 1 env=X\nRewriteRule ^old$ a.php [L]",
    mended:
      "SetEnvIf Request_URI ^/(old|a.php) X\nRequestHeader set X-App 1 env=X\nRewriteRule ^old$ a.php [L]",
    files: ["a.php"],
    path: "/old",
  },
  {
    name: "an error page that is rewritten to a closed file",
    code: "error-page-taken",
    config:
      "ErrorDocument 404 /new\n<Files a.html>\nRequire all denied\n</Files>\nRewriteRule ^new$ a.html [L]",
    mended:
      "ErrorDocument 404 /new\n<Files b.html>\nRequire all denied\n</Files>\nRewriteRule ^new$ a.html [L]",
    files: ["a.html"],
    path: "/missing",
  },
];

const withEngine = (config: string) => `RewriteEngine On\n${config}\n`;

test.each(CASES)("$name is not warned of once it is mended", ({ mended, stays = [] }) => {
  const warnings = convert(withEngine(mended)).diagnostics.filter(({ severity }) => severity !== "note");
  expect(warnings.map(({ code }) => code)).toEqual(stays);
});

describeWithServers("a warning", ["apache2", "nginx"], () => {
  test.each(CASES)(
    "tells of $name",
    async ({ code, config, files, path, method = "GET" }) => {
      const site = {
        texts: { ".htaccess": withEngine(config) },
        files,
        requests: [`${method} http://example.com${path}`],
      };
      const { differences, warnings } = await compareCase(site, "nginx");
      expect(warnings).toContain(code);
      expect(differences).toHaveLength(1);
    },
    60_000,
  );
});
