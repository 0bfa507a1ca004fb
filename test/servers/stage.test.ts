import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { startStage } from "../../src/commands/verify/stage/stage.js";
import { describeWithServers } from "./installed.js";
import { Sandbox } from "./sandbox.js";

const EDITED = {
  nginx: (address) =>
    `server { listen 80; root /var/www/html; location /api/ { proxy_pass http://${address}/; } }`,
  caddy: (address) =>
    `:80 {\nroot * /var/www/html\nhandle_path /api/* {\nreverse_proxy ${address}\n}\nfile_server\n}\n`,
};

for (const to of ["nginx", "caddy"] as const) {
  describeWithServers(`the stage with an edited ${to} config`, ["apache2", to], () => {
    test(
      "serves stubs, calls no back end, and stops",
      () =>
        Sandbox.run(async (sandbox) => {
          let calls = 0;
          const backEnd = createServer((_, response) => response.end(String(++calls))).listen(0, "127.0.0.1");
          sandbox.onClose(() => backEnd.close());
          await once(backEnd, "listening");
          const address = `127.0.0.1:${backEnd.address().port}`;
          sandbox.write("www/.htaccess", `RewriteEngine On\nRewriteRule ^api/(.*) http://${address}/$1 [P]`);
          sandbox.write("www/page.txt", "private words");
          const config = sandbox.write("edited.conf", EDITED[to](address));

          const stage = await startStage(join(sandbox.folder, "www"), { to, config });
          sandbox.onClose(() => stage.stop());
          const origins = [stage.apache, stage.target].map((end) => `http://127.0.0.1:${end.port("http")}`);
          for (const origin of origins) {
            expect(await (await fetch(`${origin}/page.txt`)).text()).toBe("file /var/www/html/page.txt\n");
            expect(await (await fetch(`${origin}/api/a`)).json()).toMatchObject({
              proxied: `http://${address}/a`,
            });
          }
          expect(calls).toBe(0);
          await stage.stop();
          for (const origin of origins) await expect(fetch(origin)).rejects.toThrow();
        }),
      60_000,
    );
  });
}
