import { once } from "node:events";
import { createServer } from "node:http";
import { gunzipSync, gzipSync } from "node:zlib";
import { beforeAndAfter } from "./before-and-after.js";
import { APACHE_MODULES, describeWithServers } from "./installed.js";
import { freePort, Sandbox } from "./sandbox.js";

const TEXT = "Words that are worth compressing. ".repeat(4);
const GZIP = { headers: { "Accept-Encoding": "gzip" } };
const filesNamed = (names: string[], content: string | Buffer = TEXT) =>
  Object.fromEntries(names.map((name) => [name, content]));

for (const to of ["nginx", "caddy"] as const)
  describeWithServers(`content on ${to}`, ["apache2", "libapache2-mod-php", "php-fpm", to], () => {
    test("files have Apache's types", () =>
      Sandbox.run(async (sandbox) => {
        const types = {
          "a.mjs": "text/javascript",
          "a.csv": "text/csv",
          "a.vtt": "text/vtt",
          "a.webmanifest": "application/manifest+json",
          "a.wasm": "application/wasm",
          "a.avif": "image/avif",
          "own/a.js": "text/javascript",
          "own/a.mjs": "text/javascript",
          "own/a.css.gz": "text/css",
          "own/a.json.gz": "application/gzip",
          "own/a.wasm.br": "application/wasm",
          "own/a.html.en": "text/html",
        };
        const rules = `AddType text/javascript .js
          AddType application/json .json.gz
          AddEncoding br .br
          AddLanguage en .en
          <FilesMatch "\\.css\\.gz$">
            RemoveType gz
          </FilesMatch>`;
        const files = { ...filesNamed(Object.keys(types)), "own/.htaccess": rules };
        const { apache, target } = await beforeAndAfter(sandbox, to, { files });
        for (const server of [apache, target])
          for (const [name, type] of Object.entries(types))
            expect([name, (await server.ask(`/${name}`)).headers["content-type"]]).toEqual([name, type]);
      }));

    test("what Apache compressed is compressed, once", () =>
      Sandbox.run(async (sandbox) => {
        const rules = `AddOutputFilterByType DEFLATE text/css text/csv text/html image/svg+xml
          AddEncoding gzip .svgz
          SetEnvIf Request_URI plain no-gzip
          BrowserMatch ^Mozilla/4\\.0[678] no-gzip
          RewriteEngine On
          RewriteRule ^ruled - [E=no-gzip:1]
          RewriteRule \\.css\\.gz$ - [T=text/css,E=no-gzip:1]
          <Files *.css.gz>
            Header set Content-Encoding gzip
          </Files>`;
        const packed = ["a.svgz", "a.css.gz"];
        const compressed = ["small.css", "a.csv", "a.php", "live/again/a.css"];
        const plain = ["plain.css", "ruled.css", "live/a.css", "live/a.php"];
        const files = {
          ...filesNamed(packed, gzipSync(TEXT, { level: 0 })),
          ...filesNamed([...compressed, ...plain]),
          ".htaccess": rules,
          "live/.htaccess": "SetEnv no-gzip 1",
          "live/again/.htaccess": "UnsetEnv no-gzip",
        };
        const { apache, target } = await beforeAndAfter(sandbox, to, { files });
        for (const server of [apache, target])
          for (const name of [...packed, ...compressed, ...plain]) {
            const { headers, bytes } = await server.ask(`/${name}`, GZIP);
            expect([name, headers["content-encoding"]]).toEqual([
              name,
              plain.includes(name) ? undefined : "gzip",
            ]);
            expect([name, String(plain.includes(name) ? bytes : gunzipSync(bytes))]).toEqual([name, TEXT]);
          }
      }));

    test("a header goes by Apache's name for the type, also on a 304", () =>
      Sandbox.run(async (sandbox) => {
        const rules = `Header set X-Kind script "expr=%{CONTENT_TYPE} =~ m#text/javascript#"
          Header set X-Kind font "expr=%{CONTENT_TYPE} == 'font/ttf'"
          Header set Cache-Control no-store "expr=-z %{CONTENT_TYPE}"`;
        const kinds = { "a.js": "script", "a.mjs": "script", "a.ttf": "font", "a.png": undefined };
        const files = { ...filesNamed(Object.keys(kinds)), ".htaccess": rules };
        const { apache, target } = await beforeAndAfter(sandbox, to, { files });
        for (const server of [apache, target])
          for (const [name, kind] of Object.entries(kinds)) {
            const { headers } = await server.ask(`/${name}`);
            expect([name, headers["x-kind"], headers["cache-control"]]).toEqual([name, kind, undefined]);
            expect(headers["content-type"]).toContain("/");
            const again = await server.ask(`/${name}`, { headers: { "If-None-Match": headers.etag } });
            expect([again.status, again.headers["cache-control"]]).toEqual([304, undefined]);
          }
      }));

    test("a back end's page gets the default charset", () =>
      Sandbox.run(async (sandbox) => {
        const backEnd = createServer((_, response) =>
          response.setHeader("Content-Type", "text/html").end(TEXT),
        );
        const port = await freePort();
        await once(backEnd.listen(port, "127.0.0.1"), "listening");
        sandbox.onClose(() => backEnd.close());
        const config = `AddDefaultCharset iso-8859-2\nProxyPass /app/ http://127.0.0.1:${port}/`;
        const { apache, target } = await beforeAndAfter(sandbox, to, { config });
        for (const server of [apache, target])
          expect((await server.ask("/app/")).headers["content-type"]).toBe("text/html; charset=iso-8859-2");
      }));

    test("a lifetime goes by the type that was sent, and a 304 does not change it", () =>
      Sandbox.run(async (sandbox) => {
        const rules = `ExpiresActive On
          ExpiresDefault A1000
          ExpiresByType text/html A10
          ExpiresByType application/json A0
          ExpiresByType image/* A500`;
        const ages = {
          "a.html": 10,
          "a.png": 500,
          "a.zip": 1000,
          "a.php": 10,
          "a.php?type=application/json": 0,
          "a.php?type=image/png": 500,
          "a.php?type=application/zip": 1000,
          "own/a.png": 7,
          "own/a.html": 10,
        };
        const files = {
          ...filesNamed(["a.html", "a.png", "a.zip", "own/a.png", "own/a.html"]),
          "a.php": "<?php if (isset($_GET['type'])) header('Content-Type: ' . $_GET['type']); echo 1;",
          ".htaccess": rules,
          "own/.htaccess": "ExpiresByType image/png A7",
        };
        const { apache, target } = await beforeAndAfter(sandbox, to, { files });
        for (const server of [apache, target]) {
          for (const [name, age] of Object.entries(ages))
            expect([name, (await server.ask(`/${name}`)).headers["cache-control"]]).toEqual([
              name,
              `max-age=${age}`,
            ]);
          const { etag } = (await server.ask("/a.html")).headers;
          const { status, headers } = await server.ask("/a.html", { headers: { "If-None-Match": etag } });
          expect([status, headers["cache-control"] ?? "max-age=10"]).toEqual([304, "max-age=10"]);
        }
      }));
  });

describeWithServers(
  "server-side includes",
  ["apache2", "libapache2-mod-php", "php-fpm", "nginx", "caddy"],
  () => {
    const PAGE = 'top <!--#include virtual="/part.txt" --> end';
    const config = `LoadModule include_module ${APACHE_MODULES}/mod_include.so`;
    const rules = {
      "filter/.htaccess":
        "Options +IncludesNOEXEC\nAddOutputFilter INCLUDES .shtml .txt\nDirectoryIndex a.shtml",
      "filter/off/.htaccess": "Options -Includes",
      "filter/removed/.htaccess": "RemoveOutputFilter .shtml",
      "handler/.htaccess": "Options +Includes\nAddHandler server-parsed .html",
      "typed/.htaccess": "Options +Includes\nAddOutputFilterByType INCLUDES text/html",
      "unallowed/.htaccess": "AddOutputFilter INCLUDES .shtml",
      "xbit/.htaccess": "Options +Includes\nXBitHack on",
    };
    const parsed = ["filter/a.shtml", "filter/a.txt", "handler/a.html", "typed/a.html", "typed/a.php"];
    const untouched = [
      "a.shtml",
      "filter/a.html",
      "filter/a.php",
      "filter/off/a.shtml",
      "filter/removed/a.shtml",
      "typed/a.txt",
      "unallowed/a.shtml",
      "xbit/a.php",
    ];
    const files = {
      ...rules,
      ...filesNamed([...parsed, ...untouched], PAGE),
      "xbit/a.html": `#!${PAGE}`,
      "part.txt": "PART",
    };

    test("NGINX runs them where Apache did", () =>
      Sandbox.run(async (sandbox) => {
        const { apache, target, warnings } = await beforeAndAfter(sandbox, "nginx", { config, files });
        expect(warnings).toEqual(["includes-in-every-page"]);
        for (const server of [apache, target]) {
          for (const name of [...parsed, "filter/", "xbit/a.html"])
            expect([name, (await server.ask(`/${name}`)).text.replace("#!", "")]).toEqual([
              name,
              "top PART end",
            ]);
          for (const name of untouched)
            expect([name, (await server.ask(`/${name}`)).text]).toEqual([name, PAGE]);
        }
      }));

    test("Caddy warns, and keeps server-parsed files closed", () =>
      Sandbox.run(async (sandbox) => {
        const { target, warnings } = await beforeAndAfter(sandbox, "caddy", { config, files });
        expect(new Set(warnings)).toEqual(new Set(["directive-untranslated", "handler-untranslatable"]));
        expect((await target.ask("/handler/a.html")).status).toBe(403);
      }));
  },
);
