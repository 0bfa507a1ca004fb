import { cpSync } from "node:fs";
import { join } from "node:path";
import { verify } from "../../src/commands/verify/verify.js";
import { NGINX_DIFFERENCES, readFixtures } from "./fixture.js";
import { describeWithServers } from "./installed.js";
import { Sandbox } from "./sandbox.js";
import { SECRET_HASH } from "./stage-site.js";

/** What Caddy cannot do, which verify must therefore find. */
const CADDY_DIFFERENCES: Record<string, string[]> = {
  "back-reference-escaping": ["/except/a%20b%26c=d"],
  "file-tests": ["/plain/one.html", "/cache/one.html/a"],
  "php-handlers": ["/pages/dynamic.html.bak"],
};
const DIFFERENCES = { nginx: NGINX_DIFFERENCES, caddy: CADDY_DIFFERENCES };

for (const to of ["nginx", "caddy"] as const) {
  describeWithServers(`verify judges the fixtures on ${to}`, ["apache2", to], () => {
    test.each(readFixtures().map((fixture) => [fixture.name, fixture] as const))(
      "%s",
      (name, { folder, files, requests }) =>
        Sandbox.run(async (sandbox) => {
          sandbox.write("etc/apache2/htpasswd", `alice:${SECRET_HASH}\nbob:${SECRET_HASH}\n`);
          const site = join(sandbox.folder, "var/www/html");
          cpSync(join(folder, "site"), site, { recursive: true });
          const { asked, differences } = await verify(site, {
            to,
            exact: true,
            sysroot: sandbox.folder,
            requests: requests.map(({ line }) => line),
            generates: false,
            extraFiles: files,
          });
          expect(differences).toMatchObject(
            (DIFFERENCES[to][name] ?? []).map((path) => ({ request: `GET ${path}` })),
          );
          expect(asked).toBeGreaterThan(requests.length / 2);
        }),
      60_000,
    );
  });
}
