import { convert } from "../../src/index.js";
import { beforeAndAfter } from "./before-and-after.js";
import { Sandbox } from "./sandbox.js";

const STATUS_PAGE = /Apache Server Status|Active connections|caddy_/;
const page = (path, guard) => `<Location ${path}>\nSetHandler server-status\n${guard}\n</Location>\n`;
const config = [
  "LoadModule status_module /usr/lib/apache2/modules/mod_status.so\n",
  page("/server-status", "Require ip 127.0.0.1"),
  page("/login", "AuthType Basic\nAuthName s\nAuthUserFile @ROOT@/.htpasswd\nRequire valid-user"),
  page("/nobody", "Require all denied"),
  page("/proxied/status", "Require local"),
  page("/app/status", "Require local"),
  "ProxyPass /proxied/ http://127.0.0.1:@PORT@/app/\n",
].join("");
const files = {
  ".htpasswd": "ann:$2y$04$hI7SWFNZ7ET9GfWu2TUjzezFQzUH2zd3VDn1h8M4COdBn3tImcXnq\n",
  "app/.htaccess": "RewriteEngine On\nRewriteCond %{REQUEST_FILENAME} !-f\nRewriteRule . index.php [L]\n",
  "app/index.php": "<?php echo 'app';",
};

test.each(["nginx", "caddy"] as const)("%s shows its status page to those who saw Apache's", (to) =>
  Sandbox.run(async (sandbox) => {
    const { apache, target } = await beforeAndAfter(sandbox, to, { config, files });
    const stranger = { localAddress: "127.0.0.2" };
    for (const [path, options, expected] of [
      ["/server-status", {}, "200 status"],
      ["/server-status/more", {}, "200 status"],
      ["/server-statuses", {}, "404"],
      ["/server-status", stranger, "403"],
      ["//x/../%73erver-status", stranger, "403"],
      ["/login", {}, "401"],
      ["/login", { auth: "ann:password" }, "200 status"],
      ["/nobody", {}, "403"],
      ["/proxied/status", {}, "200"],
      ["/app/status", {}, "200"],
    ] as const) {
      for (const server of [apache, target]) {
        const { status, text } = await server.ask(path, options);
        expect([path, `${status}${STATUS_PAGE.test(text) ? " status" : ""}`]).toEqual([path, expected]);
      }
    }
  }),
);

test("a target without a status page gets a closed URL", () => {
  const to = { name: "plain", emit: ({ hosts }) => JSON.stringify(hosts[0].serving.handler[0].value) };
  const { output } = convert(page("/s", "Require local"), { to, kind: "server", modules: ["status"] });
  expect(output).toBe('{"kind":"closed"}');
});
