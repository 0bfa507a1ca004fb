import { once } from "node:events";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { basename, join } from "node:path";
import type { Fixture, Observed } from "./fixture.js";
import type { Sandbox } from "./sandbox.js";

/** The password "secret" in bcrypt, the one form that every server reads. */
export const SECRET_HASH = "$2y$04$O9OzUpBQlYMLv1OsUiFvWuQQ0m5xxXDnJOoldlzJn.cbVnHtI6GIm";

/** Copies a fixture's config into the sandbox, pointed at the sandbox's own paths. Returns the document root. */
export async function stageConfig(sandbox: Sandbox, fixture: Fixture): Promise<string> {
  const root = join(sandbox.folder, "www");
  const passwords = sandbox.write("htpasswd", `alice:${SECRET_HASH}\nbob:${SECRET_HASH}\n`);
  const backEnd = await startBackEnd(sandbox);
  const site = join(fixture.folder, "site");
  for (const name of readdirSync(site, { recursive: true, encoding: "utf8" })) {
    if (statSync(join(site, name)).isDirectory()) continue;
    const text = readFileSync(join(site, name), "utf8")
      .replace(/^(\s*AuthUserFile) .*/gim, `$1 ${passwords}`)
      .replaceAll("/var/www/html", root)
      .replaceAll("127.0.0.1:9001", backEnd);
    sandbox.write(join("www", name), text);
  }
  return root;
}

/** Creates the fixture's files. Each says which one it is, and a script also says what it was given. */
export function stageFiles(sandbox: Sandbox, { files, observed }: Fixture) {
  const echo = sandbox.write("echo.php", echoScript(observed));
  for (const name of files) {
    const isScript = name.endsWith(".php") || observed.scripts.includes(basename(name));
    const content = isScript
      ? `<?php $script = '${name}'; require '${echo}';`
      : `file /${name}\n${"filler text\n".repeat(60)}`;
    sandbox.write(join("www", name), content);
  }
}

// Apache renames variables on each new pass, so applications look under both names.
const echoScript = ({ env, ini }: Observed) => `<?php
$seen = ['script' => $script];
foreach (['QUERY_STRING', 'SCRIPT_NAME', 'PATH_INFO', 'REQUEST_URI'] as $name) $seen[$name] = $_SERVER[$name] ?? '';
foreach (${JSON.stringify(env)} as $name) $seen["env $name"] = $_SERVER[$name] ?? $_SERVER["REDIRECT_$name"] ?? '';
foreach (${JSON.stringify(ini)} as $name) $seen["ini $name"] = ini_get($name);
echo json_encode(array_filter($seen, 'strlen'), JSON_INVALID_UTF8_SUBSTITUTE);`;

/** The application behind [P], which says what it was asked. */
async function startBackEnd(sandbox: Sandbox): Promise<string> {
  const server = createServer(({ method, url, headers }, response) => {
    const { host, "x-forwarded-for": forwardedFor, "x-app": app } = headers;
    response.end(JSON.stringify({ proxied: url, method, host, forwardedFor, app }));
  }).listen(0, "127.0.0.1");
  sandbox.onClose(() => server.close().closeAllConnections());
  await once(server, "listening");
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}
