import { rmSync } from "node:fs";
import { join } from "node:path";
import { unescape } from "node:querystring";
import { convert } from "../../src/index.js";
import { startApache } from "../servers/apache.js";
import { describeWithServers } from "../servers/installed.js";
import { startPhp } from "../servers/nginx.js";
import { Sandbox } from "../servers/sandbox.js";
import { SECRET_HASH } from "../servers/stage-site.js";
import { AWKWARD_TEXTS, quoted } from "./awkward-texts.js";
import { request, serve, SERVERS } from "./trial.js";

interface Trial {
  readonly config: string;
  /** Below the trial's folder, decoded. */
  readonly path?: string;
  readonly files?: Record<string, string>;
  readonly folder?: string;
  readonly headers?: Record<string, string>;
}

const REWRITE = "RewriteEngine On\nRewriteRule";
const script = (expression: string) => ({ path: "a.php", files: { "a.php": `<?php echo ${expression};` } });
const asName = (text: string) => text.replaceAll("/", "");
/** Apache reads the names of index pages and rewritten paths as URLs. */
const asUrlName = (text: string) => text.replace(/[/#%?]/g, "-");
const asRegex = (text: string) =>
  text.replace(/[^\w\u0080-\uffff]/g, (sign) => `\\x${sign.charCodeAt(0).toString(16)}`);
const forHeader = (text: string) => quoted(text.replaceAll("%", "%%"));
const forRewrite = (text: string) => text.replace(/[\s\\$%"']/g, "\\$&");

const KINDS: Record<string, (text: string, at: number, passwords: string) => Trial> = {
  "a header's value": (text) => ({ config: `Header set X-Text ${forHeader(text)}` }),
  "a header's name": (text) => ({ config: `Header set ${quoted(`X-${text}`)} 1` }),
  "a request header": (text) => ({
    config: `RequestHeader set X-Text ${forHeader(text)}`,
    ...script("$_SERVER['HTTP_X_TEXT'] ?? ''"),
  }),
  SetEnv: (text) => ({ config: `SetEnv TEXT ${quoted(text)}`, ...script("$_SERVER['TEXT'] ?? ''") }),
  php_value: (text) => ({
    config: `php_value user_agent ${quoted(text)}`,
    ...script("ini_get('user_agent')"),
  }),
  "a redirect's source": (text, at) => ({
    config: `Redirect 301 ${quoted(`/f${at}/${text}`)} /new`,
    path: text,
  }),
  "a redirect's target": (text, at) => ({ config: `Redirect 301 /f${at}/a.txt ${quoted(`/new/${text}`)}` }),
  "a rule's redirect": (text) => ({ config: `${REWRITE} ^a /new/${forRewrite(text)} [R=302,L]` }),
  "a rule's pattern": (text) => ({ config: `${REWRITE} ^${asRegex(text)}$ /new [R,L]`, path: text }),
  "a rule's rewrite": (text, at) => ({
    config: `${REWRITE} ^go$ /f${at}/x${forRewrite(asUrlName(text))} [L]`,
    path: "go",
    files: { [`x${asUrlName(text)}`]: "rewritten" },
  }),
  "a comparison": (text) => ({
    config: `RewriteEngine On\nRewriteCond %{HTTP:X-Text} ^${asRegex(text)}$\nRewriteRule ^ - [G]`,
    headers: { "X-Text": Buffer.from(text).toString("latin1") },
  }),
  ErrorDocument: (text) => ({ config: `ErrorDocument 404 ${quoted(`Sorry ${text}`)}`, path: "missing" }),
  // Apache reads the name as an expression, in which two backslashes are one.
  AuthName: (text, _, passwords) => ({
    config: `AuthType Basic\nAuthName ${quoted(text.replace(/\\+/g, "\\"))}\nAuthUserFile ${passwords}\nRequire valid-user`,
  }),
  // Apache drops what follows a semicolon unless it is a well-formed parameter.
  AddType: (text) => ({
    config: `AddType ${quoted(`x/${text.replaceAll(";", "")}`)} .odd`,
    path: "a.odd",
    files: { "a.odd": "" },
  }),
  DirectoryIndex: (text) => ({
    config: `DirectoryIndex ${quoted(asUrlName(text))}`,
    path: "",
    files: { [asUrlName(text)]: "index" },
  }),
  Substitute: (text) => ({
    config: `AddOutputFilterByType SUBSTITUTE text/html\nSubstitute ${quoted(`s!old!${text}!n`)}`,
    path: "a.html",
    files: { "a.html": "the old text\n" },
  }),
  "a folder's name and a comment": (text, at) => ({
    config: `# ${text} .\nHeader set X-Text ${at}`,
    folder: `f${at}${asName(text).replace("\\n", "\n")}`,
  }),
};

const SERVERS_OWN = /^x-(?:powered-by|content-type-options)$/;

async function observe(port: number, folder: string, { path = "a.txt", headers: sent }: Trial) {
  const target = `/${folder}/${path}`.split("/").map(encodeURIComponent).join("/");
  const { status, headers, body } = await request(port, target, sent);
  return {
    status,
    own: Object.entries(headers).filter(([name]) => name.startsWith("x-") && !SERVERS_OWN.test(name)),
    location: unescape(Buffer.from(headers.location ?? "", "latin1").toString()).replace(
      /^http:\/\/[^/]+/,
      "",
    ),
    realm: headers["www-authenticate"]?.replace(/\\(.)/g, "$1"),
    type: path === "a.odd" ? headers["content-type"]?.toLowerCase() : undefined,
    body: status === 200 || body.startsWith("Sorry") ? body : undefined,
  };
}

/** Warnings that are not about the text, and so excuse nothing. */
const UNRELATED = /settings-linger|passwords-copied/;

describeWithServers(
  "Text arrives as from Apache, or is refused",
  ["apache2", "libapache2-mod-php", "nginx", "caddy", "php-fpm"],
  () => {
    test.each(Object.entries(KINDS))("in %s", (kind, make) =>
      Sandbox.run(async (sandbox) => {
        const passwords = sandbox.write("htpasswd", `alice:${SECRET_HASH}\n`);
        const root = join(sandbox.folder, "www");
        sandbox.write("www/.htaccess", "");
        const [apache, php] = await Promise.all([
          startApache(sandbox, root),
          make("", 0, "").path === "a.php"
            ? startPhp(sandbox, { freshWorkers: kind === "php_value" })
            : undefined,
        ]);
        const trials = [];
        for (const [at, text] of AWKWARD_TEXTS.entries()) {
          const trial = make(text, at, passwords);
          const { folder = `f${at}`, files = { "a.txt": "a" }, config } = trial;
          for (const [name, content] of Object.entries({ ...files, ".htaccess": `${config}\n` }))
            sandbox.write(`www/${folder}/${name}`, content);
          // Where Apache itself fails, the output need only load.
          const expected = await observe(apache.port, folder, trial).catch(() => undefined);
          trials.push({ text, trial, folder, expected: expected?.status === 500 ? undefined : expected });
        }

        const differences = [];
        let compared = 0;
        // Stock Caddy cannot change a body, and warns of that once for the site.
        for (const to of kind === "Substitute" ? (["nginx"] as const) : SERVERS) {
          const accepted = trials.filter(({ trial, folder }) => {
            const isAccepted = convert(trial.config, { to }).output !== "";
            if (!isAccepted) rmSync(join(root, folder, ".htaccess"), { force: true });
            else sandbox.write(`www/${folder}/.htaccess`, `${trial.config}\n`);
            return isAccepted;
          });
          const { port, diagnostics } = await serve(sandbox, to, { php });
          const warned = diagnostics.filter(
            ({ severity, code }) => severity === "warning" && !UNRELATED.test(code),
          );
          for (const { text, trial, folder, expected } of accepted) {
            if (!expected || warned.some(({ file }) => file.endsWith(`${folder}/.htaccess`))) continue;
            compared++;
            const actual = await observe(port, folder, trial).catch(String);
            // Our NGINX configs refuse any path with a line break.
            if (to === "nginx" && folder.includes("\n") && actual.status === 400) continue;
            const [wanted, got] = [JSON.stringify(expected), JSON.stringify(actual)];
            if (wanted !== got) differences.push(`${to} ${text}   Apache ${wanted}   Target ${got}`);
          }
        }
        if (differences.length > 0) throw new Error(`The answers differ:\n${differences.join("\n")}`);
        expect(compared).toBeGreaterThan(AWKWARD_TEXTS.length / 4);
      }),
    );
  },
);
